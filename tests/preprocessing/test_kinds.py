import numpy as np
import pandas as pd
import pytest

from sfl._preprocessing.kinds import recognise, rival


def tables(seed):
    """Made-up tables of every kind, by name, each with its kind."""
    rng = np.random.default_rng(seed)
    shape = (1500, 8)
    changes = rng.normal(0, rng.uniform(0.3, 1), shape)
    counts = rng.poisson(rng.lognormal(3, 2.5, (1500, 1)) * 2**changes * rng.uniform(0.5, 2, 8))
    per_length = counts / rng.lognormal(0, 0.7, (1500, 1))
    tpm = per_length / per_length.sum(axis=0) * 7e4  # As a share of a genome's million.
    array = 30 + 2 ** (rng.normal(7, 2, (1500, 1)) + changes)
    stray = array.copy()
    stray[3, 4] = -12
    split = np.where(rng.random(shape) < 0.5, 1, rng.uniform(0.3, 1, shape))
    return {
        "counts": (counts, "counts"),
        "filtered counts": (counts[counts.min(axis=1) > 10], "counts"),
        "sparse counts": (rng.binomial(counts, 0.002), "counts"),
        "estimated counts": ((counts * split).round(2), "counts"),
        "multiplied counts": (counts * rng.uniform(1, 8, 8), "counts"),
        "TPM": (tpm.round(2), "linear"),
        "shares": (tpm / 7e4, "linear"),
        "intensities": (array, "linear"),
        "whole intensities": (array.round(), "linear"),
        "a stray negative": (stray, "linear"),
        "less a background": ((array - 70).round(), "linear"),
        "ratios": (2**changes, "ratios"),
        "ratios to time 0": (2 ** (changes - changes[:, :1]), "ratios"),
        "ratios to a pool": (2 ** (0.3 * changes + rng.normal(0, 1, (1500, 1))), "ratios"),
        "narrow intensities": (2 ** (0.3 * changes + rng.normal(8, 0.7, (1500, 1))), "linear"),
        "log10 levels near 1": (np.log10(tpm[tpm.min(axis=1) > 3] + 1), "logs"),
        "log ratios": (changes, "logs"),
        "log intensities": (np.log2(array), "logs"),
        "log counts": (np.log2(counts + 1), "logs"),
        "log10 levels": (rng.gamma(3, 0.4, (1500, 1)) + 0.2 + 0.05 * changes, "logs"),
        "rhythmic ratios": (2 ** np.cos(np.arange(8) + rng.uniform(0, 7, (60, 1))), "ratios"),
        "heights": ((np.linspace(75, 170, 8) + rng.normal(0, 4, (90, 1))).round(), "other"),
        "signed": (100 * changes, "other"),
        "a toy": (np.arange(24).reshape(3, 8), "logs"),
    }


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(5))
def test_kinds_are_told_apart_with_or_without_gaps(seed):
    for name, (values, kind) in tables(seed).items():
        gaps = np.random.default_rng(seed).random(values.shape) < 0.05
        found = [recognise(values.astype(float)), recognise(np.where(gaps, np.nan, values))]
        assert found == [kind, kind], name
        assert name == "rhythmic ratios" or rival(values, kind) is None, name


@pytest.mark.parametrize("name", ["TPM", "intensities", "ratios", "ratios to a pool"])
def test_a_few_genes_are_logged_or_else_doubted(name):
    values = tables(0)[name][0]
    for few in np.split(values[:300], 20):
        kind = recognise(few)
        assert {kind, rival(few, kind)} & {"counts", "linear", "ratios"}


@pytest.mark.parametrize(
    ("course", "kind"),
    [
        ("bsub_sporulation", "logs"),
        ("plasmodium_idc", "linear"),
        ("pombe_stress_rnaseq", "counts"),
        ("yeast_heatshock_esr", "logs"),
    ],
)
def test_real_courses(courses_dir, course, kind):
    table = pd.read_csv(courses_dir / course / "expression.tsv", sep="\t", index_col=0)
    assert recognise(table.to_numpy(float)) == kind
