"""What a pattern's mean curve does in each course: which way it goes, how far, and when."""

from typing import NamedTuple

import numpy as np
from anndata import AnnData

from sfl import _fields as fields
from sfl._numerics.change.sizes import signed_range
from sfl._numerics.membership.abundance import mean_levels
from sfl._numerics.membership.columns import Columns
from sfl._reading.times import time_text
from sfl._results.gene_columns import of_course

_NOMINAL = 0.05  # The p-value that a twentieth of flat genes reach.
_ENOUGH = 0.25  # The share of a pattern's genes that shows a course to move.


class Move(NamedTuple):
    """One course of a mean curve."""

    course: str
    experiment: int
    times: np.ndarray
    unit: str
    departures: np.ndarray  # From its start.
    head_start: float  # If it begins later than another course, how far it then is from that start.
    is_named: bool  # Whether words may single it out: some gene must be significant in it.

    @property
    def size(self) -> float:
        """As a gene's log2 change."""
        return float(signed_range(np.r_[0, self.departures][None])[0])

    @property
    def reach(self) -> float:
        """How far it goes. A course that begins late may have moved before its first sample."""
        return max(abs(self.size), np.abs(self.head_start + self.departures).max())

    @property
    def rises(self) -> bool:
        return bool(self.departures[self.turn] > 0)

    @property
    def turn(self) -> int:
        """The place where it is furthest from its start."""
        return int(np.abs(self.departures).argmax())

    @property
    def progress(self) -> np.ndarray:
        """At each time, how much of its way it has gone."""
        return self.departures / (self.departures[self.turn] or 1)

    @property
    def halfway(self) -> float:
        """The time from which it stays past half of its way, up to the turn."""
        return self.times[np.flatnonzero(self.progress[: self.turn] < 0.5).max(initial=-1) + 1]

    @property
    def in_time(self) -> tuple[int, float, float]:
        """What patterns are ordered by: the experiment, when it is half done, and its centre."""
        weights = self.progress.clip(0) ** 2
        return self.experiment, self.halfway, weights @ self.times / (weights.sum() or 1)

    def at(self, time: float) -> str:
        return at_time(time, self.unit)


def at_time(time: float, unit: str) -> str:
    """A time as it follows "at" or "by"."""
    if unit in ("", fields.PSEUDOTIME):
        return f"{unit or 'time'} {time_text(time, '')}"
    return time_text(time, unit)


def start_of(curve: np.ndarray, columns: Columns) -> np.ndarray:
    """For each column, the curve's mean at the first time of that column's experiment."""
    starts = np.zeros(len(curve))
    for experiment in np.unique(columns.experiments):
        own = (columns.experiments == experiment) & ~np.isnan(curve)
        if own.any():
            first = own & (columns.layout.times == columns.layout.times[own].min())
            starts[columns.experiments == experiment] = mean_levels(curve[None, first])[0]
    return starts


def true_moves(
    data: AnnData,
    rows: np.ndarray,
    curves: np.ndarray,
    columns: Columns,
    p_by_course: dict[str, np.ndarray] | None,
) -> list[Move]:
    """The courses in which a pattern truly moves, from the widest. There is at least one.

    `curves` are those of its genes, the `rows`. A course counts if a quarter of them change in it
    as their mean does or, where the test is weak, half as many as in the best course.
    """
    mean, fdr = mean_levels(curves.T), fields.uns_of(data)["gene_scan"]["fdr"]
    moves, supports = [], []
    for name, own in columns.layout.columns().items():
        if not len(own := own[~np.isnan(mean[own])]):
            continue
        times = columns.layout.times[own]
        # A ratio that begins after time 0 starts from its reference.
        start = mean[own[0]] if columns.is_abundance[own[0]] or times[0] <= 0 else 0
        support, is_named = 1.0, False
        if p_by_course:
            agrees = np.sign(np.nansum(_swings(curves[:, own]) * _swings(mean[None, own]), axis=1))
            support = float(np.mean(agrees * (p_by_course[name][rows] <= _NOMINAL)))
            is_named = bool((data.obs[of_course(fields.Q_TIME, name)].iloc[rows] <= fdr).any())
        experiment, unit = int(columns.experiments[own[0]]), fields.time_unit(data, name)
        is_late = times[0] > columns.layout.times[columns.experiments == experiment].min()
        head_start = start if is_late else 0
        moves.append(Move(name, experiment, times, unit, mean[own] - start, head_start, is_named))
        supports.append(support)
    least = min(_ENOUGH, max(supports) - abs(max(supports)) / 2)
    moving = [move for move, support in zip(moves, supports, strict=True) if support >= least]
    return sorted(moving, key=lambda move: (not move.is_named, -abs(move.size)))


def _swings(curves: np.ndarray) -> np.ndarray:
    return curves - mean_levels(curves)[:, None]
