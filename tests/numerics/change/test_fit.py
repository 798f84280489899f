"""The fit and its contrasts: against limma, against textbook formulas, and on pure noise."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from designs import DESIGNS, design, nested, noise_of, two_courses
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from sfl._numerics.change.contrasts import Contrasts
from sfl._numerics.change.design import indicators
from sfl._numerics.change.f_tests import f_tests
from sfl._numerics.change.fit import CurveModel
from sfl._numerics.change.hypotheses import level_hypothesis, shape_hypothesis, time_hypothesis


def as_in_limma(own):
    """As covariates, blocks are only allowed for. They are no units to test against."""
    columns = np.hstack([own.covariates, *map(indicators, own.blocks)])
    return own._replace(blocks=(), covariates=columns)


def contrast(model, weights, values, abundance=None):
    return Contrasts(model, values, model.fit(values), abundance).test(weights)


@pytest.fixture(scope="module")
def limma():
    """The design, the values and limma's numbers, as limma_fit.R wrote them."""
    samples, table = (
        pd.read_csv(Path(__file__).with_name(name), sep="\t")
        for name in ("limma_fit_samples.tsv", "limma_fit.tsv")
    )
    own = design(
        samples["time"],
        samples["course"].to_numpy(str),
        [samples["donor"], samples["batch"]],
        covariates=[samples["rin"], samples["kit"] == "y", samples["kit"] == "z"],
        weights=samples["weight"],
    )
    return own, table.iloc[:, : len(samples)].to_numpy(), table


@pytest.mark.parametrize(
    ("name", "weights", "n_genes"),
    [
        ("later", [-1, 0, 1, 0, 0, 0, 0, 0], 60),
        ("between", [0, 0, 0, -1, 0, 0, 0, 1], 60),
        ("interaction", [1, -1, 0, 0, -1, 1, 0, 0], 60),
        ("of_4", [0, 0, 0, -1, 0, 0, 0, 1], 4),  # The prior's trend is a line,
        ("of_20", [0, 0, 0, -1, 0, 0, 0, 1], 20),  # and here has one bend.
    ],
)
def test_contrasts_and_their_errors_are_limmas(limma, name, weights, n_genes):
    own, values, table = limma[0], limma[1][:n_genes], limma[2][:n_genes]
    ours = contrast(
        CurveModel(as_in_limma(own)), np.array(weights), values, np.nanmean(values, axis=1)
    )
    for figure in ("estimate", "error", "p"):
        assert_allclose(getattr(ours, figure), table[f"{name}.{figure}"], rtol=1e-5)


@pytest.mark.parametrize(
    ("name", "question", "free_means"),
    [("time", time_hypothesis, 2), ("shape", shape_hypothesis, -1), ("level", level_hypothesis, 0)],
)
def test_the_f_tests_are_limmas_beside_blocks_and_covariates(limma, name, question, free_means):
    own, values, table = limma
    tests = f_tests(values, question(as_in_limma(own)), np.nanmean(values, axis=1))
    assert_allclose(tests[free_means].p, table[name], rtol=1e-4)


def first_and_last(own):
    """Contrasts of the places: over the first course, and between the courses at their ends."""
    courses = own.layout.distinct().columns()
    places = np.eye(len(own.layout.distinct().times))
    return places[courses["a"][-1]] - places[0], places[-1] - places[courses["a"][-1]]


@pytest.mark.parametrize("name", DESIGNS)
def test_the_errors_of_contrasts_are_those_of_the_noise(name):
    own = DESIGNS[name]
    values = noise_of(own, 4000)
    for weights in first_and_last(own):
        p = contrast(CurveModel(own), weights, values).p
        assert np.isfinite(p).mean() > 0.85
        # The first error is only a bound. The second is high, as few donors tell the sexes apart.
        least = {"a batch for each time": 0, "nested donors of two sexes": 0.02}.get(name, 0.035)
        assert least <= (p[np.isfinite(p)] <= 0.05).mean() < 0.07


@pytest.mark.parametrize("name", ["donors and a late batch", "nested donors of two sexes"])
def test_the_means_are_clear_of_blocks_and_covariates_despite_gaps(name):
    own, rng = DESIGNS[name], np.random.default_rng(0)
    places = own.layout.places()
    truth = rng.normal(size=(50, places.max() + 1))
    effects = rng.normal(size=(50, own.covariates.shape[1])) @ own.covariates.T
    for blocks in own.blocks if name == "donors and a late batch" else ():
        effects += rng.normal(size=(50, blocks.max() + 1))[:, blocks]
    values = 10 + truth[:, places] + effects
    values[np.arange(50), rng.integers(0, len(places), 50)] = np.nan
    curves = CurveModel(own).fit(values)
    assert_allclose(np.diff(curves.means), np.diff(truth), atol=1e-6)
    assert_allclose(np.nanmean(curves.adjusted, axis=1), np.nanmean(values, axis=1))
    assert_array_equal(np.isnan(curves.adjusted), np.isnan(values))


