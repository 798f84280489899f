"""A model of membership as named arrays. Saved files hold these names, so they must not change."""

import numpy as np

from sfl._numerics.adaptive import state as classifier_state
from sfl._numerics.arrays import State, checked_arrays, numbers, stored_layout
from sfl._numerics.membership.features import SIZE, Describer, n_coordinates
from sfl._numerics.membership.kernel import Expansion
from sfl._numerics.membership.model import Membership

_PREFIX = "member_"
_EXPANSIONS = ("ratio", "size_ratio", "vote")
_NEVER = np.finfo(float).max  # Stands for an infinite limit: stored numbers are finite.


def to_arrays(model: Membership) -> State:
    own = {
        **model.describer._asdict(),
        **{
            f"{name}_{field}": part
            for name in _EXPANSIONS
            for field, part in getattr(model, name)._asdict().items()
        },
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
        **_shapes(state, "ratio", width, n_classes),
        **_shapes(state, "size_ratio", -SIZE.start, 1),
        **_shapes(state, "vote", width, n_classes),
        "shares": (n_classes,),
        "blends": (),
        "limits": (n_classes,),
    }
    arrays = checked_arrays(state, shapes, _PREFIX)
    ratio, size_ratio, vote = (
        Expansion(*(arrays[f"{name}_{field}"] for field in Expansion._fields))
        for name in _EXPANSIONS
    )
    return Membership(
        layout,
        classifier_state.from_arrays(state, n_classes)[0] if n_classes > 1 else None,
        Describer(*(arrays[name] for name in Describer._fields)),
        ratio,
        size_ratio,
        vote,
        arrays["shares"],
        np.where(arrays["limits"] < _NEVER, arrays["limits"], np.inf),
        bool(arrays["blends"]),
    )


def _shapes(state: State, name: str, width: int, outputs: int) -> dict[str, tuple[int, ...]]:
    size = max(len(np.atleast_1d(numbers(state, f"{_PREFIX}{name}_landmarks"))), 1)
    return {
        f"{name}_landmarks": (size, width),
        f"{name}_width": (),
        f"{name}_weights": (size, outputs),
    }
