"""What report.html says, on results of every shape."""

import html
import re

import numpy as np
import pandas as pd
import pytest
from support import table

import sfl
from sfl._cli import main
from sfl._config.request import from_config
from sfl._config.settings import dataset_settings, load_config
from sfl._paper.coefficients import add_flda
from sfl._paper.scheme import split_genes
from sfl._paper.smooth import add_coefficients
from sfl._pipeline.outputs import report_job
from sfl._plots.catalog import DATASET_FIGURES
from sfl._plots.genes import draw_dataset
from sfl._plots.lineup import lineup
from sfl._preprocessing.sample_check import check_samples
from sfl._report.page import Results, write_report
from sfl._report.tables import confidence_table, contribution_table, design_table, simulation_table
from sfl._storing.curves import read_curves
from sfl._storing.dataset import write_dataset

SLIPS = r"(?<![\d,.])1 (gene|class|sample|time|row|fit|split|warning)e?s\b|\(e?s\)|-0\.0+\b|\bnan\b"


def words(path):
    """The page's text, after checking it for slips."""
    text = re.sub(r"<(script|style|pre).*?</\1>|<[^>]*>", " ", path.read_text(), flags=re.S)
    text = " ".join(html.unescape(text).split())
    assert not re.search(SLIPS, text)
    return text


def report(folder, frame, *options):
    frame.to_csv(folder / "data.csv", index=False)
    assert main(["classify", str(folder / "data.csv"), "-o", str(folder), *options]) == 0
    for stem in DATASET_FIGURES:
        assert all((folder / f"{stem}.{kind}").stat().st_size for kind in ("png", "pdf"))
    return words(folder / "report.html")


def in_order(text, *parts):
    places = [text.index(part) for part in parts]
    return places == sorted(places)


@pytest.fixture(scope="module")
def counts(tmp_path_factory):
    """Counts in two replicates, one of them spoiled, with a class of noise and a comparison."""
    folder, rng = tmp_path_factory.mktemp("counts"), np.random.default_rng(0)
    frame = table(("early", "late"), 80, 200).set_index(["gene", "label"])
    reads = [rng.poisson(200 * 2**frame * depth) for depth in (1, 2)]
    names = [f"{time}_rep{number}" for number in (1, 2) for time in frame]
    frame = pd.DataFrame(np.hstack(reads), frame.index, names).reset_index()
    frame["8h_rep2"] = (frame["8h_rep2"] * rng.lognormal(0, 1.5, len(frame))).round()
    frame.loc[40:, "label"] = ""
    frame.loc[260:, "label"] = "noise"
    return folder, report(folder, frame, "--recall", "0.8")


def test_the_questions_come_in_order_and_are_answered(counts):
    folder, text = counts
    assert in_order(
        text,
        "What was found?",
        "for 2 of 3 classes, among 220 unlabeled genes, starting from 60 known genes",
        "Cannot be found",
        "Is anything wrong?",
        "Sample '8h_rep2' is an outlier",
        "What do they look like?",
        "Which genes?",
        "How good is it?",
        "Were the samples sound?",
        "12 times from 0 to 44 h, with 2 replicates",
        "Methods compared, and the paper's figures",
        "% correct on average",
        "as printed, it equals FLDA",
        "Methods paragraph",
        "treated as counts (divided by size factors",
        "Each gene was tested for change over time",
        "replicates (samples of one course and time) were averaged",
        "for a recall of 80%",
    )
    sample = read_curves(folder / "curves.h5ad").var.loc["8h_rep2"]
    figures = "{depth:,.0f} {size_factor:.2f} {sample_weight:.2g}".format(**sample)
    assert re.search(f"8h_rep2 outlier 8 2 {figures} 12h", text)
    assert f"weights below 1: 8h_rep2 ({sample['sample_weight']:.2g})" in text
    assert "false discovery" not in text.lower().partition("references")[0]
    assert "Error of the paper's methods" not in text


def test_the_comparison_leads_only_on_the_papers_data(counts):
    folder, own = counts
    data = read_curves(folder / "curves.h5ad")
    data.uns["spellman"] = True
    request = from_config("", dataset_settings(load_config(), "")).with_schemes(["real_unlabeled"])
    write_report(folder / "paper.html", [Results(data, folder, request)])
    papers = words(folder / "paper.html")
    assert in_order(papers, "did best", "What was found?", "Mean precision", "What do they look")
    assert 'class="fold"' not in (folder / "paper.html").read_text()
    assert 'class="fold"' in (folder / "report.html").read_text()
    for text in (own, papers):
        assert text.index("FLDA") == text.index("FLDA is functional logistic")
        assert text.index("GIC") == text.index("generalized information criterion (GIC)") + 35


def test_one_class_with_several_probes_a_gene(tmp_path):
    frame = pd.concat(table(["mine"], 21, 100, seed) for seed in range(2))
    frame.loc[frame["gene"] == "g020", "label"] = ""
    text = report(tmp_path, frame.sort_values("gene"), "--no-compare")
    assert "121 genes (242 rows) in 12 samples" in text
    assert "for 1 class, among 101 unlabeled genes, starting from 20 known genes" in text
    assert "with the rows of a gene kept together" in text
    assert "Confusion matrix" not in text


