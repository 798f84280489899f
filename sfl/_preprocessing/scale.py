"""Move a normalised table's samples onto the scale of its flat genes, and say how far."""

from typing import NamedTuple

import numpy as np

from sfl._fields import ABUNDANCE
from sfl._numerics.change.design import Design
from sfl._numerics.change.scale import FEWEST_FLAT, find_scale, median_shifts
from sfl._numerics.membership.abundance import mean_levels
from sfl._numerics.rows import thin
from sfl._preprocessing.kinds import COUNTS, FEW_GENES, LINEAR, NONE, OTHER
from sfl._preprocessing.normalizer import Normalizer
from sfl._wording import count, setting

_MOST_GENES, _MOST_VALUES = 3000, 300_000  # More no longer move a median.
_MANY_GENES = 1000  # From here on, the weaker half can be spared.
_FEW_FLAT = 0.1  # Of the genes.
_FAR = 0.25  # In log2. A table whose median gene moves less has little to lose by its scale.


class Scaled(NamedTuple):
    values: np.ndarray | None = None  # None if no sample was moved.
    shifts: np.ndarray | None = None  # What was taken from each column.
    step: str = ""
    warnings: tuple[str, ...] = ()


def on_one_scale(values: np.ndarray, design: Design, fitted: Normalizer, level: str) -> Scaled:
    """`values` are normalised by `fitted`, and not centred. Only logs have a loading to undo."""
    if fitted.is_plain or fitted.kind == NONE or (fitted.kind == OTHER and not fitted.log):
        return Scaled()
    has_one_added = _has_one_added(values, fitted, level)
    logs = _witnesses(values, level, has_one_added)
    if len(logs) < FEW_GENES:
        return Scaled()
    scale = find_scale(logs, design, mean_levels(logs) if level == ABUNDANCE else None)
    warnings = _doubts(logs, design, scale.n_flat)
    if not scale.shifts.any():
        return Scaled(warnings=warnings)
    moved = _moved(values, scale.shifts) if has_one_added else values - scale.shifts
    step = (
        f"samples moved by up to {_fold(np.abs(scale.shifts).max())}, to agree on "
        "the genes that do not change"
    )
    return Scaled(moved, scale.shifts, step, warnings)


def _moved(values: np.ndarray, shifts: np.ndarray) -> np.ndarray:
    """Scale the amounts behind log2(amount + 1), so that a zero stays zero."""
    amounts = np.exp2(values)
    amounts -= 1
    amounts /= np.exp2(shifts)
    amounts += 1
    return np.log2(amounts, out=amounts)


def _has_one_added(values: np.ndarray, fitted: Normalizer, level: str) -> bool:
    """Whether the values are log(amount + 1), by sfl's doing or the user's."""
    if fitted.log or fitted.kind in (COUNTS, LINEAR):
        return True
    return level == ABUNDANCE and np.nanmin(values) == 0


def _witnesses(values: np.ndarray, level: str, has_one_added: bool) -> np.ndarray:
    """Plain logs of the genes that may set the scale. Weak ones are bent by zeros and gaps."""
    rows, levels = np.arange(len(values)), mean_levels(values)
    if has_one_added:
        rows = rows[~(values <= 0).any(axis=1)]
    if level == ABUNDANCE and len(rows) > _MANY_GENES:
        rows = rows[levels[rows] >= np.median(levels[rows])]
    most = np.clip(_MOST_VALUES // values.shape[1], _MANY_GENES, _MOST_GENES)
    in_order = rows[np.lexsort([values[rows, 0], levels[rows]])]  # Whatever the file's order.
    logs = values[thin(in_order, most)]
    return np.log2(np.exp2(logs) - 1) if has_one_added else logs


def _doubts(logs: np.ndarray, design: Design, n_flat: int) -> tuple[str, ...]:
    if n_flat >= max(FEWEST_FLAT, _FEW_FLAT * len(logs)):
        return ()
    drift = np.ptp(design.layout.average(median_shifts(logs)[None]))
    if len(logs) < _MANY_GENES and drift < _FAR:
        return ()
    done = "The scale rests on those alone" if n_flat >= FEWEST_FLAT else "No sample was moved"
    return (
        f"Too few genes are flat to be sure that the samples are on one scale: {n_flat:,} of the "
        f"{count(len(logs), 'gene')} examined. {done}, and the median gene changes "
        f"{_fold(drift)}. A change that small may be the samples' own. If you scaled them "
        f"by spike-ins or reference genes, give their logs and set {setting('normalize')} to "
        f"{NONE}.",
    )


def _fold(log2: float) -> str:
    return f"{2**log2:.2f}-fold"
