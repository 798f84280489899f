"""The density ratios of a few classes, drawn as finely as their known genes allow.

A diffuse class needs a smooth ratio. A dense one can bear a fine one, and needs it: such classes
may all lie in one corner of the table, as a phage's genes do among its host's. So the denser the
classes, the lower the ridge, and the more their rivals count. These are the known genes of the
other classes, which join a class's background with a weight that ignores the size of the table.
"""

import numpy as np

from sfl._numerics.layout import Layout
from sfl._numerics.membership.basis import Basis, Moment
from sfl._numerics.membership.held_out import SetRatios, group_means
from sfl._numerics.membership.kernel import kernel
from sfl._numerics.membership.pairs import Pairs
from sfl._numerics.membership.scorer import log2_ratio
from sfl._numerics.rows import blocks

_USUAL_RATIO = 8  # At a held-out known gene. It makes a sharpness of 1.
_SHARPNESS_RANGE = (0.7, 4)  # A smoother ratio would miss a class that differs in one subtle way.
_KNOWN_WEIGHT = 0.1  # Of all known genes together, at a sharpness of 1, where all genes weigh 1.
_MAX_RIVALS = 300


class RivalRatios(SetRatios):
    """A known gene now shapes every class's ratio, so it is held out of them all.

    The rivals change the inverse moment by Woodbury's identity: each takes some multiple of its own
    coefficients, its load, from those of the class.
    """

    def __init__(
        self,
        basis: Basis,
        moment: Moment,
        pairs: Pairs,
        genes: np.ndarray,
        means: np.ndarray,
        layout: Layout,
    ) -> None:
        known, gene_of_row = np.unique(genes, return_inverse=True)
        of_rows = basis.values(basis.features.complete(means, layout))
        kernels = group_means(of_rows, gene_of_row, np.arange(len(means)), len(known))
        self.sharpness = _sharpness(kernels, moment, pairs, np.searchsorted(known, pairs.genes))
        moment = _with_ridge(basis, moment, moment.ridge / self.sharpness)
        super().__init__(basis, moment, pairs, genes, means, layout)
        self._add_rivals(kernels[:_MAX_RIVALS])  # The genes' numbering is random.

    def _add_rivals(self, kernels: np.ndarray) -> None:
        n_rivals = len(kernels)
        self._overlaps = kernels @ self._of_genes.T  # Rivals x known genes.
        softness = np.eye(n_rivals) * n_rivals / (_KNOWN_WEIGHT * self.sharpness)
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


def _sharpness(kernels: np.ndarray, moment: Moment, pairs: Pairs, places: np.ndarray) -> float:
    """From the known genes' mean ratio in their own classes, held out. `places` are the pairs'.

    A ridge is noise over signal, and the signal is the square of that ratio.
    """
    of_genes = kernels @ moment.inverse
    sizes = pairs.sums()[pairs.sets]
    from_class = kernels @ group_means(of_genes, pairs.sets, places, pairs.n_sets).T
    from_itself = (kernels * of_genes).sum(axis=1)
    ratios = (from_class[places, pairs.sets] * sizes - from_itself[places]) / (sizes - 1).clip(1)
    return float(np.clip((max(ratios.mean(), 0) / _USUAL_RATIO) ** 2, *_SHARPNESS_RANGE))


def _with_ridge(basis: Basis, moment: Moment, ridge: float) -> Moment:
    added = (ridge - moment.ridge) * kernel(basis.landmarks, basis.landmarks, basis.width)
    identity = np.eye(len(added))
    return Moment(np.linalg.solve(identity + moment.inverse @ added, moment.inverse), ridge)
