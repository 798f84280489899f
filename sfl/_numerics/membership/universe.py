"""The gene universe: all genes of a table, from which any number of sets can be learned.

This is the costly part of a fit, a basis for each course. It knows no class, and is done once.
"""

from typing import NamedTuple

import numpy as np

from sfl._numerics.layout import Layout
from sfl._numerics.membership.abundance import mean_levels
from sfl._numerics.membership.basis import Basis, Moment, fit_basis
from sfl._numerics.membership.columns import Columns
from sfl._numerics.membership.courses import columns_of_bases
from sfl._numerics.membership.sampling import make_decoys, shuffle
from sfl._numerics.rows import blocks
from sfl._progress import progress

# More genes than these barely change what is usual, or where a gene ranks.
MAX_SAMPLE, MAX_CONTROLS = 7000, 4000


class GeneCurves(NamedTuple):
    """The curves, and what is known of them besides their labels."""

    curves: np.ndarray  # Rows x samples.
    layout: Layout
    columns: Columns
    genes: np.ndarray | None = None  # A number for each row. None makes each row a gene.
    abundance: np.ndarray | None = None  # Of each row. None takes its mean value.


class Universe:
    """`n_known` is about how many genes a fit will learn from, and sets how smooth the ratios are.

    `precision` is the kernel's. Single precision is twice as quick, and enough for ranks.
    `is_known` marks the rows that will be learned from, where these are few: they become landmarks.

    Attributes
    ----------
    order, genes
        A random order of the rows, and each row's gene, numbered in that order.
    bases, moments
        For each course and, if there are several, for all together.
    main_rows, abundance, measured
        For each gene: its most abundant row, that abundance, and which courses that row has.
    """

    def __init__(
        self,
        table: GeneCurves,
        n_known: float,
        rng: np.random.Generator,
        precision: type = np.float64,
        is_known: np.ndarray | None = None,
    ) -> None:
        self.curves, self.layout, self.columns = table.curves, table.layout, table.columns
        self.order, self.genes = shuffle(self.curves, self.layout, table.genes, rng)
        sample = self.means(self.order[:MAX_SAMPLE])
        self.decoys = make_decoys(sample, self.columns.experiments, rng)
        is_known = np.zeros(len(self.curves), dtype=bool) if is_known is None else is_known
        known = self.means(self.order[is_known[self.order]][:MAX_SAMPLE])

        self.bases: list[Basis] = []
        self.moments: list[Moment] = []
        for own in progress("Modelling courses", items=columns_of_bases(self.columns.layout)):
            columns = self.columns.only(own)
            curves = sample[:, own], self.decoys[:, own], known[:, own]
            basis, moment = fit_basis(*curves, columns, n_known, rng)
            self.bases.append(basis._replace(landmarks=basis.landmarks.astype(precision)))
            self.moments.append(moment._replace(inverse=moment.inverse.astype(precision)))

        measured, abundance = self._describe_rows()
        if table.abundance is not None:
            abundance = table.abundance
        # A gene is tested by one row, or those with many probes would have more chances.
        by_abundance = self.order[np.argsort(-abundance[self.order], kind="stable")]
        first_of_each_gene = np.unique(self.genes[by_abundance], return_index=True)[1]
        self.main_rows = by_abundance[first_of_each_gene]
        self.abundance, self.measured = abundance[self.main_rows], measured[self.main_rows]

    def means(self, rows: np.ndarray) -> np.ndarray:
        """These rows, with their replicates averaged."""
        return self.layout.average(self.curves[rows])

    def _describe_rows(self) -> tuple[np.ndarray, np.ndarray]:
        """Rows x courses of whether it was measured there, and each row's abundance or NaN."""
        courses = self.columns.layout.columns().values()
        measured = np.empty((len(self.curves), len(courses)), dtype=bool)
        abundance = np.empty(len(self.curves))
        for block in blocks(*self.curves.shape):
            means = self.layout.average(self.curves[block])
            for number, own in enumerate(courses):
                measured[block, number] = ~np.isnan(means[:, own]).all(axis=1)
            abundance[block] = mean_levels(means[:, self.columns.is_abundance])
        return measured, abundance
