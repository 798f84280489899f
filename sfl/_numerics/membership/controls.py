"""The genes that a set is compared with: a sample of the background, in strata of abundance."""

import numpy as np
import pandas as pd

from sfl._numerics.membership import chance
from sfl._numerics.membership.abundance import stratify
from sfl._numerics.membership.columns import experiment_levels
from sfl._numerics.membership.pairs import Pairs
from sfl._numerics.membership.universe import MAX_CONTROLS, Universe


class Controls:
    """`background` is true for the genes that they are drawn from; by default, for all."""

    def __init__(
        self, universe: Universe, background: np.ndarray | None = None, most: int = MAX_CONTROLS
    ) -> None:
        if background is None:
            background = np.full(len(universe.main_rows), True)
        self._universe = universe
        self.strata = stratify(universe.abundance, universe.measured, background)  # Of all genes.
        self.genes = np.flatnonzero(background)[:most]  # The numbering is random.

        levels = pd.DataFrame(self._curves_and_levels(self.genes)[1])
        medians = levels.groupby(self.strata[self.genes]).median()
        self._median_levels = medians.reindex(range(self.strata.max() + 1)).to_numpy()

    def levelled(self, genes: np.ndarray) -> np.ndarray:
        """The curves of any genes, each moved to the median abundance of its stratum.

        The top stratum is wide, and its most abundant genes would still stand out by level alone.
        """
        means, levels = self._curves_and_levels(genes)
        shifts = np.nan_to_num(self._median_levels[self.strata[genes]] - levels)
        return means + np.where(self._universe.columns.is_abundance, shifts, 0)

    def rank(self, pairs: Pairs, scores: np.ndarray, control_scores: np.ndarray) -> chance.Ranks:
        """Rank each pair's score. `control_scores` is controls x sets, and loses its members'."""
        control_of, pair_of = pairs.of_genes(self.genes)
        control_scores[control_of, pairs.sets[pair_of]] = np.nan
        scores = scores.astype(control_scores.dtype)
        strata, control_strata = self.strata[pairs.genes], self.strata[self.genes]
        return chance.rank_in_strata(pairs, scores, strata, control_scores, control_strata)

    def _curves_and_levels(self, genes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        means = self._universe.means(self._universe.main_rows[genes])
        return means, experiment_levels(means, self._universe.columns.experiments)
