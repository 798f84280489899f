"""When each gene is highest, and by how much it moves."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl import _fields as fields
from sfl._numerics.change.f_tests import q_values
from sfl._numerics.layout import Layout
from sfl._preprocessing.samples import sample_layout
from sfl._results.change import p_by_course
from sfl._results.fit import Fit, fitted_means
from sfl._results.gene_columns import add_columns, of_course

_ROUNDING = 1e-9  # What taking out the blocks may leave of a flat curve, or of a tie.


def add_peaks(data: AnnData, fits: Sequence[Fit], fdr: float) -> None:
    """Store each row's peak in each course, and overall. The test over time comes first."""
    places = sample_layout(data).distinct()
    courses = list(places.columns())
    peaks, amplitudes = peaks_by_course(fitted_means(data), places)
    chosen, of_each = np.zeros(data.n_obs, dtype=int), {}
    if len(courses) > 1:
        may_lead = _changing_courses(data, fits, fdr)
        chosen = np.where(may_lead, amplitudes, -1).argmax(axis=1)
        of_each[fields.PEAK_COURSE] = pd.Categorical.from_codes(chosen, courses)
        for name, own in zip(courses, peaks.T, strict=True):
            of_each[of_course(fields.PEAK_TIME, name)] = own
    add_columns(data, {fields.PEAK_TIME: in_course(peaks, chosen), **of_each})
    data.obs[fields.AMPLITUDE] = in_course(amplitudes, chosen)


def _changing_courses(data: AnnData, fits: Sequence[Fit], fdr: float) -> np.ndarray:
    """Rows x courses: those in which the row changes.

    If only the test of all courses together finds it, the surest counts. If none does, all count.
    """
    p = np.column_stack(list(p_by_course(fits).values()))
    changes = np.column_stack([q_values(own) <= fdr for own in p.T])
    is_surest = p == np.fmin.reduce(p, axis=1, keepdims=True)
    overall = data.obs[[fields.Q_TIME]].to_numpy() <= fdr
    changes |= is_surest & overall & ~changes.any(axis=1, keepdims=True)
    return changes | ~changes.any(axis=1, keepdims=True)


def peaks_by_course(means: np.ndarray, distinct: Layout) -> tuple[np.ndarray, np.ndarray]:
    """Curves x courses of the time of the highest value, or NaN if flat; and of half the range."""
    peaks, amplitudes = [], []
    for columns in distinct.columns().values():
        course = means[:, columns]
        top = np.fmax.reduce(course, axis=1)
        span = np.nan_to_num(top - np.fmin.reduce(course, axis=1))
        highest = (course >= (top - _ROUNDING * span)[:, None]).argmax(axis=1)
        is_flat = span <= _ROUNDING * np.fmax.reduce(np.abs(means), axis=1, initial=0)
        peaks.append(np.where(is_flat, np.nan, distinct.times[columns][highest]))
        amplitudes.append(np.where(is_flat, 0, span / 2))
    return np.column_stack(peaks), np.column_stack(amplitudes)


def in_course(by_course: np.ndarray, chosen: np.ndarray) -> np.ndarray:
    """From curves x courses, each curve's entry in the course whose number is `chosen` for it."""
    return by_course[np.arange(len(by_course)), chosen]
