import json
import shutil

import pandas as pd
import pytest
from support import workflow

from sfl._config.settings import load_config
from sfl._datasets.catalog import SPELLMAN_FILES

ONLINE = {"SFL_OFFLINE": "0", "NO_PROXY": "127.0.0.1"}


def test_the_papers_study_from_a_failed_download_to_scores(tmp_path, server, spellman_dir):
    paths = {name: ["/gone", f"/{name}"] for name in load_config()["downloads"]}
    urls = {name: {"urls": [server.url + path for path in paths[name]]} for name in paths}
    config = {"methods": ["sflda", "flda"], "split": {"repeats": 20}, "downloads": urls}
    config["masked"] = {"label_ratios": [0.15, 0.3, 0.5], "extra_label_ratios": []}
    (tmp_path / "config.yaml").write_text(json.dumps(config))
    for name in ("gone", *paths):
        server.answers[f"/{name}"] = [lambda handler: handler.reply(status=404)]

    assert "results/spellman_cdc15/model" in workflow(tmp_path, "--dry-run", **ONLINE)
    assert not server.requests
    workflow(tmp_path, "--until", "seek_spellman", **ONLINE)
    search = tmp_path / "resources/spellman/search.txt"
    assert "404" in search.read_text()

    for name in SPELLMAN_FILES:
        body = (spellman_dir / name).read_bytes()
        server.answers[f"/{name}"] = [lambda handler, body=body: handler.reply(body)]
    workflow(tmp_path, "--until", "seek_spellman", **ONLINE)
    assert search.read_text() == ""
    workflow(tmp_path, *(f"resources/spellman/{name}" for name in SPELLMAN_FILES))

    # The copies in resources/ serve alone, even when the rule that made them runs again.
    shutil.rmtree(tmp_path / "cache")
    path = "results/spellman_cdc15/masked/scores.tsv"
    output = workflow(tmp_path, path, "--forcerun", "download")
    assert "4,381 genes x 24 samples, 632 labeled" in output

    scores = pd.read_csv(tmp_path / path, sep="\t")
    assert " ".join(scores.columns[:11]) == (
        "method criterion label_ratio repeat n_labeled n_unlabeled n_test lam accuracy error "
        "macro_precision"
    )
    errors = scores.pivot_table("error", ["criterion", "label_ratio"], "method")
    assert errors["sflda"].tolist() == errors["flda"].tolist()
    # From an independent implementation, on other splits: 0.03 is two standard errors of the gap.
    expected = [0.348, 0.271, 0.246]
    assert errors["flda"]["gic"][[0.15, 0.3, 0.5]].tolist() == pytest.approx(expected, abs=0.03)


@pytest.mark.slow
def test_growth_runs_from_config_alone(tmp_path, growth_path):
    dataset = {"name": "growth", "expression": str(growth_path), "split": {"repeats": 2}}
    (tmp_path / "config.yaml").write_text(json.dumps({"datasets": [dataset]}))
    workflow(tmp_path, "results/growth/predictions.tsv", "results/growth/real_unlabeled/scores.tsv")
    predictions = pd.read_csv(tmp_path / "results/growth/predictions.tsv", sep="\t")
    assert (predictions["predicted"] == predictions["label"]).mean() > 0.85
