"""Zeros that mean "not measured", and floors, such as 1e-10, that stand for zero."""

from typing import NamedTuple, Self

import numpy as np

from sfl._preprocessing.kinds import COUNTS, FEW_GENES, LINEAR, RATIOS, recognise, thinned
from sfl._preprocessing.size_factors import one_read
from sfl._wording import count, setting

AUTO, MISSING, MEASURED = "auto", "missing", "measured"
_FAR = 100  # An amount so many times another is far above it. For counts, the other is one read.
_FAR_IN_LOGS = 2  # Standard deviations.
_TINY = 1e-6
_STRAYS = 0.02  # Values near zero, for each zero, that do not close the gap.


class Zeros(NamedTuple):
    """What zeros were taken for. AUTO: the table had none, so that a new one must show it."""

    meaning: str = MEASURED
    floor: float = 0.0  # Positive values up to this stand for zero.

    @classmethod
    def fit(cls, values: np.ndarray, chosen: str, by_tool: str | None = None) -> Self:
        """`by_tool` is what the tool that wrote the table means by a zero."""
        floor = _floor(values)
        if chosen != AUTO:
            return cls(chosen, floor)
        if (values < 0).any():  # Then zero lies among the values.
            return cls(MEASURED, floor)
        if by_tool:
            return cls(by_tool, floor)
        if not (values <= floor).any():
            return cls(AUTO)
        some = thinned(values)
        some = np.where(some <= floor, 0, some)
        return cls(MISSING if lie_far_below(some) else MEASURED, floor)

    def apply(self, values: np.ndarray, *, is_new: bool = False) -> list[str]:
        """Change `values` in place, and say what was done. A model's new table has no choice."""
        done = []
        if self.floor and (low := (values > 0) & (values <= self.floor)).any():
            or_less = " or less" if values[low].min() < self.floor else ""
            values[low] = 0
            done.append(
                f"{count(int(low.sum()), 'value')} of {self.floor:g}{or_less} taken as zero"
            )
        if self.meaning == MISSING and (zero := values == 0).any():
            values[zero] = np.nan
            choice = "" if is_new else f" (to keep them, set {setting('zeros')} to {MEASURED})"
            done.append(
                f"{count(int(zero.sum()), 'zero')} ({zero.mean():.1%} of the values) taken as "
                f"missing{choice}"
            )
        return done


def lie_far_below(values: np.ndarray) -> bool:
    """Whether a gap parts the zeros from all other values. Measured zeros have small neighbours."""
    # A silent gene or a failed sample is zero throughout, whatever a zero means.
    values = values[(values > 0).any(axis=1)][:, (values > 0).any(axis=0)]
    n_zeros, others = (values == 0).sum(), values[values > 0]
    if len(values) < FEW_GENES or not n_zeros:
        return False
    kind = recognise(np.where(values > 0, values, np.nan))
    if kind == RATIOS or one_read(values) > 1:
        return False
    near = _FAR if kind in (COUNTS, LINEAR) else _FAR_IN_LOGS * others.std()
    return bool((others < near).sum() <= _STRAYS * n_zeros)


def _floor(values: np.ndarray) -> float:
    """A value above zero that recurs, and lies far below the real ones; otherwise 0."""
    if (values < 0).any():
        return 0.0
    return _commonest_tiny(values) or _lowest_if_apart(values)


def _commonest_tiny(values: np.ndarray) -> float:
    """An estimate that never quite reached zero may lie below the floor, or a little above."""
    tiny, counts = np.unique(values[(values > 0) & (values < _TINY)], return_counts=True)
    if counts.max(initial=0) <= max(counts.sum() / 2, 1) or not (values > _FAR * _TINY).any():
        return 0.0
    return float(tiny[counts.argmax()])


def _lowest_if_apart(values: np.ndarray) -> float:
    lowest = values.min(where=values > 0, initial=np.inf)
    following = values.min(where=values > lowest, initial=np.inf)
    if not _FAR * lowest <= following < np.inf:
        return 0.0
    # In a few genes, a real 1 may stand so far below the rest.
    is_telling = len(values) >= FEW_GENES or lowest < 1 / _FAR
    return float(lowest) if is_telling and (values == lowest).sum() > 1 else 0.0
