"""The density ratios of many sets in one basis, and their values with a gene left out."""

import numpy as np
from scipy import sparse

from sfl._numerics.layout import Layout
from sfl._numerics.membership.basis import Basis, Copies, Moment
from sfl._numerics.membership.pairs import Pairs
from sfl._numerics.membership.scorer import log2_ratio
from sfl._numerics.rows import blocks
from sfl._threads import for_each


class SetRatios:
    """A set's coefficients are the mean of its genes' own, and a gene's the mean of its rows'.

    `means` are the rows that are in some set, with replicates averaged, and `genes` are theirs.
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
        self._basis, self._pairs, self._layout = basis, pairs, layout
        self._known, gene_of_row = np.unique(genes, return_inverse=True)
        n_known, precision = len(self._known), moment.inverse.dtype

        of_rows = np.empty((len(means), len(basis.landmarks)), precision)
        for block in blocks(*of_rows.shape):
            curves = basis.features.complete(means[block], layout)
            of_rows[block] = basis.values(curves) @ moment.inverse
        self._of_genes = group_means(of_rows, gene_of_row, np.arange(len(means)), n_known)
        gene_of_pair = np.searchsorted(self._known, pairs.genes)
        self.coefficients = group_means(self._of_genes, pairs.sets, gene_of_pair, pairs.n_sets)

    def log2_at(self, means: np.ndarray) -> np.ndarray:
        """Curves x sets."""
        ratios = np.empty((len(means), self._pairs.n_sets), self.coefficients.dtype)

        def fill(block: slice) -> None:
            ratios[block] = log2_ratio(self._copies(means[block]).best(self.coefficients))

        for_each(fill, blocks(len(means), len(self._basis.landmarks)))
        return ratios

    def log2_without(self, means: np.ndarray, genes: np.ndarray) -> np.ndarray:
        """As `log2_at`, with each curve's gene held out of the sets that it is not in."""
        return self.log2_at(means)

    def held_out(self, means: np.ndarray, genes: np.ndarray) -> np.ndarray:
        """Each curve's ratio in each set of its gene, as if the gene were not in that set.

        The result is flat, in the order of `Pairs.of_genes`.
        """
        sizes = self._pairs.sums().astype(self.coefficients.dtype)
        sizes_without = (sizes - 1).clip(1)
        firsts, ends = self._pairs.ranges(genes)
        places = np.searchsorted(self._known, genes)
        ratios = []
        for block in blocks(len(means), len(self._basis.landmarks)):
            values, starts, counts = self._copies(means[block])
            for start, count, first, end, place in zip(
                starts, counts, firsts[block], ends[block], places[block], strict=True
            ):
                copies, sets = values[start : start + count], self._pairs.sets[first:end]
                totals = copies @ self.coefficients[sets].T * sizes[sets]
                own = copies @ self._of_genes[place]
                ratios.append((totals - own[:, None]).max(axis=0) / sizes_without[sets])
        return np.concatenate(ratios)

    def _copies(self, means: np.ndarray) -> Copies:
        return self._basis.copies(self._basis.features.complete(means, self._layout))


def group_means(
    values: np.ndarray, groups: np.ndarray, rows: np.ndarray, n_groups: int
) -> np.ndarray:
    """For each group, the mean of its `rows` of `values`. A row may be in several groups."""
    shares = (1 / np.bincount(groups)[groups]).astype(values.dtype)
    return sparse.csr_array((shares, (groups, rows)), shape=(n_groups, len(values))) @ values
