import shutil
import sys

import anndata
import numpy as np
import pandas as pd
import pytest
from support import SFL, read_text_table, run, table

import sfl
from sfl._cli import main
from sfl._files.folder import MANIFEST
from sfl._storing.file_names import RELEASED_FILES

pytestmark = pytest.mark.xdist_group("commands")


@pytest.fixture(scope="module")
def classified(tmp_path_factory):
    folder = tmp_path_factory.mktemp("classify")
    frame = table()
    frame.loc[[0, 1, 2], "gene"] = ["NA", "0012", "=1+1"]
    frame.iloc[5, 4] = frame.iloc[119, 2:] = np.nan
    frame.iloc[118, 2:] = 7
    frame.to_csv(folder / "data.csv", index=False)
    assert main(["classify", str(folder / "data.csv"), "-o", str(folder / "out")]) == 0
    return folder / "out", frame


def predict(classified, frame, folder, *flags):
    frame.to_csv(folder / "new.csv", index=False)
    words = [classified[0], folder / "new.csv", "-o", folder / "new.tsv", *flags]
    return main(["predict", *map(str, words)])


def test_classify_accounts_for_every_gene(classified):
    out, _ = classified
    predictions = read_text_table(out / "predictions.tsv")
    assert list(predictions)[:8] == [
        *("gene", "label", "predicted", "call", "confidence"),
        *("p_early", "p_late", "p_mid/late"),
    ]
    assert predictions["gene"][:3].tolist() == ["NA", "0012", "'=1+1"]
    assert len(predictions) == 118
    assert read_text_table(out / "dropped.tsv")["gene"].tolist() == ["g118", "g119"]
    assert (predictions["call"] == predictions["label"])[:60].mean() > 0.8
    assert (predictions["call"][60:] == "none").mean() > 0.8
    data = anndata.read_h5ad(out / "curves.h5ad")
    assert data.obs["call"].tolist() == predictions["call"].tolist()
    assert data.obsm["coefficients"].shape[0] == 118


def test_python_gives_the_commands_predictions(classified):
    out, _ = classified
    result, stored = sfl.classify(out.parent / "data.csv"), anndata.read_h5ad(out / "curves.h5ad")
    np.testing.assert_array_equal(result.obsm["scores"], stored.obsm["scores"])
    assert result.obs["call"].tolist() == stored.obs["call"].tolist()


def test_the_gene_sets_are_the_calls(classified):
    out, _ = classified
    calls = anndata.read_h5ad(out / "curves.h5ad").obs["call"]
    lines = [line.split("\t") for line in (out / "calls.gmt").read_text().splitlines()]
    called = {gene: name for name, _, *genes in lines for gene in genes}
    assert called == calls[calls != "none"].to_dict()
    assert (out / "background.txt").read_text().splitlines() == sorted(calls.index)


def test_a_second_run_in_a_released_folder_leaves_only_its_own(classified, tmp_path, capsys):
    out = shutil.copytree(classified[0], tmp_path / "out")
    for name in {path.name for path in out.iterdir() if path.is_file()} - set(RELEASED_FILES):
        (out / name).unlink()
    (out / "notes.txt").write_text("mine")
    table(classes=["a"], n_labeled=4).to_csv(tmp_path / "one.csv", index=False)
    assert main(["classify", str(tmp_path / "one.csv"), "-o", str(out)]) == 0
    listed = [line[66:] for line in (out / MANIFEST).read_text().splitlines()]
    assert {path.name for path in out.iterdir()} == {*listed, MANIFEST, "notes.txt"}
    said = capsys.readouterr().err
    for words in ("4 labeled in 1 class.", "look like logs", "held-out recall", "report.html"):
        assert words in said
    for warning in anndata.read_h5ad(out / "curves.h5ad").uns["warnings"]:
        assert said.count(warning) == 1


def test_neither_command_removes_the_results_of_the_other(classified, tmp_path, capsys):
    def contents(folder):
        return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}

    shutil.copytree(classified[0], tmp_path / "classified")
    data = str(classified[0].parent / "data.csv")
    assert main(["scan", data, "-o", str(tmp_path / "scanned")]) == 0
    before = contents(tmp_path)
    for command, folder in [("scan", "classified"), ("classify", "scanned")]:
        assert main([command, data, "-o", str(tmp_path / folder)]) != 0
        assert f"{folder} holds the results of another sfl command" in capsys.readouterr().err
    assert contents(tmp_path) == before


