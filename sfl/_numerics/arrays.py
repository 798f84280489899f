"""Checks on the named arrays of a saved model, which may come from a damaged file."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from sfl._numerics.layout import Layout

State = dict[str, np.ndarray]


def checked_arrays(
    state: State, shapes: Mapping[str, tuple[int, ...]], prefix: str = ""
) -> dict[str, Any]:
    """The arrays that `shapes` names. ValueError names one that is missing or cannot be right."""
    arrays = {name: numbers(state, prefix + name) for name in shapes}
    for name, shape in shapes.items():
        if arrays[name].shape != shape:
            raise ValueError(
                f"The model's array {prefix + name!r} has shape {arrays[name].shape}, but its "
                f"times and classes need {shape}."
            )
        if not _is_possible(name, arrays[name]):
            raise ValueError(f"The model's array {prefix + name!r} holds impossible values.")
    return arrays


def stored_layout(state: State, *, has_courses: bool = True) -> Layout:
    times = numbers(state, "times")
    if times.ndim != 1 or not times.size:
        raise ValueError("The model's array 'times' must list at least one time.")
    if not has_courses:
        return Layout.of(times)
    courses = _array(state, "courses")
    if courses.dtype.kind != "U" or courses.shape != times.shape:
        raise ValueError("The model's array 'courses' must hold a name for each of its times.")
    return Layout.of(times, courses)


def numbers(state: State, name: str) -> np.ndarray:
    array = _array(state, name)
    if array.dtype.kind not in "biuf" or not np.isfinite(array).all():
        raise ValueError(f"The model's array {name!r} must hold finite numbers.")
    return array.astype(float)


def _array(state: State, name: str) -> np.ndarray:
    if name not in state:
        raise ValueError(f"The model lacks the array {name!r}.")
    return np.asarray(state[name])


def _is_possible(name: str, array: np.ndarray) -> bool:
    if name.endswith("covariance"):
        symmetric = np.abs(array - array.T).max() <= 1e-9 * np.abs(array).max()
        return bool(symmetric and np.linalg.eigvalsh(array)[0] > 0)
    positive = name.endswith(("scale", "softness", "deviations", "width", "shares", "weakest"))
    return not positive or bool(array.min() > 0)
