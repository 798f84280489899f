import csv
import json
import subprocess
import sys

import numpy as np
import openpyxl
import pandas as pd
import pytest
from support import read_text_table, run

import sfl
from sfl._datasets import demo
from sfl._files.atomic import atomic_path, write_text
from sfl._storing.curves import read_curves, write_curves
from sfl._storing.tables import write_table


@pytest.mark.parametrize("fault", [OSError(28, "No space left on device"), KeyboardInterrupt()])
def test_a_failed_write_leaves_the_earlier_file_whole(tmp_path, fault):
    def write_half():
        with atomic_path(tmp_path / "out.tsv") as scratch:
            scratch.write_text("ha")
            raise fault

    write_text(tmp_path / "out.tsv", "earlier")
    with pytest.raises((sfl.InputError, KeyboardInterrupt)):
        write_half()
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]


def test_a_killed_write_leaves_the_earlier_file_and_is_swept_up(tmp_path):
    code = (
        "import os; from sfl._files.atomic import atomic_path\n"
        "with atomic_path('out') as scratch: scratch.write_text('ha'); os._exit(9)"
    )
    write_text(tmp_path / "out", "earlier")
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path)
    assert sorted(file.read_text() for file in tmp_path.iterdir()) == ["earlier", "ha"]
    write_text(tmp_path / "out", "later")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["later"]


def test_text_cannot_become_a_formula(tmp_path):
    risky, harmless = ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =A1"], ["-", "-1", "a=b", "NA", "a\tb"]
    names = risky + harmless
    write_table(pd.DataFrame({"=a": names, "b": pd.Categorical(names), "c": -0.5}), tmp_path / "t")
    written = read_text_table(tmp_path / "t")
    assert written["'=a"].tolist() == written["b"].tolist() == [f"'{n}" for n in risky] + harmless
    assert set(written["c"]) == {"-0.5"}


@pytest.mark.parametrize("name", ["t.tsv", "t.CSV", "t.csv.gz", "t.xlsx"])
def test_a_table_is_what_its_name_says(tmp_path, name):
    texts = ["0012", "1-Mar", 'a,"b"\tc', "#N/A", "Zoë"]
    table = pd.DataFrame({"gene": texts, "x": [np.nan, -0.0, 1e-20, 1 / 3, 5], "n": 7})
    write_table(table, path := tmp_path / name)
    options = {"dtype": {"gene": str}, "keep_default_na": False, "na_values": [""]}
    if name.endswith("xlsx"):
        found = pd.read_excel(path, **options)
    else:
        found = pd.read_csv(path, sep="\t" if name.endswith("tsv") else ",", **options)
    pd.testing.assert_frame_equal(found, table, rtol=1e-9, atol=0)
    assert not np.signbit(found["x"][1])


def test_any_text_comes_back(tmp_path):
    rng = np.random.default_rng(0)
    texts = ["a" + "".join(rng.choice(list('b,\t"\n\r %\\é'), 4)) for _ in range(300)]
    table = pd.DataFrame({"text": texts, texts[0]: pd.Categorical(texts)})
    write_table(table, tmp_path / "t.tsv")
    with (tmp_path / "t.tsv").open(encoding="utf-8", newline="") as file:
        assert list(csv.reader(file, "excel-tab")) == [list(table), *table.to_numpy().tolist()]


def test_a_workbook_holds_no_formula(tmp_path):
    write_table(pd.DataFrame({"=a": ["=1+1", "b\x01"]}), tmp_path / "t.xlsx")
    cells = openpyxl.load_workbook(tmp_path / "t.xlsx").active["A"]
    assert [cell.value for cell in cells] == ["=a", "=1+1", "b\ufffd"]
    assert {cell.data_type for cell in cells} == {"s"}