def test_with_many_classes_the_comparison_is_left_out(tmp_path, monkeypatch):
    monkeypatch.setattr("sfl._pipeline.study._MOST_COMPARED", 2)
    monkeypatch.chdir(tmp_path)
    table().to_csv("data.csv", index=False)
    assert main(["classify", "data.csv", "-o", "out"]) == 0
    assert not list(tmp_path.rglob("scores.tsv"))
    assert "with over 2 classes" in (tmp_path / "out/report.html").read_text()


def test_predict_warns_of_a_course_with_the_opposite_sign(classified, tmp_path, capsys):
    frame = classified[1].copy()
    frame.iloc[:, 2:] *= -1
    assert predict(classified, frame, tmp_path) == 0
    said = capsys.readouterr().err
    assert "of 60 labeled genes" in said
    assert "near or below chance" in said


def test_predict_repeats_the_model_and_lists_unusable_genes(classified, tmp_path):
    assert predict(classified, classified[1], tmp_path) == 0
    again, first = map(read_text_table, (tmp_path / "new.tsv", classified[0] / "predictions.tsv"))
    pd.testing.assert_frame_equal(again[60:118], first[60:])
    assert again.loc[119, ["gene", "predicted", "call"]].tolist() == ["g119", "", "none"]
    assert again.loc[119, "reason"] == "left out: no values"


def test_predict_on_another_grid_in_another_unit(classified, tmp_path):
    hours = np.array([1, 6, 9, 15, 22, 27, 35, 42])
    waves = np.cos(2 * np.pi * (hours / 24 - np.arange(3)[:, None] / 3))
    frame = pd.DataFrame(waves, columns=[f"{60 * hour} min" for hour in hours])
    frame.insert(0, "gene", list("abc"))
    assert predict(classified, frame, tmp_path) == 0
    found = read_text_table(tmp_path / "new.tsv")["predicted"].tolist()
    assert found == ["early", "mid/late", "late"]


def test_predict_refuses_to_extrapolate(classified, tmp_path, capsys):
    assert predict(classified, classified[1].rename(columns={"44h": "50h"}), tmp_path) == 2
    message = capsys.readouterr().err
    assert all(part in message for part in ("new.csv", "44", "50"))
    assert not (tmp_path / "new.tsv").exists()

    assert "a sample sheet that lists only the others" in message
    rows = "".join(f"{hour}h,{hour}h\n" for hour in range(0, 44, 4))
    (tmp_path / "sheet.csv").write_text(f"sample,time\n{rows}")
    late = classified[1].rename(columns={"44h": "50h"})
    assert predict(classified, late, tmp_path, "--samples", tmp_path / "sheet.csv") == 0


def test_inspect(tmp_path, capsys):
    path = tmp_path / "small.csv"
    path.write_text("gene,label,2h,0h,2h\na,up,1,0.5,\nb,,3,2,1\n")
    assert main(["inspect", str(path), "--table"]) == 0
    assert (
        capsys.readouterr().out == "gene\tlabel\t0\t2\t2\na\tup\t0.5\t1.0\t\nb\t\t2.0\t3.0\t1.0\n"
    )
    assert main(["inspect", str(path)]) == 0
    assert "Samples: 3, at 2 times (h)" in capsys.readouterr().out


def test_inspect_prints_any_name_in_an_ascii_locale(tmp_path):
    (tmp_path / "small.csv").write_text("gene,0,2\nZoë,1,2\n", encoding="utf-8")
    assert "Zoë" in run([*SFL, "inspect", "small.csv"], tmp_path, PYTHONIOENCODING="ascii")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("classify nowhere.csv -o out", "nowhere.csv"),
        ("classify predictions.tsv -o out --folds 1", "`folds` is 1"),
        ("classify predictions.tsv -o config.yaml", "cannot be written"),
        ("classify predictions.tsv -o .", "would be overwritten"),
        ("predict config.yaml predictions.tsv -o out", "no sfl model"),
        ("init", "exists already"),
    ],
)
def test_faults_exit_with_a_message_and_lose_nothing(tmp_path, monkeypatch, capsys, words, message):
    monkeypatch.chdir(tmp_path)
    table().to_csv("predictions.tsv", sep="\t", index=False)
    (tmp_path / "config.yaml").write_text("seed: 3")
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    assert main(words.split()) == 2
    assert message in capsys.readouterr().err
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


@pytest.mark.parametrize(
    ("flag", "answer"), [("--version", sfl.__version__), ("--help", "classify")]
)
def test_help_imports_nothing_heavy(tmp_path, flag, answer):
    output = run([sys.executable, "-X", "importtime", *SFL[1:], flag], tmp_path)
    assert answer in output
    assert "numpy" not in output
