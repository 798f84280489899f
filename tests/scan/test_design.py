"""A scan of an untidy design: every result reads one fit, which is saved and described."""

from itertools import product

import anndata
import numpy as np
import pandas as pd
import pytest
import yaml
from numpy.testing import assert_allclose
from support import read_text_table

import sfl
from sfl._cli import main
from sfl._config.request import from_config
from sfl._config.settings import dataset_settings, load_config
from sfl._pipeline.scan import scan_in_memory
from sfl._preprocessing.sample_check import check_samples
from sfl._results.fit import fit_experiments
from sfl._results.gene_columns import add_columns
from sfl._scan.summary import summary_lines
from sfl._storing.curves import read_curves

GENES = np.array([f"g{number:03d}" for number in range(600)])
TIMES = [0, 2, 4, 8, 12, 24]
RISE, DIP = np.array([0, 0.1, 0.4, 1.3, 1.9, 2]), np.array([0, -2, -1.2, -0.4, 0, 0])


def sheet_of(courses=("wt",), n_donors=4):
    """A batch that begins at another time in each donor, and a RIN that falls with time."""
    rows = product(courses, range(n_donors), range(6))
    sheet = pd.DataFrame(rows, columns=["condition", "donor", "step"])
    sheet["batch"] = (sheet["step"] > 1 + sheet["donor"] % 3).astype(int)
    sheet["RIN"] = (
        9 - sheet["step"] / 2 + np.random.default_rng(0).normal(0, 0.7, len(sheet))
    ).round(1)
    sheet["time"] = [f"{TIMES[step]} h" for step in sheet.pop("step")]
    return sheet.assign(sample=[f"s{number}x" for number in range(len(sheet))])


def logs_of(sheet, *curves, noise=0.2, seed=0):
    """Each of `curves` is for 60 genes: one for all courses, or a dict with one for some."""
    rng = np.random.default_rng(seed)
    values = rng.uniform(6, 12, (600, 1)) + noise * rng.normal(size=(600, len(sheet)))
    for heading in sheet.columns.intersection(["donor", "batch"]):
        values += rng.normal(0, 0.7, (600, sheet[heading].max() + 1))[:, sheet[heading]]
    if "RIN" in sheet:
        values += np.outer(rng.normal(0, 0.3, 600), sheet["RIN"] - 8)
    steps = pd.factorize(sheet["time"])[0]
    for number, curve in enumerate(curves):
        by_course = curve if isinstance(curve, dict) else dict.fromkeys(sheet["condition"], curve)
        for course, own in by_course.items():
            values[60 * number :][:60] += own[steps] * (sheet["condition"] == course).to_numpy()
    return pd.DataFrame(values, GENES, sheet["sample"])


def plain(courses):
    return sheet_of(courses, 3).drop(columns=["donor", "batch", "RIN"])


@pytest.fixture(scope="module")
def untidy():
    sheet = sheet_of(["wt", "ko"])
    return logs_of(sheet, RISE, {"ko": DIP}), sheet.drop([5, 11, 30])


@pytest.fixture(scope="module")
def result(untidy):
    return sfl.scan(untidy[0], {"rising": GENES[:30]}, untidy[1], covariates="RIN")


def test_tests_sizes_peaks_patterns_and_sets_are_clear_of_all_that_was_allowed_for(result):
    obs, patterns = result.obs, result.uns["patterns"]
    assert (obs["q_time"][:120] <= 0.05).all()
    assert (obs["q_time"][120:] <= 0.05).sum() <= 12
    assert_allclose(obs["log2_change"][:60].median(), 2, atol=0.15)
    assert_allclose(obs["log2_change_ko"][60:120].median(), -2, atol=0.2)
    assert obs["peak_time"][:60].isin([12, 24]).all()
    assert patterns["description"].tolist() == ["dips at 2 h in ko", "rises by 8 h"]
    set_curve = result.uns["set_curves"]["means"][0]
    assert_allclose(set_curve - set_curve[0], np.tile(RISE, 2), atol=0.15)


def test_what_was_fitted_is_said(result):
    assert (
        "Each gene was fitted with a mean for each time in each of 2 courses, allowing for "
        "'donor' (4 blocks), 'batch' (2 blocks) and 'RIN' (a slope)."
    ) in summary_lines(result)


