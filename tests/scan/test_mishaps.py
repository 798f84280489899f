"""A laboratory's ordinary mishaps make no false finding, and hide no obvious one."""

import re
from itertools import product

import numpy as np
import pandas as pd
import pytest
from anndata import AnnData
from numpy.testing import assert_allclose, assert_array_equal

import sfl
from sfl._cli import main
from sfl._scan.summary import summary_lines

N = 1200
GENES = np.array([f"g{number:04d}" for number in range(N)])
TIMES, RISE = np.array([0, 2, 4, 8, 12, 24]), np.array([0, 0.1, 0.3, 0.6, 0.9, 1])


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def sheet_of(*courses, n_replicates=3):
    rows = product(courses or ["wt"], range(n_replicates), TIMES)
    sheet = pd.DataFrame(rows, columns=["condition", "patient", "time"])
    return sheet.assign(sample=[f"s{number}x" for number in range(len(sheet))])


def plain(*courses, **more):
    return sheet_of(*courses, **more).drop(columns="patient")


def noise(sheet, rng):
    spreads = 0.2 * np.sqrt(6 / rng.chisquare(6, (N, 1)))
    values = rng.uniform(6, 14, (N, 1)) + spreads * rng.normal(size=(N, len(sheet)))
    return pd.DataFrame(values, GENES, sheet["sample"])


def rise(sheet):
    return np.interp(sheet["time"], TIMES, RISE)


def of_each(groups, spread, rng):
    return rng.normal(0, spread, (N, groups.nunique()))[:, pd.factorize(groups)[0]]


def calls(result, column="q_time"):
    return (result.obs[column].reindex(GENES) <= 0.05).to_numpy()


def said(result):
    return " ".join(summary_lines(result))


def as_tpm(logs):
    return 1e6 * 2**logs / (2**logs).sum()


