"""Samples at the first time may start several courses, and count once."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sfl import InputError, read_timecourse
from sfl._preprocessing.prepare import prepare
from sfl._preprocessing.sample_check import check_samples

rng = np.random.default_rng(2)
NAMES = [f"L{i:02}" for i in range(14)]
MEANS = rng.lognormal(5, 1, (200, 1)) * rng.uniform(0.5, 2, 14)
COUNTS = pd.DataFrame(rng.poisson(MEANS), [f"g{i}" for i in range(200)], NAMES)
LATER = [(course, day) for course in ("sham", "injury") for day in (1, 1, 3, 3, 7, 7)]
COLUMNS = [0, 1, 2, 3, 4, 5, 6, 7, 0, 1, 8, 9, 10, 11, 12, 13]


def sheet(*starts):
    rows = [(name, start, 0) for start in starts for name in NAMES[:2]]
    rows += [(name, *point) for name, point in zip(NAMES[2:], LATER, strict=True)]
    return pd.DataFrame(rows, columns=["sample", "condition", "days"])


def read(samples, course="each", counts=COUNTS):
    return read_timecourse(counts, samples=samples, course=course)


@pytest.mark.parametrize("starts", [["control"], [""], ["sham+injury"], ["sham", "injury"]])
def test_a_start_is_shared_and_its_design_repeats_that(starts):
    data = read(sheet(*starts))
    assert_array_equal(data.X, COUNTS.iloc[:, COLUMNS])
    assert list(data.var["course"]) == ["sham"] * 8 + ["injury"] * 8
    assert "share their start: 'L00', 'L01'" in "".join(data.uns["notes"])
    assert read(data.uns["design"]).var.equals(data.var)
    assert read_timecourse(data, course="each").var.equals(data.var)


def test_one_course_has_its_start_and_a_pool_has_it_once():
    assert list(read(sheet("control"), "injury").var_names) == NAMES[:2] + NAMES[8:]
    assert sorted(read(sheet("control"), "*").var_names) == NAMES


def test_a_start_that_is_given_to_one_course_stays_there():
    data = read(sheet("sham"))
    assert (data.n_vars, data.uns["warnings"]) == (14, [])
    assert "once for each course" in "".join(data.uns["notes"])


def test_only_the_first_time_can_be_shared():
    samples = pd.concat(
        [sheet("sham", "injury"), sheet("sham").iloc[[2]].assign(condition="injury")]
    )
    with pytest.raises(InputError, match="'L02' is listed 2 times"):
        read(samples)


def test_each_genotype_has_its_own_start():
    names = [f"{g}_{c}" for g in ("WT", "KO") for c in ["none_0h", "A_2h", "A_4h", "B_2h", "B_4h"]]
    counts = COUNTS.iloc[:, :10].set_axis(names, axis=1)
    data = read(None, counts=counts)
    assert list(data.var["shared"][data.var["time"] == 0].str[:2]) == ["WT", "WT", "KO", "KO"]
    with pytest.raises(InputError, match="two or more times"):
        read(None, counts=counts.drop(columns="KO_none_0h"))


def test_a_shared_sample_counts_once():
    counts = COUNTS.assign(L01=rng.permutation(COUNTS["L01"]))
    shared, once = (prepare(read(sheet(s), counts=counts))[0] for s in ("control", "sham"))
    assert_allclose(shared.X, once.X[:, COLUMNS])
    assert_allclose(shared.var["size_factor"], once.var["size_factor"].iloc[COLUMNS])
    fit = check_samples(shared)
    assert list(shared.var_names[fit.suspects]) == ["L01"]
    assert_allclose(fit.misfit, check_samples(once).misfit[COLUMNS])
