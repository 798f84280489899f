import numpy as np
import pandas as pd
import pytest

from sfl._datasets import demo, spellman
from sfl._datasets.catalog import PHASES, SPELLMAN_COURSES


def test_cdc15_is_the_papers_data(cdc15):
    assert cdc15.shape == (4381, 24)
    counts = cdc15.obs["label"].value_counts(sort=False)
    assert list(counts.items()) == [
        ("M/G1", 81),
        ("G1", 232),
        ("S", 56),
        ("S/G2", 103),
        ("G2/M", 160),
    ]
    assert cdc15.obs["pool"].sum() == 3748
    assert not cdc15.obs.loc["YEL077C", "pool"]


@pytest.mark.parametrize(
    ("course", "shape", "n_labeled"),
    [("alpha", (4489, 18), 612), ("cdc28", (1383, 17), 170), ("elu", (5766, 14), 756)],
)
def test_other_courses(spellman_dir, course, shape, n_labeled):
    data = spellman.load(spellman_dir, course)
    assert (data.shape, data.obs["label"].count()) == (shape, n_labeled)


def test_all_courses_keep_the_genes_with_half_their_values_in_each(spellman_dir):
    data = spellman.load(spellman_dir, "all")
    table = pd.read_csv(spellman_dir / "combined.txt", sep="\t", index_col=0)
    courses = {name: table.filter(regex=rf"^{name}_?\d") for name in SPELLMAN_COURSES}
    enough = np.all([part.notna().mean(axis=1) >= 0.5 for part in courses.values()], axis=0)
    assert list(data.obs_names) == list(table.index[enough])
    for name, part in courses.items():
        np.testing.assert_array_equal(data.X[:, data.var["course"] == name], part[enough])
    assert list(data.obs["label"].cat.categories) == PHASES
    assert data.uns["classes_ordered"]


def test_demo_has_five_phases_an_unlabeled_majority_and_gaps():
    data = demo.generate(1)
    assert data.obs["label"].nunique() == 5
    assert data.obs["label"].isna().mean() > 0.5
    assert np.isnan(data.X).any()
    np.testing.assert_array_equal(data.X, demo.generate(1).X)
    assert not np.array_equal(data.X, demo.generate(2).X, equal_nan=True)
