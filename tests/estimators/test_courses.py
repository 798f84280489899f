"""Several courses in one model."""

import numpy as np
import pytest
from scipy.linalg import block_diag
from sklearn.base import clone

import sfl
from sfl._datasets import spellman
from sfl._fields import class_codes
from sfl._paper.baselines.fsvm import FunctionalSVM
from sfl._paper.splits import draw_splits

TIMES = np.r_[np.arange(0.0, 24, 2), np.arange(100.0, 180, 10)]
COURSES = np.repeat(["day", "heat/cold"], [12, 8])
DAY = COURSES == "day"


def genes(n, seed, times=TIMES, courses=COURSES):
    """Four classes, of which each course tells only two pairs apart, at a level of their own."""
    rng = np.random.default_rng(seed)
    codes = np.arange(n) % 4
    signs = np.where(courses == "day", codes[:, None] % 2, codes[:, None] // 2) - 0.5
    waves = np.where(courses == "day", np.sin(times / 4), (times - 135) / 30)
    return rng.normal(8, 1, (n, 1)) + 2 * signs * waves + rng.normal(0, 0.3, signs.shape), codes


@pytest.fixture(scope="module")
def fitted():
    return sfl.AdaptiveSFLDA(TIMES, COURSES).fit(*genes(80, 0))


@pytest.mark.parametrize("estimator", [sfl.AdaptiveSFLDA, sfl.FLDA, sfl.SFLDA, FunctionalSVM])
def test_every_course_is_used_and_a_gene_may_lack_one(estimator):
    (X, y), (new, truth) = genes(120, 1), genes(200, 2)
    X[:10, DAY], X[10:20, ~DAY], y[90:] = np.nan, np.nan, -1
    mixed = np.random.default_rng(0).permutation(20)
    model = estimator(TIMES[mixed], courses=COURSES[mixed]).fit(X[:, mixed], y)
    assert model.score(new[:, mixed], truth) > 0.95
    new[:, ~DAY] = np.nan
    assert np.mean(model.predict(new[:, mixed]) % 2 == truth % 2) > 0.95


@pytest.mark.parametrize("estimator", [sfl.AdaptiveSFLDA, sfl.FLDA])
def test_each_course_has_its_own_clock(estimator):
    X, y = genes(60, 3)
    other = np.where(DAY, 60 * TIMES, TIMES - 100)
    first, second = (estimator(times, courses=COURSES).fit(X, y) for times in (TIMES, other))
    np.testing.assert_allclose(first.predict_proba(X), second.predict_proba(X), atol=1e-6)
    times, functions = second.coefficient_functions()
    assert (times.max(), times[-1], functions.shape) == (1320, 70, (4, len(times)))


def test_the_smoother_joins_what_it_makes_of_each_course():
    X, y = genes(40, 4)
    joined = sfl.GaussianSmoother(TIMES, courses=COURSES).fit(X)
    parts = [(sfl.GaussianSmoother(TIMES[own]).fit(X[:, own]), X[:, own]) for own in (DAY, ~DAY)]
    coefficients = joined.transform(X)
    np.testing.assert_allclose(coefficients, np.hstack([each.transform(x) for each, x in parts]))
    np.testing.assert_allclose(joined.gram_, block_diag(*(each.gram_ for each, _ in parts)))
    smooth = np.hstack([each.inverse_transform(each.transform(x)) for each, x in parts])
    np.testing.assert_allclose(joined.inverse_transform(coefficients), smooth)
    np.testing.assert_allclose(joined.inverse_transform(coefficients, [2], ["day"]), smooth[:, [1]])
    with pytest.raises(sfl.InputError, match="one of 'day', 'heat/cold'"):
        joined.inverse_transform(coefficients, [2])

    given = sfl.FLDA(joined.coefficient_times_, "precomputed", courses=joined.coefficient_courses_)
    expected = sfl.FLDA(TIMES, courses=COURSES).fit(X, y)
    np.testing.assert_allclose(given.fit(coefficients, y).coef_, expected.coef_)


def test_a_course_that_new_data_lack_is_the_same_as_gaps(fitted):
    X = genes(30, 5)[0]
    np.testing.assert_array_equal(fitted.predict_proba(X, TIMES), fitted.predict_proba(X))
    restored = sfl.AdaptiveSFLDA.from_state(fitted.get_state(), fitted.classes_)
    for own in (DAY, ~DAY):
        expected = fitted.predict_proba(np.where(own, X, np.nan))
        for times in (TIMES[own], None):
            found = restored.predict_proba(X[:, own], times, COURSES[own])
            np.testing.assert_allclose(found, expected, atol=1e-8)


def test_new_courses_may_come_in_another_order_and_at_other_times(fitted):
    times, courses = np.r_[105:170:15, 1:22:3], np.repeat(["heat/cold", "day"], [5, 7])
    X, y = genes(200, 6, times, courses)
    assert np.mean(fitted.predict(X, times, courses) == y) > 0.95


def test_a_model_of_one_course_takes_one_course_of_any_name():
    X, y = genes(40, 7)
    model = sfl.AdaptiveSFLDA(TIMES[DAY], COURSES[DAY]).fit(X[:, DAY], y)
    expected = sfl.AdaptiveSFLDA(TIMES[DAY]).fit(X[:, DAY], y).predict_proba(X[:, DAY])
    np.testing.assert_array_equal(model.predict_proba(X[:, DAY], TIMES[DAY], ["x"] * 12), expected)
    with pytest.raises(sfl.InputError, match=r"fitted to one course.*--course"):
        model.predict(X, TIMES, COURSES)


@pytest.mark.parametrize(
    ("times", "courses", "message"),
    [
        ([0, 2, 4], ["night"] * 3, "does not know the course 'night'; it has 'day', 'heat/cold'"),
        ([0, 2, 4], None, "name no course"),
        ([0, 2, 100], ["day", "day", "heat/cold"], "'heat/cold' have the time 100"),
        ([0, 2, 100], ["day"] * 3, "'day' run from 0 to 100.*from 0 to 22.*sample sheet"),
        ([0, 2, 4], ["day", "day", None], "one name for each of the 3 columns"),
        (None, ["day"] * 3, "12 samples of the course 'day', and X has 3"),
    ],
)
def test_columns_that_do_not_fit_the_model_are_named(fitted, times, courses, message):
    with pytest.raises(sfl.InputError, match=message):
        fitted.predict(np.ones((1, 3)), times, courses)


@pytest.mark.parametrize("estimator", [sfl.AdaptiveSFLDA, sfl.FLDA, sfl.GaussianSmoother])
def test_a_course_with_one_time_is_refused(estimator):
    with pytest.raises(sfl.InputError, match="'heat/cold' have the time 5"):
        estimator(np.where(DAY, TIMES, 5), courses=COURSES).fit(*genes(20, 8))


def test_use_unlabeled_may_still_come_second():
    expected = {"times": None, "courses": None, "use_unlabeled": False}
    assert clone(sfl.AdaptiveSFLDA(None, False)).get_params() == expected


def test_a_small_difference_between_two_conditions_is_found():
    rng, times = np.random.default_rng(0), np.arange(8.0)
    codes = np.r_[np.arange(300) % 2, np.full(500, -1)]
    shared = rng.normal(8, 2, (800, 1)) + rng.normal(size=(800, 8)).cumsum(axis=1)
    effect = np.outer(np.array([-0.3, 0.3, 0])[codes], times > 3)
    X = np.c_[shared, shared + effect] + rng.normal(0, 0.15, (800, 16))
    model = sfl.AdaptiveSFLDA(np.tile(times, 2), np.repeat(["wt", "mutant"], 8))
    train = np.r_[:40, 300:800]
    assert model.fit(X[train], codes[train]).score(X[40:300], codes[40:300]) > 0.95


def test_spellmans_four_courses_do_better_apart_than_glued_end_to_end(spellman_dir):
    data = spellman.load(spellman_dir, "all")
    X, y, pool = np.asarray(data.X), class_codes(data), np.flatnonzero(data.obs["pool"])
    models = sfl.AdaptiveSFLDA(data.var["time"], data.var["course"]), sfl.AdaptiveSFLDA()
    design = {"n_train": 300, "n_test": 332, "repeats": 4, "seed": 0, "n_unlabeled": 500}
    errors = []
    for *_, labeled, unlabeled, test in draw_splits(y, [0.5], pool=pool, **design):
        train = np.r_[labeled, unlabeled]
        errors.append([1 - each.fit(X[train], y[train]).score(X[test], y[test]) for each in models])
    apart, glued = np.mean(errors, axis=0)
    assert apart < min(glued, 0.125)
