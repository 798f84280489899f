"""The tests of change, against limma, against one regression for each gene, and on pure noise."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from designs import DESIGNS, SHARED_START, design, nested, noise_of, two_courses
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse, stats

from sfl._numerics.change.f_tests import combine, f_tests, p_values, q_values
from sfl._numerics.change.hypotheses import level_hypothesis, shape_hypothesis, time_hypothesis
from sfl._numerics.change.sets import set_p_values
from sfl._numerics.change.sizes import detectable_change


def test_the_moderated_tests_are_limmas():
    table = pd.read_csv(Path(__file__).with_name("limma.tsv"), sep="\t")
    values = table.iloc[:, :12].to_numpy()
    hypothesis = time_hypothesis(design(np.repeat(range(6), 2), blocks=np.tile([0, 1], 6)))
    tests = f_tests(values, hypothesis, np.nanmean(values, axis=1))
    assert_allclose(np.transpose([test.p for test in tests]), table.iloc[:, 12:], rtol=1e-5)


def test_the_finest_test_is_an_analysis_of_variance():
    values = np.random.default_rng(0).normal(size=(5, 12))
    finest = f_tests(values, time_hypothesis(design(np.repeat(range(4), 3))), moderated=False)[-1]
    assert_allclose(finest.p, stats.f_oneway(*np.split(values, 4, axis=1), axis=1).pvalue)


def test_subjects_in_one_course_are_compared_by_their_means():
    subjects = np.tile([0, 1, 2], 12) + np.repeat([0, 3], 18)
    values = np.random.default_rng(0).normal(size=(5, 36))
    p = p_values(values, level_hypothesis(two_courses(6, 3, subjects)), moderated=False)
    means = pd.DataFrame(values.T).groupby(subjects).mean()
    assert_allclose(p, stats.ttest_ind(means[:3], means[3:]).pvalue)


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


def test_the_change_that_is_said_to_be_detectable_mostly_is():
    rng, own = np.random.default_rng(0), design(np.repeat(range(6), 3))
    hypothesis, values = time_hypothesis(own), rng.normal(0, 0.3, (20_000, 18))
    size = detectable_change(hypothesis, f_tests(values, hypothesis))
    values[:200] += size / 2 * np.cos(np.pi * (own.times + 0.5) / 6)
    assert 0.7 < (q_values(p_values(values, hypothesis))[:200] <= 0.05).mean() < 0.92
