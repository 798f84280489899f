"""What differs between courses, when, and by how much."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import sfl
from sfl._cli import main
from sfl._scan.summary import summary_lines

GENES = np.array([f"g{number:03d}" for number in range(900)])
TIMES = [0, 2, 4, 8]
LATE, EARLY = np.array([0, 0, -1.5, -2.5]), np.array([0, 2, 0, 0])


def sheet_of(*courses, n_replicates=3, times=TIMES):
    rows = product(courses, range(n_replicates), times)
    sheet = pd.DataFrame(rows, columns=["condition", "number", "hours"])
    sheet["sample"] = [f"s{number}x" for number in range(len(sheet))]
    return sheet.drop(columns="number")


def logs_of(sheet, *effects, seed=0):
    """Each effect is for 60 genes: a curve, and the samples that it is in."""
    rng, steps = np.random.default_rng(seed), pd.factorize(sheet["hours"])[0]
    values = rng.uniform(6, 12, (900, 1)) + rng.normal(0, 0.2, (900, len(sheet)))
    for number, (curve, where) in enumerate(effects):
        values[60 * number :][:60] += np.broadcast_to(curve, steps.max() + 1)[steps] * np.asarray(
            where
        )
    return pd.DataFrame(values, GENES, sheet["sample"])


def said(result):
    return " ".join(summary_lines(result))


@pytest.fixture(scope="module")
def study():
    sheet = sheet_of("wt", "ko")
    ko = sheet["condition"] == "ko"
    return logs_of(sheet, (LATE, ko), (EARLY, ko), (0.5, ko), (3 * EARLY, True)), sheet


SETS = {"late": GENES[:30], "up": GENES[120:150], "flat": GENES[500:530]}


@pytest.fixture(scope="module")
def result(study):
    return sfl.scan(study[0], SETS, study[1])


@pytest.fixture(scope="module")
def folder(study, tmp_path_factory):
    path = tmp_path_factory.mktemp("differences")
    study[0].to_csv(path / "t.csv", index_label="gene")
    study[1].to_csv(path / "s.csv", index=False)
    assert not main(["scan", f"{path}/t.csv", "--samples", f"{path}/s.csv", "-o", f"{path}/out"])
    return path / "out"


def test_each_gene_has_its_widest_difference_with_sign_and_time(result):
    obs = result.obs
    sizes = obs["log2_difference"].groupby(np.arange(900) // 60).median()
    assert_allclose(sizes[:2], [-2.5, 2], atol=0.1)
    assert obs["difference_time"][:120].tolist() == [8] * 60 + [2] * 60
    assert_array_equal(obs["log2_difference"], obs["log2_difference_ko"])
    assert "log2_difference_wt" not in obs


def test_a_contrast_is_a_difference_of_means_with_a_calibrated_error(study, result):
    logs, sheet = study
    means = logs.T.groupby([sheet["condition"].to_numpy(), sheet["hours"].to_numpy()]).mean().T
    between = sfl.contrast(result, "ko", "wt", time=8)
    assert between.columns.tolist() == ["log2_fold_change", "se", "p", "q"]
    assert between.index.equals(result.obs_names)
    assert_allclose(between["log2_fold_change"], means["ko", 8] - means["wt", 8])
    assert_allclose(between["se"].median(), 0.2 * np.sqrt(2 / 3), rtol=0.05)
    assert stats.kstest(between["p"][240:], "uniform").pvalue > 0.01
    assert_allclose(between["q"], stats.false_discovery_control(between["p"]))

    def size(*courses, **times):
        return sfl.contrast(result, *courses, **times)["log2_fold_change"]

    assert_allclose(size("ko", time="480 min"), between["log2_fold_change"])
    assert_allclose(size("ko", time=8, reference_time=2), means["ko", 8] - means["ko", 2])
    assert_allclose(size("wt", time=4), means["wt", 4] - means["wt", 0])
    assert_allclose(size("wt", "ko"), (means["wt"] - means["ko"]).mean(axis=1))


@pytest.mark.parametrize(
    ("courses", "times", "words"),
    [
        (["mut"], {"time": 8}, "No one course is named 'mut'. Choose from 'wt', 'ko'"),
        ([], {"time": 8}, "Name a course"),
        (["ko"], {"time": 5}, "'ko' has no sample at '5'.*'0 h', '2 h'"),
        (["ko"], {"time": "soon"}, "no sample at 'soon'"),
        (["wt"], {"time": 0}, "the same samples"),
        (["wt"], {}, "Give one of the course's times"),
    ],
)
def test_a_contrast_that_cannot_be_made_says_what_can(result, courses, times, words):
    with pytest.raises(sfl.InputError, match=words):
        sfl.contrast(result, *courses, **times)


def test_the_folder_has_every_contrast_and_the_command_any_other(result, folder, tmp_path, capsys):
    summary = pd.read_csv(folder / "contrasts" / "summary.tsv", sep="\t")
    assert len(summary) == 4 + 2 * 3
    assert {path.name for path in (folder / "contrasts").iterdir()} == {
        *summary["file"],
        "summary.tsv",
    }
    for row in summary.itertuples():
        table = pd.read_csv(folder / "contrasts" / row.file, sep="\t", index_col="gene")
        wanted = sfl.contrast(result, row.course, row.reference, time=row.time)
        assert_allclose(table[[f"{key}_{row.time:g}" for key in wanted]], wanted, rtol=1e-5)
        assert row.down == len(wanted.query("q <= 0.05 and log2_fold_change < 0"))

    arguments = ["contrast", str(folder), "ko", "wt", "--time", "8h", "--reference-time", "2"]
    assert not main([*arguments, "-o", str(tmp_path / "c.csv")])
    assert "ko at 8 h over wt at 2 h:" in capsys.readouterr().err
    wanted = sfl.contrast(folder, "ko", "wt", time=8, reference_time=2)
    assert_allclose(pd.read_csv(tmp_path / "c.csv", index_col="gene")[wanted.columns], wanted)
    assert not main(arguments)
    assert capsys.readouterr().out == (tmp_path / "c.csv").read_text().replace(",", "\t")
    assert main([*arguments, "-o", str(folder / "genes.tsv")]) == 2
    assert main(["contrast", str(tmp_path), "ko"]) == 2
    assert "holds no curves.h5ad" in capsys.readouterr().err


def test_awkward_names_of_courses_get_files_of_their_own(tmp_path):
    sheet = sheet_of("wt", "../a", "=A", n_replicates=2)
    logs_of(sheet).to_csv(tmp_path / "t.csv", index_label="gene")
    sheet.to_csv(tmp_path / "s.csv", index=False)
    arguments = ["--samples", f"{tmp_path}/s.csv", "--course-column", "condition"]
    assert not main(["scan", f"{tmp_path}/t.csv", *arguments, "-o", f"{tmp_path}/out"])
    files = [path.name.casefold() for path in (tmp_path / "out" / "contrasts").iterdir()]
    assert len(set(files)) == 6
    assert sfl.contrast(tmp_path / "out", "../a", time=2)["q"].notna().all()
    assert "\n'=A\t" in (tmp_path / "out" / "contrasts" / "summary.tsv").read_text()


def test_without_replicates_there_is_a_smooth_size_and_no_q():
    sheet = sheet_of("wt", "ko", n_replicates=1, times=range(12))
    result = sfl.scan(
        logs_of(sheet, (np.linspace(0, 2, 12), sheet["condition"] == "ko")), samples=sheet
    )
    found = sfl.contrast(result, "ko", time=11)
    assert_allclose(found["log2_fold_change"][:60].median(), 2, atol=0.15)
    assert found[["se", "p", "q"]].isna().all(axis=None)
    assert (
        result.uns["contrasts"].query("reference == 'wt' and course == 'ko'")["up"].iloc[-1] == 60
    )


def test_near_times_are_paired_and_other_times_are_interpolated(study, result):
    logs, sheet = study
    late = sfl.scan(
        logs, samples=sheet.assign(hours=sheet["hours"] + 0.05 * (sheet["condition"] == "ko"))
    )
    assert_allclose(sfl.contrast(late, "ko", time=8.05), sfl.contrast(result, "ko", time=8))
    assert_allclose(sfl.contrast(late, "ko", time=0.05), sfl.contrast(result, "ko", time=0))
    kept = sheet.query("condition == 'ko' or hours != 4")
    obs = sfl.scan(logs_of(sheet, (np.array(TIMES), True))[kept["sample"]], samples=kept).obs
    assert obs["log2_difference"][:60].abs().max() < 0.7


def test_a_batch_for_each_time_cancels_between_the_courses(study):
    logs, sheet = study
    days = np.random.default_rng(1).normal(0, 1, (900, 4))[:, pd.factorize(sheet["hours"])[0]]
    result = sfl.scan(logs + days, samples=sheet.assign(batch=sheet["hours"]), normalize="none")
    found = sfl.contrast(result, "ko", time=2)
    assert_allclose(found["log2_fold_change"][60:120].median(), 2, atol=0.1)
    assert_allclose(found["se"].median(), 0.2 * np.sqrt(2 / 3), rtol=0.05)


def test_a_protein_absent_from_a_course_has_a_size_and_a_q(study):
    logs, sheet = study
    logs = logs + 15
    logs.loc[GENES[-20:], (sheet["condition"] == "ko").to_numpy()] = np.nan
    found = sfl.contrast(sfl.scan(logs, samples=sheet), "ko", time=4)[-20:]
    assert (found["log2_fold_change"] < 0).all()
    assert (found["q"] < 0.01).all()
    assert found["se"].isna().all()


def test_patterns_of_difference_are_described_and_named(result):
    patterns = result.uns["difference_patterns"].set_index("description")
    assert patterns["name"].to_dict() == {
        "higher in ko at 2 h": "higher in ko at 2 h",
        "higher in ko throughout": "up",
        "lower in ko from 4 h on": "late",
    }
    assert set(result.obs["difference_pattern"][:60]) == {patterns["pattern"].iloc[-1]}
    assert result.obs["difference_pattern"][180:240].notna().sum() <= 3


def test_the_subjects_own_levels_split_no_pattern(study):
    logs, sheet = study
    mice = np.arange(24) // 4
    logs = logs + np.random.default_rng(1).normal(0, 0.5, (900, 6))[:, mice]
    result = sfl.scan(logs, samples=sheet.assign(mouse=mice), block_column="mouse")
    assert result.obs["difference_pattern"][:120].nunique() == 2


def test_sets_say_whether_they_lie_higher_or_lower(result):
    sets = result.uns["sets"].set_index("set")
    assert (sets.loc[["late", "up"], "q_level"] < 0.01).all()
    assert sets.loc["flat", "q_difference"] > 0.05 < sets.loc["up", "q_shape"]
    assert_allclose(sets.loc[["late", "up"], "log2_difference"], [-2.5, 0.5], atol=0.1)
    assert "1 lie above the reference and 1 below" in said(result)


@pytest.mark.parametrize(("n_shared", "is_named"), [(3, False), (8, True)])
def test_a_name_needs_real_support(study, n_shared, is_named):
    others = {f"set{start}": GENES[start:][:30] for start in range(10, 900, 30)}
    result = sfl.scan(study[0], others | {"few": GENES[:n_shared]}, study[1], min_size=3)
    assert ("few" in result.uns["difference_patterns"]["name"].iloc[-1]) == is_named


def test_the_patterns_of_difference_go_into_classify(study, folder):
    labels = folder / "difference_patterns.gmt"
    classes = sfl.classify(study[0], labels, study[1], folds=2).uns["classes"]
    assert classes["class"].tolist() == ["D1", "D2", "D3"]


def test_min_lfc_sets_what_counts_and_changes_no_q(study, result):
    large = sfl.scan(study[0], samples=study[1], min_lfc=1.2)
    assert_array_equal(large.obs["q_difference"], result.obs["q_difference"])
    assert "120 genes differ between the courses by 2.3-fold or more" in said(large)
    assert large.obs["difference_pattern"].notna().tolist() == [True] * 120 + [False] * 780
    assert large.uns["contrasts"]["up"][0] == 0 < result.uns["contrasts"]["up"][0]


def test_when_most_genes_pass_the_twofold_ones_are_counted(study, result):
    most = sfl.scan(study[0][:300], samples=study[1], normalize="none")
    n_large = len(most.obs.query("q_difference <= 0.05 and abs(log2_difference) >= 1"))
    assert f"For {n_large} of them it is twofold" in said(most)
    assert "of them it is twofold" not in said(result)


@pytest.mark.parametrize("subjects", ["none", "in one course", "in one genotype", "a shared start"])
def test_crossed_factors_and_their_interaction_are_told_apart(subjects):
    sheet = sheet_of("wt plain", "wt drug", "ko plain", "ko drug")
    sheet[["genotype", "level"]] = sheet["condition"].str.split(expand=True)
    numbers = (np.arange(48) // 4 % 3).astype(str)
    if subjects == "a shared start":
        sheet = sheet.query("hours > 0 or level == 'plain'").copy()
        sheet.loc[sheet["hours"] == 0, "level"] = "before"
    ko, drug = sheet["genotype"] == "ko", sheet["level"] == "drug"
    logs = logs_of(sheet, (2, ko), (LATE, drug), (LATE, ko & drug), (LATE, 1.0 * ko + drug))
    if subjects.startswith("in one"):
        sheet["mouse"] = sheet["condition" if subjects == "in one course" else "genotype"] + numbers
        logs += np.random.default_rng(1).normal(0, 0.3, (900, 12))[
            :, pd.factorize(sheet["mouse"])[0]
        ]
    options = {
        "course_column": "genotype,level",
        "block_column": "mouse" if "mouse" in sheet else "none",
    }
    result = sfl.scan(logs, samples=sheet.drop(columns="condition"), **options)
    passes = result.obs[["q_genotype", "q_factor_level", "q_interaction"]] <= 0.05
    shares = passes.groupby(np.arange(900).clip(max=240) // 60).mean()
    assert_allclose(shares.drop(2), [[1, 0, 0], [0, 1, 0], [1, 1, 0], [0, 0, 0]], atol=0.07)
    assert shares["q_interaction"][2] > 0.93
    assert "by their interaction" in said(result)


def test_a_control_that_is_not_the_reference_is_pointed_out(study):
    logs, sheet = study
    sheet = sheet.assign(condition=sheet["condition"].map({"wt": "drug", "ko": "mock"}))
    assert "If 'mock' is the control, set `reference`" in said(sfl.scan(logs, samples=sheet))
    assert "is the control" not in said(sfl.scan(logs, samples=sheet, reference="drug"))


@pytest.fixture
def tables(study):
    logs, sheet = study
    parts = {
        name: own.drop(columns="condition") for name, own in sheet.groupby("condition", sort=False)
    }
    return [
        {"name": name, "expression": logs[own["sample"]], "samples": own}
        for name, own in parts.items()
    ]


def test_a_table_for_each_condition_gives_what_one_table_does(tables, result):
    apart = sfl.scan(tables)
    assert "The tables were not compared with each other" in said(apart)
    with pytest.raises(sfl.InputError, match="in another table"):
        sfl.contrast(apart, "ko", "wt", time=8)
    ko = tables[1]
    names = dict(zip(ko["samples"]["sample"], tables[0]["samples"]["sample"], strict=True))
    ko["expression"] = ko["expression"][::-1].rename(columns=names)
    ko["samples"] = pd.DataFrame({"sample": names.values(), "minutes": 60 * ko["samples"]["hours"]})
    together = sfl.scan(tables, join="conditions")
    assert together.uns["time_unit"] == "min"
    for column in ("q_time", "q_difference", "log2_difference_ko"):
        assert_allclose(together.obs[column], result.obs[column], atol=1e-9)


def test_conditions_can_be_classified_and_predicted(tables):
    fitted = sfl.classify(tables, dict.fromkeys(GENES[:20], "late"), join="conditions", folds=2)
    new = sfl.predict(fitted, tables, join="conditions")
    assert (fitted.obs["call"][20:60] == "late").mean() > 0.8
    assert_allclose(new.obsm["scores"][20:], fitted.obsm["scores"][20:])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda table: {"expression": table["expression"].add_prefix("x", axis=0)}, "share only 0"),
        (
            lambda table: {"samples": table["samples"].assign(donor=np.arange(12) // 4)},
            "same blocks",
        ),
        (lambda table: {"samples": table["samples"].rename(columns={"hours": "time"})}, "no unit"),
        (lambda table: {"normalize": "none"}, "prepared alike"),
    ],
)
def test_tables_that_cannot_be_conditions_say_why(tables, change, words):
    with pytest.raises(sfl.InputError, match=words):
        sfl.scan([tables[0], tables[1] | change(tables[1])], join="conditions")


def test_one_scan_gives_the_gat201_papers_result(courses_dir):
    folder = courses_dir.parent / "gat201"
    files = [
        folder / name for name in ("counts_all.txt", "chip_targets.txt", "Gat201_samplesheet.txt")
    ]
    result = sfl.scan(*files, course_column="GAT201,Condition", max_size=1000)
    ours = sfl.contrast(result, "del_R", time=240).query("q <= 0.05 and abs(log2_fold_change) >= 1")
    theirs = pd.read_csv(folder / "deseq_df_RPMI_240_vsGAT201.txt", sep="\t", index_col="gene")
    assert len(ours) <= 550
    assert theirs.query("padj <= 0.05 and abs(log2FC) >= 1").index.isin(ours.index).sum() >= 450
    pattern = result.obs["difference_pattern"]["CNAG_01551"]  # GAT201 itself.
    own = result.uns["difference_patterns"].set_index("pattern").loc[pattern]
    assert own["description"].startswith("lower in del_R, del_RS from")
    assert own["name"] == "chip_targets"
    is_bound = result.obs_names.isin((folder / "chip_targets.txt").read_text().split())
    assert is_bound[result.obs["difference_pattern"] == pattern].mean() >= 2.5 * is_bound.mean()
