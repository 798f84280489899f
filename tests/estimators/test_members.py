import numpy as np
import pytest
from sklearn.base import clone
from sklearn.metrics import average_precision_score

from sfl import AdaptiveSFLDA, InputError, MemberFinder
from sfl._estimators.gene_curves import check_gene_curves
from sfl._numerics.layout import Layout
from sfl._numerics.membership.pool import judge_pool
from sfl._numerics.membership.universe import Universe

TIMES = np.arange(0.0, 48, 4)


def genome(rng, n_members=150, n_background=450, n_classes=3, noise=0.4):
    """Waves with a phase for each class, then noise, with each curve's class or -1."""
    truth = np.r_[np.arange(n_members) % n_classes, np.full(n_background, -1)]
    waves = np.cos(2 * np.pi * (TIMES / 24 - truth[:, None] / n_classes)) * (truth[:, None] >= 0)
    return waves + rng.normal(0, noise, waves.shape), truth


def first(truth, n_known):
    return np.where(np.arange(len(truth)) < n_known, truth, -1)


def calls(finder, X):
    return np.array([-1 if call is None else call for call in finder.call(X)])


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture(scope="module")
def fitted():
    X, truth = genome(np.random.default_rng(1))
    return MemberFinder(TIMES).fit(X, first(truth, 45)), X, truth


@pytest.mark.parametrize(
    ("n_classes", "n_known", "n_background", "gaps"),
    [
        (3, 45, 450, 0.2),
        (1, 15, 450, 0),
        (3, 15, 450, 0),
        (3, 45, 5, 0),
        (3, 150, 0, 0),
        (3, 150, 450, 0),
    ],
    ids=["gaps", "one class", "five a class", "pool of members", "no pool", "pool of background"],
)
def test_new_members_are_called_and_noise_is_not(rng, n_classes, n_known, n_background, gaps):
    X, truth = genome(rng, 150, n_background, n_classes)
    X[rng.uniform(size=X.shape) < gaps] = np.nan
    finder = MemberFinder(TIMES).fit(X, first(truth, n_known))
    new, new_truth = genome(rng, 300, 300, n_classes)
    called = calls(finder, new)
    assert np.mean(called[:300] == new_truth[:300]) > (0.7 if n_known == 5 * n_classes else 0.8)
    assert np.mean(called[300:] >= 0) < 0.05


def test_hidden_members_lead_the_ranking(fitted):
    finder, X, truth = fitted
    np.testing.assert_allclose(finder.scores_[45:], finder.score_samples(X[45:]), atol=1e-9)
    for code in range(3):
        assert average_precision_score(truth[45:] == code, finder.scores_[45:, code]) > 0.98


@pytest.mark.parametrize("level", [0, 8], ids=["ratios", "amounts"])
def test_a_stronger_gene_never_scores_below_a_weaker_one(rng, level):
    X, truth = genome(rng)
    X += level
    finder = MemberFinder(TIMES, ["a"] * 6 + ["b"] * 6).fit(X, first(truth, 45))
    members, baselines = X[45:150:3], 0
    if level:  # The two courses share a mean, so that each swings about its own.
        members = members - members.reshape(-1, 2, 6).mean(axis=2).repeat(6, axis=1) + level
        baselines = level
    factors = np.geomspace(0.1, 200, 40)
    scores = [finder.score_samples(baselines + k * (members - baselines))[:, 0] for k in factors]
    assert np.diff(scores, axis=0).min() > -1e-6
    assert (scores[-1] >= finder.limits_[0]).all()


def test_a_course_of_noise_gets_little_weight_and_does_little_harm(rng):
    X, truth = genome(rng, noise=1)
    y, both = first(truth, 45), np.c_[X, rng.normal(0, 2, X.shape)]
    alone = MemberFinder(TIMES).fit(X, y)
    joined = MemberFinder(np.tile(TIMES, 2), ["real"] * 12 + ["noise"] * 12).fit(both, y)
    assert (joined.course_weights_[0] > 0.8).all()
    np.testing.assert_allclose(joined.course_weights_.sum(axis=0), 1)
    precisions = [
        average_precision_score(truth[45:, None] == range(3), finder.scores_[45:])
        for finder in (alone, joined)
    ]
    assert precisions[1] > 0.95 * precisions[0]
    assert np.mean(joined.call(both[45:, 12:], TIMES, ["noise"] * 12) != None) < 0.02  # noqa: E711


