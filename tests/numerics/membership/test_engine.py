"""The basis, the held-out ratios and the test of ranks, each against something independent."""

import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist
from scipy.stats import combine_pvalues, norm
from sklearn.kernel_ridge import KernelRidge
from sklearn.metrics import roc_auc_score

from sfl._estimators.gene_curves import check_gene_curves
from sfl._numerics.layout import Layout
from sfl._numerics.membership import basis, chance, rivals
from sfl._numerics.membership.abundance import are_amounts, stratify
from sfl._numerics.membership.controls import Controls
from sfl._numerics.membership.courses import weigh_courses
from sfl._numerics.membership.kernel import choose_landmarks, fit_vote, kernel
from sfl._numerics.membership.learning import held_out_scores, learn
from sfl._numerics.membership.pairs import Pairs
from sfl._numerics.membership.scorer import log2_ratio
from sfl._numerics.membership.universe import Universe


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def ratio(points, members, landmarks, width):
    coefficients = kernel(members, landmarks, width).mean(axis=0)
    coefficients = coefficients @ basis.fit_moment(points, landmarks, width, 20).inverse
    return lambda new: kernel(new, landmarks, width) @ coefficients


def test_with_every_point_a_landmark_it_is_kernel_ridge_regression(rng):
    points, new = rng.normal(size=(2, 80, 3))
    peer = KernelRidge(alpha=80 * basis._RIDGE / 20 + 6, kernel="precomputed")
    peer.fit(np.exp(-cdist(points, points) / 3), (np.arange(80) < 10) * 80 / 10)
    expected = peer.predict(np.exp(-cdist(new, points) / 3))
    np.testing.assert_allclose(ratio(points, points[:10], points, 3)(new), expected, atol=1e-4)


def test_it_approaches_the_true_ratio(rng):
    points, members = rng.normal(0, 1, (5000, 1)), rng.normal(0.5, 0.6, (2000, 1))
    fitted = ratio(points, members, choose_landmarks(points, 60, rng), 2)
    grid = np.linspace(-2, 2, 9)
    truth = norm.pdf(grid, 0.5, 0.6) / norm.pdf(grid)
    np.testing.assert_allclose(fitted(grid[:, None]), truth, atol=0.25)


def test_a_rare_kind_of_curve_gets_landmarks(rng):
    points = np.r_[rng.normal(0, 0.1, (2000, 2)), rng.normal(5, 0.1, (4, 2))]
    assert (choose_landmarks(points, 20, rng)[:, 0] > 3).any()


def test_the_vote_is_kernel_ridge_regression_of_the_classes(rng):
    (points, new), codes = rng.normal(size=(2, 30, 3)), np.arange(30) % 3
    peer = KernelRidge(alpha=0.1, kernel="precomputed")
    peer.fit(np.exp(-cdist(points, points) / 2), np.eye(3)[codes])
    expected = peer.predict(np.exp(-cdist(new, points) / 2))
    np.testing.assert_allclose(fit_vote(points, codes, 2)(new), expected, atol=1e-5)


def test_a_held_out_score_is_that_of_a_fit_without_the_gene(rng):
    curves, genes = rng.normal(size=(120, 6)) * rng.lognormal(size=(120, 1)), np.arange(120) // 2
    universe = Universe(check_gene_curves(curves, Layout.of(range(6)), groups=genes), 12, rng)
    members = np.zeros((120, 3), dtype=bool)
    members[:24] = (rng.uniform(size=(12, 3)) < 0.6).repeat(2, axis=0)  # The sets overlap.
    members[1] = False  # A probe without a label, of a gene that has one.

    def fit(members):
        return learn(universe, Controls(universe), sparse.coo_array(members))

    held_out = held_out_scores(universe, fit(members))
    for gene in range(12):
        own = genes == gene
        refitted = fit(members & ~own[:, None]).scorer.scores(curves[own], universe.layout)
        np.testing.assert_allclose(held_out[own], refitted, atol=1e-7)


@pytest.mark.parametrize("most_rivals", [300, 5])
def test_rivals_join_the_background_as_in_a_literal_fit(rng, monkeypatch, most_rivals):
    monkeypatch.setattr(rivals, "_MAX_RIVALS", most_rivals)
    curves, genes = rng.normal(size=(120, 6)) * rng.lognormal(size=(120, 1)), np.arange(120) // 2
    members = np.zeros((120, 3), dtype=bool)
    members[:24] = (np.eye(3)[np.arange(12) % 3] + (rng.random((12, 3)) < 0.2)).repeat(2, axis=0)
    table = check_gene_curves(curves, Layout.of(range(6)), groups=genes)
    universe = Universe(table, 12, rng, is_known=members.any(axis=1))
    learned = learn(universe, Controls(universe), sparse.coo_array(members), rivals.RivalRatios)
    held_out = held_out_scores(universe, learned)

    (own_basis,), ((inverse, ridge),) = universe.bases, universe.moments
    sharpness, landmarks = learned.ratios[0].sharpness, own_basis.landmarks
    penalty = np.exp(-cdist(landmarks, landmarks) / own_basis.width)
    moment = np.linalg.inv(inverse) + (ridge / sharpness - ridge) * penalty
    complete = own_basis.features.complete(curves, universe.layout)
    kernels = own_basis.values(complete)[:24].reshape(12, 2, -1).mean(axis=1)
    is_rival = universe.genes[:24:2].argsort().argsort() < most_rivals
    for gene, code in np.ndindex(13, 3):  # The last is not known.
        kept, is_member = np.arange(12) != gene, members[:24:2, code]
        others = kernels[kept & is_rival & ~is_member]
        weighted = moment + 0.1 * sharpness / is_rival.sum() * others.T @ others
        coefficients = np.linalg.solve(weighted, kernels[kept & is_member].mean(axis=0))
        expected = log2_ratio(own_basis.copies(complete[genes == gene]).best(coefficients[None]))
        np.testing.assert_allclose(held_out[genes == gene, code], expected[:, 0], atol=1e-5)


