import numpy as np
import pytest
from scipy.stats import beta, norm

from sfl._numerics.membership.chance import agreement_by_chance
from sfl._numerics.membership.limits import best_limits, recall_limit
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
    trust = measure(scores, known, np.zeros(100, int), np.array([81.5, np.inf]), np.array([6, 0]))
    assert trust.limit.tolist() == [81.5, np.inf]
    assert trust.recall.tolist() == [0.6, 0]
    np.testing.assert_allclose(trust.enrichment, [0.6 / (8 / 80), np.nan])
    interval = trust.recall_low[0], trust.recall_high[0]
    np.testing.assert_allclose(interval, beta(6.5, 4.5).interval(0.95))


def test_a_list_is_judged_against_genes_of_like_abundance():
    scores, known = np.arange(1000.0)[:, None], np.arange(1000)[:, None] >= 980
    limit, hits = np.array([900.0]), np.array([16])
    against_all = measure(scores, known, np.zeros(1000, int), limit, hits)
    against_like = measure(scores, known, np.arange(1000) // 500, limit, hits)
    assert against_all.enrichment[0] == pytest.approx(0.8 / (80 / 980))
    assert against_like.enrichment[0] == pytest.approx(0.8 / (80 / 480))
    assert against_all.skill[0] > against_like.skill[0] > 0
    beaten = measure(scores, known, np.arange(1000) // 125, limit, hits)
    assert (beaten.findable[0], beaten.limit[0]) == (False, np.inf)


def test_twelve_good_genes_do_not_read_worse_than_seven_lucky_ones():
    def skill(n_known, hits, length):
        known = np.arange(5000)[:, None] >= 5000 - n_known
        figures = np.array([5000.0 - length]), np.array([hits])
        return measure(np.arange(5000.0)[:, None], known, np.zeros(5000, int), *figures).skill[0]

    assert skill(12, 9, 100) > skill(7, 7, 1500)
    assert skill(12, 9, 100) > skill(7, 5, 100)


def test_the_chance_of_agreement_matches_shuffling(rng):
    codes = rng.choice(3, 60, p=[0.6, 0.3, 0.1])
    probabilities = rng.dirichlet(np.ones(3), 60) + 0.04 * np.eye(3)[codes]
    sums = np.array(
        [probabilities[np.arange(60), rng.permutation(codes)].sum() for _ in range(4000)]
    )
    distance = (probabilities[np.arange(60), codes].sum() - sums.mean()) / sums.std()
    expected = norm.sf(distance / np.sqrt(2))
    assert agreement_by_chance(probabilities, codes) == pytest.approx(expected, abs=0.02)


def test_the_resamples_hardly_move_a_doubtful_classs_hits(rng):
    spreads = []
    for _ in range(15):
        scores, _, known = ranking(rng, [1], 12)
        hits = [limits_of(scores, known, np.random.default_rng(seed))[0].hits for seed in range(5)]
        spreads.append(np.ptp(hits))
    assert max(spreads) < 0.7  # Less than one whole gene.


def test_a_class_that_stands_clear_is_stated_to_be_found(rng):
    scores, _, known = ranking(rng, [12], 20)
    assert limits_of(scores, known, rng)[0].hits > 18.5
