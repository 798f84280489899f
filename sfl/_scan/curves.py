"""Each set's mean curve, and when it is highest and lowest."""

import numpy as np
import pandas as pd
from scipy import sparse

from sfl import _fields as fields
from sfl._numerics.change.sizes import signed_range, widest
from sfl._numerics.layout import Layout
from sfl._numerics.membership.universe import Universe
from sfl._results.peaks import in_widest_course, peaks_by_course


def mean_curves(universe: Universe, members: sparse.csc_array) -> fields.SetCurves:
    """`members` is rows x sets. An abundance is subtracted first, so that gaps make no steps."""
    rows = np.unique(members.indices)
    means, layout = universe.means(rows), universe.columns.layout
    responses = means - universe.columns.abundances(means)
    # A gene counts once, however many rows it has.
    genes = universe.genes[rows]
    weights = ~np.isnan(responses) / np.bincount(genes)[genes, None]
    of_sets = members[rows].T.astype(float)
    with np.errstate(invalid="ignore"):
        curves = (of_sets @ (weights * np.nan_to_num(responses))) / (of_sets @ weights)
    return {"times": layout.times, "courses": layout.courses.astype(object), "means": curves}


def peak_table(curves: fields.SetCurves, follows_time: np.ndarray) -> pd.DataFrame:
    """A row for each set. Repressed sets are better described by their trough than their peak.

    The highest point of a set that does not follow time is noise, and is not given.
    """
    layout = Layout.of(curves["times"], curves["courses"])
    courses = np.array(list(layout.columns()), dtype=object)
    peaks, amplitudes = peaks_by_course(curves["means"], layout)
    troughs, _ = peaks_by_course(-curves["means"], layout)
    peaks[~follows_time] = troughs[~follows_time] = np.nan
    columns = {
        "peak_time": in_widest_course(peaks, amplitudes)[0],
        "trough_time": in_widest_course(troughs, amplitudes)[0],
        "amplitude": amplitudes.max(axis=1),
        "course": courses[amplitudes.argmax(axis=1)],
    }
    if len(courses) > 1:
        columns |= {f"peak_time_{name}": own for name, own in zip(courses, peaks.T, strict=True)}
    return pd.DataFrame(columns)


def mean_changes(curves: fields.SetCurves) -> np.ndarray:
    """The size and direction of each mean curve's change, in the course where it is widest."""
    courses = Layout.of(curves["times"], curves["courses"]).columns().values()
    return widest([signed_range(curves["means"][:, own]) for own in courses])
