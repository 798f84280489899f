"""Predicting the table that a model was fitted to gives its unlabeled genes the fit's scores."""

import random

import anndata
import numpy as np
import pandas as pd
import pytest
from made_up_designs import made_up
from numpy.testing import assert_allclose

import sfl

GENES = [f"S{number}" for number in range(90)]
KNOWN = {GENES[number]: "up" if number < 15 else "down" for number in range(0, 30, 2)}


def experiment(times, courses=("",), gaps=0.0):
    rng = np.random.default_rng(0)
    var = pd.DataFrame({"time": np.tile(times, len(courses)) * 1.0})
    var["course"] = np.repeat(courses, len(times))
    slopes = np.repeat([2, -2, 0], [15, 15, 60])[:, None]
    logs = rng.normal(20, 2, (90, 1)) + slopes * (var["time"] / max(times)).to_numpy()
    values = 2 ** (logs + rng.normal(0, 0.3, logs.shape) + rng.normal(0, 0.7, len(var)))
    values[rng.uniform(size=values.shape) < gaps] = np.nan
    return anndata.AnnData(values, pd.DataFrame(index=GENES), var.rename(index="s{}".format))


def assert_same(predicted, fitted):
    unlabeled = fitted.obs.query("label.isna()")
    again = predicted.obs.loc[unlabeled.index]
    assert (unlabeled["call"] != "none").sum() >= 10
    assert again["call"].tolist() == unlabeled["call"].tolist()
    assert_allclose(again[["score", "peak_time"]], unlabeled[["score", "peak_time"]], atol=1e-4)


@pytest.mark.parametrize(
    "design",
    [
        {"times": [0, 1, 2, 4, 8] * 3},
        {"times": range(8), "courses": ["wt", "ko"], "gaps": 0.1},
        {"times": range(1100)},
        {"times": range(520), "courses": ["wt", "ko"]},
    ],
    ids=["replicates", "courses and gaps", "very many times", "very many in two courses"],
)
def test_whatever_the_design(design):
    data = experiment(**design)
    fitted = sfl.classify(data, KNOWN, folds=2)
    assert_same(sfl.predict(fitted, data), fitted)


@pytest.mark.parametrize("seed", range(8))
def test_over_the_made_up_designs(seed):
    """With their shared starts, shuffled columns and odd names. A sheet settles any doubt."""
    points, _ = made_up(random.Random(seed))
    rows = [(point.name, course, point.time) for point in points for course in point.courses]
    sheet = pd.DataFrame(rows, columns=["sample", "course", "time"])
    table = experiment([point.time for point in points]).to_df()
    table.columns = [point.name for point in points]
    fitted = sfl.classify(table, KNOWN, sheet, folds=2)
    assert_same(sfl.predict(fitted, table, samples=sheet), fitted)


@pytest.mark.parametrize(
    ("ids", "sample", "course"),
    [
        ({"Protein IDs": GENES}, "LFQ intensity {}_{:g}h", "LFQ_intensity_{}"),
        (
            {"Protein.Group": [f"P1{number:04d}" for number in range(90)], "Genes": GENES},
            r"D:\raw\{}_{:g}h.raw",
            r"D_\raw\{}_raw",
        ),
    ],
    ids=["MaxQuant", "DIA-NN"],
)
def test_with_the_names_that_version_0_2_gave_a_tools_table(ids, sample, course, tmp_path):
    data = experiment([0, 2, 4, 8, 12], ["WT", "KO"])
    data.var_names = list(map(sample.format, data.var["course"], data.var["time"]))
    table = pd.DataFrame(ids, GENES).join(data.to_df())
    table.to_csv(tmp_path / "table.tsv", sep="\t", index=False)
    data.var["course"] = data.var["course"].map(course.format)
    fitted = sfl.classify(data, KNOWN, folds=2)
    assert_same(sfl.predict(fitted, tmp_path / "table.tsv"), fitted)
