import io
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sfl
from sfl._cli import main
from sfl._cli.parser import build_parser
from sfl._datasets import example


@pytest.fixture(scope="module")
def texts():
    return example.files()


def frame(text):
    return pd.read_csv(io.StringIO(text), sep="\t", comment="#", index_col=0)


def test_the_counts_are_overdispersed_and_span_a_wide_range(texts):
    counts, symbols = frame(texts["counts.tsv"]), frame(texts["symbols.tsv"])["symbol"]
    flat = counts[symbols.str.startswith("Flat")]
    flat = flat.loc[:, frame(texts["samples.tsv"])["donor"] == "D1"]
    scaled = flat / (flat.sum() / flat.sum().mean())
    means, variances = scaled.mean(axis=1), scaled.var(axis=1)
    assert means.quantile(0.99) > 1000 * means.quantile(0.01)
    dispersions = (variances - means) / means**2
    assert 0.03 < dispersions[means > 1000].median() < 0.06
    assert dispersions[means < 10].median() > 0.1


def test_a_genes_symbol_tells_its_pattern(texts):
    counts, samples = frame(texts["counts.tsv"]), frame(texts["samples.tsv"])
    patterns = frame(texts["symbols.tsv"])["symbol"].str.rstrip("0123456789")
    means = np.log2(counts + 1).groupby(patterns).mean()
    changes = (means - means.loc["Flat"]).T.groupby([samples["course"], samples["time"]]).mean()
    assert changes["Early"].idxmax() == ("treated", "2h")
    assert changes["Late"].idxmax() == ("treated", "24h")
    assert changes["Down"]["treated", "24h"] < changes["Down"]["control", "24h"] - 1
    assert changes["Daily"]["control"].idxmax() == "8h"


def test_a_scan_finds_its_changes_its_differences_and_its_donors(tmp_path):
    folder = tmp_path / "example"
    assert main(["example", str(folder)]) == 0
    assert (folder / ".gitignore").read_text() == "*\n"
    tables = {"samples": folder / "samples.tsv", "annotation": folder / "symbols.tsv"}
    result = sfl.scan(folder / "counts.tsv", **tables)
    patterns = result.obs["symbol"].str.rstrip("0123456789")
    found = (result.obs[["q_time", "q_difference"]] <= 0.05).groupby(patterns).mean()
    assert (found.loc[["Early", "Late", "Down"]] > 0.5).all(axis=None)
    assert found.loc["Daily", "q_time"] > 0.5 > 0.1 > found.loc["Daily", "q_difference"]
    assert found.loc["Flat"].max() < 0.02
    assert set(result.var["block"]) == {"D1", "D2", "D3"}


def test_only_the_sets_that_say_so_follow_a_pattern(texts):
    for line in texts["sets.gmt"].splitlines():
        name, _, *symbols = line.split("\t")
        commonest = pd.Series(symbols).str.rstrip("0123456789").mode()[0].lower()
        assert commonest == name.partition("_")[0].replace("random", "flat")


def test_the_printed_command_finds_its_files_in_an_awkward_folder(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    folder = "-Zoë's $HOME"
    assert main(["example", f"./{folder}"]) == 0
    classify, _ = map(shlex.split, capsys.readouterr().out.splitlines())
    arguments = build_parser().parse_args(classify[1:])
    assert arguments.output == Path(folder, "classify")
    # The tutorial's test runs the commands in full.
    assert main(["inspect", *classify[2:-2]]) == 0
    assert "early" in capsys.readouterr().out


def test_it_can_be_repeated_but_overwrites_nothing(tmp_path, capsys, texts):
    assert main(["example", str(tmp_path)]) == main(["example", str(tmp_path)]) == 0
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == texts
    (tmp_path / "counts.tsv").unlink()
    (tmp_path / "sets.gmt").write_text("mine")
    assert main(["example", str(tmp_path)]) == 2
    assert "sets.gmt exists already" in capsys.readouterr().err
    assert (tmp_path / "sets.gmt").read_text() == "mine"
    assert not (tmp_path / "counts.tsv").exists()


def test_a_file_in_place_of_the_folder_is_named(write, capsys):
    assert main(["example", str(write("mine"))]) == 2
    assert "cannot be written" in capsys.readouterr().err


def test_only_the_examples_counts_are_known_as_synthetic(write, tmp_path, texts):
    assert example.is_example(write(texts["counts.tsv"], "renamed.tsv"))
    others = [write(texts["counts.tsv"].partition("\n")[2]), tmp_path, "GSE1", pd.DataFrame(), None]
    assert not any(map(example.is_example, others))
