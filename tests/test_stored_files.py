"""Files written in each released format still open whole. Add folders; never rewrite one."""

from pathlib import Path

import pandas as pd
import pytest
import yaml

from sfl._cli import main
from sfl._config.settings import load_config
from sfl._storing.curves import read_curves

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
def test_a_config_keeps_its_meaning(folder):
    def within(old, new):
        return (
            all(within(old[key], new[key]) for key in old) if isinstance(old, dict) else old == new
        )

    path = folder / "config.yaml"
    assert within(yaml.safe_load(path.read_text()), load_config(path))
