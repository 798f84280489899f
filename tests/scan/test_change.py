"""What changes and what differs, as users ask it; and that noise is never reported."""

import numpy as np
import pandas as pd
import pytest
from anndata import AnnData
from numpy.testing import assert_allclose
from support import read_text_table

import sfl
from sfl._cli import main
from sfl._scan.reasons import CANNOT_TELL, NOT_WITH_TIME
from sfl._scan.summary import summary_lines

GENES = np.array([f"g{number}" for number in range(800)])
BOTH, TREATED, HIGHER, TOGETHER = (GENES[start : start + 40] for start in (0, 40, 80, 120))
SETS = {"both": BOTH, "treated": TREATED, "together": TOGETHER, "tiny": GENES[:3], "none": ["x"]}
SETS |= {f"random{start}": GENES[start : start + 40] for start in range(160, 760, 40)}


def experiment(times=(0, 2, 4, 8, 12, 24), donors="ABC", courses=("treated", "control"), signal=1):
    """Counts and their sheet. Donors differ much, and the genes of TOGETHER share their noise."""
    rng = np.random.default_rng(0)
    index = pd.MultiIndex.from_product(
        [courses, times, list(donors)], names=["condition", "time", "donor"]
    )
    sheet = index.to_frame(index=False).assign(sample=[f"s{n}x" for n in range(len(index))])
    is_treated, rise = (sheet["condition"] == "treated").to_numpy(), sheet["time"].to_numpy() / 24
    logs = rng.uniform(7, 11, (800, 1)) + rng.normal(0, 0.15, (800, len(sheet)))
    logs += rng.normal(0, 0.5, (800, len(donors)))[:, pd.factorize(sheet["donor"])[0]]
    logs[:120] += signal * np.repeat([2 * rise, -3 * rise * is_treated, 1.0 * is_treated], 40, 0)
    logs[120:160] += rng.normal(0, 1, len(sheet))
    logs[-10:] = 0
    return pd.DataFrame(rng.poisson(2**logs), GENES, sheet["sample"]), sheet


def found(result, column):
    return set(result.obs_names[result.obs[column] <= 0.001]) - set(TOGETHER)


def said(result):
    return " ".join([*summary_lines(result), *result.uns["warnings"]])


@pytest.fixture(scope="module")
def result():
    counts, sheet = experiment()
    return sfl.scan(counts, SETS, sheet, reference="control")


def test_genes_change_and_differ_as_they_were_made_to(result):
    assert found(result, "q_time") == found(result, "q_time_treated") == {*BOTH, *TREATED}
    assert found(result, "q_time_control") == set(BOTH)
    assert found(result, "q_shape") == found(result, "q_shape_treated") == set(TREATED)
    assert found(result, "q_difference") == {*TREATED, *HIGHER}
    assert "q_shape_control" not in result.obs
    sizes = result.obs["log2_change"]
    assert_allclose([sizes[BOTH].median(), sizes[TREATED].median()], [2, -3], atol=0.2)


def test_faint_genes_are_left_out_and_that_is_said(result):
    assert result.obs_names[result.obs["q_time"].isna()].tolist() == GENES[-10:].tolist()
    assert set(result.obs["reason"][-10:]) == {"too faint to test"}
    assert "10 genes with neither 10 reads or more in 2 samples, nor 50 in one" in said(result)


def test_a_set_is_found_only_if_it_follows_time_and_the_others_say_why(result):
    sets = result.uns["sets"].set_index("set")
    assert set(sets.index[sets["found"]]) == {"both", "treated"}
    assert sets.loc["treated", "q_shape"] < 1e-6 < 0.05 < sets.loc["both", "q_shape"]
    assert (sets.index[2], sets.loc["together", "reason"]) == ("together", NOT_WITH_TIME)
    assert sets.loc["together"].filter(regex="peak|trough").isna().all()
    assert (sets["found"] == (sets["reason"] == "")).all()
    assert result.uns["untested_sets"].set_index("set")["reason"].to_dict() == {
        "none": "none of its genes is measured",
        "tiny": "it has under 10 measured genes",
    }


