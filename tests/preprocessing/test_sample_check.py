"""Swapped and outlying samples are named, and sound ones are left alone."""

import numpy as np
import pandas as pd
import pytest
from anndata import AnnData

import sfl
from sfl._datasets import spellman
from sfl._numerics.layout import Layout
from sfl._numerics.sample_fit import principal_components
from sfl._numerics.sample_peers import Peers, exchange_gains, lengths
from sfl._preprocessing.prepare import prepare
from sfl._preprocessing.sample_check import check_samples, weigh_samples
from sfl._preprocessing.samples import scaled_values
from sfl._storing.tables import write_table


def experiment(seed=0, replicates=3, courses=("wt", "mut"), n_times=8, n_genes=400):
    """A quarter of the genes are waves, and half of them lack a value."""
    rng = np.random.default_rng(seed)
    index = pd.MultiIndex.from_product([courses, 3.0 * np.arange(n_times), range(replicates)])
    var = index.to_frame(name=["course", "time", "replicate"])
    var.index = [f"{course}_{time:g}_{replicate}" for course, time, replicate in index]
    values = rng.normal(8, 2, (n_genes, 1)) + rng.normal(0, 0.3, (n_genes, len(var)))
    phases = rng.uniform(0, 7, (n_genes // 4, 1))
    values[: len(phases)] += np.cos(var["time"].to_numpy() * np.pi / 12 + phases)
    values[np.arange(0, n_genes, 2), rng.integers(len(var), size=n_genes // 2)] = np.nan
    return AnnData(values, var=var, uns={"warnings": []})


def swap(data, *names):
    columns = [data.var_names.get_loc(name) for name in names]
    values = scaled_values(data)
    values[:, columns] = values[:, columns[::-1]]


def warnings(data):
    weigh_samples(data)
    return data.uns["warnings"]


@pytest.mark.parametrize("replicates", [1, 2, 3])
@pytest.mark.parametrize("n_times", [2, 3, 5, 12])
def test_sound_samples_raise_no_warning(replicates, n_times):
    for seed in range(5):
        data = experiment(seed, replicates, ["wt", "mut"][: 1 + seed % 2], n_times, 40 + 200 * seed)
        assert warnings(data) == []


def test_an_abrupt_response_is_no_outlier():
    data = experiment(replicates=1, courses=["wt"])
    data.X[100:200, 1:] += np.linspace(3, 2, 7)
    assert warnings(data) == []


def test_a_coarsely_sampled_rhythm_is_no_swap():
    data = experiment(replicates=1, courses=["wt"], n_times=36)
    assert warnings(data[:, ::3].copy()) == []


@pytest.mark.parametrize("replicates", [1, 2, 3])
def test_a_swap_is_named(replicates):
    data = experiment(replicates=replicates)
    swap(data, "wt_3_0", "wt_15_0")
    (warning,) = warnings(data)
    assert warning.startswith("Samples 'wt_3_0' and 'wt_15_0' may be swapped")
    assert ("'wt_3_1' and 'wt_15_1'" in warning) == (replicates == 2)


@pytest.mark.parametrize("replicates", [1, 2, 3])
@pytest.mark.parametrize("name", ["wt_0_0", "mut_9_0"])
def test_an_outlier_is_named(replicates, name):
    data = experiment(replicates=replicates)
    data.X[:, data.var_names.get_loc(name)] += np.random.default_rng(1).normal(0, 2, data.n_obs)
    (warning,) = warnings(data)
    assert warning.startswith(f"Sample '{name}' is an outlier")


def test_several_faults_are_all_found():
    data = experiment()
    swap(data, "wt_3_0", "mut_15_2")
    data.X[:, 7] = np.random.default_rng(1).permutation(data.X[:, 7])
    assert set(data.var_names[check_samples(data).suspects]) == {"wt_3_0", "mut_15_2", "wt_6_1"}


def test_a_sample_without_values_harms_no_other():
    data = experiment()
    data.X[:, 4] = np.nan
    assert set(check_samples(data).suspects) <= {4}


def test_thousands_of_samples_are_left_unchecked():
    data = experiment(n_times=3000, n_genes=40)
    assert warnings(data) == []
    assert np.isnan(check_samples(data).misfit).all()


def test_the_algebra_on_distances_agrees_with_the_values():
    values = np.random.default_rng(0).normal(size=(20, 7))
    squared = ((values[:, :, None] - values[:, None]) ** 2).mean(axis=0)
    contrasts = Peers(Layout.of([0, 0, 1, 2, 2, 2, 5])).contrasts

    def distances(order):
        return np.sqrt(((values[:, order] @ contrasts.T) ** 2).mean(axis=0))

    before, after = distances(np.arange(7)), distances([0, 4, 2, 3, 1, 5, 6])
    np.testing.assert_allclose(lengths(contrasts, squared), before)
    assert exchange_gains(contrasts, squared)[1, 4] == pytest.approx(
        before @ before - after @ after
    )
    left, sizes, _ = np.linalg.svd(values.T - values.mean(axis=1), full_matrices=False)
    points, shares = principal_components(values)
    np.testing.assert_allclose(abs(points), abs(left * sizes)[:, :2] / np.sqrt(20))
    np.testing.assert_allclose(shares, sizes[:2] ** 2 / (sizes @ sizes))


def test_the_remedies_work(tmp_path):
    data = experiment(courses=["wt"])
    swap(data, "wt_3_0", "wt_15_0")
    data.X[:, 0] += np.random.default_rng(1).normal(0, 2, data.n_obs)
    labels = dict.fromkeys(data.obs_names[:10], "wave")

    def complaints(**options):
        result = sfl.classify(data, labels, **options)
        return result, [text for text in result.uns["warnings"] if text.startswith("Sample")]

    result, before = complaints()
    design = result.uns["design"].replace({"wt_3_0": "wt_15_0", "wt_15_0": "wt_3_0"})
    write_table(design[design["sample"] != "wt_0_0"], tmp_path / "design.tsv")
    assert len(before) == 2
    assert complaints(samples=tmp_path / "design.tsv")[1] == []


def real_course(folder):
    read = sfl.read_timecourse(
        folder / "expression.tsv", None, folder / "samples.tsv", course="each"
    )
    return prepare(read)[0]


@pytest.mark.parametrize(
    ("name", "pair", "odd"),
    [
        ("pombe_stress_rnaseq", ["wt_0_r2", "wt_60_r1"], []),
        ("mouse_liver_rnaseq", ["HFD_ZT0_1", "HFD_ZT12_2"], []),
        ("plasmodium_idc", ["NF54_10h", "NF54_30h"], []),
        ("yeast_heatshock_esr", ["hs1_15", "hs1_60"], []),
        # Truly unlike its five replicates: it is nearest to a sample of two hours later.
        ("bsub_sporulation", ["S1_1", "S4_2"], ["S6_2"]),
    ],
)
def test_real_courses_are_quiet_until_a_fault_is_planted(courses_dir, name, pair, odd):
    data = real_course(courses_dir / name)

    def suspects():
        return set(data.var_names[check_samples(data).suspects])

    assert suspects() == set(odd)
    swap(data, *pair)
    assert suspects() == {*pair, *odd}
    swap(data, *pair)
    np.random.default_rng(0).shuffle(scaled_values(data)[:, 3])
    assert suspects() == {data.var_names[3], *odd}


def test_spellmans_courses_are_quiet(spellman_dir):
    assert check_samples(spellman.load(spellman_dir, "all")).suspects == []