KINDS = {
    "logs": lambda logs: logs,
    "ratios": lambda logs: logs.sub(logs.mean(axis=1), axis=0),
    "intensities": lambda logs: 2**logs,
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("drift", [0.5, 3])
@pytest.mark.parametrize("center", [False, True])
def test_a_drift_in_loading_is_undone(kind, drift, center, rng):
    sheet = plain()
    logs = noise(sheet, rng) + drift * rise(sheet)
    logs[:60] += 2 * rise(sheet)
    result = sfl.scan(KINDS[kind](logs), samples=sheet, center=center)
    assert calls(result)[:60].all()
    assert calls(result)[60:].sum() <= 8
    assert_allclose(result.obs["log2_change"][:60].median(), 2, atol=0.15)
    assert result.uns["warnings"] == []


def test_the_summary_says_how_far_samples_moved_and_none_leaves_them(rng):
    sheet = plain()
    logs = noise(sheet, rng) + rise(sheet)
    result = sfl.scan(logs, samples=sheet)
    shifts = result.var["sample_shift"][sheet["sample"]]
    assert_allclose(shifts, rise(sheet) - rise(sheet).mean(), atol=0.05)
    assert f"up to {2 ** shifts.abs().max():.2f}-fold" in result.uns["normalization"]["summary"]
    assert_array_equal(result.X, logs[result.var_names])
    assert_allclose(result.layers["scaled"], result.X - result.var["sample_shift"].to_numpy())
    assert calls(sfl.scan(logs, samples=sheet, normalize="none")).mean() > 0.9


@pytest.mark.parametrize("logged", [False, True])
def test_abundant_genes_that_rise_push_no_others_down_nor_move_a_zero(logged, rng):
    sheet = plain("wt", "ko")
    logs = noise(sheet, rng)
    logs[:15] += 3 + 2.5 * rise(sheet)
    logs[-300:] -= 9
    tpm = as_tpm(logs)
    tpm.loc[GENES[-50:], (sheet["condition"] == "ko").to_numpy()] = 0
    result = sfl.scan(np.log2(tpm + 1) if logged else tpm, samples=sheet)
    assert calls(result)[:15].all()
    assert calls(result)[15:].sum() <= 5
    assert (result.layers["scaled"][-50:, 18:] == 0).all()


def test_when_a_quarter_of_the_genes_fall_the_others_do_not_rise(rng):
    sheet = plain()
    logs = noise(sheet, rng)
    logs[:300] -= 2 * rise(sheet)
    result = sfl.scan(pd.DataFrame(rng.poisson(2**logs), GENES, logs.columns), samples=sheet)
    assert calls(result)[:300].mean() > 0.97
    assert calls(result)[300:].sum() <= 0.08 * calls(result).sum()
    assert (result.uns["patterns"]["log2_change"] < 0).all()


@pytest.mark.parametrize("n_genes", [60, N])
def test_too_few_flat_genes_move_no_sample_and_are_warned_of(n_genes, rng):
    sheet = plain()
    curves = rng.normal(1, 1.5, (N, 6)).cumsum(axis=1)[:, np.searchsorted(TIMES, sheet["time"])]
    result = sfl.scan((noise(sheet, rng) + 10 + curves)[:n_genes], samples=sheet, normalize="logs")
    assert "scaled" not in result.layers
    assert "Too few genes are flat" in result.uns["warnings"][0]


def test_joined_tables_each_get_their_scale(rng):
    sheet = plain()
    steady = {"name": "steady", "expression": noise(sheet, rng), "samples": sheet}
    tables = [steady, steady | {"name": "drifting", "expression": noise(sheet, rng) + rise(sheet)}]
    assert calls(sfl.scan(tables)).sum() <= 5


def test_patients_numbered_alike_in_two_arms_give_what_their_own_names_would(rng):
    sheet = sheet_of("wt", "ko", n_replicates=4)
    names = sheet["condition"] + sheet["patient"].astype(str)
    logs = noise(sheet, rng) + of_each(names, 0.5, rng)
    logs[:60] += 2 * rise(sheet) * (sheet["condition"] == "ko").to_numpy()
    for own in (sheet, sheet.assign(patient=names)):
        result = sfl.scan(logs, samples=own)
        assert calls(result, "q_difference")[:60].mean() > 0.9
        assert calls(result, "q_difference")[60:].sum() <= 8
        assert "subject's own" not in said(result)


def test_slopes_of_the_subjects_own_fool_no_gene_set_or_class(rng):
    sheet = sheet_of(n_replicates=6)
    slopes = of_each(sheet["patient"], 0.6, rng)
    slopes += of_each(sheet["patient"], 0.6, rng)[np.arange(N) // 20]  # Sets share theirs.
    logs = noise(sheet, rng) + 2 * slopes * rise(sheet)
    sets = {f"set{number}": GENES[20 * number :][:20] for number in range(60)}
    result = sfl.scan(logs, sets, sheet)
    assert calls(result).sum() <= 5
    assert (result.uns["sets"]["q_time"] > 0.05).all()
    labels = {gene: name for name in list(sets)[:4] for gene in sets[name]}
    assert (sfl.classify(logs, labels, sheet, folds=2).uns["classes"]["q_time"] > 0.05).all()


def test_a_drift_fools_no_set_or_class(rng):
    sheet = plain()
    logs = noise(sheet, rng) + rise(sheet) + of_each(sheet["sample"], 0.3, rng)[np.arange(N) // 20]
    sets = {f"set{number}": GENES[20 * number :][:20] for number in range(60)}
    assert not sfl.scan(logs, sets, sheet).uns["sets"]["found"].any()
    labels = {gene: name for name in list(sets)[:4] for gene in sets[name]}
    assert (sfl.classify(logs, labels, sheet, folds=2).uns["classes"]["q_time"] > 0.05).all()


@pytest.mark.parametrize(
    ("subjects", "words"),
    [(None, "If a condition rests on one"), (["a"] * 18 + [*"bcd"] * 6, "culture for 'wt', so")],
)
def test_a_condition_that_may_be_one_subject_is_said_to_everywhere(subjects, words, rng, tmp_path):
    sheet = plain("wt", "ko")
    noise(sheet, rng).to_csv(tmp_path / "t.csv", index_label="gene")
    sheet.assign(donor=subjects).dropna(axis=1).to_csv(tmp_path / "s.csv", index=False)
    assert words in said(sfl.scan(tmp_path / "t.csv", samples=tmp_path / "s.csv"))
    main(["scan", f"{tmp_path}/t.csv", "--samples", f"{tmp_path}/s.csv", "-o", f"{tmp_path}/o"])
    page = (tmp_path / "o" / "report.html").read_text().replace("&#39;", "'")
    assert page.count(words) == 2  # In the summary, and in the methods.


def test_a_condition_sampled_two_minutes_later_does_not_differ(rng):
    sheet = plain("wt", "ko")
    logs = noise(sheet, rng)
    logs[:400] += rng.normal(0, 1, (400, 6))[:, np.searchsorted(TIMES, sheet["time"])]
    late = sheet.assign(time=sheet["time"] + (sheet["condition"] == "ko") / 30)
    on_time, later = (sfl.scan(logs, samples=each).obs["p_difference"] for each in (sheet, late))
    assert_allclose(later, on_time, rtol=1e-6)


@pytest.fixture
def cells(rng):
    pseudotime, donors = rng.beta(0.5, 0.5, 2400), rng.integers(6, size=2400)
    rates = 3 * np.exp(2 * np.sin(9 * pseudotime[:, None] + rng.uniform(0, 7, 300)))
    obs = {"pseudotime": pseudotime, "donor": donors, "condition": np.where(donors < 3, "a", "b")}
    return AnnData(rng.poisson(rates).astype(float), pd.DataFrame(obs).rename(index="c{}".format))


def test_cells_dealt_at_random_share_their_bins_and_do_not_differ(cells):
    options = {"course_column": "condition", "sample_column": "donor"}
    result = sfl.scan(cells, **options)
    times = result.var.groupby("course", observed=True)["time"].unique()
    assert_array_equal(*times)
    assert (result.obs["q_difference"] <= 0.05).sum() <= 3
    assert sfl.scan(cells, binning="separate", **options).var["time"].nunique() > 15


def test_an_older_model_bins_its_cells_and_keeps_its_samples_as_it_did(cells):
    options = {"course_column": "condition", "sample_column": "donor"}
    labels = dict.fromkeys(cells.var_names[:20], "known")
    fitted = sfl.classify(cells, labels, binning="separate", folds=2, **options)
    model = sfl.Model.from_result(fitted)
    model.normalizer = model.normalizer._replace(is_plain=True)
    new = sfl.predict(model, cells, **options)
    assert_array_equal(new.var["time"], fitted.var["time"])
    assert_allclose(new.obsm["scores"][20:], fitted.obsm["scores"][20:])


@pytest.mark.parametrize("n_replicates", [2, 3])
def test_a_bad_sample_is_named_and_counts_for_less(n_replicates, rng):
    sheet = plain(n_replicates=n_replicates)
    logs = noise(sheet, rng)
    logs[:200] += np.outer(np.resize([0.7, -0.7], 200), rise(sheet))
    clean = sfl.scan(logs, samples=sheet)
    assert (clean.var["sample_weight"] == 1).all()
    logs["s4x"] += rng.normal(0, 0.7, N)
    result = sfl.scan(logs, samples=sheet)
    weights = result.var["sample_weight"]
    assert weights.index[weights < 1].tolist() == ["s4x"]
    assert 0.04 < weights["s4x"] < 0.12  # Its variance is about 13 times the others'.
    (warning,) = result.uns["warnings"]
    assert "'s4x' is an outlier" in warning
    assert f"weight of {weights['s4x']:.2g}" in warning
    assert calls(result)[:200].sum() >= 0.8 * calls(clean)[:200].sum()
    assert calls(result)[200:].sum() <= 0.08 * calls(result).sum()


def test_all_samples_of_a_noisy_day_count_for_less(rng):
    sheet = plain()
    logs = noise(sheet, rng) + rng.normal(0, 0.7, (N, 18)) * (sheet["time"] == 24).to_numpy()
    result = sfl.scan(logs, samples=sheet)
    assert_array_equal(result.var["sample_weight"] < 1, result.var["time"] == 24)
    assert calls(result).sum() <= 5


def test_a_sample_that_is_apart_only_as_others_are_keeps_its_weight(rng):
    sheet = plain()
    is_slow = sheet["sample"].isin(["s5x", "s11x", "s2x", "s6x"]).to_numpy()
    result = sfl.scan(noise(sheet, rng) + np.outer(rng.normal(0, 0.5, N), is_slow), samples=sheet)
    assert (result.var["sample_weight"] == 1).all()


def test_a_subjects_only_sample_is_not_bad_for_having_its_own_level(rng):
    sheet = sheet_of(n_replicates=4)
    sheet.loc[18:, "patient"] = [3, 4, 5, 6, 7, 7]
    logs = with_gaps(sheet, rng, 0.2) + of_each(sheet["patient"], 0.7, rng)
    assert (sfl.scan(logs, samples=sheet).var["sample_weight"] == 1).all()


def test_a_sample_of_another_time_counts_for_less(rng):
    sheet = plain()
    logs = noise(sheet, rng)
    logs[:600] += np.outer(rng.normal(0, 3, 600), rise(sheet))
    logs["s0x"] = logs["s5x"] + rng.normal(0, 0.2, N)
    weights = sfl.scan(logs, samples=sheet).var["sample_weight"]
    assert weights.index[weights < 0.1].tolist() == ["s0x"]


def with_gaps(sheet, rng, share=0.05):
    logs = noise(sheet, rng) + 12
    return logs.mask(rng.uniform(size=logs.shape) < share)


@pytest.mark.parametrize("center", [False, True])
def test_proteins_that_switch_on_are_kept_found_and_shown_rising(center, rng):
    sheet = plain()
    logs = with_gaps(sheet, rng)
    logs[:60] = logs[:60].mask(sheet["time"].to_numpy() < np.repeat([[8], [12]], 30, axis=0))
    result = sfl.scan(logs, {"on": GENES[:30]}, sheet, center=center)
    for column in ("q_time", "q_detection"):
        assert calls(result, column)[:60].mean() > 0.9
        assert calls(result, column)[60:].sum() <= 6
    assert result.obs["log2_change"].reindex(GENES[:60]).median() > 3
    assert result.uns["patterns"]["description"].str.startswith("rises").all()
    assert result.uns["sets"]["q_time"].item() < 1e-3
    assert "are detected only at some times." in said(result)
    assert np.isnan(result.X[:30, :9]).all()
    assert GENES[40] not in sfl.scan(logs, samples=sheet, max_missing=0).obs_names


def test_proteins_absent_from_a_knockout_differ_and_can_be_classified(rng):
    sheet = plain("wt", "ko")
    logs = with_gaps(sheet, rng)
    logs.loc[GENES[:10], (sheet["condition"] == "ko").to_numpy()] = np.nan
    logs.loc[GENES[10:20], (sheet["time"] < 24).to_numpy()] = np.nan
    result = sfl.scan(logs, samples=sheet)
    assert calls(result, "q_difference")[:10].all()
    assert calls(result)[10:20].mean() >= 0.8
    assert not calls(result)[:10].any()
    fitted = sfl.classify(logs, dict.fromkeys(GENES[5:40], "known"), sheet, folds=2)
    assert_array_equal(sfl.predict(fitted, logs, samples=sheet).obs_names, fitted.obs_names)


@pytest.mark.parametrize("courses", [("wt",), ("wt", "ko")])
@pytest.mark.parametrize("gaps", ["few", "most", "a poor day", "fading", "by patient"])
def test_gaps_that_say_nothing_of_a_protein_find_nothing(courses, gaps, rng):
    sheet = sheet_of(*courses)
    logs = noise(sheet, rng) + 12 - rise(sheet)
    subjects = sheet["condition"] + sheet["patient"].astype(str)
    chance = {
        "few": 0.05,
        "most": 0.6,
        "a poor day": np.where(sheet["time"] >= 12, 0.5, 0.05),
        "fading": logs + rng.normal(0, 0.3, logs.shape) < 19,
        "by patient": of_each(subjects, 1, rng) > 1,
    }[gaps]
    obs = sfl.scan(logs.mask(rng.uniform(size=logs.shape) < chance), samples=sheet).obs
    assert "q_detection" in obs
    assert ((obs.filter(regex="^q_(time|difference|detection)$") <= 0.05).sum() <= 5).all()


def test_gaps_in_ratios_are_not_low(rng):
    sheet = plain()
    ratios = KINDS["ratios"](noise(sheet, rng))
    ratios.loc[GENES[:60], (sheet["time"] < 8).to_numpy()] = np.nan
    result = sfl.scan(ratios, samples=sheet)
    assert "q_detection" not in result.obs
    assert not calls(result).any()


def test_a_gene_with_many_reads_in_its_last_sample_is_tested(rng):
    sheet = plain(n_replicates=1)
    counts = pd.DataFrame(rng.poisson(2 ** noise(sheet, rng)), GENES, sheet["sample"])
    counts[:2] = [[0, 0, 1, 0, 3, 500], [0, 0, 1, 0, 3, 12]]
    assert sfl.scan(counts, samples=sheet).obs["reason"][:2].tolist() == ["", "too faint to test"]


def test_the_summarys_counts_nest(rng):
    sheet = plain("wt", "ko")
    logs, in_ko = noise(sheet, rng), (sheet["condition"] == "ko").to_numpy()
    logs[:400] += np.outer(np.resize([0.2, -0.2], 400), in_ko)
    result = sfl.scan(logs, samples=sheet)
    differ, in_level = calls(result, "q_difference"), calls(result, "q_level")
    assert in_level.sum() > differ.sum()
    line = next(line for line in summary_lines(result) if "differ between" in line)
    total, *parts = map(int, re.findall(r"\d+", line))
    assert total == differ.sum() == sum(parts)


def test_no_difference_is_no_promise_if_the_courses_barely_overlap(rng):
    sheet = plain("wt", "ko", n_replicates=2).query("condition == 'wt' or time > 8")
    result = sfl.scan(noise(sheet, rng) + rng.normal(0, 0.15, (N, len(sheet))), samples=sheet)
    assert result.uns["change"]["detectable"] < result.uns["difference"]["detectable"]
    assert "Too few samples to tell whether any gene differs" in said(result)
