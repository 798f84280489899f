"""A fitted model as named arrays. Saved files hold these names, so they must not change."""

import numpy as np

from sfl._numerics.adaptive.gaussian import Gaussian
from sfl._numerics.adaptive.model import AdaptiveModel
from sfl._numerics.adaptive.pool import KINDS
from sfl._numerics.adaptive.version_1_calls import Version1Rule
from sfl._numerics.adaptive.views import Discriminant
from sfl._numerics.arrays import State, checked_arrays, numbers, stored_layout


def to_arrays(model: AdaptiveModel, rule: Version1Rule | None) -> State:
    parts = {
        "times": model.layout.times,
        "scale": model.scale,
        **model.members._asdict(),
        **model.discriminant._asdict(),
        "slopes": model.slopes,
        "pool_kind": KINDS.index(model.pool_kind),
        "converged": model.converged,
    }
    if rule is not None:
        parts |= {f"background_{name}": part for name, part in rule.background._asdict().items()}
        parts["limits"] = rule.limits
    state = {name: np.array(value, dtype=float) for name, value in parts.items()}
    return state if rule else state | {"courses": model.layout.courses.copy()}


def is_version_1(state: State) -> bool:
    return "limits" in state or "background_mean" in state


def from_arrays(state: State, n_classes: int) -> tuple[AdaptiveModel, Version1Rule | None]:
    """The inverse of `to_arrays`; ValueError names an array that is missing or cannot be right."""
    has_rule = is_version_1(state)
    layout, axes = stored_layout(state, has_courses=not has_rule), numbers(state, "axes")
    size, n_axes = len(layout.distinct().times), axes.shape[-1] if axes.ndim else 0
    if n_classes < 2:
        raise ValueError("The model needs at least two classes.")
    shapes = {
        "scale": (),
        "mean": (size,),
        "covariance": (size, size),
        "softness": (2,),
        "weights": (3, size, n_classes),
        "intercepts": (n_classes,),
        "axes": (size, max(n_axes, 1)),
        "quadratic_weights": (n_axes + n_axes**2, n_classes),
        "slopes": (n_classes, size),
        "pool_kind": (),
        "converged": (),
    }
    if has_rule:
        shapes |= {"background_mean": (size,), "background_covariance": (size, size)}
        shapes["limits"] = (3,)
    arrays = checked_arrays(state, shapes)
    if float(arrays["pool_kind"]) not in range(len(KINDS)):
        raise ValueError("The model's array 'pool_kind' holds impossible values.")
    model = AdaptiveModel(
        layout,
        float(arrays["scale"]),
        Gaussian(arrays["mean"], arrays["covariance"]),
        Discriminant(*(arrays[name] for name in Discriminant._fields)),
        arrays["slopes"],
        KINDS[int(arrays["pool_kind"])],
        bool(arrays["converged"]),
    )
    if not has_rule:
        return model, None
    background = Gaussian(arrays["background_mean"], arrays["background_covariance"])
    return model, Version1Rule(background, arrays["limits"])
