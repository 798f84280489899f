"""Patterns, their names, and their way into `classify`."""

import shlex

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sklearn.metrics import adjusted_rand_score
from support import read_text_table

import sfl
from sfl._cli import main

TIMES = np.repeat([0, 2, 4, 8, 16, 24], 2)
GENES = np.array([f"g{number:03d}" for number in range(700)])
# In order of time, with what each is to be called. The last is the same in both courses.
SHAPES = {
    "peaks at 2 h in treated": [0, 3, 1, 0, 0, 0],
    "falls by 4 h in treated": [0, -0.5, -2, -2, -2, -2],
    "rises by 16 h": [0, 0, 0, 0.3, 1.5, 2],
}
EARLY, DOWN, LATE = (GENES[start : start + 60] for start in (0, 60, 120))
SETS = {
    "GO:0000001": ("alarm", EARLY[:30]),
    "GO:0000002": ("alarm, again", EARLY[:28]),
    "GO:0000003": ("repair", EARLY[35:55]),
    "Unknown": ("", LATE[:30]),
    **{f"random{start}": ("", GENES[start : start + 30]) for start in range(190, 670, 30)},
}


def table(strength=1, seed=0):
    """Logs of very different abundance, with gaps."""
    rng = np.random.default_rng(seed)
    treated = np.repeat(np.repeat(list(SHAPES.values()), 2, axis=1), 60, axis=0)
    values = rng.uniform(5, 14, (700, 1)) + rng.normal(0, 0.2, (700, 24))
    changes = np.c_[treated * (np.arange(180) >= 120)[:, None], treated]
    values[:180] += strength * rng.lognormal(0, 0.2, (180, 1)) * changes
    values[rng.uniform(size=values.shape) < 0.02] = np.nan
    names = [
        f"{course}_{t}h_rep{n % 2 + 1}"
        for course in ("mock", "treated")
        for n, t in enumerate(TIMES)
    ]
    return pd.DataFrame(values, GENES, names)


@pytest.fixture(scope="module")
def result():
    return sfl.scan(table())


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("patterns")
    table().to_csv(folder / "data.csv")
    lines = ["\t".join([name, text, *genes]) for name, (text, genes) in SETS.items()]
    (folder / "sets.gmt").write_text("\n".join(lines))
    return folder


def test_the_made_up_patterns_are_found_in_order_and_described(result):
    patterns = result.uns["patterns"]
    assert patterns["name"].tolist() == list(SHAPES)
    assert_allclose(patterns["log2_change"], [3, -2, 2], atol=0.25)
    assert patterns["peak_time"][[0, 2]].tolist() == [2, 24]
    assert result.obs["pattern"][:180].tolist() == np.repeat(["P1", "P2", "P3"], 60).tolist()
    assert result.obs["membership"][:180].min() > 0.85
    assert set(patterns["clearest"][1].split(", ")) < set(DOWN)


def test_genes_that_do_not_change_or_fit_poorly_have_no_pattern():
    odd = table()
    odd.iloc[200] += np.tile(np.repeat([0, 0, 2, -2, 0, 0], 2), 2) * np.repeat([1, 0], 12)
    obs = sfl.scan(odd).obs
    assert obs["q_time"].iloc[200] < 1e-4
    assert obs["membership"].iloc[200] < 0.5
    assert obs["pattern"][(obs["q_time"] > 0.05) | (obs["membership"] < 0.5)].isna().all()


def test_noise_has_no_pattern():
    noise = sfl.scan(table(strength=0), {name: genes for name, (_, genes) in SETS.items()})
    assert noise.uns["patterns"].empty
    assert noise.obs["pattern"].isna().all()


def test_more_patterns_on_request_are_not_bands_of_abundance():
    obs = sfl.scan(table(), patterns=9).obs.dropna(subset="pattern")
    assert obs["pattern"].nunique() == 9
    bands = pd.qcut(obs["abundance"], 3, labels=False)
    assert adjusted_rand_score(obs["pattern"], bands) < 0.05
    assert "asks for 40" in sfl.scan(table(), patterns=40).uns["warnings"][-1]


def test_neither_the_seed_nor_the_order_of_genes_decides_a_pattern(result):
    again = sfl.scan(table()[::-1], seed=7)
    assert again.obs["pattern"][GENES].equals(result.obs["pattern"])


def test_sets_name_their_pattern_without_repeats(folder):
    named = sfl.scan(table(), folder / "sets.gmt")
    first, *others = named.uns["patterns"]["name"]
    assert first in ("alarm; repair", "alarm, again; repair")
    assert others == ["falls by 4 h in treated", "Unknown"]
    under = named.uns["sets"].set_index("set")["pattern"].dropna().to_dict()
    assert under == {"GO:0000001": "P1", "GO:0000002": "P1", "GO:0000003": "P1", "Unknown": "P3"}


def test_patterns_and_described_sets_go_into_classify(folder, monkeypatch, capsys):
    monkeypatch.chdir(folder)
    assert main(["scan", "data.csv", "--sets", "sets.gmt", "-o", "out"]) == 0
    (command,) = [line for line in capsys.readouterr().err.splitlines() if "sfl classify" in line]
    assert main([*shlex.split(command)[1:], "--no-compare"]) == 0
    classes = read_text_table("classified/classes.tsv").set_index("class")["description"]
    assert classes.to_dict() == {name: SETS[name][0] for name in classes.index}
    assert "Unknown" in classes.index
    assert "alarm" in capsys.readouterr().err
    assert set(read_text_table("classified/candidates.tsv")["description"]) == set(classes)
    assert ">alarm" in (folder / "classified/report.html").read_text()

    again = sfl.classify("data.csv", "out/patterns.gmt").uns["classes"]
    assert again["class"].tolist() == ["P1", "P2", "P3"]
    assert again["description"].tolist() == read_text_table("out/patterns.tsv")["name"].tolist()


def test_inspect_shows_how_a_collection_matches(folder, capsys):
    words = ["inspect", str(folder / "data.csv"), "--sets", str(folder / "sets.gmt")]
    assert main([*words, "--min-size", "25"]) == 0
    shown = capsys.readouterr().out
    assert "Sets: 20, which hold 560 of the 700 usable genes" in shown
    assert "1 would not: it has under 25 measured genes" in shown


@pytest.mark.parametrize(
    ("curve", "words"),
    [
        ([0, 2, 1, 0, 0, 1.5], "peaks at time 1"),  # It comes round again.
        ([0, 1.5, 0, 0, 2, 2], "rises by time 4"),  # The early pulse is not the rise.
        ([0, -0.5, -1.5, -2, -2, -2], "falls by time 2"),
    ],
)
def test_a_curve_is_described_by_its_largest_move(curve, words):
    noise = np.random.default_rng(0).normal(0, 0.05, (200, 18))
    values = 8 + noise + np.outer(np.arange(200) < 40, np.tile(curve, 3))
    table = pd.DataFrame(values).rename(index="g{}".format, columns="s{}".format)
    result = sfl.scan(table, times=[0, 1, 2, 3, 4, 5] * 3, patterns=1)
    assert result.uns["patterns"]["description"].tolist() == [words]


def test_two_faint_patterns_are_not_split_along_their_noise():
    times = np.arange(200)
    slopes = np.repeat([2, -2, 0], [60, 60, 280])[:, None]
    values = slopes * times / 300 + np.random.default_rng(0).normal(size=(400, 200))
    table = pd.DataFrame(values).rename(index="g{}".format, columns="{}h".format)
    assert len(sfl.scan(table).uns["patterns"]) == 2
