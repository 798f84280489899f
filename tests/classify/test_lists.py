"""What a user is told: the lists, their figures, the reasons and the warnings."""

import numpy as np
import pandas as pd
import pytest
from anndata import AnnData
from support import table

import sfl
from sfl._classify import tables
from sfl._classify.summary import summary_lines
from sfl._classify.verdicts import _grade
from sfl._storing.dataset import write_dataset


@pytest.fixture(scope="module")
def genome():
    """A table of 120 members among noise, and the members' classes."""
    frame = table(n_labeled=120, n_noise=280).set_index("gene")
    return frame.drop(columns="label"), frame["label"][:120]


@pytest.fixture(scope="module")
def result(genome):
    values, truth = genome
    return sfl.classify(values, truth[:45])


def test_candidates_are_the_unlabeled_genes_past_the_limit_in_order(result, genome):
    predictions = tables.prediction_table(result).set_index("gene")
    pool, candidates = predictions[predictions["label"].isna()], result.uns["candidates"]
    for row in tables.class_table(result).to_dict("records"):
        name, scores = row["class"], pool[f"score_{row['class']}"].sort_values(ascending=False)
        listed = candidates[candidates["class"] == name]
        assert listed["gene"].tolist() == scores.index[scores >= row["limit"]].tolist()
        assert listed["rank"].tolist() == list(range(1, row["candidates"] + 1))
        assert (genome[1].reindex(listed["gene"]) == name).sum() >= 22
        known = predictions.loc[predictions["label"] == name, f"score_{name}"]
        tenth = listed.iloc[9]
        assert tenth["enrichment"] == pytest.approx((known >= tenth["score"]).mean() * 355 / 10)
        assert row["enrichment"] == pytest.approx(row["recall"] * 355 / row["candidates"])


def test_every_none_has_a_reason_and_no_call_has(result):
    assert ((result.obs["call"] == "none") == (result.obs["reason"] != "")).all()
    assert "below that class's limit" in result.obs["reason"].iloc[-1]


def test_gene_sets_are_the_calls(result, tmp_path):
    sets = tables.gene_sets(result)
    assert set(sets["late"]) == set(result.obs_names[result.obs["call"] == "late"])
    write_dataset(result, tmp_path, ["background.txt"])
    assert (tmp_path / "background.txt").read_text().split() == sorted(result.obs_names)


def test_the_summary_has_a_line_for_each_class(result):
    lines = summary_lines(result)
    assert [line.split()[:2] for line in lines[1:4]] == [
        [n, "15"] for n in ("early", "late", "mid/late")
    ]
    assert not result.uns["warnings"]


def test_peak_time_and_amplitude_come_from_the_widest_course():
    frame = table(n_labeled=9, n_noise=3).set_index("gene")
    labels, values = (
        frame.pop("label")[:9],
        pd.concat([frame.add_prefix("a_"), frame.add_prefix("b_")], axis=1),
    )
    values.loc["g011", ["b_8h", "b_20h"]] = 9, -5
    gene = sfl.classify(values, labels).obs.loc["g011"]
    assert (gene["peak_time"], gene["amplitude"]) == (8, 7)


def test_random_labels_get_a_warning_and_no_calls(genome):
    values, truth = genome
    genes = np.random.default_rng(0).choice(values.index, 45, replace=False)
    result = sfl.classify(values, truth[:45].set_axis(genes))
    assert set(result.obs["call"]) == {"none"}
    assert result.uns["candidates"].empty
    assert "cannot be told from chance" in result.uns["warnings"][0]
    assert all("cannot find" in reason for reason in result.obs["reason"])


def test_shuffled_classes_get_a_warning(genome):
    values, truth = genome
    genes = np.random.default_rng(0).permutation(truth.index[:45])
    warnings = sfl.classify(values, truth[:45].set_axis(genes)).uns["warnings"]
    assert any("cannot be told apart" in warning for warning in warnings)


def test_a_gene_of_several_sets_is_known_for_each(genome, result):
    (values, truth), apart = genome, result
    sets = {name: list(genes.index) for name, genes in truth[:45].groupby(truth)}
    result = sfl.classify(values, sets | {"within": sets["early"][:12], "again": sets["late"]})
    classes = result.uns["classes"].set_index("class")
    assert classes.loc[["early", "within", "late", "again"], "known"].tolist() == [15, 12, 15, 15]
    assert classes["findable"].all()
    assert not set(result.uns["candidates"]["gene"]) & set(truth.index[:45])
    shift = result.obsm["scores"][:, classes.index.get_loc("early")] - apart.obsm["scores"][:, 0]
    assert np.ptp(shift) < 0.05  # Its share of the known genes differs, and the common sharpness.


def test_a_candidate_names_the_known_genes_that_it_resembles(genome):
    values, truth = genome
    values = values.copy()
    values.loc["g117"] = values.loc["g006"] + 0.01
    candidates = sfl.classify(values, truth[:45]).uns["candidates"].set_index("gene")
    assert candidates.loc["g117", "resembles"].startswith("g006, ")
    for name, text in candidates[["class", "resembles"]].to_numpy():
        assert truth[:45][text.split(", ")].tolist() == [name] * 3


