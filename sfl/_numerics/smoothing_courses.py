"""Smoothing of several courses, each with its own basis and zetas."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sfl._numerics.basis import JoinedBasis
from sfl._numerics.layout import Layout
from sfl._numerics.smoothing import Smoothed, smooth
from sfl._numerics.smoothing_plan import plan_smoothing


class CoursePlans(NamedTuple):
    layout: Layout
    basis: JoinedBasis
    zetas: np.ndarray  # Courses x candidates.
    capped: np.ndarray  # For each course, whether the choice of a basis size stopped at its cap.

    @classmethod
    def choose(
        cls, layout: Layout, values: np.ndarray, n_basis: int | str, zeta: float | str
    ) -> "CoursePlans":
        plans = [plan_smoothing(*course, n_basis, zeta) for course in _courses(layout, values)]
        bases, zetas, capped = zip(*plans, strict=True)
        basis = JoinedBasis(dict(zip(layout.columns(), bases, strict=True)))
        return cls(layout, basis, np.array(zetas), np.array(capped))

    def smooth(
        self, values: np.ndarray, advance: Callable[[int], object] = lambda n_curves: None
    ) -> Smoothed:
        """The coefficients side by side. With several courses, the rest have a column for each."""
        plans = zip(self.basis.bases.values(), self.zetas, strict=True)
        parts = [
            smooth(basis, *course, zetas, advance)
            for (basis, zetas), course in zip(plans, _courses(self.layout, values), strict=True)
        ]
        if len(parts) == 1:
            return parts[0]
        return Smoothed(*map(np.column_stack, zip(*parts, strict=True)))


def _courses(layout: Layout, values: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
    """Each course's times and values. One course needs no copy."""
    parts = layout.columns().values()
    if len(parts) == 1:
        return [(layout.times, values)]
    return [(layout.times[part], values.take(part, axis=1)) for part in parts]
