"""What the columns of a table of curves are, once its replicates are averaged."""

from typing import NamedTuple, Self

import numpy as np

from sfl._numerics.layout import Layout
from sfl._numerics.membership.abundance import mean_levels


class Columns(NamedTuple):
    """An entry for each time of each course."""

    layout: Layout
    experiments: np.ndarray  # Numbers. Each experiment has its own level and its own scale.
    is_abundance: np.ndarray  # Whether the level is an abundance, rather than a response.

    @classmethod
    def of(cls, samples: Layout, experiments: np.ndarray, is_abundance: np.ndarray) -> Self:
        """From an entry for each sample. A course goes by its first sample."""
        layout, samples_of = samples.distinct(), samples.columns()
        first = [samples_of[course][0] for course in layout.courses]
        return cls(layout, experiments[first], is_abundance[first])

    def abundances(self, means: np.ndarray) -> np.ndarray:
        """In the shape of `means`: each curve's level where that is an abundance, and else zero."""
        return np.where(self.is_abundance, experiment_levels(means, self.experiments), 0)

    def only(self, kept: np.ndarray) -> "Columns":
        layout = Layout(self.layout.times[kept], self.layout.courses[kept])
        return Columns(layout, self.experiments[kept], self.is_abundance[kept])


def experiment_levels(curves: np.ndarray, experiments: np.ndarray) -> np.ndarray:
    """`curves`, with every value replaced by its gene's mean in that experiment."""
    levels = np.empty_like(curves)
    for experiment in np.unique(experiments):
        own = experiments == experiment
        levels[:, own] = mean_levels(curves[:, own])[:, None]
    return levels