def test_a_full_disk_is_one_line_wherever_the_h5ad_meets_it(tmp_path):
    code = """
import resource, sfl
from sfl._datasets import demo
from sfl._storing.curves import write_curves
data = demo.generate(0)[:100].copy()
write_curves(data, "curves.h5ad")
for limit in range(0, 60_000, 4000):
    resource.setrlimit(resource.RLIMIT_FSIZE, (limit, resource.RLIM_INFINITY))
    try:
        write_curves(data[:99].copy(), "curves.h5ad")
    except sfl.InputError as error:
        print(error)
"""
    lines = run([sys.executable, "-c", code], tmp_path).splitlines()
    assert [line.partition(" (")[0] for line in lines] == ["curves.h5ad: cannot be written"] * 15
    assert [read_curves(path).n_obs for path in tmp_path.iterdir()] == [100]


def test_pandas_own_text_type_is_written(tmp_path):
    data = demo.generate(0)[:3].copy()
    data.obs["note"] = pd.array(["a", "b", ""], dtype="string")
    data.uns["table"] = pd.DataFrame({"gene": pd.array([], dtype="string")})
    write_curves(data, tmp_path / "curves.h5ad")
    found = read_curves(tmp_path / "curves.h5ad")
    assert (found.obs["note"].tolist(), list(found.uns["table"])) == (["a", "b", ""], ["gene"])


def test_a_damaged_h5ad_is_named(tmp_path):
    path = tmp_path / "curves.h5ad"
    write_curves(demo.generate(0), path)
    assert read_curves(path).obs["label"].cat.categories[0] == "M/G1"
    path.write_bytes(path.read_bytes()[:9000])
    with pytest.raises(sfl.InputError, match=r"curves\.h5ad: this h5ad file is damaged"):
        read_curves(path)


@pytest.fixture
def saved(waves, tmp_path):
    times, curves, codes = waves
    classifier = sfl.AdaptiveSFLDA(times).fit(curves, np.array(["G1", "M/G1", "S"])[codes])
    sfl.Model(classifier, {"log": True}, "min").save(tmp_path / "model")
    return tmp_path / "model", classifier, curves


def test_a_model_comes_back_whole(saved):
    path, classifier, curves = saved
    model = sfl.Model.load(path)
    assert (model.preparation, model.time_unit) == ({"log": True}, "min")
    assert model.classifier.predict(curves).tolist() == classifier.predict(curves).tolist()
    for found, expected in zip(
        model.classifier.assess(curves), classifier.assess(curves), strict=True
    ):
        np.testing.assert_array_equal(found, expected)


def test_a_model_that_could_not_be_applied_is_refused(saved):
    _, classifier, curves = saved
    clashing = sfl.AdaptiveSFLDA().fit(curves, ["none", "some"] * 45)
    for arguments in [(sfl.FLDA(),), (clashing,), (classifier, {}, "moons")]:
        with pytest.raises(sfl.InputError):
            sfl.Model(*arguments)
    assert sfl.Model(classifier, time_unit="hours").time_unit == "h"


def test_a_damaged_model_is_named_and_never_misread(saved):
    path, classifier, curves = saved
    whole, messages = path.read_bytes(), []
    for place in np.random.default_rng(0).integers(len(whole), size=40):
        for damaged in (whole[:place], whole[:place] + b"\xa5" + whole[place + 1 :]):
            path.write_bytes(damaged)
            try:
                found = sfl.Model.load(path).classifier.predict_proba(curves)
            except sfl.InputError as error:
                messages.append(str(error))
            else:
                np.testing.assert_array_equal(found, classifier.predict_proba(curves))
    assert len(messages) > 40
    assert all("model file is damaged" in message for message in messages)


@pytest.mark.parametrize(
    ("header", "message"), [(json.dumps({"format": 99}), "newer sfl"), ({"format": 1}, "damaged")]
)
def test_newer_and_pickled_models_are_refused(tmp_path, header, message):
    np.savez(tmp_path / "model.npz", header=header)
    with pytest.raises(sfl.InputError, match=message):
        sfl.Model.load(tmp_path / "model.npz")
