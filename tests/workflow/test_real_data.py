import json
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pandas as pd
import pytest
from support import workflow

from sfl._datasets.catalog import SPELLMAN_FILES


@pytest.fixture
def mirror(spellman_dir):
    handler = partial(SimpleHTTPRequestHandler, directory=spellman_dir)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_the_papers_study_from_download_to_scores(tmp_path, mirror):
    urls = {name: {"urls": [f"{mirror}/gone", f"{mirror}/{name}"]} for name in SPELLMAN_FILES}
    config = {"methods": ["sflda", "flda"], "split": {"repeats": 20}, "downloads": urls}
    (tmp_path / "config.yaml").write_text(json.dumps(config))
    path = "results/spellman_cdc15/masked/scores.tsv"
    output = workflow(tmp_path, path, SFL_OFFLINE="0", NO_PROXY="127.0.0.1")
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


def test_growth_runs_from_config_alone(tmp_path, growth_path):
    dataset = {"name": "growth", "expression": str(growth_path), "split": {"repeats": 2}}
    (tmp_path / "config.yaml").write_text(json.dumps({"datasets": [dataset]}))
    workflow(tmp_path, "results/growth/predictions.tsv", "results/growth/real_unlabeled/scores.tsv")
    predictions = pd.read_csv(tmp_path / "results/growth/predictions.tsv", sep="\t")
    assert (predictions["call"] == predictions["label"]).mean() > 0.85
