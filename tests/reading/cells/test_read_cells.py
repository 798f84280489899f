"""Single cells: told from samples, grouped, and summed as pandas would sum them."""

import anndata
import h5py
import numpy as np
import pandas as pd
import pytest
from anndata import AnnData
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

import sfl
from sfl import InputError, read_timecourse
from sfl._reading.cells import matrix

N_CELLS, N_GENES = 600, 120
SLOPES = np.tile([1, -1, 0, 0], 30)


def cells(seed=0, **columns):
    """UMI counts that follow `truth`, a time from 0 to 1 that `columns` are functions of."""
    rng = np.random.default_rng(seed)
    truth = rng.uniform(size=N_CELLS)
    means = rng.uniform(0.5, 2, (N_CELLS, 1)) * 0.3 * np.exp(2 * SLOPES * (truth[:, None] - 0.5))
    obs = pd.DataFrame({name: make(truth) for name, make in columns.items()}, range(N_CELLS))
    var = pd.DataFrame(index=[f"gene{number}" for number in range(N_GENES)])
    counts = sparse.csr_matrix(rng.poisson(means).astype(np.float32))
    return AnnData(counts, obs.rename(index="cell{}".format), var)


def stages(*labels):
    return lambda truth: pd.Categorical(np.array(labels, object)[(truth * len(labels)).astype(int)])


def in_turn(*labels):
    return lambda truth: np.resize(labels, len(truth))


DAYS = stages("day 0", "day 3", "day 10")


def sums(data, *keys):
    return data.to_df().groupby(list(keys), observed=True).sum().T


def by_day(data):
    return sums(data, data.obs["day"])[["day 0", "day 3", "day 10"]]


def logged(data, base=np.e):
    values = data.X.toarray()
    shares = values / values.sum(axis=1, keepdims=True)
    return sparse.csr_matrix(np.log1p(1e4 * shares) / np.log(base), dtype=np.float32)


def said(data, key="warnings"):
    return "\n".join(data.uns[key])


@pytest.mark.parametrize("store", [sparse.csr_matrix, sparse.csc_matrix, lambda x: x.toarray()])
@pytest.mark.parametrize("held", ["memory", "file", "backed", "transposed"])
def test_every_way_of_storing_gives_the_same_sums(store, held, tmp_path, monkeypatch):
    monkeypatch.setattr(matrix, "_PIECE", 13_000)
    data = cells(day=DAYS, plate_row=in_turn(*"ABCDEFGH"))
    expected, data.X = by_day(data), store(data.X)
    given = data.T if held == "transposed" else data
    if held in ("file", "backed"):
        data.write_h5ad(given := tmp_path / "cells.h5ad")
    if held == "backed":
        given = anndata.read_h5ad(given, backed="r")
    read = read_timecourse(given)
    assert_array_equal(read.X, expected)
    assert (list(read.var["time"]), read.uns["time_unit"]) == ([0, 3, 10], "d")
    assert list(read.uns["design"]["cells"]) == list(data.obs["day"].value_counts(sort=False))
    assert "taken for single cells" in said(read, "notes")
    assert read.uns["warnings"] == []


@pytest.mark.parametrize(
    ("heading", "labels", "times", "unit"),
    [
        ("stage", ["E7.5", "E8", "E10.5"], [7.5, 8, 10.5], "d"),
        ("timepoint", ["0h", "90min", "24h"], [0, 90, 1440], "min"),
        ("hpf", [6, 12, 24], [6, 12, 24], "h"),
        ("t", ["2", "10", "4"], [2, 4, 10], ""),
        ("sample", ["D0", "D2", "D7"], [0, 2, 7], "d"),
        ("time", ["day -1", "day 1", "day 2"], [-1, 1, 2], "d"),
        ("development_stage", ["Theiler stage 12", "Theiler stage 15"], [12, 15], ""),
    ],
)
def test_capture_times(heading, labels, times, unit):
    read = read_timecourse(cells(**{heading: stages(*labels)}), time_column=heading)
    assert (list(read.var["time"]), read.uns["time_unit"]) == (times, unit)


