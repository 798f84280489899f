"""Sum each group's cells, a piece of the matrix at a time."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from sfl._progress import progress
from sfl._reading.cells.groups import Groups, group_cells
from sfl._reading.cells.matrix import Stored
from sfl._reading.cells.values import CellValues, cannot_be_summed, choose_values
from sfl._reading.options import FormatOptions
from sfl._reading.remarks import Remarks
from sfl._reading.table.source import check_shape
from sfl._wording import count, examples

_FEATURE_TYPE, _GENES = "feature_types", "Gene Expression"  # As Cell Ranger marks them.


class Pseudobulk(NamedTuple):
    """The groups of cells. Their sums wait until the design has chosen among them."""

    stored: Stored
    groups: Groups
    values: CellValues
    is_gene: np.ndarray  # For each column of the matrix.
    remarks: Remarks

    @classmethod
    def of(cls, stored: Stored, options: FormatOptions) -> "Pseudobulk":
        groups = group_cells(stored.place, stored.cells, options)
        values, about_values = choose_values(stored, options.layer)
        is_gene, about_genes = _genes_among(values.matrix.genes)
        return cls(stored, groups, values, is_gene, groups.remarks + about_values + about_genes)

    @property
    def genes(self) -> pd.DataFrame:
        return self.values.matrix.genes[self.is_gene]

    def sums(self, chosen: list[int]) -> np.ndarray:
        """Genes by the `chosen` groups."""
        matrix, n_genes = self.values.matrix, len(self.is_gene)
        check_shape(matrix.place, n_genes, len(chosen))
        column_of_cell = pd.Index(chosen).get_indexer(self.groups.of_cell)
        sums = np.zeros(n_genes * len(chosen))
        with progress("Summing cells", len(column_of_cell)) as bar:
            n_values = 0
            for piece in matrix.pieces():
                columns = column_of_cell[piece.cells]
                wanted = (columns >= 0) & self.is_gene[piece.genes]
                reads = self.values.reads(piece.values[wanted])
                if not (np.isfinite(reads) & (reads >= 0)).all():
                    raise cannot_be_summed(self.stored, [matrix.name])
                np.add.at(sums, piece.genes[wanted] * len(chosen) + columns[wanted], reads)
                n_values += piece.size  # A piece may be some cells, or some genes of all cells.
                bar.update(n_values // n_genes - bar.n)
        return sums.reshape(n_genes, len(chosen))[self.is_gene]


def _genes_among(features: pd.DataFrame) -> tuple[np.ndarray, Remarks]:
    """Antibodies and guide RNAs may be counted beside the genes."""
    if _FEATURE_TYPE in features:
        is_gene = (features[_FEATURE_TYPE] == _GENES).to_numpy(dtype=bool, na_value=False)
        if 0 < is_gene.sum() < len(features):
            others = features.loc[~is_gene, _FEATURE_TYPE]
            note = f"Left out {count(len(others), 'feature')} of {examples(others.unique())}."
            return is_gene, Remarks([note])
    return np.ones(len(features), dtype=bool), Remarks()
