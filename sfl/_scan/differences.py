"""Each course's curve less its reference's, and where that is widest."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl import _fields as fields
from sfl._numerics.change.alignment import aligned_times
from sfl._numerics.layout import Layout
from sfl._numerics.membership.columns import Columns
from sfl._results.facts import columns_of
from sfl._results.fit import Fit
from sfl._results.gene_columns import of_course


def gene_differences(data: AnnData, fits: Sequence[Fit]) -> tuple[np.ndarray, Columns]:
    """As `differences`, for the fitted curve of each tested row."""
    return differences(data, np.hstack([fit.compared_curves for fit in fits]))


def differences(data: AnnData, curves: np.ndarray) -> tuple[np.ndarray, Columns]:
    """From rows x all courses and times, to the log2 differences and what their columns are.

    Those are the other courses' times within the reference's range. At one that the reference
    lacks, it is interpolated.
    """
    columns, found, kept = columns_of(data), [], []
    times, courses = columns.layout.times.copy(), columns.layout.courses
    for reference in fields.uns_of(data)["gene_scan"]["references"]:
        known = np.flatnonzero(courses == reference)
        own = columns.experiments == columns.experiments[known[0]]
        times[own] = aligned_times(times[own], courses[own])
        in_range = (times >= times[known[0]]) & (times <= times[known[-1]])
        for place in np.flatnonzero(own & in_range & (courses != reference)):
            step = np.interp(times[place], times[known], np.arange(len(known)))
            before, after = (
                curves[:, known[int(np.floor(step))]],
                curves[:, known[int(np.ceil(step))]],
            )
            found.append(curves[:, place] - before - step % 1 * (after - before))
            kept.append(place)
    columns = columns.only(np.array(kept, dtype=int))
    # A difference is a response, even between abundances.
    columns = columns._replace(is_abundance=np.zeros(len(kept), dtype=bool))
    return np.reshape(found, (len(kept), len(curves))).T, columns


def difference_columns(
    values: np.ndarray, columns: Columns, *, by_course: bool = False
) -> dict[str, Any]:
    """Each row's widest difference, with its time and course; and perhaps that in each course."""
    layout = columns.layout
    sizes, times, courses = _widest(values, layout)
    results = {
        fields.LOG2_DIFFERENCE: sizes,
        fields.DIFFERENCE_TIME: times,
        fields.DIFFERENCE_COURSE: pd.Categorical(courses, list(layout.columns())),
    }
    for name, own in layout.columns().items() if by_course else ():
        sizes, times, _ = _widest(values[:, own], Layout(layout.times[own], layout.courses[own]))
        results[of_course(fields.LOG2_DIFFERENCE, name)] = sizes
        results[of_course(fields.DIFFERENCE_TIME, name)] = times
    return results


def _widest(values: np.ndarray, layout: Layout) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The size, time and course. A row without any difference gets the first column, of none."""
    values = np.c_[np.full(len(values), np.nan), values]
    places = np.nan_to_num(np.abs(values), nan=-1).argmax(axis=1)
    times, courses = np.r_[np.nan, layout.times], np.array([None, *layout.courses], dtype=object)
    return values[np.arange(len(values)), places], times[places], courses[places]
