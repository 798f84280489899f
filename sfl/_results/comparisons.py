"""One course at one time against another, from the fit."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from sfl._numerics.change.alignment import aligned_times
from sfl._numerics.change.f_tests import q_values
from sfl._results.fit import Fit

FOLD_CHANGE = "log2_fold_change"


class Comparison(NamedTuple):
    course: str
    time: float
    reference: str
    reference_time: float


def compare(fit: Fit, *comparisons: Comparison) -> pd.DataFrame:
    """For each row: the log2 fold change, its error, p and q. Of several, that of their mean."""
    times, courses = fit.design.layout.distinct()
    weights = np.zeros(len(times))
    for each in comparisons:
        weights += (courses == each.course) & (times == each.time)
        weights -= (courses == each.reference) & (times == each.reference_time)
    size, error, p = fit.contrast(weights / len(comparisons))
    return pd.DataFrame({FOLD_CHANGE: size, "se": error, "p": p, "q": q_values(p)})


def times_of(fit: Fit, course: str) -> list[float]:
    return np.unique(fit.design.times[fit.design.courses == course]).tolist()


def shared_times(fit: Fit, course: str, reference: str) -> Sequence[tuple[float, float]]:
    """The pairs of their times that agree, or nearly. A start that is the same samples is none."""
    design = fit.design
    columns = pd.DataFrame({"time": design.times, "sample": design.samples})
    columns["aligned"] = aligned_times(design.times, design.courses)
    own, other = (
        columns[design.courses == name].groupby("aligned").agg({"time": "min", "sample": frozenset})
        for name in (course, reference)
    )
    pairs = own.join(other, how="inner", rsuffix="_of_reference")
    pairs = pairs[pairs["sample"] != pairs["sample_of_reference"]]
    return list(zip(pairs["time"], pairs["time_of_reference"], strict=True))
