import anndata
import numpy as np
import pandas as pd
import pytest

import sfl
from sfl._paper.coefficients import add_flda
from sfl._paper.methods import METHODS
from sfl._paper.scheme import is_splittable, score_genes, split_genes
from sfl._paper.smooth import add_coefficients, stored_bases, stored_coefficients
from sfl._paper.splits import draw_splits
from sfl._paper.summary import summarize

DESIGN = {"n_train": 60, "n_test": 60, "repeats": 4, "seed": 0}


def dataset(values, codes, genes=None, courses=("",)):
    names = [f"row{number:03d}" for number in range(len(codes))]
    obs = {"label": pd.Categorical.from_codes(codes, ["a", "b", "c"]), "pool": codes < 0}
    obs["gene"] = names if genes is None else genes.astype(str)
    size = values.shape[1] // len(courses)
    var = {"time": np.tile(np.arange(size), len(courses)), "course": np.repeat(courses, size)}
    samples = pd.DataFrame(var).rename(index=str)
    return anndata.AnnData(values, pd.DataFrame(obs, index=names), samples)


@pytest.fixture
def probes():
    """Pure noise: 160 genes of three like probes each, 120 of the genes in random classes."""
    rng = np.random.default_rng(0)
    genes = rng.permutation(np.repeat(np.arange(160), 3))
    values = rng.normal(size=(160, 10))[genes] + rng.normal(0, 0.2, (480, 10))
    return dataset(values, np.where(genes < 120, genes % 3, -1), genes)


@pytest.mark.parametrize("n_unlabeled", [None, 25])
def test_a_genes_rows_share_one_role(probes, n_unlabeled):
    probes.obs.loc[probes.obs_names[::7], ["label", "pool"]] = None, True
    table = split_genes(probes, [0.5], [], n_unlabeled, **DESIGN)
    table = table.assign(**probes.obs.iloc[table["row"]].reset_index()[["gene", "label"]])
    assert table.groupby(["repeat", "gene"])["role"].nunique().max() == 1
    assert table.loc[table["role"] != "unlabeled", "label"].notna().all()
    sizes = table.pivot_table("gene", "repeat", "role", "nunique")
    assert sizes[["labeled", "unlabeled"]].eq([30, n_unlabeled or 30]).all(axis=None)


def test_noise_with_three_probes_a_gene_scores_at_chance(probes):
    add_coefficients(probes, 5, "auto")
    lists = split_genes(probes, [1.0], [], **DESIGN)
    scores = score_genes(probes, lists, methods=["knn", "svm"], criteria=[])
    assert scores["accuracy"].mean() == pytest.approx(1 / 3, abs=0.08)
    assert summarize(scores)[["n_labeled", "n_test", "overlap"]].eq([60, 60, 0.5]).all(axis=None)


def test_with_a_row_for_each_gene_splits_are_those_of_the_rows():
    codes = np.random.default_rng(0).integers(-1, 3, 200)
    data = dataset(np.zeros((200, 4)), codes)
    data.obs.loc[data.obs_names[:30], "pool"] = False
    table = split_genes(data, [0.5], [], 10, **DESIGN)
    pool = np.flatnonzero(data.obs["pool"])
    splits = draw_splits(codes, [0.5], pool=pool, n_unlabeled=10, **DESIGN)
    assert table["row"].tolist() == [row for split in splits for row in np.concatenate(split[2:])]


@pytest.mark.parametrize(
    ("codes", "genes", "message"),
    [([0, 0, 0, -1], "abcd", "two classes"), ([0, 0, 1, 1], "aabb", "only one labeled gene")],
)
def test_too_few_labels_are_refused_with_a_way_out(codes, genes, message):
    data = dataset(np.zeros((4, 4)), np.array(codes), np.array(list(genes)))
    assert not is_splittable(data)
    with pytest.raises(sfl.InputError, match=f"{message}.*--no-compare"):
        split_genes(data, [0.5], [], **DESIGN)


def test_one_class_is_smoothed_and_gets_no_flda(waves):
    data = dataset(waves[1], waves[2].clip(max=1) - 1)
    add_coefficients(data, "auto", "auto")
    add_flda(data, 0)
    assert "flda" not in data.uns
    assert "cap" in data.uns["notes"][0]


def test_the_study_takes_several_courses_and_genes_that_lack_one(tmp_path):
    rng, codes = np.random.default_rng(0), np.arange(120) % 3
    rise = np.linspace(-1, 1, 8)
    truth = 5 + np.c_[np.outer(codes == 1, rise), np.outer(codes == 2, rise)]
    values = truth + rng.normal(0, 0.1, truth.shape)
    values[:3, 8:] = np.nan
    data = dataset(values, codes, courses=("wt", "a/b"))
    add_coefficients(data, "auto", "auto")
    add_flda(data, 0)
    data.write_h5ad(tmp_path / "curves.h5ad")
    data = anndata.read_h5ad(tmp_path / "curves.h5ad")

    bases = stored_bases(data)
    own = bases.layout().columns()["a/b"]
    curves = stored_coefficients(data, slice(None))[:, own] @ bases.bases["a/b"](np.arange(8.0)).T
    np.testing.assert_allclose(curves, truth[:, 8:] + 0 * values[:, 8:], atol=0.45)
    assert data.uns["flda"]["courses"][[0, -1]].tolist() == ["wt", "a/b"]
    lists = split_genes(data, [0.5], [], **DESIGN | {"repeats": 1})
    scores = score_genes(data, lists, methods=list(METHODS), criteria=["gbic"])
    assert scores["accuracy"].min() > 0.85