def test_the_command_agrees_and_its_design_repeats_the_blocks(result, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    counts, sheet = experiment()
    counts.to_csv("counts.csv")
    sheet.to_csv("sheet.csv", index=False)
    words = ["scan", "counts.csv", "--reference", "control", "--samples"]
    assert main([*words, "sheet.csv", "-o", "out"]) == 0
    genes = pd.read_csv("out/genes.tsv", sep="\t", index_col=0).select_dtypes("number")
    assert_allclose(
        genes.drop(columns="symbol"), result.obs[genes.columns.drop("symbol")], rtol=1e-8
    )
    assert read_text_table("out/design.tsv")["block"].tolist() == sheet["donor"].tolist()
    assert not (tmp_path / "out/sets.tsv").exists()
    assert main([*words, "out/design.tsv", "-o", "again"]) == 0
    assert (tmp_path / "again/genes.tsv").read_text() == (tmp_path / "out/genes.tsv").read_text()


@pytest.mark.parametrize(
    ("heading", "options", "blocking"),
    [
        ("batch", {}, "'batch' is taken as a block"),
        ("pair", {"block_column": "pair"}, "'pair' is taken as a block"),
        ("replicate", {}, "The replicates act as batches"),
    ],
)
def test_other_blocks_give_what_donors_do(result, heading, options, blocking):
    counts, sheet = experiment()
    shuffled = counts.sample(frac=1, axis=1, random_state=0)
    other = sfl.scan(shuffled, samples=sheet.rename(columns={"donor": heading}), **options)
    assert other.uns["blocking"].startswith(blocking)
    assert_allclose(other.obs["q_time"], result.obs["q_time"], rtol=1e-5)


def test_replicates_are_no_batches_without_evidence_or_against_the_users_word():
    counts, sheet = experiment()
    assert sfl.scan(counts, samples=sheet, block_column="none").uns["blocking"] == ""
    noise = counts.apply(np.random.default_rng(0).permutation, axis=1, result_type="broadcast")
    assert sfl.scan(noise, samples=sheet.drop(columns="donor")).uns["blocking"] == ""


def test_two_donors_do_not_differ_from_two_others():
    counts, sheet = experiment(donors="ABCD", courses=["treated"])
    sheet["condition"] = np.where(sheet["donor"] < "C", "one", "other")
    assert not found(sfl.scan(counts, samples=sheet), "q_difference")
    # Unnamed, they are noticed by their place among the replicates.
    assert not found(sfl.scan(counts, samples=sheet.drop(columns="donor")), "q_difference")


@pytest.mark.parametrize(
    ("batch", "warning"),
    [
        (lambda sheet: sheet["time"], "'batch' is confounded with time: each time has a block"),
        (lambda sheet: sheet["time"] > 4, "'batch' is confounded with time: some times"),
        (lambda sheet: sheet["condition"], "'batch' is confounded with the courses"),
    ],
)
def test_a_confounded_batch_is_named_and_not_reported(batch, warning):
    counts, sheet = experiment(signal=0)
    numbers = pd.factorize(batch(sheet))[0]
    counts *= 2 ** np.random.default_rng(1).integers(0, 4, (800, numbers.max() + 1))[:, numbers]
    result = sfl.scan(counts, samples=sheet.drop(columns="donor").assign(batch=numbers))
    assert warning in said(result)
    assert not found(result, "q_time") | found(result, "q_difference")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"block_column": "doner"}, "no column 'doner' for `block_column`.*'donor'"),
        ({"block_column": "batch"}, "'batch' is blank for 1 sample"),
        ({"reference": "resting"}, "`reference`.*Choose from 'treated', 'control'"),
        ({"reference": "treated", "course": "treated"}, "Leave it out"),
        ({"fdr": 5}, "`fdr` is 5"),
    ],
)
def test_bad_options_are_named(options, message):
    counts, sheet = experiment()
    with pytest.raises(sfl.InputError, match=message):
        sfl.scan(counts, samples=sheet.assign(batch=[None, *"ab" * 17, "a"]), **options)


