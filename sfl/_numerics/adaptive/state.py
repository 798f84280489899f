"""A fitted model as named numeric arrays. Saved files hold these names, so they must not change."""

import numpy as np

from sfl._numerics.adaptive.gaussian import Gaussian
from sfl._numerics.adaptive.model import AdaptiveModel
from sfl._numerics.adaptive.pool import KINDS
from sfl._numerics.adaptive.views import Discriminant


def to_arrays(model: AdaptiveModel) -> dict[str, np.ndarray]:
    state = {
        "times": model.times,
        "scale": model.scale,
        "mean": model.members.mean,
        "covariance": model.members.covariance,
        "background_mean": model.background.mean,
        "background_covariance": model.background.covariance,
        "limits": model.limits,
        **model.discriminant._asdict(),
        "slopes": model.slopes,
        "pool_kind": KINDS.index(model.pool_kind),
        "converged": model.converged,
    }
    return {name: np.array(value, dtype=float) for name, value in state.items()}


def from_arrays(state: dict[str, np.ndarray], n_classes: int) -> AdaptiveModel:
    """The inverse of `to_arrays`; ValueError names an array that is missing or cannot be right."""
    times, axes = _numbers(state, "times"), _numbers(state, "axes")
    size, n_axes = len(np.unique(times)), axes.shape[-1] if axes.ndim else 0
    if size == 0 or n_classes < 2:
        raise ValueError("The model needs at least one time and two classes.")
    shapes = {
        "times": (times.size,),
        "scale": (),
        "mean": (size,),
        "covariance": (size, size),
        "background_mean": (size,),
        "background_covariance": (size, size),
        "limits": (3,),
        "softness": (2,),
        "weights": (3, size, n_classes),
        "intercepts": (n_classes,),
        "axes": (size, max(n_axes, 1)),
        "quadratic_weights": (n_axes + n_axes**2, n_classes),
        "slopes": (n_classes, size),
        "pool_kind": (),
        "converged": (),
    }
    arrays = {name: _numbers(state, name) for name in shapes}
    for name, shape in shapes.items():
        if arrays[name].shape != shape:
            raise ValueError(
                f"The model's array {name!r} has shape {arrays[name].shape}, but {size} times "
                f"and {n_classes} classes need {shape}."
            )
    valid = {
        "scale": arrays["scale"] > 0,
        "softness": arrays["softness"].min() > 0,
        "covariance": _is_covariance(arrays["covariance"]),
        "background_covariance": _is_covariance(arrays["background_covariance"]),
        "pool_kind": float(arrays["pool_kind"]) in range(len(KINDS)),
    }
    for name, is_valid in valid.items():
        if not is_valid:
            raise ValueError(f"The model's array {name!r} holds impossible values.")
    return AdaptiveModel(
        times,
        float(arrays["scale"]),
        Gaussian(arrays["mean"], arrays["covariance"]),
        Gaussian(arrays["background_mean"], arrays["background_covariance"]),
        arrays["limits"],
        Discriminant(*(arrays[name] for name in Discriminant._fields)),
        arrays["slopes"],
        KINDS[int(arrays["pool_kind"])],
        bool(arrays["converged"]),
    )


def _numbers(state: dict[str, np.ndarray], name: str) -> np.ndarray:
    if name not in state:
        raise ValueError(f"The model lacks the array {name!r}.")
    array = np.asarray(state[name])
    if array.dtype.kind not in "biuf" or not np.isfinite(array).all():
        raise ValueError(f"The model's array {name!r} must hold finite numbers.")
    return array.astype(float)


def _is_covariance(matrix: np.ndarray) -> bool:
    symmetric = np.abs(matrix - matrix.T).max() <= 1e-9 * np.abs(matrix).max()
    return bool(symmetric and np.linalg.eigvalsh(matrix)[0] > 0)
