"""Where each column of a matrix of curves was measured: its course and its time."""

from typing import NamedTuple

import numpy as np

from sfl._numerics.rows import blocks


class Layout(NamedTuple):
    times: np.ndarray
    courses: np.ndarray  # Names, as text.

    @classmethod
    def of(cls, times: object, courses: object = None) -> "Layout":
        """From array-likes. Without `courses`, there is one, named ""."""
        checked = np.asarray(times, dtype=float)
        names = np.full(len(checked), "") if courses is None else np.asarray(courses).astype(str)
        return cls(checked, names)

    def columns(self) -> dict[str, np.ndarray]:
        """Each course's column numbers, with the courses in order of first appearance."""
        return {
            name: np.flatnonzero(self.courses == name)
            for name in dict.fromkeys(self.courses.tolist())
        }

    def distinct(self) -> "Layout":
        """The layout of `average`'s result: course by course, each time once and in order."""
        grids = {name: np.unique(self.times[part]) for name, part in self.columns().items()}
        courses = np.repeat(list(grids), [len(grid) for grid in grids.values()])
        return Layout(np.concatenate(list(grids.values())), courses)

    def places(self) -> np.ndarray:
        """For each column, the number of its course and time in `distinct`."""
        places, start = np.empty(len(self.times), dtype=int), 0
        for columns in self.columns().values():
            places[columns] = start + np.unique(self.times[columns], return_inverse=True)[1]
            start = places[columns].max() + 1
        return places

    def average(self, curves: np.ndarray) -> np.ndarray:
        """The mean of the finite values of each set of replicates, or NaN."""
        parts = self.columns().values()
        if len(parts) == 1:
            return average_replicates(curves, self.times)
        return np.hstack([average_replicates(curves[:, part], self.times[part]) for part in parts])


def average_replicates(curves: np.ndarray, times: np.ndarray) -> np.ndarray:
    """A column for each distinct time, in order: the mean of its finite values, or NaN."""
    order = np.argsort(times, kind="stable")
    starts = np.unique(times[order], return_index=True)[1]
    means = np.full((len(curves), len(starts)), np.nan)
    for block in blocks(*curves.shape):
        values = curves[block][:, order]
        seen = np.isfinite(values)
        counts, sums = seen.astype(float), np.where(seen, values, 0)
        if len(starts) < len(times):
            counts, sums = (np.add.reduceat(part, starts, axis=1) for part in (counts, sums))
        np.divide(sums, counts, out=means[block], where=counts > 0)
    return means