def test_being_measured_in_more_courses_is_no_finding(rng):
    X = rng.normal(size=(600, 12))
    X[150:, 6:] = np.nan
    finder = MemberFinder(TIMES, ["a"] * 6 + ["b"] * 6).fit(X, first(np.zeros(600, int), 40))
    assert not finder.trust_["findable"].any()


def test_a_genome_is_not_taken_for_members_because_labels_are_few(rng):
    X = rng.normal(size=(1500, 12))
    finder = MemberFinder(TIMES).fit(X, first(np.arange(1500) % 2, 10))
    assert finder.classifier_.pool_kind_ != "classes"


def test_many_random_sets_beside_a_real_one_do_not_lengthen_its_list(rng):
    X, truth = genome(rng, 40, 860, n_classes=1, noise=0.6)
    y = np.where(np.arange(900) % 2, -1, np.where(truth == 0, 0, rng.integers(1, 6, 900)))
    finder = MemberFinder(TIMES).fit(X, y)
    assert finder.classifier_.pool_kind_ == "classes"
    assert finder.trust_["findable"].tolist() == [True] + [False] * 5
    assert np.mean(truth[calls(finder, X) == 0] == 0) > 0.85


def test_where_every_curve_is_a_member_nearly_all_are_called():
    rng, phase = np.random.default_rng(0), np.arange(200) % 2
    X = np.cos(2 * np.pi * TIMES / 24 + 2 * phase[:, None]) + rng.normal(0, 0.5, (200, 12))
    assert AdaptiveSFLDA(TIMES).fit(X, first(phase, 30)).assess(X[30:])[1].mean() >= 0.9


def test_a_genome_is_never_a_pool_of_members_however_like_the_known_genes(rng):
    X, truth = genome(rng, 1200, 0)
    finder = MemberFinder(TIMES, folds=2).fit(X, first(truth, 90))
    assert finder.classifier_.pool_kind_ == "background"


def test_the_pools_likeness_falls_gradually_and_whatever_the_seed(rng):
    X, _ = genome(rng, 400, 400, noise=0.8)

    def likeness(n_noise, seed):
        table = check_gene_curves(X[n_noise : 400 + n_noise], Layout.of(TIMES))
        universe = Universe(table, 100, np.random.default_rng(seed))
        is_known = np.isin(np.arange(400), universe.genes[:100])
        return judge_pool(universe, is_known).likeness

    steps = [likeness(n_noise, 0) for n_noise in range(0, 201, 25)]
    assert (steps[0], steps[-1]) == (1, 0)
    assert any(0 < step < 1 for step in steps)
    assert likeness(100, 1) == steps[4]


def test_a_known_gene_does_not_vouch_for_itself(rng):
    X, truth = genome(rng)
    y = first(truth, 45)
    y[200:205] = 0
    finder = MemberFinder(TIMES).fit(X, y)
    assert (finder.scores_[200:205, 0] < finder.score_samples(X[200:205])[:, 0]).all()
    assert (finder.scores_[200:205, 0] < finder.limits_[0]).all()


def test_random_labels_rarely_bring_a_call(rng):
    X, _ = genome(rng, 60, 140)
    found = []
    for _ in range(20):
        y = rng.permutation(first(np.zeros(200, dtype=int), 12))
        found.append(MemberFinder(TIMES).fit(X, y).trust_["findable"].any())
    assert sum(found) <= 2


def test_a_class_of_random_genes_is_not_found_beside_real_ones(rng):
    X, truth = genome(rng)
    y = first(truth, 45)
    y[rng.choice(np.arange(45, 600), 15, replace=False)] = 3
    finder = MemberFinder(TIMES).fit(X, y)
    assert finder.trust_["findable"].tolist() == [True, True, True, False]
    assert 3 not in calls(finder, X)