def test_found_classes_come_first_in_the_tables_and_the_terminal(genome):
    values, truth = genome
    result = sfl.classify(values, truth[:45].to_dict() | dict.fromkeys(values.index[200:215], "a"))
    order = ["early", "late", "mid/late", "a"]
    assert tables.class_table(result)["class"].tolist() == list(tables.gene_sets(result)) == order
    assert [line.split()[0] for line in summary_lines(result)[1:5]] == order


def test_one_class_shows_no_figure_that_means_nothing(genome):
    values, truth = genome
    result = sfl.classify(values, truth[:45:3])
    assert tables.prediction_table(result)[["confidence", "p_early"]].isna().all(axis=None)
    assert (result.uns["candidates"]["enrichment"].dropna() > 1).all()


@pytest.mark.parametrize("center", [False, True])
def test_abundance_alone_brings_no_list_and_a_warning_that_says_so(center):
    rng = np.random.default_rng(0)
    means = np.sort(rng.lognormal(4, 2, (1500, 1)), axis=0)
    counts = pd.DataFrame(rng.poisson(means, (1500, 8)), columns=[f"{3 * n}h" for n in range(8)])
    counts = counts.rename(index="g{}".format)
    labels = dict.fromkeys(rng.choice(counts.index[-150:], 40, replace=False), "abundant")
    result = sfl.classify(counts, labels, center=center)
    assert result.uns["candidates"].empty
    assert "only their abundance" in result.uns["classes"]["verdict"][0]
    assert "differ from other genes only in abundance" in result.uns["warnings"][-1]
    assert result.uns["classes"]["abundance_percentile"][0] == pytest.approx(95, abs=2)
    assert sfl.classify(counts, labels, level="response").uns["candidates"].size


def test_in_ratios_the_level_is_signal(genome):
    values = genome[0].iloc[120:].copy()
    values.iloc[:40] += 1.5
    result = sfl.classify(values, dict.fromkeys(values.index[:15], "up"))
    assert result.uns["normalization"]["level"] == "response"
    assert result.uns["classes"]["verdict"][0].startswith("Good")


def test_a_gene_with_two_rows_is_one_candidate(genome):
    values, truth = genome
    result = sfl.classify(pd.concat([values, values + 0.01]), truth[:45])
    assert tables.class_table(result)["known"].tolist() == [15, 15, 15]
    assert result.uns["candidates"]["gene"].is_unique


def test_the_other_probe_of_a_known_gene_is_called_but_is_no_candidate(genome):
    values, truth = genome
    probes = AnnData(values.rename(index="probe_{}".format))
    probes.obs["gene"] = [*values.index[:60], *values.index[:-60]]
    result = sfl.classify(probes, truth[:45].add_prefix("probe_"))
    others = result.obs[60:105]
    assert (others["call"].astype(str).to_numpy() == truth[:45]).mean() > 0.8
    assert not result.obsm["candidates"][60:105].any()


def test_a_table_of_mostly_members_is_not_taken_for_chance(result, genome):
    values, truth = genome
    early = truth[truth == "early"]
    new = sfl.predict(result, values.loc[[*early.index, *values.index[-10:]]], early[:10])
    assert new.uns["warnings"] == []


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("classes", [["early"], ["early", "late", "mid/late"]])
def test_a_table_of_the_opposite_sign_is_warned_of(result, genome, sign, classes):
    values, truth = genome
    new = sfl.predict(sfl.Model.from_result(result), sign * values, truth[truth.isin(classes)])
    assert f"of {40 * len(classes)} labeled genes" in new.uns["agreement"]
    assert any("near or below chance" in text for text in new.uns["warnings"]) == (sign < 0)


def test_real_hidden_genes_are_found(courses_dir):
    folder = courses_dir / "yeast_sporulation_brown"
    truth = pd.read_csv(folder / "labels.tsv", sep="\t", index_col=0)["label"]
    result = sfl.classify(folder / "expression.tsv", truth[::3], folder / "samples.tsv")
    pool = result.obs[result.obs["label"].isna()]
    hits = (pool["call"].astype(object) == truth.reindex(pool.index)).sum()
    assert hits / (pool["call"] != "none").sum() > 0.42
    assert hits / pool.index.isin(truth.index).sum() > 0.42


@pytest.mark.parametrize(
    ("enrichment", "recall_low", "grade", "why"),
    [
        (22, 0.4, "Good", ""),
        (4.96, 0.326, "Good", ""),  # These are shown as 5.0 and 33%.
        (35, 0.08, "Fair", "It surely finds only 8%, where Good needs 33%."),
        (2, 0.8, "Fair", "Good needs 5 times."),
        (4.9, 0.3, "Weak", "It is not 5 times richer than chance, and it surely finds only 30%"),
    ],
)
def test_a_grade_follows_from_the_figures_that_are_shown(enrichment, recall_low, grade, why):
    given, said = _grade(
        pd.Series({"findable": True, "enrichment": enrichment, "recall_low": recall_low})
    )
    assert (given, said[: len(why) or None]) == (grade, why)
