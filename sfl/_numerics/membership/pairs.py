"""Which genes are in which sets: a sparse matrix, as a list of its entries."""

from typing import NamedTuple

import numpy as np


class Pairs(NamedTuple):
    """Memberships: a gene and a set of which it is a member. They are in order of gene."""

    genes: np.ndarray
    sets: np.ndarray
    n_sets: int

    @classmethod
    def of(cls, genes: np.ndarray, sets: np.ndarray, n_sets: int) -> "Pairs":
        """From memberships in any order, which may be repeated."""
        cells = np.sort(genes.astype(np.int64) * n_sets + sets)
        cells = cells[np.diff(cells, prepend=-1) > 0]
        return cls(cells // n_sets, cells % n_sets, n_sets)

    def sums(self, values: np.ndarray | None = None) -> np.ndarray:
        """For each set, the sum of its pairs' values; or without values, its size."""
        return np.bincount(self.sets, values, minlength=self.n_sets)

    def means(self, values: np.ndarray) -> np.ndarray:
        return self.sums(values) / self.sums().clip(1)

    def ranges(self, genes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Where the pairs of each of `genes` start, and where they end."""
        return np.searchsorted(self.genes, genes), np.searchsorted(self.genes, genes, side="right")

    def of_genes(self, genes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The pairs of each of `genes` in turn: the gene's place in `genes`, and the pair."""
        firsts, ends = self.ranges(genes)
        counts = ends - firsts
        places = np.repeat(np.arange(len(genes)), counts)
        earlier = counts.cumsum() - counts
        return places, firsts[places] + np.arange(len(places)) - earlier[places]
