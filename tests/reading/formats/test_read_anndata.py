"""AnnData in memory, and h5ad files that are open or oddly named."""

import anndata
import h5py
import numpy as np
import pandas as pd
import pytest
from anndata import AnnData
from numpy.testing import assert_array_equal
from scipy import sparse

from sfl import InputError, read_timecourse
from sfl._reading.table import source

VALUES = np.arange(12.0).reshape(3, 4)
SHEET = pd.DataFrame({"time": [2, 0, 0, 2], "strain": ["wt", "wt", "ko", "ko"]}, index=list("abcd"))


def genes_by_samples(values=VALUES, var=SHEET):
    obs = pd.DataFrame(
        {
            "gene": ["Per1", "Per1", "Dbp"],
            "label": pd.Categorical(["late", "late", "early"], categories=["late", "early"]),
        },
        index=["p1", "p2", "p3"],
    )
    return AnnData(values.copy(), obs=obs, var=var.copy())


@pytest.mark.parametrize("flip", [False, True])
@pytest.mark.parametrize("store", [np.asarray, np.int32, sparse.csr_matrix])
@pytest.mark.parametrize("sheet_apart", [False, True])
def test_either_orientation_is_read_and_left_as_it_was(flip, store, sheet_apart):
    given = genes_by_samples(store(VALUES), SHEET[[]] if sheet_apart else SHEET)
    given = given.T if flip else given
    before = given.copy()
    data = read_timecourse(given, samples=SHEET if sheet_apart else None, course="each")
    assert_array_equal(data.X, VALUES[:, [1, 0, 2, 3]])
    expected = [[0, "wt", "wt"], [2, "wt", "wt"], [0, "ko", "ko"], [2, "ko", "ko"]]
    assert data.var.to_numpy().tolist() == expected  # The last is the sheet's own column.
    assert list(data.obs["gene"]) == ["Per1", "Per1", "Dbp"]
    assert list(data.obs["label"].cat.categories) == ["late", "early"]
    data.X[:] = -1
    assert given.to_df().equals(before.to_df())
    assert (given.obs.equals(before.obs), given.var.equals(before.var), given.uns) == (
        True,
        True,
        {},
    )


def test_faults(monkeypatch):
    with pytest.raises(InputError, match="has no matrix 'counts'"):
        read_timecourse(genes_by_samples(), layer="counts")
    with pytest.raises(InputError, match="Convert it to float"):
        read_timecourse(genes_by_samples(VALUES.astype(str).astype(object)), course="each")
    with pytest.raises(InputError, match="columns sample, course and time"):
        read_timecourse(genes_by_samples(var=SHEET[[]]), orientation="genes_by_samples")
    monkeypatch.setattr(source, "MAX_VALUES", 8)
    with pytest.raises(InputError, match="past the limit"):
        read_timecourse(genes_by_samples())


@pytest.mark.parametrize("store", [np.asarray, sparse.csr_matrix])
def test_a_file_that_is_open(tmp_path, store):
    genes_by_samples(store(VALUES)).write_h5ad(tmp_path / "data.h5ad")
    backed = anndata.read_h5ad(tmp_path / "data.h5ad", backed="r")
    for given in (tmp_path / "data.h5ad", backed):
        assert_array_equal(read_timecourse(given, course="ko").X, VALUES[:, 2:])
    backed.file.close()


def test_a_column_that_another_has_overwritten(tmp_path):
    data = genes_by_samples()
    data.obs["p"] = 1.0
    data.write_h5ad(path := tmp_path / "data.h5ad")
    with h5py.File(path, "a") as file:  # What writing p/q and then p leaves.
        file["obs"].attrs["column-order"] = ["gene", "label", "p/q", "p"]
    again = read_timecourse(path, course="each")
    assert again.obs["label"].count() == 3
    assert "'p/q': a slash" in again.uns["warnings"][0]


FRAME = pd.DataFrame(
    {"2h": [1.5, None, 5], "0h": [2, 4, 6], "label": ["up", -1, None]}, index=["a", "b", "a"]
)


@pytest.mark.parametrize(
    "frame",
    [
        FRAME,
        FRAME.reset_index(names="gene"),
        FRAME.rename(columns={"2h": 2, "0h": 0}).astype({2: "Float64"}),
        FRAME.astype({"0h": str}).rename_axis("probe"),
    ],
    ids=["index", "column", "numbers", "text"],
)
def test_a_data_frame_is_read_like_a_table(frame):
    data = read_timecourse(frame)
    np.testing.assert_array_equal(data.X, [[2, 1.5], [4, np.nan], [6, 5]])
    assert list(data.obs_names) == ["a", "b", "a#2"]
    assert list(data.obs["label"].cat.categories) == ["up"]


def test_a_data_frame_keeps_the_order_of_its_classes():
    frame = FRAME.iloc[:2].assign(label=pd.Categorical(["early", "late"], ["late", "early"]))
    assert list(read_timecourse(frame).obs["label"].cat.categories) == ["late", "early"]


def test_a_data_frame_may_be_long_or_transposed_or_faulty():
    wide = FRAME.iloc[:2, :2].fillna(3).assign(**{"4h": [7, 8]})
    long = wide.reset_index(names="gene").melt("gene", var_name="time")
    for frame in (long, wide.T):
        assert read_timecourse(frame).X.tolist() == [[2, 1.5, 7], [4, 3, 8]]
    with pytest.raises(InputError, match="the DataFrame, row 2, column '0h': 'low' is not"):
        read_timecourse(FRAME.assign(**{"0h": [1, "low", 3]}))
    with pytest.raises(InputError, match="is empty"):
        read_timecourse(pd.DataFrame())