def test_the_size_of_a_change_is_clear_of_the_donors_that_dropped_out():
    own = design(np.repeat(range(4), 3), blocks=np.tile(range(3), 4))
    truth = np.array([[0, 2, 1, 0], [0, -1, -3, 1]])
    values = truth.repeat(3, axis=1) + 10.0 * own.blocks[0]
    values[:, [3, 8, 11]] = np.nan
    assert_allclose(np.diff(CurveModel(own).fit(values).fitted), np.diff(truth), atol=1e-6)


def test_courses_with_subjects_of_their_own_are_compared_as_in_a_split_plot():
    own = two_courses(4, 3, nested(4, 3))
    values = noise_of(own, 1, share_missing=0)  # One gene borrows from none.
    by_subject = pd.Series(values[0]).groupby(own.blocks[0]).mean()
    level = contrast(CurveModel(own), np.repeat([-1, 1], 4) / 4, values)
    assert_allclose(level.p, stats.ttest_ind(by_subject[:3], by_subject[3:]).pvalue)

    at_one_time = contrast(CurveModel(own), first_and_last(own)[1], values)
    by_place = pd.Series(values[0]).groupby(own.layout.places())
    assert_allclose(at_one_time.estimate, by_place.mean()[7] - by_place.mean()[3])
    assert_allclose(at_one_time.p, stats.ttest_ind(by_place.get_group(7), by_place.get_group(3))[1])


def test_a_contrast_of_plain_means_has_the_variance_of_their_weights():
    own = two_courses(3, 3, weights=np.random.default_rng(0).uniform(0.1, 1, 18))
    values, places = noise_of(own, 1, share_missing=0), own.layout.places()
    values[0, 7] = np.nan
    totals = np.bincount(places, own.weights * ~np.isnan(values[0]))
    found = contrast(CurveModel(own), np.array([0, 0, -1, 0, 0, 1]), values)
    variance = CurveModel(own).fit(values).noise.values
    assert_allclose(found.error**2, variance * (1 / totals[2] + 1 / totals[5]))


def test_a_change_within_subjects_is_a_paired_t_test():
    own = design(np.repeat(range(4), 5), blocks=np.tile(range(5), 4))
    values = noise_of(own, 1, share_missing=0)
    found = contrast(CurveModel(own), np.array([-1, 0, 0, 1]), values)
    assert_allclose(found.p, stats.ttest_rel(values[0, -5:], values[0, :5]).pvalue)


@pytest.mark.parametrize("numbers", [np.tile(range(4), 12), nested(6, 4)])
def test_contrasts_hold_when_each_series_has_a_curve_of_its_own(numbers):
    rng, own = np.random.default_rng(0), two_courses(6, 4, numbers)
    levels, slopes = rng.normal(0, 2, (2, 4000, 8))[:, :, nested(6, 4)]
    values = noise_of(own, 4000) + levels + slopes * own.times / 2
    for weights in first_and_last(own):
        assert 0.03 < (contrast(CurveModel(own), weights, values).p <= 0.05).mean() < 0.075


def test_without_replicates_a_covariate_is_told_from_a_smooth_curve():
    own = DESIGNS["the same without replicates"]
    truth = np.cos(np.pi * (own.times + 0.5) / 12)
    curves = CurveModel(own).fit((truth + 3 * own.covariates[:, 0])[None])
    assert_allclose(np.diff(curves.fitted[0]), np.diff(truth), atol=1e-8)


def test_a_step_between_two_batches_is_theirs_and_has_no_contrast():
    own = two_courses(4, 2, np.tile(np.repeat([0, 1], 4), 2))
    values = noise_of(own, 5, share_missing=0)
    model = CurveModel(own)
    moved = values + 7 * own.blocks[0]
    assert_allclose(np.diff(model.fit(moved).means), np.diff(model.fit(values).means))
    across, within = (contrast(model, weights, values) for weights in first_and_last(own))
    assert np.isnan([across.estimate, across.error]).all()
    assert np.isfinite(within.error).all()


def test_what_the_samples_cannot_give_has_no_error():
    own = two_courses()
    over_time, between = first_and_last(own)
    values = noise_of(own, 5, share_missing=0)
    values[0, :2] = np.nan
    assert np.isnan(contrast(CurveModel(own), over_time, values).p).tolist() == [1, 0, 0, 0, 0]
    assert np.isnan(contrast(CurveModel(own._replace(is_centred=True)), between, values).p).all()
    one_culture_each = CurveModel(two_courses(blocks=np.repeat([0, 1], 12)))
    alone = contrast(one_culture_each, between, values)
    assert np.isfinite(alone.estimate).all()
    assert np.isnan(alone.error).all()


def test_the_widest_noise_is_that_of_simulated_means():
    own = DESIGNS["donors and a late batch"]
    model = CurveModel(own)
    means = model.fit(np.random.default_rng(0).normal(size=(20_000, 36))).means
    covariance = np.cov(means - means.mean(axis=1, keepdims=True), rowvar=False)
    assert_allclose(model.widest_noise(), np.linalg.eigvalsh(covariance)[-1], rtol=0.05)
