"""Each set's mean curve, and when it is highest and lowest."""

import numpy as np
import pandas as pd
from anndata import AnnData
from scipy import sparse

from sfl import _fields as fields
from sfl._numerics.change.sizes import signed_range, widest
from sfl._numerics.layout import Layout
from sfl._results.facts import columns_of
from sfl._results.fit import fitted_means
from sfl._results.gene_columns import of_course
from sfl._results.peaks import in_course, peaks_by_course


def mean_curves(data: AnnData, members: sparse.csc_array) -> fields.SetCurves:
    """The mean of each set's fitted means. `members` is rows x sets.

    An abundance is subtracted first, so that gaps make no steps.
    """
    rows, columns = np.unique(members.indices), columns_of(data)
    means, layout = fitted_means(data)[rows], columns.layout
    responses = means - columns.abundances(means)
    # A gene counts once, however many rows it has.
    genes = pd.factorize(data.obs[fields.GENE])[0][rows]
    weights = ~np.isnan(responses) / np.bincount(genes)[genes, None]
    of_sets = members[rows].T.astype(float)
    with np.errstate(invalid="ignore"):
        curves = (of_sets @ (weights * np.nan_to_num(responses))) / (of_sets @ weights)
    return {"times": layout.times, "courses": layout.courses.astype(object), "means": curves}


def peak_table(
    curves: fields.SetCurves, follows_time: np.ndarray, chosen: np.ndarray | None = None
) -> pd.DataFrame:
    """Each curve's peak and trough, in the course whose number is `chosen`, or else its widest.

    The highest point of a set that does not follow time is noise, and is not given.
    """
    layout = Layout.of(curves["times"], curves["courses"])
    courses = np.array(list(layout.columns()), dtype=object)
    peaks, amplitudes = peaks_by_course(curves["means"], layout)
    troughs, _ = peaks_by_course(-curves["means"], layout)
    peaks[~follows_time] = troughs[~follows_time] = np.nan
    chosen = amplitudes.argmax(axis=1) if chosen is None else chosen
    columns = {
        fields.PEAK_TIME: in_course(peaks, chosen),
        "trough_time": in_course(troughs, chosen),
        fields.AMPLITUDE: in_course(amplitudes, chosen),
        "course": courses[chosen],
    }
    for name, own in zip(courses, peaks.T, strict=True) if len(courses) > 1 else ():
        columns[of_course(fields.PEAK_TIME, name)] = own
    return pd.DataFrame(columns)


def mean_changes(curves: fields.SetCurves) -> np.ndarray:
    """The size and direction of each mean curve's change, in the course where it is widest."""
    courses = Layout.of(curves["times"], curves["courses"]).columns().values()
    return widest([signed_range(curves["means"][:, own]) for own in courses])
