"""Checks on what the columns of X are said to be: a time and a course for each."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sfl._errors import InputError
from sfl._numerics.layout import Layout
from sfl._wording import examples, quoted, setting


def check_layout(times: ArrayLike | None, courses: ArrayLike | None, n_columns: int) -> Layout:
    """Equal steps when `times` is None, and one course when `courses` is."""
    checked = np.arange(n_columns) if times is None else _check_times(times, n_columns)
    if courses is None:
        return Layout.of(checked)
    names = np.asarray(courses, dtype=object)
    if names.shape != (n_columns,) or pd.isna(names).any():
        raise InputError(
            f"courses must hold one name for each of the {n_columns} columns of X; "
            f"it has shape {names.shape}, with {np.sum(pd.isna(names))} missing."
        )
    layout = Layout.of(checked, names)
    for name, columns in layout.columns().items():
        if times is None:
            layout.times[columns] = np.arange(len(columns))
        if not np.ptp(layout.times[columns]):
            raise InputError(
                f"All samples{_of_course(name)} have the time {layout.times[columns[0]]:g}, but a "
                "course needs at least two times. Correct their times, or leave them out."
            )
    return layout


def check_new_layout(
    fitted: Layout, times: ArrayLike | None, courses: ArrayLike | None, n_columns: int
) -> Layout:
    """The layout of new curves in the terms of `fitted`, whose courses and times must cover it.

    Without `times`, the columns are the fitted ones, or those of the fitted courses named.
    """
    known = fitted.columns()
    new = check_layout(times, courses, n_columns)
    if courses is None and np.array_equal(new.times, fitted.times):
        return fitted
    if len(known) == len(new.columns()) == 1:
        new = Layout.of(new.times, np.repeat(list(known), n_columns))
    if unknown := [name for name in new.columns() if name not in known]:
        raise InputError(_unknown_courses(unknown, list(known)))
    for name, columns in new.columns().items():
        old = fitted.times[known[name]]
        if times is not None:
            new.times[columns] = _within(new.times[columns], old, name)
        elif len(columns) == len(old):
            new.times[columns] = old
        else:
            raise InputError(
                f"The model was fitted to {len(old)} samples{_of_course(name)}, and X has "
                f"{len(columns)}. Give their `times`."
            )
    return new


def _check_times(times: ArrayLike, n_columns: int) -> np.ndarray:
    try:
        checked = np.array(times, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"times must be numbers, one for each column of X: {error}") from error
    if checked.shape != (n_columns,) or not np.isfinite(checked).all():
        raise InputError(
            f"times must hold one finite number for each of the {n_columns} columns of X; "
            f"it has shape {checked.shape}, with {np.isfinite(checked).sum()} finite."
        )
    return checked


def _unknown_courses(unknown: list[str], known: list[str]) -> str:
    if len(known) == 1:
        return (
            "The model was fitted to one course, and these samples hold several, such as "
            f"{examples(unknown)}. Choose one with {setting('course')}."
        )
    if unknown == [""]:
        return (
            f"These samples name no course, and the model has {examples(known, 12)}. Say which "
            f"each belongs to, in a sample sheet, {setting('samples')}, or in Python's `courses`."
        )
    return (
        f"The model does not know the course {examples(unknown)}; it has {examples(known, 12)}. "
        f"Choose among those with {setting('course')}, or give the samples those names in a "
        f"sample sheet, {setting('samples')}."
    )


def _within(new: np.ndarray, old: np.ndarray, course: str) -> np.ndarray:
    first, last = old.min(), old.max()
    # Converting units can leave an end a rounding error outside.
    slack = 1e-9 * (last - first)
    if new.min() < first - slack or new.max() > last + slack:
        raise InputError(
            f"The times{_of_course(course)} run from {new.min():g} to {new.max():g}, but the model "
            f"was fitted from {first:g} to {last:g} and does not extrapolate. Check that both use "
            "the same unit. To leave out the samples beyond that range, give a sample sheet that "
            f"lists only the others, {setting('samples')}, or choose another {setting('course')}."
        )
    return new.clip(first, last)


def _of_course(name: str) -> str:
    return f" of the course {quoted(name)}" if name else ""
