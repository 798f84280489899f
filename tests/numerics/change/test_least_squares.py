"""The solver for many rows, against one regression for each row."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sfl._numerics.change.least_squares import Model, Term


def made_up(n_groups, width, share_missing):
    """Values, the model of them, and its matrix spelled out. Some columns are redundant."""
    rng = np.random.default_rng(0)
    groups = np.repeat(range(n_groups), 5)
    columns, own = rng.normal(size=(len(groups), 3)), rng.normal(size=(len(groups), width))
    batches = Term(np.arange(len(groups)) % 2, np.ones((len(groups), 1)))
    columns = np.c_[columns, np.ones(len(groups)), own[:, 0]]
    by_group = [own * (groups == group)[:, None] for group in range(n_groups)]
    matrix = np.hstack([columns, np.eye(2)[batches.groups], *by_group])
    values = rng.normal(10, 1, (40, len(groups)))
    values[5:][rng.uniform(size=values[5:].shape) < share_missing] = np.nan
    return values, Model(columns, [batches, Term(groups, own)]), matrix


groups = pytest.mark.parametrize(("n_groups", "width"), [(5, 1), (20, 1), (40, 2)])


@groups
@pytest.mark.parametrize("share_missing", [0, 0.15, 0.7])
def test_each_gene_is_fitted_to_the_values_that_it_has(n_groups, width, share_missing):
    values, model, matrix = made_up(n_groups, width, share_missing)
    solution = model.fit(values)
    assert model.rank == np.linalg.matrix_rank(matrix)
    for row, own, df in zip(values, solution.residuals, solution.df, strict=True):
        seen = ~np.isnan(row)
        coefficients, _, rank, _ = np.linalg.lstsq(matrix[seen], row[seen], rcond=1e-9)
        assert_allclose(own[seen], row[seen] - matrix[seen] @ coefficients, atol=1e-4)
        assert not own[~seen].any()
        assert df == seen.sum() - rank


@groups
def test_coefficients_and_their_weights_are_the_pseudoinverses(n_groups, width):
    values, model, matrix = made_up(n_groups, width, 0.15)
    contrasts = np.random.default_rng(1).normal(size=(len(values), 5)) * [1, 1, 1, 0, 0]
    coefficients = model.coefficients(model.fit(values))
    influences = model.influences(contrasts, ~np.isnan(values))
    for number, row in enumerate(values):
        seen = ~np.isnan(row)
        inverse = np.linalg.pinv(matrix[seen], rcond=1e-9)[:3]
        assert_allclose(coefficients[number, :3], inverse @ row[seen], atol=1e-6)
        assert_allclose(influences[number, seen], contrasts[number, :3] @ inverse, atol=1e-6)