def test_a_column_that_was_renamed_is_spoken_of_by_its_own_heading(untidy):
    sheet = untidy[1].rename(columns={"donor": "Experiment", "RIN": "depth"})
    found = sfl.scan(untidy[0], samples=sheet, block_column="Experiment", covariates="depth")
    assert "for 'Experiment' (4 blocks) and 'depth' (a slope)." in " ".join(summary_lines(found))


def test_the_raw_p_values_and_the_mean_are_given(result, untidy):
    obs = result.obs
    for test in ("time", "shape", "level", "difference"):
        ranks = obs[f"p_{test}"].rank()
        assert (obs[f"p_{test}"] <= obs[f"q_{test}"]).all()
        assert (obs[f"q_{test}"] <= obs[f"p_{test}"] * len(obs) / ranks * 1.001).all()
    assert_allclose(obs["mean"], untidy[0][untidy[1]["sample"]].mean(axis=1))


def test_a_result_that_is_not_declared_cannot_be_stored(result):
    with pytest.raises(KeyError, match="q_new"):
        add_columns(result.copy(), {"q_new": 0})


def test_the_command_saves_the_fit_and_a_design_that_repeats_it(
    result, untidy, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    untidy[0].to_csv("logs.csv")
    untidy[1].to_csv("sheet.csv", index=False)
    blocks = ["--block-column", "donor", "--block-column", "batch"]
    words = ["scan", "logs.csv", "--samples", "sheet.csv", *blocks, "--covariates", "RIN"]
    assert main([*words, "-o", "out"]) == 0
    assert " ".join(read_text_table("out/genes.tsv")) == (
        "gene symbol q_time log2_change pattern membership q_shape q_level q_difference "
        "q_time_wt log2_change_wt q_time_ko log2_change_ko q_shape_ko q_difference_ko reason "
        "peak_time gene_id mean p_time p_shape p_level p_difference peak_course peak_time_wt "
        "peak_time_ko log2_difference difference_time difference_course difference_pattern "
        "difference_membership log2_difference_ko difference_time_ko"
    )
    assert (tmp_path / "out/report.html").read_text().count("Each gene was fitted with") == 2

    saved = anndata.read_h5ad("out/curves.h5ad")
    adjusted = saved.to_df("adjusted").T.groupby(
        [saved.var["course"], saved.var["time"]], observed=True
    )
    assert_allclose(saved.obsm["means"], adjusted.mean().T)
    assert_allclose(saved.obsm["means"], result.obsm["means"])
    (fit,) = fit_experiments(read_curves("out/curves.h5ad"))
    ko_at_2h = fit.contrast(np.eye(12)[7] - np.eye(12)[1])
    assert_allclose(ko_at_2h.estimate, saved.obsm["means"][:, 7] - saved.obsm["means"][:, 1])
    assert (ko_at_2h.p[60:120] < 1e-6).all()

    for again in (sfl.scan("logs.csv", samples="out/design.tsv"), sfl.scan("out/curves.h5ad")):
        assert_allclose(again.obs["q_time"], result.obs["q_time"], rtol=1e-6)


def test_the_samples_are_checked_clear_of_their_donors_and_batches():
    sheet = sheet_of(["wt", "ko"], 3)
    values = logs_of(sheet, RISE, {"wt": DIP, "ko": -DIP}, {"ko": -RISE})
    assert sfl.scan(values, samples=sheet, covariates="RIN").uns["warnings"] == []

    values["s7x"] += np.random.default_rng(1).normal(0, 1.2, 600)
    found = sfl.scan(values, samples=sheet, covariates="RIN")
    (warning,) = found.uns["warnings"]
    assert "'s7x' is an outlier" in warning
    assert found.var_names[check_samples(found).suspects].tolist() == ["s7x"]


def test_a_sample_of_little_weight_hardly_counts():
    sheet = plain(["wt"])
    data = sfl.scan(logs_of(sheet, RISE), samples=sheet)
    without = fit_experiments(data[:, 1:].copy())[0]
    data.X[:, 0] += 5
    data.var["sample_weight"] = [1e-9] + [1] * 17
    assert_allclose(fit_experiments(data)[0].curves.means, without.curves.means, atol=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_two_lost_samples_add_no_pattern(seed):
    sheet = sheet_of(n_donors=3).drop(columns=["batch", "RIN"])
    fewer = sheet.drop(np.random.default_rng(seed).choice(18, 2, replace=False))
    found = sfl.scan(logs_of(sheet, RISE, DIP, seed=seed), samples=fewer)
    assert found.uns["patterns"]["description"].tolist() == ["dips at 2 h", "rises by 8 h"]


def test_the_peak_is_from_a_course_in_which_the_gene_changes():
    sheet = plain(["flat", "moving"])
    noise = np.where(sheet["condition"] == "flat", 1.5, 0.05)
    obs = sfl.scan(logs_of(sheet, {"moving": -DIP / 2}, noise=noise), samples=sheet).obs[:60]
    obs = obs[obs["q_time_flat"] > 0.05]
    assert (obs["log2_change_flat"].abs() > 1).mean() > 0.8
    assert (set(obs["peak_course"]), set(obs["peak_time"])) == ({"moving"}, {2})


@pytest.mark.parametrize(
    ("courses", "curve", "words"),
    [
        (
            "ABCDEF",
            dict(zip("ABCDEF", np.outer(np.linspace(1, 0.6, 6), RISE), strict=True)),
            "rises by 8 h",
        ),
        ("ABCDEF", dict.fromkeys("ABCE", RISE), "rises by 8 h in A, B, C, E"),
        ("WK", {"K": RISE, "W": -0.9 * RISE}, "rises by 8 h in K; falls by 8 h in W"),
        ("WK", {"K": RISE, "W": 0.4 * RISE}, "rises by 8 h in K, less in W"),
        ("WK", {"K": RISE, "W": -0.8 * DIP}, "rises by 8 h in K; peaks at 2 h in W"),
        ("WK", {"K": RISE, "W": np.full(6, 3)}, "rises by 8 h in K"),
    ],
)
def test_a_description_names_the_courses_that_truly_move(courses, curve, words):
    sheet = plain(courses)
    found = sfl.scan(logs_of(sheet, curve), samples=sheet, patterns=1)
    assert found.uns["patterns"]["description"].tolist() == [words]


def test_a_course_that_begins_late_is_not_called_weak_for_what_was_not_sampled():
    sheet = plain(["early", "late"])
    later = sheet.query("condition == 'early' or time not in ['0 h', '2 h']")
    found = sfl.scan(logs_of(sheet, np.array([0, 1, 2, 2.4, 2.8, 3])), samples=later, patterns=1)
    (words,) = found.uns["patterns"]["description"]
    assert words == "rises by 4 h in early; rises by 12 h in late"


def test_courses_of_two_experiments_that_do_the_same_share_a_clause():
    sheets = [plain(["wt", "ko"]), plain(["other"])]
    tables = [logs_of(sheets[0], {"ko": RISE}), logs_of(sheets[1], 1.2 * RISE, seed=1)]
    (words,) = sfl.scan(tables, samples=sheets, patterns=1).uns["patterns"]["description"]
    assert words == "rises by 8 h in experiment_1:ko, experiment_2"


def test_a_course_without_a_significant_gene_is_not_named():
    sheet = plain(["noisy", "clean"])
    values = logs_of(sheet, {"clean": RISE, "noisy": -1.1 * RISE}, noise=0.05)
    values[:60] += np.repeat([-1.2, 0, 1.2, 0, 0, 0], 6)  # The noisy one's replicates disagree.
    patterns = sfl.scan(values, samples=sheet, patterns=1).uns["patterns"]
    assert patterns[["description", "course"]].values.tolist() == [
        ["rises by 8 h in clean", "clean"]
    ]


def test_no_two_patterns_share_a_description_and_long_times_are_readable():
    sheet = plain(["wt"])
    sheet["time"] = sheet["time"].map(lambda text: f"{int(text[:-2]) * 1260} min")
    found = sfl.scan(logs_of(sheet, RISE, 2 * RISE, noise=0.05), samples=sheet, patterns=6)
    descriptions = found.uns["patterns"]["description"]
    assert descriptions.is_unique
    assert descriptions.str.startswith("rises by 7 d").sum() >= 4


@pytest.mark.parametrize(
    ("column", "message"),
    [
        (lambda sheet: 7, "'extra' is the same for all samples"),
        (lambda sheet: sheet["sample"] + "y", "'extra' has a category for each sample"),
        (lambda sheet: sheet["condition"] == "ko", "'extra' is wholly explained by the courses"),
        (lambda sheet: sheet["time"].str.len(), "'extra' is wholly explained by time,"),
        (lambda sheet: sheet["time"] + sheet["condition"], "by time and the courses together"),
    ],
)
def test_a_covariate_that_the_design_explains_is_refused(untidy, column, message):
    with pytest.raises(sfl.InputError, match=message):
        sfl.scan(untidy[0], samples=untidy[1].assign(extra=column), covariates="extra")


def test_donors_beside_a_batch_for_each_time_give_patterns_and_a_warning():
    sheet = sheet_of(["wt", "ko"]).drop(columns="RIN")
    values = logs_of(sheet.drop(columns="batch"), 2 * RISE, noise=0.1)
    found = sfl.scan(values, samples=sheet.assign(batch=sheet["time"] + " run").drop([3, 10]))
    assert found.uns["patterns"]["description"].tolist() == ["rises by 8 h"]
    assert "to the other blocks alone" in " ".join(found.uns["warnings"])


def test_an_age_that_runs_with_each_donors_time_is_warned_of(untidy):
    ages = 20 * untidy[1]["donor"] + untidy[1]["time"].str[:-2].astype(int)
    found = sfl.scan(untidy[0], samples=untidy[1].assign(age=ages), covariates="age,RIN")
    (warning,) = [text for text in found.uns["warnings"] if "covariate" in text]
    assert "'age' is largely confounded with time" in warning


def test_classify_allows_for_the_design_in_its_tests_and_not_in_its_scores(result, untidy):
    labels = dict.fromkeys(GENES[:20], "rising")
    stated = sfl.classify(untidy[0], labels, untidy[1], covariates="RIN")
    bare = sfl.classify(untidy[0], labels, untidy[1].drop(columns="RIN"), block_column="none")
    assert_allclose(stated.obsm["scores"], bare.obsm["scores"])
    for column in ("q_time", "peak_time"):
        assert_allclose(stated.obs[column], result.obs[column])


def test_joined_experiments_each_keep_their_own_design(result, untidy, tmp_path):
    sheet = plain(["other"]).assign(RIN=["high", "low", "low"] * 6)
    tables = [
        {"name": "a", "expression": untidy[0]},
        {"name": "b", "expression": logs_of(sheet[[*sheet][:-1]])},
    ]
    joined = sfl.scan(tables, samples=[untidy[1], sheet], covariates=["RIN", None])
    assert_allclose(joined.obs["q_shape"], result.obs["q_shape"])
    again = sfl.scan(tables, samples=joined.uns["design"])
    assert_allclose(again.obs["q_time"], joined.obs["q_time"])

    sheets = [untidy[1].drop(columns="RIN"), sheet.drop(columns=["RIN", "condition"])]
    shared = sfl.scan(tables, samples=sheets, course_column="condition")
    assert "b: It has no column 'condition'" in " ".join(shared.uns["warnings"])
    with pytest.raises(sfl.InputError, match="no column 'arm'"):
        sfl.scan(tables, samples=sheets, course_column="arm")


def test_the_authors_files_give_four_courses_in_python_and_the_config(courses_dir, needs, tmp_path):
    folder = courses_dir.parent / "gat201"
    needs(folder.exists(), "needs gat201/ beside SFL_DATA_DIR")
    counts, sheet = str(folder / "counts_all.txt"), str(folder / "Gat201_samplesheet.txt")
    found = sfl.scan(counts, samples=sheet, course_column="GAT201,Condition")
    starts = found.var[found.var["time"] == 0].groupby("course", observed=True)["Strain"].sum()
    assert starts.to_dict() == {"WT_R": "AAaa", "WT_RS": "AAaa", "del_R": "BBMM", "del_RS": "BBMM"}

    dataset = {"name": "g", "expression": counts, "samples": sheet}
    dataset["course_column"] = ["GAT201", "Condition"]
    (tmp_path / "config.yaml").write_text(yaml.safe_dump({"datasets": [dataset]}))
    request = from_config("g", dataset_settings(load_config(tmp_path / "config.yaml"), "g"))
    pd.testing.assert_frame_equal(scan_in_memory(request).obs, found.obs)
