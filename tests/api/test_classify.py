"""sfl.classify and sfl.predict."""

import anndata
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import sfl
from sfl._storing.curves import write_curves

pytestmark = pytest.mark.xdist_group("api")
TRUTH = pd.Series(["up"] * 40 + ["down"] * 40, [f"g{number}" for number in range(80)])
KNOWN = TRUTH[::2]
HIDDEN = TRUTH[1::2]


def experiment(seed=0):
    """Counts of uneven depth in two courses, with 40 rising and 40 falling genes among 400."""
    rng = np.random.default_rng(seed)
    times = np.tile([0.0, 2, 4, 8, 12], 2)
    slopes = np.r_[[0.2] * 40, [-0.2] * 40, [0] * 320][:, None]
    means = np.random.default_rng(0).lognormal(5, 1, (400, 1)) * 2 ** (slopes * times)
    counts = rng.poisson(means * rng.lognormal(0, 0.15, means.shape) * rng.uniform(1, 9, 10))
    counts[-1] = 0
    var = pd.DataFrame({"time": times, "course": np.repeat(["wt", "ko"], 5)})
    obs = pd.DataFrame(index=[f"g{number}" for number in range(400)])
    return anndata.AnnData(counts, obs, var.rename(index="library{}".format))


@pytest.fixture(scope="module")
def result():
    return sfl.classify(experiment(), KNOWN)


@pytest.fixture(scope="module")
def model(result):
    return sfl.Model.from_result(result)


def found(data):
    return (data.obs["call"].astype(str)[HIDDEN.index] == HIDDEN).mean()


def test_raw_counts_in_two_courses_need_no_option(result):
    assert found(result) > 0.85
    assert (result.obs["call"][80:] == "none").mean() > 0.97
    assert set(result.var["course"]) == {"wt", "ko"}
    assert result.uns["normalization"]["kind"] == "counts"
    assert result.uns["dropped"].to_numpy().tolist() == [["g399", "constant", ""]]


def test_it_leaves_no_trace_and_takes_data_either_way_up(result, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    data = experiment().T.copy()
    again = sfl.classify(data, KNOWN.to_dict(), seed=np.int64(1998), recall=None)
    assert_allclose(again.obsm["scores"], result.obsm["scores"])
    assert (capfd.readouterr(), list(tmp_path.iterdir())) == (("", ""), [])
    assert_array_equal(data.X, experiment().X.T)
    assert (list(data.obs), list(data.var), dict(data.uns)) == (["time", "course"], [], {})


def test_one_class_in_one_course():
    alone = sfl.classify(experiment(), KNOWN, classes=["up"], course="ko")
    again = sfl.predict(sfl.Model.from_result(alone), experiment(1), course="wt")
    for data in (alone, again):
        assert (data.n_vars, set(data.obs["call"])) == (5, {"up", "none"})
        assert 0.35 < found(data) <= 0.5


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"normalise": "counts"}, "Did you mean `normalize`"),
        ({"normalize": "count"}, "Did you mean `counts`"),
        ({"recall": 80}, "such as 0.8"),
        ({"max_missing": 50}, "from 0 to 1"),
        ({"missing": "fill"}, "drop, keep"),
        ({"labels": None}, "at least two"),
    ],
)
def test_faults(options, message):
    with pytest.raises(sfl.InputError, match=message):
        sfl.classify(experiment(), **{"labels": KNOWN} | options)


def test_a_course_with_one_time_is_named():
    with pytest.raises(sfl.InputError, match=r"two or more times.*ko"):
        sfl.classify(experiment()[:, :6].copy(), KNOWN)


def test_the_model_survives_an_h5ad_and_repeats_its_predictions(result, tmp_path):
    write_curves(result.copy(), tmp_path / "curves.h5ad")
    sfl.Model.from_result(anndata.read_h5ad(tmp_path / "curves.h5ad")).save(tmp_path / "model")
    again = sfl.predict(tmp_path, experiment())
    assert_allclose(again.X, result.X)
    assert_allclose(again.obsm["probabilities"][80:], result.obsm["probabilities"][80:], atol=1e-9)


def test_a_new_experiment_of_other_depths_agrees_with_its_labels(model):
    new = sfl.predict(model, experiment(1), TRUTH)
    assert found(new) > 0.85
    assert "agree with 100% of 80" in new.uns["agreement"]
    assert new.uns["warnings"] == []


def test_a_result_is_a_model_and_its_warnings_suit_a_new_table(result):
    data = experiment(1)
    data.X[:40] = 0
    (warning,) = sfl.predict(result, data, TRUTH).uns["warnings"]
    assert warning.endswith("40 labeled genes. They get no prediction: check their values.")
    with pytest.raises(sfl.InputError, match="holds no model"):
        sfl.predict(data, data)


def test_a_result_fed_back_is_not_logged_again(result):
    assert_array_equal(sfl.classify(result).X, result.X)


def test_a_new_table_may_lack_a_course_but_not_add_one(model):
    data = experiment(1)[:, 5:].copy()
    data.var["course"] = "KO"
    new = sfl.predict(model, data)
    assert (new.obs["predicted"].astype(str)[TRUTH.index] == TRUTH).all()
    assert "lacks the model's 'wt'" in new.uns["warnings"][0]
    data.var["course"] = "heat"
    with pytest.raises(sfl.InputError, match="does not know the course 'heat'"):
        sfl.predict(model, data)


def test_depth_changes_few_classes_in_a_real_table(courses_dir):
    folder = courses_dir / "pombe_stress_rnaseq"
    files = [folder / f"{name}.tsv" for name in ("expression", "labels", "samples")]
    data = sfl.read_timecourse(*files, course="each")[::3].copy()
    before = sfl.classify(data).obs.dropna(subset="label")["predicted"]
    data.X = (data.X * np.random.default_rng(0).uniform(1, 8, data.n_vars)).round()
    assert (sfl.classify(data).obs["predicted"][before.index] != before).mean() <= 0.03