@pytest.mark.parametrize("labels", [("E16.5", "E18.5", "P1"), ("early", "middle", "late")])
def test_labels_that_are_no_times_take_a_sheet(labels):
    data = cells(stage=stages(*labels))
    with pytest.raises(InputError, match="no time can be read"):
        read_timecourse(data, time_column="stage")
    sheet = pd.DataFrame({"sample": labels, "time": [1, 2, 5]})
    for remedy in ({"samples": sheet}, {"times": dict(sheet.to_numpy())}):
        read = read_timecourse(data, time_column="stage", **remedy)
        assert_array_equal(read.X, sums(data, data.obs["stage"])[list(labels)])


def test_conditions_hidden_in_the_labels_get_a_warning():
    data = cells(time=stages("ctrl_day1", "stim_day1", "ctrl_day3", "stim_day3"))
    assert "'ctrl_day1', 'stim_day1' give the same time" in said(read_timecourse(data))


def test_pseudotime_is_cut_into_bins_of_equal_size():
    data = cells(dpt_pseudotime=np.square, leiden=stages(*"0123"))
    data.obs.iloc[:30, 0], data.obs.iloc[30:60, 0] = np.nan, np.inf
    timed = data[60:]
    for asked, n_bins in [(None, 15), (4, 4)]:
        read = read_timecourse(data, bins=asked)
        bins = pd.qcut(timed.obs["dpt_pseudotime"], n_bins)
        assert_array_equal(read.X, sums(timed, bins))
        medians = timed.obs["dpt_pseudotime"].groupby(bins, observed=True).median()
        assert_allclose(read.var["time"], medians, rtol=1e-3)
    assert "Left out 60 of 600 cells without a time" in said(read)
    assert read.uns["time_unit"] == ""


def test_each_lineage_has_bins_of_its_own():
    data = cells(latent_time=np.copy, fate=in_turn("a", "b"), mouse=in_turn(1, 1, 2, 2))
    data.obs.loc[data.obs["fate"] == "b", "latent_time"] += 5
    read = read_timecourse(data, course="each", course_column="fate", sample_column="mouse", bins=3)
    assert read.var.groupby("course", observed=True)["time"].nunique().to_dict() == {"a": 3, "b": 3}
    assert read.n_vars == 12
    assert read.X[:, 6:].sum() == data[data.obs["fate"] == "b"].X.sum()


def test_samples_are_replicates_and_only_a_named_column_makes_courses():
    data = cells(day=DAYS, donor_id=in_turn("p", "q"), treatment=in_turn("none", "none", "lps"))
    read = read_timecourse(data)
    assert list(read.var["time"]) == [0, 0, 3, 3, 10, 10]
    assert "differ in 'treatment'" in said(read)
    read = read_timecourse(data, course="each", course_column="treatment")
    expected = sums(data, *(data.obs[key] for key in ("treatment", "day", "donor_id")))
    expected.columns = ["_".join(key) for key in expected.columns]
    assert_array_equal(read.X, expected[read.var_names])
    assert (read.n_vars, read.uns["warnings"]) == (12, [])
    assert read_timecourse(data, sample_column="day").n_vars == 3


def test_what_is_left_out_is_reported_and_can_be_taken_back():
    data = cells(day=lambda truth: DAYS(truth).astype(object), kind=in_turn("a"))
    data.obs.iloc[:5, 0], data.obs.iloc[5:25, 0] = "day 20", "adult"
    data.obs.iloc[25:45] = ["day 3", "rare"]
    options = {"course_column": "kind", "course": "each"}
    read = read_timecourse(data, **options)
    design = read.uns["design"].set_index("sample")
    assert list(read.var["time"]) == [0, 3, 10]
    assert design.loc[design["left_out"] != "", "cells"].to_dict() == {
        "a_day 20": 5,
        "a_adult": 20,
        "rare_day 3": 20,
    }
    assert all(name in said(read) for name in ("a_day 20", "a_adult", "rare_day 3"))
    design.loc["a_adult", ["course", "time", "left_out"]] = "a", 60, ""
    again = read_timecourse(data, samples=design.reset_index(), time_column="day", **options)
    assert list(again.var["time"]) == [0, 3, 10, 60]


