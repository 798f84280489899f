"""A scan, on a made-up genome whose sets are known to follow a pattern or not."""

import shlex

import numpy as np
import pandas as pd
import pytest
from support import read_text_table

import sfl
from sfl._cli import main
from sfl._numerics.scan import evaluate
from sfl._scan import candidates as scan_candidates

TIMES = np.arange(0, 24, 3)
PEAKS = {"dawn": 0, "noon": 6, "dusk": 15}


@pytest.fixture(scope="module")
def genome():
    """Counts in which 80 genes peak at each of three times; and sets of those and of others."""
    rng = np.random.default_rng(0)
    genes = np.array([f"g{number}" for number in range(1500)])
    means = rng.lognormal(5, 1.2, (1500, 1)) * np.ones(len(TIMES))
    sets = {}
    for number, (name, peak) in enumerate(PEAKS.items()):
        own = np.arange(80) + 80 * number
        means[own] *= 2 ** np.cos((TIMES - peak) * np.pi / 12)
        sets |= {f"{name}, {n}": list(rng.choice(genes[own], n, False)) for n in (15, 40)}
    by_abundance = genes[240 + np.argsort(-means[240:, 0])]
    for number in range(30):
        sets[f"random{number}"] = list(rng.choice(genes[240:], 60, False))
        sets[f"abundant{number}"] = list(rng.choice(by_abundance[:150], 25, False))
    sets |= {"tiny": list(genes[:4]), "huge": list(genes[:700])}
    counts = rng.poisson(means * rng.lognormal(0, 0.15, means.shape))
    return pd.DataFrame(counts, genes, [f"{time}h" for time in TIMES]), sets


@pytest.fixture(scope="module")
def result(genome):
    return sfl.scan(*genome)


def test_the_sets_with_a_pattern_are_found_and_grouped_and_no_other(result):
    sets = result.uns["sets"]
    assert sets["found"].tolist() == [True] * 6 + [False] * 60
    assert (sets["group"][6:] == "").all()
    for row in sets[:6].itertuples():
        name, _, size = row.set.partition(", ")
        assert (row.group, row.peak_time, row.genes) == (f"{name}, 40", PEAKS[name], int(size))
        assert row.amplitude == pytest.approx(1, abs=0.15)
        assert row.enrichment > 10
    assert (result.uns["scan"]["n_too_small"], result.uns["scan"]["n_too_large"]) == (1, 1)


def test_candidates_are_the_hidden_members_and_nearly_those_of_classify(result, genome):
    counts, sets = genome
    candidates = result.uns["candidates"].query("set == 'noon, 40'")
    assert candidates["rank"].tolist() == list(range(1, 51))
    assert not set(candidates["gene"]) & set(sets["noon, 40"])
    assert candidates["gene"][:40].isin(counts.index[80:160]).mean() > 0.9
    assert set(candidates["resembles"].iloc[0].split(", ")) < set(sets["noon, 40"])
    candidates = sfl.scan(counts, {"noon": sets["noon, 40"]}).uns["candidates"]
    alone = sfl.classify(counts, dict.fromkeys(sets["noon, 40"], "noon"))
    best = alone.obs.query("label.isna()")["score"].nlargest(50).index
    assert candidates["row"].isin(best).mean() > 0.9  # It draws a dense class more finely.


def test_the_mean_curve_is_that_of_the_members(result, genome):
    members = result[genome[1][result.uns["sets"]["set"][0]]]
    expected = (members.X - members.X.mean(axis=1, keepdims=True)).mean(axis=0)
    np.testing.assert_allclose(result.uns["set_curves"]["means"][0], expected)
    assert set(result.obs_names[result.obsm["members"][:, 0].nonzero()[0]]) == set(
        members.obs_names
    )


def test_the_order_of_genes_and_sets_changes_nothing(result, genome):
    counts, sets = genome
    again = sfl.scan(counts[::-1], dict(reversed(sets.items())))
    for table in ("sets", "candidates"):
        pd.testing.assert_frame_equal(again.uns[table], result.uns[table])


def test_batches_change_only_the_rounding(result, genome, monkeypatch):
    monkeypatch.setattr(evaluate, "_BATCH", 25)
    monkeypatch.setattr(scan_candidates, "_SCORES_AT_ONCE", 6000)
    again = sfl.scan(*genome)
    pd.testing.assert_frame_equal(again.uns["sets"], result.uns["sets"], atol=5e-3)
    scores = [each.uns["candidates"]["score"] for each in (again, result)]
    np.testing.assert_allclose(*scores, atol=1e-3)


def test_genes_that_no_set_names_do_not_make_sets_look_good():
    rng = np.random.default_rng(0)
    ratios = pd.DataFrame(rng.normal(0, 0.3, (2000, 8)), columns=[f"{time}h" for time in TIMES])
    ratios = ratios.rename(index="g{}".format)
    ratios[:600] += TIMES / 12  # Only the studied genes respond at all.
    sets = {f"s{n}": list(rng.choice(ratios.index[:600], 30, False)) for n in range(60)}
    assert not sfl.scan(ratios, sets).uns["sets"]["found"].any()
    few = {name: sets[name] for name in ("s0", "s1")}
    assert sfl.scan(ratios, few).uns["scan"]["controls"] == "all"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"min_size": 800, "max_size": 900}, "none has from 800 to 900 .* from 4 to 700"),
        ({"min_size": 50, "max_size": 20}, "No set can have"),
        ({"top": 0}, "`top` is 0"),
        ({"classes": "a"}, "unknown setting `classes`"),
    ],
)
def test_bad_options_are_named(genome, options, message):
    with pytest.raises(sfl.InputError, match=message):
        sfl.scan(*genome, **options)


def test_the_command_agrees_and_its_next_step_runs(result, genome, tmp_path, monkeypatch, capsys):
    counts, sets = genome
    monkeypatch.chdir(tmp_path)
    counts.to_csv("my counts.csv")
    lines = ["\t".join([name, "", *genes]) for name, genes in sets.items()]
    (tmp_path / "sets.gmt").write_text("\n".join(lines))
    assert main(["scan", "my counts.csv", "--sets", "sets.gmt", "--top", "5", "-o", "out"]) == 0
    table = pd.read_csv("out/sets.tsv", sep="\t")
    columns = ["set", "genes", "auc", "enrichment", "q", "found", "peak_time"]
    pd.testing.assert_frame_equal(table[columns], result.uns["sets"][columns], check_dtype=False)
    assert len(read_text_table("out/candidates.tsv")) == 30

    (command,) = [line for line in capsys.readouterr().err.splitlines() if "sfl classify" in line]
    assert main([*shlex.split(command)[1:], "--no-compare"]) == 0
    assert read_text_table("classified/classes.tsv")["known"].tolist() == ["40"] * 3
