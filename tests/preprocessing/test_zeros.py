"""Zeros that mean "not measured", and floors that stand for zero."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sfl import read_timecourse
from sfl._preprocessing.normalizer import Normalizer
from sfl._preprocessing.prepare import prepare

rng = np.random.default_rng(8)
LOGS = rng.normal(0, 2, (400, 1)) + rng.normal(0, 0.4, (400, 6))
DROPPED = rng.random(LOGS.shape) < 0.12
COUNTS = rng.poisson(2 ** (LOGS * 1.5 + 4)).astype(float)
INTENSITIES = np.round(2 ** (LOGS + 26), -2)


def prepared(values, **options):
    frame = pd.DataFrame(values, [f"g{i}" for i in range(len(values))], [f"{t}h" for t in range(6)])
    return prepare(read_timecourse(frame), **options)[0]


def model(data):
    return Normalizer.from_state(data.uns["normalizer"])


@pytest.mark.parametrize("mark", [0, 1e-10])
@pytest.mark.parametrize(
    ("values", "kind"),
    [(INTENSITIES, "linear"), (2 ** (LOGS + 14), "linear"), (LOGS + 20, "logs")],
    ids=["whole", "fractional", "logs"],
)
def test_zeros_far_below_are_gaps(values, kind, mark):
    data = prepared(np.where(DROPPED, mark, values))
    assert data.uns["normalization"]["kind"] == kind
    assert "taken as missing" in data.uns["normalization"]["summary"]
    assert_allclose(data.X, prepared(np.where(DROPPED, np.nan, values)).X)


MEASURED = {
    "counts": COUNTS,
    "counts multiplied up": COUNTS * 200,
    "high counts and silent genes": np.vstack([COUNTS + 500, np.zeros((40, 6))]),
    "TPM": COUNTS * rng.uniform(0.01, 0.2, (400, 1)),
    "logs of counts": np.log2(COUNTS + 1),
    "log ratios": np.where(DROPPED, 0, LOGS),
}


@pytest.mark.parametrize("case", MEASURED)
def test_other_zeros_are_measurements(case):
    assert (MEASURED[case] == 0).any()
    assert not np.isnan(prepared(MEASURED[case]).X).any()


def test_the_option_settles_it_either_way():
    assert not np.isnan(prepared(np.where(DROPPED, 0, INTENSITIES), zeros="measured").X).any()
    data = prepared(COUNTS, zeros="missing")
    assert data.uns["normalization"]["kind"] == "counts"
    assert_array_equal(np.isnan(data.X), COUNTS[data.obs_names.str[1:].astype(int)] == 0)


def test_a_floor_is_zero():
    tpm = np.where(LOGS > 0.5, 2**LOGS * 10, 0)
    assert_allclose(prepared(np.maximum(tpm, 1e-10)).X, prepared(tpm).X)


def test_a_model_repeats_the_decision_on_a_few_genes():
    values = np.where(DROPPED, 1e-10, INTENSITIES)
    data = prepared(values)
    assert_allclose(prepared(values[:8], normalize=model(data)).X, data.X[:8])
    assert np.isnan(data.X[:8]).any()


def test_a_model_that_saw_no_zero_judges_the_new_table():
    fitted = model(prepared(INTENSITIES))
    assert np.isnan(prepared(np.where(DROPPED, 0, INTENSITIES), normalize=fitted).X).any()


def test_an_older_model_keeps_its_zeros():
    values = np.where(DROPPED, 0, INTENSITIES)
    state = prepared(values).uns["normalizer"]
    del state["zeros"], state["zero_floor"]
    assert not np.isnan(prepared(values, normalize=Normalizer.from_state(state)).X).any()