def test_the_probes_of_a_gene_do_not_vouch_for_each_other(rng):
    genes = np.arange(600) // 3
    X = rng.normal(size=(200, 12))[genes] + rng.normal(0, 0.1, (600, 12))
    y = first(genes % 3, 270)
    together, apart = (MemberFinder(TIMES).fit(X, y, groups) for groups in (genes, None))
    accuracy = [
        np.mean(f.probabilities_[:270].argmax(axis=1) == y[:270]) for f in (together, apart)
    ]
    assert accuracy[0] < 0.45 < accuracy[1]
    assert together.trust_["known"].tolist() == [30, 30, 30]
    assert not together.trust_["findable"].any()


@pytest.mark.parametrize("named", [True, False])
def test_the_order_of_the_rows_changes_nothing(rng, named):
    X, truth = genome(rng, 60, 140, noise=0.8)
    y, order, genes = first(truth, 30), rng.permutation(200), np.arange(200)
    one, other = (
        MemberFinder(TIMES).fit(X[rows], y[rows], genes[rows] if named else None)
        for rows in (genes, order)
    )
    np.testing.assert_allclose(other.scores_, one.scores_[order], atol=1e-6)
    np.testing.assert_allclose(other.limits_, one.limits_, atol=1e-6)


def test_a_higher_recall_lowers_the_limits_and_is_met(rng):
    X, truth = genome(rng, 600, 600, noise=1)
    finder = MemberFinder(TIMES)
    for recall in (0.5, 0.9):
        fit = clone(finder).set_params(recall=recall).fit(X, first(truth, 240))
        passed = (fit.scores_ >= fit.limits_)[np.arange(240, 600), truth[240:600]]
        assert passed.mean() == pytest.approx(recall, abs=0.08)


def test_a_saved_finder_answers_alike_under_either_class(fitted):
    finder, X, _ = fitted
    state = finder.get_state()
    restored = MemberFinder.from_state(state, finder.classes_)
    np.testing.assert_equal(restored.assess(X), finder.assess(X))
    classifier = AdaptiveSFLDA.from_state(state, finder.classes_)
    np.testing.assert_equal(classifier.predict_proba(X), finder.predict_proba(X))
    np.testing.assert_equal(classifier.call(X), calls(finder, X) >= 0)


def test_any_missing_or_damaged_array_is_refused(fitted):
    state = fitted[0].get_state()
    for name in [name for name in state if name.startswith("member_")]:
        with pytest.raises(ValueError, match=f"lacks the array '{name}'"):
            MemberFinder.from_state({key: state[key] for key in state if key != name}, [0, 1, 2])
        for damaged in (state[name] * np.nan, state[name][None], np.empty(0)):
            with pytest.raises(ValueError, match="The model"):
                MemberFinder.from_state(state | {name: damaged}, [0, 1, 2])


@pytest.mark.parametrize("fault", ["flat", "empty", "wild", "two curves", "one known"])
def test_degenerate_tables_give_finite_scores(rng, fault):
    X, truth = genome(rng, 12, 12)
    y = first(truth, 1 if fault == "one known" else 9)
    if fault in ("flat", "empty"):
        X[:] = 3 if fault == "flat" else np.nan
    elif fault == "wild":
        X[[0, 20], 0], X[[1, 21]] = 1e200, np.nan
    elif fault == "two curves":
        X, y = X[:2], y[:2]
    finder = MemberFinder(TIMES).fit(X, y)
    assert np.isfinite(finder.scores_).all()
    np.testing.assert_allclose(finder.probabilities_.sum(axis=1), 1)


@pytest.mark.parametrize(
    ("options", "arguments", "message"),
    [
        ({"recall": 80}, {}, "recall is 80"),
        ({"folds": 1}, {}, "folds is 1"),
        ({"level": "high"}, {}, "level is 'high'"),
        ({"experiments": [1]}, {}, "each of the 4 columns"),
        ({}, {"groups": ["a"]}, "each of the 4 curves"),
        ({}, {"y": [None] * 4}, "at least one is needed"),
    ],
)
def test_bad_arguments_are_named(options, arguments, message):
    with pytest.raises(InputError, match=message):
        MemberFinder(**options).fit(np.eye(4), **{"y": [0, 0, 1, 1]} | arguments)
