"""The density ratios of classes, each of which must also stand out from the others.

Classes may all lie in one corner of the table, as a phage's genes do among its host's. A ratio to
all genes then spends itself on outlining that corner. So a class's rivals, the known genes of the
other classes, join its background with a weight that does not depend on the size of the table.
"""

import numpy as np

from sfl._numerics.layout import Layout
from sfl._numerics.membership.basis import Basis
from sfl._numerics.membership.held_out import SetRatios, group_means
from sfl._numerics.membership.pairs import Pairs
from sfl._numerics.membership.scorer import log2_ratio
from sfl._numerics.rows import blocks

_KNOWN_WEIGHT = 0.25  # Of all known genes together, where all genes weigh 1.
_MAX_RIVALS = 300


class RivalRatios(SetRatios):
    """A known gene now shapes every class's ratio, so it is held out of them all.

    The rivals change the inverse moment by Woodbury's identity: each takes some multiple of its own
    coefficients, its load, from those of the class.
    """

    def __init__(
        self,
        basis: Basis,
        inverse_moment: np.ndarray,
        pairs: Pairs,
        genes: np.ndarray,
        means: np.ndarray,
        layout: Layout,
    ) -> None:
        super().__init__(basis, inverse_moment, pairs, genes, means, layout)
        n_rivals = min(len(self._known), _MAX_RIVALS)  # The first, as the numbering is random.
        rows = np.flatnonzero(genes <= self._known[n_rivals - 1])
        of_rows = basis.values(basis.features.complete(means[rows], layout))
        gene_of_row = np.searchsorted(self._known, genes[rows])
        kernels = group_means(of_rows, gene_of_row, np.arange(len(rows)), n_rivals)
        self._overlaps = kernels @ self._of_genes.T  # Rivals x known genes.
        softness = np.eye(n_rivals) * n_rivals / _KNOWN_WEIGHT
        gram = self._overlaps[:, :n_rivals] + softness

        # Classes x rivals x rivals. A class's own genes are no rivals to it, and stay zero.
        self._inverses = np.zeros((self._pairs.n_sets, n_rivals, n_rivals))
        is_member = self._membership(self._known[:n_rivals])
        for inverse, is_own in zip(self._inverses, is_member.T, strict=True):
            others = np.ix_(~is_own, ~is_own)
            inverse[others] = np.linalg.inv(gram[others])
        self._loads = np.einsum("krs,ks->kr", self._inverses, self.coefficients @ kernels.T)
        self.coefficients = self.coefficients - self._loads @ self._of_genes[:n_rivals]

    def log2_without(self, means: np.ndarray, genes: np.ndarray) -> np.ndarray:
        ratios = np.empty((len(means), self._pairs.n_sets))
        is_known = np.isin(genes, self._known)
        ratios[~is_known] = self.log2_at(means[~is_known])
        ratios[is_known] = log2_ratio(self._in_every_class(means[is_known], genes[is_known]))
        return ratios

    def held_out(self, means: np.ndarray, genes: np.ndarray) -> np.ndarray:
        curve_of, pair_of = self._pairs.of_genes(genes)
        return self._in_every_class(means, genes)[curve_of, self._pairs.sets[pair_of]]

    def _in_every_class(self, means: np.ndarray, genes: np.ndarray) -> np.ndarray:
        """Curves x classes: the ratios of a fit to which the curve's gene is not known."""
        ratios = np.empty((len(means), self._pairs.n_sets))
        for block in blocks(len(means), len(self._basis.landmarks)):
            values, starts, counts = self._copies(means[block])
            places = np.searchsorted(self._known, genes[block])
            curve_of = np.repeat(np.arange(len(places)), counts)  # For each copy.
            from_itself = (values * self._of_genes[places][curve_of]).sum(axis=1)
            from_rivals = values @ self._of_genes[:_MAX_RIVALS].T

            is_member = self._membership(genes[block])
            for code, size in enumerate(self._pairs.sums()):
                relief = self._relief(code, size, places, is_member[:, code])
                totals = values @ self.coefficients[code] * size
                totals -= is_member[curve_of, code] * from_itself
                totals += (from_rivals * relief[curve_of]).sum(axis=1)
                sizes_without = (size - is_member[:, code]).clip(1)
                ratios[block, code] = np.maximum.reduceat(totals, starts) / sizes_without
        return ratios

    def _relief(
        self, code: int, size: int, places: np.ndarray, is_member: np.ndarray
    ) -> np.ndarray:
        """Genes x rivals: how far the loads on a class's sum fall without each known gene."""
        inverse, loads = self._inverses[code], self._loads[code]
        relief = np.zeros((len(places), len(inverse)))
        relief[is_member] = self._overlaps[:, places[is_member]].T @ inverse

        is_rival = ~is_member & (places < len(inverse))
        rivals = places[is_rival]
        relief[is_rival] = (
            inverse[rivals] * (size * loads[rivals] / inverse[rivals, rivals])[:, None]
        )
        return relief

    def _membership(self, genes: np.ndarray) -> np.ndarray:
        """Genes x classes."""
        is_member = np.zeros((len(genes), self._pairs.n_sets), dtype=bool)
        place_of, pair_of = self._pairs.of_genes(genes)
        is_member[place_of, self._pairs.sets[pair_of]] = True
        return is_member
