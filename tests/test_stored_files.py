"""Files written in each released format still open whole. Add folders; never rewrite one."""

from pathlib import Path

import anndata
import numpy as np
import pandas as pd
import pytest
import yaml

import sfl
from sfl._classify.tables import prediction_table
from sfl._cli import main
from sfl._config.settings import load_config
from sfl._storing.curves import read_curves, write_curves

STORED = Path(__file__).parent / "stored"
formats = pytest.mark.parametrize("folder", sorted(STORED.glob("[0-9]*")), ids=lambda p: p.name)


@formats
def test_a_model_predicts_as_it_did(folder, tmp_path):
    words = ["predict", folder / "model", STORED / "expression.csv", "-o", tmp_path / "now.tsv"]
    assert main(list(map(str, words))) == 0
    now, then = (pd.read_csv(path, sep="\t") for path in (words[-1], folder / "predictions.tsv"))
    pd.testing.assert_frame_equal(now[then.columns], then, atol=1e-6)


@formats
def test_curves_open(folder):
    data = read_curves(folder / "curves.h5ad")
    assert data.obs["label"].cat.categories.tolist() == ["early", "late", "mid/late"]
    assert data.obsm["probabilities"].shape == (36, 3)
    assert data.obsm["coefficients"].shape == (36, data.uns["smoothing"]["n_basis"])


@formats
def test_curves_have_todays_fields_and_can_be_written_again(folder, tmp_path):
    data, stored = read_curves(folder / "curves.h5ad"), anndata.read_h5ad(folder / "curves.h5ad")
    pd.testing.assert_frame_equal(data.obs[stored.obs.columns], stored.obs)
    write_curves(data, tmp_path / "curves.h5ad")
    again = read_curves(tmp_path / "curves.h5ad")
    assert prediction_table(again)["gene_id"].tolist() == stored.obs_names.tolist()
    assert again.uns["design"]["time"].tolist() == stored.var["time"].tolist()
    assert set(again.var["course"]) == {""}


def test_a_version_1_model_does_not_normalise():
    data = sfl.read_timecourse(STORED / "expression.csv")
    data.X = (100 * np.exp(2 * data.X)).round()
    centred = data.X - data.X.mean(axis=1, keepdims=True)
    np.testing.assert_allclose(sfl.predict(STORED / "1" / "model", data).X, centred)


@formats
def test_a_config_keeps_its_meaning(folder):
    def within(old, new):
        return (
            all(within(old[key], new[key]) for key in old) if isinstance(old, dict) else old == new
        )

    path = folder / "config.yaml"
    assert within(yaml.safe_load(path.read_text()), load_config(path))
