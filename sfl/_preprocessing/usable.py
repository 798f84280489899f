"""Which genes have a curve to classify."""

import numpy as np

from sfl._fields import ABUNDANCE
from sfl._numerics.change.design import Design
from sfl._numerics.change.detection import Gaps
from sfl._numerics.layout import Layout
from sfl._preprocessing.kinds import COUNTS

CONSTANT = "constant"


def is_flat(values: np.ndarray, seen: np.ndarray) -> np.ndarray:
    highest = values.max(axis=1, where=seen, initial=-np.inf)
    return highest == values.min(axis=1, where=seen, initial=np.inf)


def reasons_to_drop(
    values: np.ndarray, infinite: np.ndarray, layout: Layout, allowed: float
) -> np.ndarray:
    """Why each gene is left out, or an empty string. One usable course is enough.

    `allowed` is the share of a course that may be missing. At 0 no course may have a gap.
    """
    gaps = f"more than {100 * allowed:g}% missing" if allowed else "missing values"
    # From best to worst: a gene is judged by its best course.
    verdicts = np.array(["", CONSTANT, gaps, "values at only one time", "no values"], dtype=object)
    best = np.full(len(values), len(verdicts) - 1)
    for columns in layout.columns().values():
        part = values[:, columns] if len(columns) < values.shape[1] else values
        seen = ~np.isnan(part)
        n_missing = len(columns) - seen.sum(axis=1)
        faults = [
            n_missing == len(columns),
            is_flat(np.broadcast_to(layout.times[columns], part.shape), seen),
            n_missing > allowed * len(columns) + 1e-9,
            is_flat(part, seen),
        ]
        best = np.minimum(best, np.select(faults, [4, 3, 2, 1]))
    if not allowed:
        best[(best < 2) & np.isnan(values).any(axis=1)] = 2
    reasons = verdicts[best]
    reasons[infinite & (best >= 2)] = "infinite values"
    return reasons


def gaps_may_be_low(kind: str, level: str) -> bool:
    """In intensities, too little leaves a gap. In counts it leaves a zero."""
    return level == ABUNDANCE and kind != COUNTS


def switch_on_or_off(values: np.ndarray, design: Design, asked: np.ndarray) -> np.ndarray:
    """Whether each of the `asked` rows is detected at only some times, or in only some courses."""
    if not np.isnan(values[asked]).any():
        return np.zeros(len(values), dtype=bool)
    return asked & Gaps(values, design, np.zeros(len(values))).is_switched
