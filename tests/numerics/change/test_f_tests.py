"""The tests of change, against limma, against one regression for each gene, and on pure noise."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from designs import DESIGNS, SHARED_START, design, nested, noise_of, two_courses
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse, stats

from sfl._numerics.change.alignment import aligned_times
from sfl._numerics.change.f_tests import combine, f_tests, p_values, q_values
from sfl._numerics.change.hypotheses import level_hypothesis, shape_hypothesis, time_hypothesis
from sfl._numerics.change.sets import set_p_values
from sfl._numerics.change.sizes import detectable_change


def test_the_moderated_tests_are_limmas():
    table = pd.read_csv(Path(__file__).with_name("limma.tsv"), sep="\t")
    values = table.iloc[:, :12].to_numpy()
    # As a covariate, a block is only allowed for, as limma does. It is no unit to test against.
    hypothesis = time_hypothesis(design(np.repeat(range(6), 2), covariates=np.tile([0, 1], 6)))
    tests = f_tests(values, hypothesis, np.nanmean(values, axis=1))
    assert_allclose(np.transpose([test.p for test in tests]), table.iloc[:, 12:], rtol=1e-5)


def test_the_finest_test_is_an_analysis_of_variance():
    values = np.random.default_rng(0).normal(size=(5, 12))
    finest = f_tests(values, time_hypothesis(design(np.repeat(range(4), 3))), moderated=False)[-1]
    assert_allclose(finest.p, stats.f_oneway(*np.split(values, 4, axis=1), axis=1).pvalue)


def test_subjects_in_one_course_are_compared_by_their_means():
    subjects = np.tile([0, 1, 2], 12) + np.repeat([0, 3], 18)
    values = np.random.default_rng(0).normal(size=(5, 36))
    hypothesis = level_hypothesis(two_courses(6, 3, subjects))
    p = p_values(values, hypothesis, moderated=False, teachers=slice(0))
    means = pd.DataFrame(values.T).groupby(subjects).mean()
    assert_allclose(p, stats.ttest_ind(means[:3], means[3:]).pvalue)


def test_a_slope_is_held_against_the_subjects_own_slopes():
    own = design(np.tile(range(6), 5), blocks=np.repeat(range(5), 6))
    values = np.random.default_rng(0).normal(size=(5, 30))
    first = f_tests(values, time_hypothesis(own), moderated=False, teachers=slice(0))[0]
    slopes = values.reshape(5, 5, 6) @ np.cos(np.pi * (np.arange(6) + 0.5) / 6)
    assert_allclose(first.p, stats.ttest_1samp(slopes, 0, axis=1).pvalue)


def test_subjects_numbered_alike_are_compared_by_their_differences():
    values = np.random.default_rng(0).normal(size=(5, 48))
    hypothesis = level_hypothesis(two_courses(6, 4, np.tile(range(4), 12)))
    p = p_values(values, hypothesis, moderated=False, teachers=slice(0))
    means = values.reshape(5, 2, 6, 4).mean(axis=2)
    assert_allclose(p, stats.ttest_rel(means[:, 0], means[:, 1], axis=1).pvalue)


@pytest.mark.parametrize("question", [time_hypothesis, shape_hypothesis, level_hypothesis])
@pytest.mark.parametrize("numbers", [np.tile(range(4), 12), nested(6, 4)])
@pytest.mark.parametrize("n_lost", [0, 12])
def test_series_with_curves_of_their_own_give_no_finding(question, numbers, n_lost):
    rng, own = np.random.default_rng(0), two_courses(6, 4, numbers)
    levels, slopes = rng.normal(0, 2, (2, 3000, 8))[:, :, nested(6, 4)]
    values = noise_of(own, 3000) + levels + slopes * own.times / 2
    kept = np.sort(rng.permutation(48)[n_lost:])
    p = p_values(values[:, kept], question(own.only(kept)))
    assert 0.01 < (p <= 0.05).mean() < 0.075
    assert (q_values(p) <= 0.05).sum() <= 2


def test_a_subject_that_gave_most_of_the_samples_makes_no_difference_in_level():
    subjects = np.r_[[0] * 12, 1, 2, 3, [4] * 12, 5, 6, 7]
    own = design(np.tile(np.arange(15) % 3, 2), np.repeat(["a", "b"], 15), subjects)
    p = p_values(noise_of(own, 6000, share_missing=0), level_hypothesis(own))
    assert 0.03 < (p <= 0.05).mean() < 0.07


def test_a_factor_that_holds_the_blocks_is_tested_between_them():
    courses, strains = np.repeat(["wt 1", "wt 2", "ko 1", "ko 2"], 9), np.tile(range(3), 12)
    own = design(np.tile(np.repeat(range(3), 3), 4), courses, strains + np.repeat([0, 3], 18))
    values = noise_of(own, 3000)
    values[:100, 18:] += 20
    q = q_values(p_values(values, level_hypothesis(own)))
    assert (q[:100] <= 0.05).mean() > 0.8
    assert (q[100:] <= 0.05).sum() <= 12


@pytest.mark.parametrize("question", [shape_hypothesis, level_hypothesis])
def test_times_that_nearly_agree_are_compared_as_if_they_did(question):
    own = two_courses(6, 3)
    values, late = noise_of(own, 200), 0.05 * (own.courses == "b")
    jitter = np.random.default_rng(0).uniform(-0.05, 0.05, 36)
    for times in (own.times + late, own.times + jitter):
        p = p_values(values, question(own._replace(times=times)))
        assert_allclose(p, p_values(values, question(own)))


@pytest.mark.parametrize(
    "times",
    [
        ([0, 1, 60, 120], [0, 1, 60, 120]),
        ([0, 1, 2, 60, 120], [0, 60, 120]),
        ([0, 0, 5, 5, 90], [2, 2, 7, 7, 90]),
    ],
)
def test_close_times_stay_apart_where_they_were_meant_to(times):
    courses, times = np.repeat(["a", "b"], list(map(len, times))), np.concatenate(times)
    assert_array_equal(aligned_times(times, courses), times)


@pytest.mark.parametrize("later", [[0, 2, 3, 4, 5, 6], np.arange(6) + 0.3])
def test_courses_at_other_times_do_not_differ_by_a_curve_that_they_share(later):
    times = np.repeat([0, 1, 2, 3, 5, 6, *later], 3)
    own = design(times, np.repeat(["a", "b"], 18))
    values = noise_of(own, 3000) + 5 * np.sin(times / 1.5)
    assert (q_values(p_values(values, shape_hypothesis(own))) <= 0.05).sum() <= 2


@pytest.mark.parametrize("name", DESIGNS)
@pytest.mark.parametrize("question", [time_hypothesis, shape_hypothesis, level_hypothesis])
def test_noise_with_blocks_and_gaps_gives_uniform_p_values(name, question):
    own = DESIGNS[name]
    values = noise_of(own, 6000)
    if question is not time_hypothesis:  # A curve that the courses share is no difference.
        values += 3 * np.cos(np.pi * own.times / own.times.max())
    p = p_values(values, question(own))
    assert 0.03 < (p <= 0.05).mean() < 0.07
    assert (q_values(p) <= 0.05).sum() <= 2


@pytest.mark.parametrize("question", [shape_hypothesis, level_hypothesis])
def test_subjects_are_compared_beside_a_batch_for_each_time(question):
    visits = two_courses(4, 5).times
    own = two_courses(4, 5, [nested(4, 5), visits]).only(np.delete(np.arange(40), [3, 16, 27]))
    p = p_values(noise_of(own, 6000), question(own))
    assert 0.03 < (p <= 0.05).mean() < 0.07


def test_a_batch_for_each_course_and_time_leaves_its_subjects_levels_untested():
    batches = two_courses(6, 3).layout.places()
    own = two_courses(6, 3, [nested(6, 3), batches]).only(np.delete(np.arange(36), [3, 16, 27]))
    assert np.isnan(p_values(noise_of(own, 100), level_hypothesis(own))).all()


def test_each_question_finds_its_own_change_and_no_other():
    own, rng = two_courses(6, 3), np.random.default_rng(0)
    in_b, pulse = own.courses == "b", 3.0 * (own.times == 2)
    values = rng.normal(0, 0.3, (200, 36))
    values[:3] += [pulse, pulse * in_b - 0.5 * in_b, 2.0 * in_b]
    found = [
        np.flatnonzero(q_values(p_values(values, question(own))) < 0.001).tolist()
        for question in (time_hypothesis, shape_hypothesis, level_hypothesis)
    ]
    assert found == [[0, 1], [1], [2]]


def test_a_shared_start_counts_once_and_ties_its_courses():
    hypothesis = time_hypothesis(SHARED_START)
    assert hypothesis.null.n_samples == 14
    values = np.random.default_rng(0).normal(0, 0.1, (50, 14))[:, SHARED_START.samples]
    values[0] += np.where(SHARED_START.courses == "a", 1, -1) * (SHARED_START.times > 0)
    assert p_values(values, hypothesis)[0] < 1e-6


def test_what_cannot_be_tested_gets_no_p_value():
    values = np.random.default_rng(0).normal(size=(40, 8))
    apart = design(range(8), np.repeat(["early", "late"], 4))
    assert np.isnan(p_values(values, shape_hypothesis(apart))).all()
    assert np.isnan(p_values(values[:, :2], time_hypothesis(design([0, 1])))).all()
    values[0, 2:] = np.nan
    assert_array_equal(np.isnan(p_values(values, time_hypothesis(apart))), np.arange(40) == 0)


def test_cauchys_rule_is_the_published_one_and_skips_what_was_not_tested():
    p = np.random.default_rng(0).uniform(0, 0.9, (3, 20))
    assert_allclose(combine(p), stats.cauchy.sf(np.tan((0.5 - p) * np.pi).mean(axis=0)))
    assert_allclose(combine([[1e-200, np.nan], [np.nan, np.nan]]), [1e-200, np.nan])


def test_a_set_follows_time_even_if_its_genes_cancel_but_not_by_shared_noise():
    rng, own = np.random.default_rng(0), design(np.repeat(range(6), 2))
    values = rng.normal(size=(4000, 12)) + 3 * rng.normal(size=(200, 12)).repeat(20, axis=0)
    values[:20] = rng.normal(size=(20, 12)) + np.outer([1, -1] * 10, own.times)
    members = sparse.csc_array(np.eye(200).repeat(20, axis=0))
    p = set_p_values(values, members, time_hypothesis(own))
    assert p[0] < 1e-5
    assert stats.kstest(p[1:], "uniform").pvalue > 0.01


@pytest.mark.parametrize(
    ("question", "own"),
    [(time_hypothesis, design(np.repeat(range(6), 3))), (shape_hypothesis, two_courses(6, 3))],
)
def test_the_change_that_is_said_to_be_detectable_mostly_is(question, own):
    rng = np.random.default_rng(0)
    hypothesis, values = question(own), rng.normal(0, 0.3, (20_000, len(own.times)))
    size = detectable_change(hypothesis, f_tests(values, hypothesis))
    values[:200, -18:] += size / 2 * np.cos(np.pi * (own.times[-18:] + 0.5) / 6)
    assert 0.7 < (q_values(p_values(values, hypothesis))[:200] <= 0.05).mean() < 0.92
