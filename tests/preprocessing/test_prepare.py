import numpy as np
import pandas as pd
import pytest
from anndata import AnnData
from numpy import inf, nan
from numpy.testing import assert_allclose, assert_array_equal

from sfl import InputError, read_timecourse
from sfl._preprocessing.prepare import prepare

ROWS = {
    "whole": [0, 1, 3, 7],
    "half": [1, nan, 3, nan],
    "spike": [1, inf, 3, 7],
    "empty": [nan] * 4,
    "single": [nan, 2, nan, nan],
    "one time": [1, 2, nan, nan],
    "flat": [2, 2, nan, 2],
    "infinite": [-inf] * 4,
}


def course(rows):
    rows = rows if isinstance(rows, dict) else {f"g{i}": row for i, row in enumerate(rows)}
    obs = pd.DataFrame({"label": pd.Categorical(list(rows))}, index=list(rows))
    var = pd.DataFrame({"time": [0.0, 0, 1, 2]}, index=list("abcd"))
    return AnnData(np.array(list(rows.values()), float), obs, var, uns={"warnings": ["earlier"]})


def test_useless_rows_are_dropped_with_their_reason():
    data = course(ROWS)
    kept, dropped = prepare(data)
    assert dropped.set_index("gene")["reason"].to_dict() == {
        "empty": "no values",
        "single": "values at only one time",
        "one time": "values at only one time",
        "flat": "constant",
        "infinite": "infinite values",
    }
    assert_array_equal(kept.X, [ROWS["whole"], ROWS["half"], [1, nan, 3, 7]])
    assert set(kept.obs["label"].cat.categories) == {"whole", "half", "spike"}
    earlier, left_out, classes, infinite = kept.uns["warnings"]
    assert (earlier, left_out[:22]) == ("earlier", "Left out 5 of 8 genes ")
    assert ("'spike'" in infinite, "'flat'" in classes) == (True, True)


@pytest.mark.parametrize(
    ("options", "genes"),
    [({"missing": "drop"}, ["whole"]), ({"max_missing": 0.25}, ["whole", "spike"])],
)
def test_the_share_of_gaps(options, genes):
    assert list(prepare(course(ROWS), **options)[0].obs_names) == genes


def test_transforms_leave_the_input_alone():
    data = course(ROWS)
    kept, _ = prepare(data, log=True, center=True)
    assert_allclose(kept.X[:2], [[-1.5, -0.5, 0.5, 1.5], [-0.5, nan, 0.5, nan]])
    assert_array_equal(data.X, list(ROWS.values()))
    assert data.uns["warnings"] == ["earlier"]


@pytest.mark.parametrize(
    ("rows", "options", "words"),
    [
        ([[0, 1, -2.5, 3]], {"log": True}, r"-2.5 \(gene 'g0', sample 'c'\).*--log"),
        ([ROWS["flat"]], {}, r"No gene is left.*constant: 1"),
    ],
)
def test_faults(rows, options, words):
    with pytest.raises(InputError, match=words):
        prepare(course(rows), **options)


def test_only_raw_values_draw_the_warning():
    logs = np.random.default_rng(0).normal(7, 2, (200, 4))

    def warned(values, **options):
        return "raw counts" in "".join(
            prepare(course(values), normalize="none", **options)[0].uns["warnings"]
        )

    assert warned(2**logs)
    assert warned(np.round(2**logs))
    assert not warned(2**logs, log=True)
    assert not warned(logs)
    assert not warned(logs - 7)


def test_real_data(spellman_dir, growth_path):
    data = read_timecourse(spellman_dir / "combined.txt", course="cdc15")
    assert prepare(data, missing="drop")[0].n_obs == 4381
    assert prepare(read_timecourse(growth_path))[0].uns["warnings"] == []


def two_courses():
    rows = [
        [1, 2, 3, 11, 12, 16],
        [1, 2, 3, nan, nan, nan],
        [5, 5, 5, 1, nan, 3],
        [1, nan, nan, nan, 2, nan],
        [5, 5, 5, 7, 7, 7],
    ]
    obs = pd.DataFrame({"label": None}, index=["both", "first", "second", "neither", "flat"])
    var = pd.DataFrame({"time": [0.0, 1, 2] * 2, "course": list("aaabbb")}, index=list("uvwxyz"))
    return AnnData(np.array(rows), obs, var)


def test_one_usable_course_keeps_a_gene():
    kept, dropped = prepare(two_courses(), normalize="logs", max_missing=0.4)
    assert list(kept.obs_names) == ["both", "first", "second"]
    assert dropped["reason"].tolist() == ["values at only one time", "constant"]
    assert kept.uns["warnings"] == []
    assert kept.uns["notes"][0].startswith("Left out 2 of 5 genes")
    assert list(prepare(two_courses(), missing="drop")[0].obs_names) == ["both"]


def test_each_course_is_centred_on_its_own():
    kept, _ = prepare(two_courses(), center=True)
    assert_allclose(kept.X[:2], [[-1, 0, 1, -2, -1, 3], [-1, 0, 1, nan, nan, nan]])
