"""Test a set of genes as two rows: its genes' mean, and their first principal component.

The mean alone would miss a set whose genes peak at different times. Neither row is made with any
knowledge of the alternatives, so the F tests stay valid however much noise the genes share.
"""

import numpy as np
from scipy import sparse

from sfl._numerics.change.design import Units
from sfl._numerics.change.effects import Hypothesis
from sfl._numerics.change.f_tests import combine, p_values
from sfl._numerics.rows import sort_keys, thin
from sfl._threads import in_processes

_TEACHERS = 1000  # Genes that show how much the subjects add to the noise.


def set_p_values(
    values: np.ndarray, members: sparse.csc_array, hypothesis: Hypothesis
) -> np.ndarray:
    """`members` is rows x sets. A set with no row that varies gets NaN."""
    named = np.unique(members.indices)
    if not hypothesis.alternatives or not len(named):
        return np.full(members.shape[1], np.nan)
    observed, members = hypothesis.units.observe(values[named]), members[named]
    left = hypothesis.null.fit(observed)
    lengths = np.sqrt(left.squares)[:, None]
    varies = (left.df[:, None] > 0) & (
        lengths > 1e-6 * np.nansum(np.abs(observed), axis=1)[:, None]
    )
    standardised = np.divide(left.residuals, lengths, out=np.zeros_like(observed), where=varies)

    def two_rows(rows: np.ndarray) -> np.ndarray:
        rows = rows[varies[rows, 0]]
        if not len(rows):
            return np.full((2, observed.shape[1]), np.nan)
        # Each sample's score is fitted to the genes that it has, or gaps would pull it to zero.
        loadings = np.array([np.ones(len(rows)), _first_component(standardised[rows])])
        with np.errstate(invalid="ignore", divide="ignore"):
            return (loadings @ standardised[rows]) / (loadings**2 @ ~np.isnan(observed[rows]))

    of_sets = np.split(members.indices, members.indptr[1:-1])
    summaries = np.array(list(in_processes(two_rows, of_sets)))
    n_units = observed.shape[1]
    of_units = hypothesis._replace(units=Units(np.arange(n_units), np.ones(n_units)))
    genes = hypothesis.units.observe(values[thin(sort_keys(values).argsort(), _TEACHERS)])
    rows = np.vstack([genes, summaries[:, 0], summaries[:, 1]])
    p = p_values(rows, of_units, moderated=False, teachers=slice(len(genes)))
    return combine(np.split(p[len(genes) :], 2))


def _first_component(rows: np.ndarray) -> np.ndarray:
    """A loading for each row, in any scale. The smaller side is the quicker to decompose."""
    if len(rows) < rows.shape[1]:
        return np.linalg.eigh(rows @ rows.T).eigenvectors[:, -1]
    return rows @ np.linalg.eigh(rows.T @ rows).eigenvectors[:, -1]
