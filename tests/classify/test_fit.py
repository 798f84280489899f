import numpy as np
import pandas as pd
import pytest
from support import table

import sfl
from sfl._classify.tables import prediction_table
from sfl._config.request import from_call, from_config
from sfl._paper.scheme import split_genes
from sfl._pipeline import load as loading
from sfl._pipeline.classify import analyse


@pytest.fixture
def load(tmp_path):
    def load(frame):
        frame.to_csv(tmp_path / "data.csv", index=False)
        return loading.load(from_call("classify", tmp_path / "data.csv", {}), needs_labels=True)

    return load


def predict(data):
    analyse(data, from_config("mine", {"folds": 5, "seed": 0}))
    return prediction_table(data).set_index("gene")


def test_labeled_genes_are_predicted_without_their_label(load):
    frame = table(n_labeled=30)
    frame.loc[0, "label"] = "alone"
    frame.loc[1, "label"] = "late"
    predictions = predict(load(frame))
    assert predictions.loc["g000", "p_alone"] < 0.001
    assert predictions.loc["g001", "predicted"] == "mid/late"
    np.testing.assert_allclose(predictions.filter(like="p_").sum(axis=1), 1)


def test_accuracy_and_confusion_count_the_table(load):
    data = load(table(classes=list("abcdefgh"), n_labeled=80))
    known = predict(data).dropna(subset="label")
    assert 0.3 < data.uns["prediction"]["accuracy"] == (known["label"] == known["predicted"]).mean()
    expected = ((known["label"] == "b") & (known["predicted"] == "c")).sum()
    assert data.uns["prediction"]["confusion"][1, 2] == expected


def test_the_files_order_changes_no_prediction_or_split(load):
    frame = table()
    shuffled = frame.sample(frac=1, random_state=0).iloc[:, [0, 1, *range(13, 1, -1)]]
    pd.testing.assert_frame_equal(predict(load(shuffled)).sort_index(), predict(load(frame)))
    design = {"n_train": 30, "n_test": 30, "repeats": 2, "seed": 0, "n_unlabeled": 9}
    first, second = (split_genes(load(rows), [0.5], [], **design) for rows in (frame, shuffled))
    assert first["gene"].tolist() == second["gene"].tolist()


def test_two_labeled_genes_are_enough(load):
    data = load(table(classes=("a", "b"), n_labeled=2, n_noise=5))
    assert predict(data)["call"][:2].tolist() == ["none", "none"]
    assert any("fewer than 5" in warning for warning in data.uns["warnings"])


def test_too_many_classes_are_refused(load):
    with pytest.raises(sfl.InputError, match=r"data.csv: .*past the limit"):
        load(table(classes=[f"c{number}" for number in range(70)], n_labeled=70))


def test_very_many_times_are_averaged_with_a_warning(load):
    values = np.random.default_rng(0).normal(size=(6, 1200)).round(2)
    frame = pd.DataFrame(values, columns=[f"{time}min" for time in range(1200)])
    data = load(pd.concat([table(("a", "b"), 6, 0)[["gene", "label"]], frame], axis=1))
    times = data.var["time"].to_numpy()
    assert (len(set(times)), times[0], times[-1]) == (200, 0, 1199)
    assert np.abs(times - np.arange(1200)).max() <= 3.5
    assert any("averaged into 200 times" in warning for warning in data.uns["warnings"])


def test_over_a_hundred_courses_are_taken(load):
    names = [
        f"{first}{second}x_{time}h"
        for first in "abcdefghijk"
        for second in "abcdefghij"
        for time in range(10)
    ]
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(6, 1100)).round(2), columns=names)
    data = load(pd.concat([table(("a", "b"), 6, 0)[["gene", "label"]], frame], axis=1))
    assert data.var.groupby("course", observed=True)["time"].nunique().tolist() == [3] * 110
