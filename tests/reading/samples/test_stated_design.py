"""A design that the user states is obeyed in every format, kept, and repeated by design.tsv."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from anndata import AnnData
from numpy.testing import assert_array_equal

from sfl import InputError, read_timecourse
from sfl._storing.curves import write_curves
from sfl._storing.tables import write_table

STATED = {
    "time_column": "when",
    "course_column": "line,food",
    "block_column": ["MiceID", "day"],
    "covariates": "sex,RIN",
}
GENES = [f"g{number}" for number in range(20)]


def study():
    """Headings that mean nothing to sfl or mislead it, and names that show other times."""
    rng = np.random.default_rng(0)
    rows = product(["A", "a"], ["low fat", "37"], [0, 2, 8], range(2))
    sheet = pd.DataFrame(rows, columns=["line", "food", "when", "mouse"])
    sheet["MiceID"] = "m" + sheet.groupby(["line", "food", "mouse"]).ngroup().astype(str)
    sheet = sheet.drop(columns="mouse").assign(
        day=rng.integers(1, 3, 24),
        sex=rng.choice(["F", "M"], 24),
        RIN=rng.uniform(6, 10, 24).round(1),
        treatment=np.tile(["x", "y"], 12),
    )
    sheet.insert(0, "sample", [f"{'KW'[n % 2]}_{n}h" for n in range(24)])
    return pd.DataFrame(rng.poisson(99, (20, 24)), GENES, sheet["sample"].tolist()), sheet


COUNTS, SHEET = study()
LONG = COUNTS.rename_axis("gene").reset_index().melt("gene", var_name="sample").merge(SHEET)
SAMPLES_IN_OBS = AnnData(COUNTS.T.astype(float), SHEET.set_index("sample"))
FORMS = {
    "sheet": {"path": COUNTS, "samples": SHEET},
    "long": {"path": LONG},
    "rows": {"path": SHEET.join(COUNTS.T, on="sample")},
    "rows and a sheet": {"path": COUNTS.T, "samples": SHEET},
    "samples in obs": {"path": SAMPLES_IN_OBS},
    "samples in var": {"path": SAMPLES_IN_OBS.T},
}


def read(sheet=SHEET, **options):
    return read_timecourse(COUNTS, samples=sheet, **STATED | options)


@pytest.mark.parametrize("form", FORMS)
def test_what_is_stated_is_obeyed_and_kept(form):
    data = read_timecourse(**FORMS[form], **STATED)
    var, truth = data.var, SHEET.set_index("sample").loc[data.var_names]
    assert var["course"].tolist() == (truth["line"] + "_" + truth["food"]).tolist()
    assert_array_equal(var["time"], truth["when"])
    assert var["block"].tolist() == truth["MiceID"].tolist()
    pd.testing.assert_frame_equal(var[truth.columns], truth, check_dtype=False, check_names=False)
    assert_array_equal(data.X, COUNTS[data.var_names])
    assert data.uns["roles"] == {
        "time": ["when"],
        "course": ["line", "food"],
        "blocks": ["MiceID", "day"],
        "covariates": ["sex", "RIN"],
        "others": ["treatment"],
    }
    assert data.uns["warnings"] == []


def test_a_long_table_needs_no_names_for_its_samples():
    data = read_timecourse(LONG.drop(columns="sample"), **STATED)
    assert_array_equal(data.X, read().X)
    assert_array_equal(data.var["RIN"], read().var["RIN"])


@pytest.mark.parametrize("options", [{}, STATED], ids=["alone", "with the same options"])
@pytest.mark.parametrize("saved", ["design.tsv", "curves.h5ad"])
def test_what_was_saved_repeats_the_design(tmp_path, saved, options):
    data, path = read(), tmp_path / saved
    if saved == "design.tsv":
        write_table(data.uns["design"], path)
        again = read_timecourse(COUNTS, samples=path, course="each", **options)
    else:
        write_curves(data, path)
        again = read_timecourse(path, course="each", **options)
    pd.testing.assert_frame_equal(again.var, data.var, check_like=True)
    assert (again.uns["roles"], again.uns["warnings"]) == (data.uns["roles"], [])


def test_a_design_can_be_corrected_and_described_anew():
    design = read().uns["design"]
    design.loc[0, ["time", "course", "block"]] = [1.0, "a_37", "m7"]
    corrected = read(design, block_column=None).var.loc[design["sample"][0]]
    assert corrected[["time", "course", "block"]].tolist() == [1, "a_37", "m7"]

    options = {"course_column": "treatment", "time_column": "day", "block_column": "none"}
    anew = read(design, covariates="none", **options)
    assert set(zip(anew.var["course"], anew.var["time"], strict=True)) == {*product("xy", [1, 2])}
    assert anew.uns["roles"]["blocks"] == anew.uns["roles"]["covariates"] == []

    added = design.assign(batch=["p", "q", "r"] * 8)
    blocks = read_timecourse(COUNTS, samples=added, course="each").uns["roles"]["blocks"]
    assert blocks == ["MiceID", "batch", "day"]


@pytest.mark.parametrize(
    ("own", "origin", "text"),
    [("time", "when", "8"), ("course", "line", "a"), ("block", "MiceID", "m7")],
)
def test_a_correction_that_would_not_count_is_warned_of(own, origin, text):
    design = read().uns["design"]
    design.loc[0, origin] = text
    (warning,) = read(design).uns["warnings"]
    assert f"'{own}' disagrees with '{origin}'" in warning


@pytest.mark.parametrize("start", ["rich", ""])
def test_each_level_of_one_factor_starts_its_own_courses(start):
    sheet = SHEET.assign(food=SHEET["food"].where(SHEET["when"] > 0, start))
    data = read(sheet, block_column=None)
    starts = data.var[data.var["time"] == 0].groupby("course", observed=True)["line"].sum()
    assert starts.to_dict() == {f"{x}_{food}": 4 * x for x in "Aa" for food in ("low fat", "37")}
    again = read(data.uns["design"], block_column=None)
    assert again.var.equals(data.var)
    assert again.uns["warnings"] == []


@pytest.mark.parametrize("form", ["sheet", "long", "samples in obs"])
def test_no_conditions_make_one_course_whatever_the_other_columns_say(form):
    data = read_timecourse(**FORMS[form], **STATED | {"course_column": "none"})
    assert (set(data.var["course"]), data.n_vars, data.uns["warnings"]) == ({""}, 24, [])
    again = read_timecourse(COUNTS, samples=data.uns["design"])
    assert (set(again.var["course"]), again.uns["warnings"]) == ({""}, [])


def test_a_start_may_have_only_one_course():
    sheet = SHEET.assign(food=np.where(SHEET["when"] > 0, "fed", "fasted"))
    assert set(read(sheet).var["course"]) == {"A_fed", "a_fed"}


def test_a_stated_block_or_covariate_makes_no_course_under_another_name():
    sheet = pd.DataFrame(product(range(6), [0, 4, 8, 12]), columns=["number", "time"])
    sheet["vessel"] = "F1" + sheet.pop("number").astype(str)
    sheet["condition"] = np.where(sheet["vessel"] < "F13", "warm", "cool")
    sheet["tag"] = sheet["vessel"].map(dict(zip(sheet["vessel"].unique(), "uvwxyz", strict=True)))
    sheet["sample"] = sheet["vessel"] + "_" + sheet["time"].astype(str)
    counts = COUNTS.set_axis(sheet["sample"], axis=1)
    for option in ("block_column", "covariates"):
        data = read_timecourse(counts, samples=sheet, course="each", **{option: "vessel"})
        assert set(data.var["course"]) == {"warm", "cool"}


def test_times_may_come_from_the_names_or_a_list():
    names = [f"{'pq'[n % 2]}{n % 4}_{time}h" for n, time in enumerate(SHEET["when"])]
    obs = SHEET[["line"]].set_axis([f"{name}_rep{n}" for n, name in enumerate(names)])
    data = AnnData(SAMPLES_IN_OBS.X, obs)
    for times in (None, SHEET["when"].tolist()):
        var = read_timecourse(data, course_column="line", times=times).var
        assert var.groupby(["course", "time"], observed=True).size().tolist() == [4] * 6


def test_headings_that_sfl_uses_or_cannot_store_are_kept_under_other_names(tmp_path):
    odd = {"RIN": "depth", "sex": "A260/280", "treatment": "Experiment", "day": "day, of prep"}
    sheet = SHEET.rename(columns=odd).assign(time="noon", tube="007", note="=1+1")
    options = {"covariates": "depth,A260/280", "block_column": ["MiceID", "day, of prep"]}
    data = read(sheet, **options)
    assert data.uns["roles"]["covariates"] == ["sheet_depth", "A260_280"]
    kept = data.var[["sheet_time", "tube", "note", "sheet_Experiment"]]
    assert kept.iloc[0].tolist() == ["noon", "007", "=1+1", "x"]
    write_curves(data, tmp_path / "curves.h5ad")
    write_table(data.uns["design"], tmp_path / "design.tsv")
    for given in ({}, options):
        again = read_timecourse(COUNTS, samples=tmp_path / "design.tsv", course="each", **given)
        pd.testing.assert_frame_equal(again.var, data.var, check_like=True)


def test_an_sdrf_offers_all_its_columns():
    names = {"sample": "Source Name", "when": "Factor Value[time]", "sex": "Characteristics[sex]"}
    names |= {"line": "Factor Value[genotype]", "food": "Factor Value[diet]"}
    sheet = SHEET[list(names)].rename(columns=names)
    data = read_timecourse(
        COUNTS, samples=sheet, course_column="genotype", covariates="Characteristics[sex]"
    )
    assert (set(data.var["course"]), data.uns["roles"]["covariates"]) == ({"A", "a"}, ["sex"])


def test_decimal_commas_are_numbers():
    sheet = SHEET.assign(RIN=SHEET["RIN"].astype(str).str.replace(".", ","))
    assert_array_equal(read(sheet).var["RIN"], read().var["RIN"])


def test_a_large_cohort_is_not_taken_for_cells():
    obs = pd.DataFrame(product(range(120), range(2)), columns=["person", "time"])
    obs = obs.assign(arm=obs["person"] % 2).rename(index="s{}x".format)
    data = AnnData(np.random.default_rng(0).poisson(1.0, (240, 150)).astype(float), obs)
    assert read_timecourse(data, course_column="arm", block_column="person").n_vars == 240


def with_cell(column, text):
    return SHEET.assign(**{column: [text, *SHEET[column][1:]]})


@pytest.mark.parametrize(
    ("sheet", "options", "message"),
    [
        (SHEET, {"course_column": "line,diet"}, "no column 'diet' for `course_column`.*'food'"),
        (SHEET, {"covariates": "age"}, "no column 'age' for `covariates`"),
        (None, {"time_column": None}, "no column 'line' .* Give a sample sheet"),
        (SHEET, {"covariates": "line"}, "'line' is a condition.*out of `covariates`"),
        (SHEET, {"block_column": "when"}, "'when' is the time.*out of `block_column`"),
        (with_cell("RIN", None), {}, r"'RIN' has no value for 1 sample \('K_0h'\)"),
        (with_cell("sex", "NA"), {}, "'sex' has no value for 1 sample"),
        (with_cell("RIN", ">9"), {}, "'RIN' is not a number .* such as '>9'"),
        (SHEET.assign(food=["37"] * 23 + [""]), {}, r"'food' is blank for 1 sample \('W_23h'\)"),
        (
            SHEET.assign(line=["a_b", "a"] * 12, food=["c", "b_c"] * 12),
            {},
            "would both be the course 'a_b_c'",
        ),
    ],
)
def test_an_option_that_cannot_apply_is_refused(sheet, options, message):
    with pytest.raises(InputError, match=message):
        read(sheet, **options)


@pytest.mark.parametrize("length", [LONG["gene"].str.len(), range(len(LONG))])
def test_a_long_tables_column_about_genes_is_no_covariate(length):
    with pytest.raises(InputError, match="'length' differs from gene to gene"):
        read_timecourse(LONG.assign(length=length), **STATED | {"covariates": "length"})