def test_a_denser_class_is_drawn_more_finely(rng):
    def sharpness(spread):
        curves, members = rng.normal(size=(3000, 6)), np.arange(3000)[:, None] < 30
        curves[:30] = spread * curves[:30] + (1 - spread) * np.array([3, -3, 3, 0, -3, 0])
        table = check_gene_curves(curves, Layout.of(range(6)))
        universe = Universe(table, 30, rng, is_known=members[:, 0])
        learned = learn(universe, Controls(universe), sparse.coo_array(members), rivals.RivalRatios)
        return learned.ratios[0].sharpness

    assert sharpness(1) == 0.7 < sharpness(0.6) < sharpness(0.1)


def test_in_one_stratum_the_auc_is_the_usual_one(rng):
    curves, members = rng.normal(size=(400, 6)), np.arange(400)[:, None] < 30
    curves[:30, 2] += 1
    universe = Universe(check_gene_curves(curves, Layout.of(range(6))), 30, rng)
    learned = learn(universe, Controls(universe), sparse.coo_array(members))
    expected = roc_auc_score(members, held_out_scores(universe, learned))
    assert learned.auc[0] == pytest.approx(expected, abs=0.002)


def test_ranks_are_taken_within_each_stratum(rng):
    pairs = Pairs.of(np.arange(20), np.arange(20) % 2, 2)
    scores, strata = rng.integers(9, size=20).astype(float), rng.integers(3, size=20)
    controls, control_strata = rng.integers(9, size=(60, 2)).astype(float), np.arange(60) % 3
    controls[:5, 0] = np.nan
    ranks = chance.rank_in_strata(pairs, scores, strata, controls, control_strata)
    for share, score, stratum, code in zip(ranks.shares, scores, strata, pairs.sets, strict=True):
        rivals = [x for x in controls[control_strata == stratum, code] if not np.isnan(x)]
        above = sum(x > score for x in rivals) + sum(x == score for x in rivals) / 2
        assert share == pytest.approx((above + 0.5) / (len(rivals) + 1))


def test_twin_genes_count_once(rng):
    shares, pairs = rng.uniform(0, 0.4, 4), Pairs.of(np.arange(8), np.zeros(8, dtype=int), 1)
    ranks = chance.Ranks(np.tile(shares, 2), np.full(8, 1e9))
    sizes = chance.effective_sizes(pairs, ranks, np.zeros(8, dtype=int))
    assert chance.p_values(pairs, ranks, sizes)[0] == pytest.approx(combine_pvalues(shares).pvalue)


@pytest.mark.parametrize("n_courses", [1, 3])
def test_sets_of_abundant_genes_have_no_small_p_values(rng, n_courses):
    levels = np.sort(rng.lognormal(1.5, 0.4, (1200, 1)), axis=0)
    curves = levels + rng.normal(size=(1200, 12)) * 2 / levels  # Noise falls with abundance.
    layout = Layout.of(np.arange(12), np.arange(12) % n_courses)
    members = np.zeros((1200, 200), dtype=bool)
    for column, top in zip(members.T, [40, 120, 300, 600] * 50, strict=True):
        column[1199 - rng.choice(top, 20, replace=False)] = True

    def share_passed(level):
        universe = Universe(check_gene_curves(curves, layout, level), 20, rng, np.float32)
        return np.mean(learn(universe, Controls(universe), sparse.coo_array(members)).p < 0.05)

    assert share_passed("abundance") <= 0.05
    assert share_passed("response") > 0.7


def test_strata_part_genes_by_abundance_and_by_the_courses_that_they_have():
    abundance, measured = np.arange(200.0), np.ones((200, 2), dtype=bool)
    abundance[0], measured[1, 0] = np.nan, False
    strata = stratify(abundance, measured, np.arange(200) >= 100)
    assert np.bincount(strata)[strata[[0, 1, 2, 199]]].tolist() == [1, 1, 148, 50]


def test_logs_of_amounts_are_told_from_log_ratios(rng):
    noise, levels = rng.normal(0, 0.4, (500, 8)), rng.normal(size=(500, 1))
    assert not are_amounts(noise + 0.5 * levels)
    assert are_amounts(noise + 3 * levels)  # Centred on the median gene.
    assert are_amounts(np.log2(rng.poisson(np.exp(3 * levels - 1), (500, 8)) + 1))


def test_the_weight_of_the_courses_together_has_no_jump():
    pairs = Pairs.of(np.arange(50), np.zeros(50, dtype=int), 1)
    weights = [
        weigh_courses(pairs, np.repeat([[0.02], [0.5], [joint]], 50, axis=1))[0][-1, 0]
        for joint in np.geomspace(0.01, 0.05, 100)
    ]
    assert (weights[0], weights[-1]) == (0.5, 0)
    assert np.abs(np.diff(weights)).max() < 0.05