def test_counts_are_preferred_wherever_they_are(tmp_path):
    whole = cells(day=DAYS)
    data = whole.copy()
    data.raw = data
    data.X = logged(data)
    data.var["gene_symbols"] = [f"Abc{number}" for number in range(N_GENES)]
    data = data[:, :50].copy()
    data.layers["spliced"] = 2 * whole.X[:, :50]
    data.write_h5ad(tmp_path / "cells.h5ad")
    backed = anndata.read_h5ad(tmp_path / "cells.h5ad", backed="r")
    for given in (data, tmp_path / "cells.h5ad", backed):
        read = read_timecourse(given)
        assert_array_equal(read.X, by_day(whole))
        assert read.obs["symbol"].iloc[7] == "Abc7"
    assert_array_equal(read_timecourse(data, layer="spliced").X, 2 * by_day(whole)[:50])

    data.raw = AnnData(logged(whole), whole.obs, whole.var)
    data.layers["umi"] = whole.X[:, :50]
    read = read_timecourse(data)
    assert_array_equal(read.X, by_day(whole)[:50])
    assert "while raw has 120" in said(read)
    assert read_timecourse(data, layer="raw").n_obs == N_GENES


@pytest.mark.parametrize("base", [np.e, 2, 10, None])
def test_logs_are_undone_before_summing(base):
    data = cells(day=DAYS)
    shares = data.to_df().div(data.to_df().sum(axis=1), axis=0)
    data.X = logged(data, base) if base else 10 * shares.to_numpy()
    read = read_timecourse(data)
    ratios = read.X / shares.groupby(data.obs["day"], observed=True).sum().T[read.var_names]
    assert_allclose(ratios, ratios.iloc[0, 0], rtol=1e-4)
    assert 0.5 < read.X.sum() / cells().X.sum() < 2
    assert read.uns["warnings"] == []


def test_a_base_that_cannot_be_seen_is_said_to_be_assumed():
    data = cells(day=DAYS)
    data.X = data.X.multiply(np.random.default_rng(0).uniform(0.5, 1, data.shape)).tocsr()
    assert "taken for natural logs" in said(read_timecourse(data))
    data.uns["log1p"] = {"base": 2}
    assert "(base 2)" in said(read_timecourse(data), "notes")


@pytest.mark.parametrize("centred", [True, False])
def test_scaled_values_are_refused_unless_raw_holds_others(centred):
    data = cells(day=DAYS)
    data.X = logged(data).toarray()
    unscaled = data.copy()
    data.var["std"] = data.X.std(axis=0)
    data.X = (data.X - centred * data.X.mean(axis=0)) / data.X.std(axis=0)
    with pytest.raises(InputError, match=r"are scaled.*Save the counts in a layer"):
        read_timecourse(data)
    data.raw = unscaled
    assert_array_equal(read_timecourse(data).X, read_timecourse(unscaled).X)


def test_a_bad_value_is_found_in_any_piece(monkeypatch):
    monkeypatch.setattr(matrix, "_PIECE", 1200)
    data = cells(day=DAYS)
    data.X.data[data.X.indptr[100]] = np.nan
    with pytest.raises(InputError, match="negative or missing"):
        read_timecourse(data)


def test_antibodies_are_no_genes():
    data = cells(day=DAYS)
    data.var["feature_types"] = ["Antibody Capture"] * 3 + ["Gene Expression"] * (N_GENES - 3)
    assert_array_equal(read_timecourse(data).X, by_day(data)[3:])


