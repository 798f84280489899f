import math
import statistics

import numpy as np
import pandas as pd
import pytest
from anndata import AnnData
from numpy.testing import assert_allclose, assert_array_equal

from sfl import InputError
from sfl._preprocessing.normalizer import Normalizer
from sfl._preprocessing.prepare import prepare

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
DEPTHS = np.array([0.5, 2, 1, 4, 0.25, 1])  # Their geometric mean is 1.


def counts(n_genes=1000, level=3.0, depths=DEPTHS, seed=0):
    rng = np.random.default_rng(seed)
    return rng.poisson(rng.lognormal(level, 2, (n_genes, 1)) * depths).astype(float)


def table(values, gene="g", sample="s"):
    obs = pd.DataFrame({"label": None}, index=[f"{gene}{i}" for i in range(len(values))])
    times = np.arange(values.shape[1], dtype=float)
    return AnnData(values, obs, pd.DataFrame({"time": times}, [f"{sample}{t:g}" for t in times]))


def prepared(values, names=(), **options):
    return prepare(table(values, *names), **options)[0]


def fitted(values, **options):
    return Normalizer.from_state(prepared(values, **options).uns["normalizer"])


def rows(data):
    return [int(name[1:]) for name in data.obs_names]


@pytest.mark.parametrize("log", [False, True])
def test_counts_follow_anders_and_huber_and_are_logged_once(log):
    values = counts()
    genes = [row for row in values.tolist() if all(row)]
    ratios = [[math.log(x / statistics.geometric_mean(row)) for x in row] for row in genes]
    expected = [math.exp(statistics.median(sample)) for sample in zip(*ratios, strict=True)]
    data = prepared(values, log=log)
    assert_allclose(data.var["size_factor"], expected)
    assert_array_equal(data.var["depth"], values.sum(axis=0))
    assert_allclose(data.X, np.log2(values[rows(data)] / expected + 1))
    assert data.uns["warnings"] == []


@pytest.mark.parametrize("seed", range(3))
def test_multiplying_the_samples_changes_nothing(seed):
    values = counts(3000, seed=seed)
    values = values[np.ptp(values, axis=1) > 0]
    factors = np.random.default_rng(seed).uniform(1, 8, 6)
    assert_allclose(prepared(values * factors).X, prepared(values).X)


def test_depths_are_found_when_every_gene_has_a_zero():
    values = counts()
    values[np.arange(1000), np.arange(1000) % 6] = 0
    assert_allclose(prepared(values).var["size_factor"], DEPTHS, rtol=0.08)


def test_a_sample_without_reads_is_missing():
    data = prepared(np.c_[counts(), np.zeros(1000)])
    assert_allclose(data.var["size_factor"][:6], DEPTHS, rtol=0.05)
    assert np.isnan(data.X[:, 6]).all()
    assert "'s6'" in data.uns["warnings"][0]


def test_too_few_genes_are_only_logged():
    values = counts(8, level=6)
    data = prepared(values)
    assert_allclose(data.X, np.log2(values + 1))
    assert "too few genes" in data.uns["normalization"]["summary"]
    assert "not scaled" in data.uns["warnings"][0]


def test_intensities_are_scaled_only_if_they_are_uneven():
    values = 50 + 2 ** np.random.default_rng(0).normal(8, 2, (2000, 1)) * np.ones(6)
    values *= np.random.default_rng(1).uniform(0.9, 1.1, values.shape)
    values[0, 0] = -7
    data = prepared(values)
    assert_allclose(data.X[1:], np.log2(values[1:] + 1))
    assert data.X[0, 0] == pytest.approx(np.log2(50), abs=0.2)
    assert_allclose(prepared(values * DEPTHS).var["size_factor"], DEPTHS, rtol=0.1)


def test_ratios_are_logged_and_none_changes_nothing():
    logs = np.random.default_rng(0).normal(0, 1, (100, 6))
    assert_allclose(prepared(2**logs).X, logs)
    assert_array_equal(prepared(logs).X, logs)
    data = prepared(values := counts(), normalize="none")
    assert_array_equal(data.X, values[rows(data)])
    assert list(data.var) == ["time"]


