"""A fitted model as named arrays. Saved files hold these names, so they must not change."""

import numpy as np

from sfl._numerics.adaptive.gaussian import Gaussian
from sfl._numerics.adaptive.model import AdaptiveModel
from sfl._numerics.adaptive.pool import KINDS
from sfl._numerics.adaptive.version_1_calls import Version1Rule
from sfl._numerics.adaptive.views import Discriminant
from sfl._numerics.layout import Layout

State = dict[str, np.ndarray]


def to_arrays(model: AdaptiveModel, rule: Version1Rule | None) -> State:
    numbers = {
        "times": model.layout.times,
        "scale": model.scale,
        **model.members._asdict(),
        **model.discriminant._asdict(),
        "slopes": model.slopes,
        "pool_kind": KINDS.index(model.pool_kind),
        "converged": model.converged,
    }
    if rule is not None:
        numbers |= {f"background_{name}": part for name, part in rule.background._asdict().items()}
        numbers["limits"] = rule.limits
    state = {name: np.array(value, dtype=float) for name, value in numbers.items()}
    return state if rule else state | {"courses": model.layout.courses.copy()}


def from_arrays(state: State, n_classes: int) -> tuple[AdaptiveModel, Version1Rule | None]:
    """The inverse of `to_arrays`; ValueError names an array that is missing or cannot be right."""
    is_version_1 = "limits" in state or "background_mean" in state
    layout, axes = _layout(state, is_version_1), _numbers(state, "axes")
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
    if is_version_1:
        shapes |= {"background_mean": (size,), "background_covariance": (size, size)}
        shapes["limits"] = (3,)
    arrays = {name: _numbers(state, name) for name in shapes}
    for name, shape in shapes.items():
        if arrays[name].shape != shape:
            raise ValueError(
                f"The model's array {name!r} has shape {arrays[name].shape}, but {size} times "
                f"and {n_classes} classes need {shape}."
            )
        if not _is_possible(name, arrays[name]):
            raise ValueError(f"The model's array {name!r} holds impossible values.")
    model = AdaptiveModel(
        layout,
        float(arrays["scale"]),
        Gaussian(arrays["mean"], arrays["covariance"]),
        Discriminant(*(arrays[name] for name in Discriminant._fields)),
        arrays["slopes"],
        KINDS[int(arrays["pool_kind"])],
        bool(arrays["converged"]),
    )
    if not is_version_1:
        return model, None
    background = Gaussian(arrays["background_mean"], arrays["background_covariance"])
    return model, Version1Rule(background, arrays["limits"])


def _layout(state: State, is_version_1: bool) -> Layout:
    times = _numbers(state, "times")
    if times.ndim != 1 or not times.size:
        raise ValueError("The model's array 'times' must list at least one time.")
    if is_version_1:
        return Layout.of(times)
    courses = _array(state, "courses")
    if courses.dtype.kind != "U" or courses.shape != times.shape:
        raise ValueError("The model's array 'courses' must hold a name for each of its times.")
    return Layout.of(times, courses)


def _array(state: State, name: str) -> np.ndarray:
    if name not in state:
        raise ValueError(f"The model lacks the array {name!r}.")
    return np.asarray(state[name])


def _numbers(state: State, name: str) -> np.ndarray:
    array = _array(state, name)
    if array.dtype.kind not in "biuf" or not np.isfinite(array).all():
        raise ValueError(f"The model's array {name!r} must hold finite numbers.")
    return array.astype(float)


def _is_possible(name: str, array: np.ndarray) -> bool:
    if name in ("scale", "softness"):
        return bool(array.min() > 0)
    if name.endswith("covariance"):
        symmetric = np.abs(array - array.T).max() <= 1e-9 * np.abs(array).max()
        return bool(symmetric and np.linalg.eigvalsh(array)[0] > 0)
    return name != "pool_kind" or float(array) in range(len(KINDS))