def test_a_page_to_forward_has_the_title_the_level_and_no_folders(counts):
    folder, text = counts
    assert str(folder) not in (folder / "report.html").read_text()
    assert in_order(text, "taken as its abundance", "Abundance of the known genes")
    data = read_curves(folder / "curves.h5ad")
    data.uns |= {"title": "<i>Mine", "warnings": ["See /my home/me/a.tsv, and G2/M."]}
    source = {"expression": [{"expression": "/my home/me/a.tsv"}]}
    request = from_config("", {"experiments": [], "source": source})
    write_report(folder / "sent.html", [Results(data, folder, request)])
    assert "home" not in (folder / "sent.html").read_text()
    assert in_order(words(folder / "sent.html"), "sfl report: <i>Mine", "See a.tsv, and G2/M.")


@pytest.mark.parametrize("others", [{}, {"late": range(1, 60, 2)}])
def test_a_class_within_another_has_no_gene_of_its_own(tmp_path, others):
    frame = table(("early", "late"), 100, 100).drop(columns="label")
    sets = {"early": range(0, 60, 2), "core": range(0, 30, 2)} | others
    lines = ["\t".join([name, "", *frame["gene"][list(rows)]]) for name, rows in sets.items()]
    (tmp_path / "sets.gmt").write_text("\n".join(lines))
    frame.to_csv(tmp_path / "data.csv", index=False)
    data = sfl.classify(tmp_path / "data.csv", tmp_path / "sets.gmt")
    add_coefficients(data, "auto", "auto")
    add_flda(data, 0)
    write_dataset(data, tmp_path)
    draw_dataset(data, tmp_path)
    request = from_config("", dataset_settings(load_config(), "")).with_schemes([])
    write_report(tmp_path / "report.html", [Results(data, tmp_path, request)])
    text, candidates = words(tmp_path / "report.html"), data.uns["candidates"]
    assert f"starting from {30 + 30 * len(others)} known genes" in text
    assert "The classes share 15 known genes" in text
    assert f"{candidates['gene'].nunique()} new candidates" in text
    assert f"so they add up to {len(candidates)}." in text
    assert ("Coefficient functions, FLDA" in text) == bool(others)
    if others:
        assert list(data.uns["flda"]["codes"]) == [0, 2]
        design = {"n_train": 20, "n_test": 20, "repeats": 1, "seed": 0}
        used = split_genes(data, [1.0], [], 1000, **design)["gene"]
        assert not set(used) & set(frame["gene"][list(sets["core"])])


def test_each_course_has_its_weight_and_summed_cells_their_number(counts):
    data = read_curves(counts[0] / "curves.h5ad")
    data.uns["contributions"] = pd.DataFrame(
        {"class": ["early"] * 2 + ["late"] * 2, "course": ["a", "b"] * 2, "auc": 0.7}
    ).assign(weight=[0.25, 0.75, 1, 0])
    weights = contribution_table(data, lineup(data))
    assert [row[2].text for row in weights.rows] == ["75% (AUC 0.70)", "0% (AUC 0.70)"]
    data.uns["design"]["cells"] = 1200
    design = design_table(data, check_samples(data))
    assert design.rows[0][design.header.index("Cells")].text == "1,200"


def test_a_run_of_scans_alone_links_to_their_pages(tmp_path):
    report_job(tmp_path / "report.html", [], scans=["t cells"])
    assert 'href="t%20cells/scan/report.html"' in (tmp_path / "report.html").read_text()
    assert not re.search("(?i)classification|simulation|Kawano", words(tmp_path / "report.html"))


def test_few_genes_and_none_unlabeled(tmp_path):
    text = report(tmp_path, table(n_labeled=18, n_noise=0), "--no-compare")
    assert "nothing new to find beside the 18 known genes" in text
    assert "too few genes or samples to look for a swapped or outlying one" in text
    assert "Recall against the length" not in text


def test_accuracy_by_confidence_counts_known_genes_only(counts):
    data = read_curves(counts[0] / "curves.h5ad")[[0, 1, 2, 3, 100]].copy()
    data.obs["confidence"] = [1, 0.9, 0.92, 0.4, 0.8]
    data.obs["predicted"] = data.obs["label"].iloc[[0, 1, 1, 0, 0]].to_numpy(object)
    data.obs["predicted"] = data.obs["predicted"].astype(data.obs["label"].dtype)
    rows = [[*row[:2], row[2].text, row[3].text] for row in confidence_table(data).rows]
    assert rows == [["90% or more", "3", "94%", "67%"], ["under 50%", "1", "40%", "0%"]]


def test_a_tiny_difference_has_no_minus_sign():
    row = {"method": "svm", "criterion": "", "label_ratio": 0.1, "error": 0.2, "error_se": np.nan}
    errors = pd.DataFrame([row | {"paper": 0.2, "difference": -1e-5}])
    assert simulation_table(errors).rows == [["SVM", "0.200\n0.200 (+0.000)"]]
