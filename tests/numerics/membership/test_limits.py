import numpy as np
import pytest
from scipy.stats import beta, combine_pvalues, norm

from sfl._numerics.membership import chance
from sfl._numerics.membership.chance import agreement_by_chance, findable
from sfl._numerics.membership.limits import Limit, best_limits, recall_limit
from sfl._numerics.membership.trust import measure


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def ranking(rng, shifts, n_known, n_members=150, n_genes=3000):
    """Scores in which each class's members stand higher; who is a member; who is known."""
    rows, starts = np.arange(n_genes)[:, None], n_members * np.arange(len(shifts))
    members = (rows >= starts) & (rows < starts + n_members)
    return (
        rng.normal(size=members.shape) + members * shifts,
        members,
        members & (rows < starts + n_known),
    )


def limits_of(scores, known, rng):
    return best_limits(scores, known, scores[:0], rng)


def test_the_limit_comes_close_to_the_best_and_its_recall_is_honest(rng):
    figures = []
    for _ in range(40):
        scores, members, known = ranking(rng, [2.5], 25)
        (limit,) = limits_of(scores, known, rng)
        hits = members[np.argsort(-scores[:, 0]), 0].cumsum()
        merit = hits / np.sqrt(np.arange(1, 3001))
        true_recall = (scores >= limit.score)[members & ~known].mean()
        chosen = merit[(scores >= limit.score).sum() - 1]
        figures.append([chosen / merit.max(), limit.hits / 25 - true_recall])
    share_of_best, optimism = np.mean(figures, axis=0)
    assert share_of_best > 0.93
    assert abs(optimism) < 0.04


def test_a_class_that_stands_clear_is_taken_whole(rng):
    scores, members, known = ranking(rng, [12], 20)
    passed = scores >= limits_of(scores, known, rng)[0].score
    np.testing.assert_array_equal(passed, members)


def test_a_class_of_few_known_genes_is_not_crowded_out(rng):
    recalls = []
    for _ in range(10):
        scores, members, known = ranking(rng, [4, 4, 4], [80, 80, 5])
        limit = limits_of(scores, known, rng)[2]
        recalls.append(np.mean(scores[members[:, 2], 2] >= limit.score))
    assert np.mean(recalls) > 0.35


@pytest.mark.parametrize(
    ("size", "recall"), [(3, 0.8), (5, 0.5), (12, 0.8), (15, 0.98), (40, 0.95)]
)
def test_a_recall_that_is_asked_for_is_delivered_and_stated(rng, size, recall):
    rankings = (ranking(rng, [2], size, 50, 500) for _ in range(1000))
    limits = np.array(
        [recall_limit(scores[:, 0], known[:, 0], recall) for scores, _, known in rankings]
    )
    assert norm.sf(limits[:, 0] - 2).mean() == pytest.approx(
        recall, abs=0.05 if size < 5 else 0.025
    )
    assert limits[:, 1].mean() / size == pytest.approx(recall, abs=0.51 / size)


def test_the_figures_of_a_list():
    scores = np.arange(100.0)[:, None].repeat(2, axis=1)
    known = np.c_[np.arange(100) >= 90, np.arange(100) < 10]
    trust = measure(scores, known, np.array([True, False]), [Limit(81.5, 6)])
    assert trust.limit.tolist() == [81.5, np.inf]
    assert trust.recall.tolist() == [0.6, 0]
    np.testing.assert_allclose(trust.enrichment, [0.6 / (8 / 80), np.nan])
    interval = trust.recall_low[0], trust.recall_high[0]
    np.testing.assert_allclose(interval, beta(6.5, 4.5).interval(0.95))


def test_twin_genes_count_once(rng):
    others, own = rng.uniform(size=100_000), rng.uniform(0.6, 1, 4)
    scores = np.r_[own, own, others]
    found = chance._by_chance(scores, np.arange(len(scores)) < 8)
    assert found == pytest.approx(combine_pvalues(1 - own).pvalue, rel=0.05)


def test_only_a_class_that_outranks_the_others_is_findable(rng):
    scores, _, known = ranking(rng, [2, 0], 15)
    assert findable(scores, known, pool_is_members=False).tolist() == [True, False]


def test_the_chance_of_agreement_matches_shuffling(rng):
    codes = rng.choice(3, 60, p=[0.6, 0.3, 0.1])
    probabilities = rng.dirichlet(np.ones(3), 60) + 0.04 * np.eye(3)[codes]
    sums = np.array(
        [probabilities[np.arange(60), rng.permutation(codes)].sum() for _ in range(4000)]
    )
    distance = (probabilities[np.arange(60), codes].sum() - sums.mean()) / sums.std()
    expected = norm.sf(distance / np.sqrt(2))
    assert agreement_by_chance(probabilities, codes) == pytest.approx(expected, abs=0.02)