def test_samples_stay_samples_and_the_user_has_the_last_word():
    rng = np.random.default_rng(0)
    obs = pd.DataFrame({"time": np.arange(150) % 5}, [f"s{number}" for number in range(150)])
    bulk = AnnData(rng.poisson(50, (150, N_GENES)), obs, cells().var)
    assert "not taken for single cells" in said(read_timecourse(bulk), "notes")
    assert [read_timecourse(bulk, cells=answer).n_vars for answer in (None, True)] == [150, 5]
    bulk.X *= rng.uniform(size=bulk.shape) < 0.2
    assert [read_timecourse(bulk, cells=answer).n_vars for answer in (None, False)] == [5, 150]
    genes_in_obs = bulk[:, :4].copy()
    genes_in_obs.obs.columns, genes_in_obs.var["time"] = ["t"], [0, 1, 2, 3]
    assert read_timecourse(genes_in_obs, time_column="time").shape == (150, 4)


@pytest.mark.parametrize(
    ("columns", "options", "message"),
    [
        ({"day": DAYS, "pseudotime": np.copy}, {}, "likely ones are 'day', 'pseudotime'"),
        ({"age": stages("30", "60"), "x": np.copy}, {}, r"likely ones are 'age'\."),
        ({"x": np.copy}, {}, "columns of obs are 'x'"),
        ({"day": DAYS}, {"bins": 5}, "only numbers can be put in bins"),
        ({"day": DAYS}, {"bins": 1}, "whole number from 2"),
        ({"day": DAYS}, {"course_column": "fate"}, "has no column 'fate'"),
        ({"day": DAYS}, {"layer": "counts"}, "has no matrix 'counts'.*'X'"),
        ({"day": DAYS}, {"cells": "perhaps"}, "yes, no or auto"),
        ({"day": DAYS}, {"cells": False, "bins": 3}, "Leave out one"),
        ({"pseudotime": np.copy}, {"bins": 200}, "set fewer `bins`"),
        ({"day": in_turn(3)}, {"time_column": "day"}, "all cells have one time"),
        ({"x": in_turn(np.nan)}, {"time_column": "x"}, "no cell has a value"),
    ],
)
def test_faults(columns, options, message):
    with pytest.raises(InputError, match=message):
        read_timecourse(cells(**columns), **options)


def test_a_damaged_file_is_named(tmp_path):
    cells(day=DAYS).write_h5ad(path := tmp_path / "cells.h5ad")
    with h5py.File(path, "a") as file:
        file["X/indices"][5] = 10**6
    with pytest.raises(InputError, match=r"cells.h5ad: the h5ad file is damaged"):
        read_timecourse(path)


def test_a_model_of_cells_applies_to_other_cells():
    truth = pd.Series(SLOPES, cells().var_names).map({1: "up", -1: "down"}).dropna()
    result = sfl.classify(cells(pseudotime=np.copy), truth[:30], cells=True, bins=6, folds=2)
    assert result.uns["normalization"]["kind"] == "counts"
    again = sfl.predict(result, cells(1, pseudotime=np.copy), bins=7)
    assert (again.obs["predicted"].astype(str)[truth.index] == truth).mean() > 0.95
    assert "just outside the model's range" in said(again)
    with pytest.raises(InputError, match="does not extrapolate"):
        sfl.predict(result, cells(1, pseudotime=lambda truth: 2 * truth))


def test_crossed_conditions_blocks_and_covariates_are_those_of_each_group():
    data = cells(
        day=DAYS,
        kind=in_turn("B", "T"),
        drug=in_turn("x", "x", "y", "y"),
        mouse=in_turn(*"aaaabbbb"),
        age=in_turn(*[9] * 4, *[12] * 4),
    )
    options = {"course_column": ["kind", "drug"], "block_column": "mouse", "covariates": "age"}
    read = read_timecourse(data, **options)
    assert (read.n_vars, set(read.var["course"])) == (24, {"B_x", "B_y", "T_x", "T_y"})
    assert read.var.groupby("block")["age"].unique().map(list).to_dict() == {"a": [9], "b": [12]}
    assert read_timecourse(data, samples=read.uns["design"], **options).var.equals(read.var)
    with pytest.raises(InputError, match="'age' differs among the cells"):
        read_timecourse(data, course_column="kind", covariates="age", sample_column="drug")
