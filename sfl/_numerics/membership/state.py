"""A model of membership as named arrays. Saved files hold these names, so they must not change."""

import numpy as np

from sfl._numerics.adaptive import state as classifier_state
from sfl._numerics.arrays import State, checked_arrays, numbers, stored_layout
from sfl._numerics.membership.features import SIZE, Describer, n_coordinates
from sfl._numerics.membership.model import Membership
from sfl._numerics.membership.ratio import Ratio

_PREFIX = "member_"
_NEVER = np.finfo(float).max  # Stands for an infinite limit: stored numbers are finite.


def to_arrays(model: Membership) -> State:
    own = {
        **model.describer._asdict(),
        **{f"ratio_{name}": part for name, part in model.ratio._asdict().items()},
        **{f"size_{name}": part for name, part in model.size_ratio._asdict().items()},
        "shares": model.shares,
        "blends": model.blends,
        "limits": model.limits.clip(max=_NEVER),
    }
    state = {_PREFIX + name: np.array(part, dtype=float) for name, part in own.items()}
    if model.classifier is not None:
        state |= classifier_state.to_arrays(model.classifier, None)
    return state | {"times": model.layout.times.copy(), "courses": model.layout.courses.copy()}


def from_arrays(state: State, n_classes: int) -> Membership:
    """The inverse of `to_arrays`; ValueError names an array that is missing or cannot be right."""
    layout = stored_layout(state)
    size = len(layout.distinct().times)
    width = n_coordinates(layout)
    shapes = {
        "scale": (),
        "mean": (size,),
        "covariance": (size, size),
        "whitener": (size, size),
        "softness": (),
        **dict.fromkeys(["centres", "deviations", "weights"], (width,)),
        **_ratio_shapes(state, "ratio", width, n_classes),
        **_ratio_shapes(state, "size", -SIZE.start, 1),
        "shares": (n_classes,),
        "blends": (),
        "limits": (n_classes,),
    }
    arrays = checked_arrays(state, shapes, _PREFIX)
    return Membership(
        layout,
        classifier_state.from_arrays(state, n_classes)[0] if n_classes > 1 else None,
        Describer(*(arrays[name] for name in Describer._fields)),
        Ratio(*(arrays[f"ratio_{name}"] for name in Ratio._fields)),
        Ratio(*(arrays[f"size_{name}"] for name in Ratio._fields)),
        arrays["shares"],
        np.where(arrays["limits"] < _NEVER, arrays["limits"], np.inf),
        bool(arrays["blends"]),
    )


def _ratio_shapes(state: State, name: str, width: int, outputs: int) -> dict[str, tuple[int, ...]]:
    size = max(len(np.atleast_1d(numbers(state, f"{_PREFIX}{name}_landmarks"))), 1)
    return {
        f"{name}_landmarks": (size, width),
        f"{name}_width": (),
        f"{name}_weights": (size, outputs),
    }