def test_shares_are_not_flattened():
    values = counts(depths=np.ones(6)) + 0.5
    data = prepared(values / values.sum(axis=0))
    assert "log2(value / 0.0001 + 1)" in data.uns["normalization"]["summary"]
    assert np.ptp(data.X) > 8


def test_a_doubtful_guess_is_a_warning_until_the_kind_is_named():
    rng = np.random.default_rng(0)
    low = 2 ** (rng.normal(1.5, 1, (200, 1)) + rng.normal(0, 0.2, (200, 6)))
    assert "taken as logs, but could be linear" in prepared(low).uns["warnings"][0]
    for answer in ["linear", "logs", fitted(10 * low)]:
        assert prepared(low, normalize=answer).uns["warnings"] == []


def test_courses_of_different_kinds_are_named():
    data = table(np.c_[counts(), np.log2(counts(seed=1) + 1)])
    data.var["course"] = ["seq"] * 6 + ["array"] * 6
    (warning,) = prepare(data)[0].uns["warnings"]
    assert "logs in 'array', but like raw counts or intensities in 'seq'" in warning


def test_logs_of_logs_are_taken_only_with_a_warning():
    assert "logs already" in prepared(np.log2(counts() + 1), log=True).uns["warnings"][0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"normalize": "counts"}, r"cannot be counts.*gene 'g\d+', sample 's\d'.*--normalize"),
        ({"normalize": "linear"}, "cannot be linear"),
        ({"normalize": "ratios"}, "cannot be unlogged ratios"),
        ({"normalize": "logs", "log": True}, "again"),
    ],
)
def test_a_kind_that_cannot_be_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        prepared(np.random.default_rng(0).normal(size=(50, 6)), **options)


def test_a_new_table_is_scaled_to_the_reference():
    values = counts()
    first, factors = prepared(values), np.array([3, 1, 7, 2])
    new = prepared(values[:, 1:5] * factors, ("g", "new"), normalize=fitted(values))
    assert_allclose(new.var["size_factor"], first.var["size_factor"][1:5] * factors)
    assert new.uns["warnings"] == []


def test_a_few_of_the_models_own_genes_come_out_as_they_did():
    values = counts(level=6)
    few = prepared(values[:3], normalize=fitted(values))
    assert_allclose(few.X, prepared(values).X[:3])
    assert few.uns["warnings"] == []


@pytest.mark.parametrize(
    ("n_genes", "sample", "factors", "words"),
    [
        (1000, "s", 5 * DEPTHS[::-1], "scaled to each other"),
        (5, "s", DEPTHS, "samples of the same names"),
        (5, "new", None, "not scaled"),
    ],
)
def test_a_table_of_other_genes_says_how_it_was_scaled(n_genes, sample, factors, words):
    other = counts(n_genes, level=7, depths=5 * DEPTHS[::-1], seed=1)
    new = prepared(other, ("x", sample), normalize=fitted(counts(level=7)))
    assert words in new.uns["warnings"][0]
    if factors is None:
        assert "size_factor" not in new.var
    else:
        assert_allclose(new.var["size_factor"], factors, rtol=0.25)


def test_a_table_of_another_kind_is_not_passed_over():
    raw = counts()
    logs, per_million = np.log2(raw + 1), raw / raw.sum(axis=0) * 1e6
    for old, new in [(raw, logs), (logs, raw)]:
        with pytest.raises(InputError, match="but the model was fitted to"):
            prepared(new, normalize=fitted(old))
    assert "fitted to counts" in prepared(per_million, normalize=fitted(raw)).uns["warnings"][0]
    with pytest.raises(InputError, match="minus sign"):
        prepared(-logs[:3], normalize=fitted(raw))


def test_an_impossible_state_is_refused():
    state = fitted(counts()).get_state()
    for change in [{"kind": "odd"}, {"unit": 0}, {"levels": state["levels"][1:]}]:
        with pytest.raises(ValueError, match="impossible"):
            Normalizer.from_state(state | change)