def test_no_change_is_told_from_too_few_samples():
    counts, sheet = experiment(signal=0)
    assert said(sfl.scan(counts, samples=sheet)).startswith("No change over time")
    counts, sheet = experiment(donors="A", courses=["treated"], signal=0)
    few = sfl.scan(counts, SETS, sheet)
    assert said(few).startswith("Too few samples to tell")
    assert "More replicates" in said(few)
    assert few.uns["sets"].set_index("set").loc["together", "reason"] == CANNOT_TELL
    counts, sheet = experiment((0, 24), "A", ["treated"])
    assert "too few samples to tell change from noise at all" in said(sfl.scan(counts, SETS, sheet))


def test_joined_experiments_keep_their_own_noise_and_are_not_compared(result):
    counts, sheet = experiment()
    noise = np.random.default_rng(0).normal(0, 2, (800, 8))
    noisy = pd.DataFrame(noise, GENES, [f"{time}h" for time in range(8)])
    tables = [{"expression": counts, "name": "rna", "samples": sheet}, noisy]
    joined = sfl.scan(tables, reference="control")
    assert_allclose(joined.obs["q_difference"][result.obs_names], result.obs["q_difference"])
    assert_allclose(joined.obs["q_time_rna:treated"], result.obs["q_time_treated"])
    assert joined.uns["gene_scan"]["references"] == ["rna:control"]


def test_centring_changes_no_test_over_time_and_leaves_no_level(result):
    counts, sheet = experiment()
    centred = sfl.scan(counts, samples=sheet, center=True)
    assert_allclose(centred.obs["q_time"][:700], result.obs["q_time"][:700], rtol=1e-3)
    assert centred.obs["q_level"].isna().all()


def test_a_class_that_only_varies_together_keeps_its_list_and_says_so():
    counts, sheet = experiment()
    labels = dict.fromkeys(BOTH[:20], "rising") | dict.fromkeys(TOGETHER[:20], "together")
    classified = sfl.classify(counts, labels, sheet)
    classes = classified.uns["classes"].set_index("class")
    assert classes["follows_time"].to_dict() == {"rising": "yes", "together": "no"}
    assert classes["findable"].all()
    assert classes["verdict"].str.contains("time has no part").tolist() == [False, True]
    assert found(classified, "q_time") == {*BOTH, *TREATED}


def test_a_pseudotime_is_called_that_and_a_random_one_finds_nothing(tmp_path, monkeypatch):
    rng = np.random.default_rng(0)
    state, slopes = rng.uniform(size=(1500, 1)), np.repeat([2, -2, 0, 0, 0], 40)
    obs = pd.DataFrame({"pseudotime": state[:, 0], "dpt": rng.uniform(size=1500)})
    reads = rng.poisson(0.5 * 2 ** (slopes * (state - 0.5))).astype(np.float32)
    cells = AnnData(reads, obs.rename(index=str), pd.DataFrame(index=GENES[:200]))
    random = sfl.scan(cells, SETS, time_column="dpt")
    assert not (random.obs["q_time"] <= 0.05).any() | random.uns["sets"]["found"].any()

    monkeypatch.chdir(tmp_path)
    cells.write_h5ad("cells.h5ad")
    (tmp_path / "up.txt").write_text("\n".join(BOTH[:20]))
    for words in ["scan"], ["classify", "--labels", "up.txt"]:
        assert main([*words, "cells.h5ad", "--time-column", "pseudotime", "-o", words[0]]) == 0
        page = (tmp_path / words[0] / "report.html").read_text()
        assert page.count("q-values optimistic") == 2
        assert '"unit":"pseudotime"' in page


def test_real_replicates_with_made_up_times_give_nothing(courses_dir, needs):
    path = courses_dir.parent / "replicates" / "yeast_wt.tsv"
    needs(path.exists(), "needs replicates/yeast_wt.tsv beside SFL_DATA_DIR")
    counts, rng, outcomes = pd.read_csv(path, sep="\t", index_col=0), np.random.default_rng(0), []
    for _ in range(40):
        sheet = pd.DataFrame(
            {"sample": rng.permutation(counts.columns)[:18], "time": [*range(6)] * 3}
        )
        null = sfl.scan(counts[sheet["sample"]][::4], samples=sheet)
        outcomes.append(((null.obs["q_time"] <= 0.05).sum() > 5, "swapped" in said(null)))
    assert (np.mean(outcomes, axis=0) <= 0.1).all()
