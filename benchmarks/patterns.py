"""How much sfl's patterns say about gene sets, beside Mfuzz's method and k-means.

Needs SFL_DATA_DIR and the folders beside it. The peers get the genes that sfl gave a pattern, as
standardised curves, and its number of patterns.
"""

import os
from pathlib import Path

import numpy as np
import pandas as pd
from anndata import AnnData
from courses import COLLECTIONS, folders, read_course, read_gmt
from printing import markdown
from scipy import sparse
from scipy.special import xlogy
from scipy.stats import gmean, zscore
from sklearn.cluster import KMeans
from sklearn.impute import KNNImputer
from sklearn.metrics import adjusted_rand_score, euclidean_distances

import sfl
from sfl._preprocessing.samples import sample_layout

FEWEST_GENES, N_STARTS = 8, 5


def information(clusters: np.ndarray, members: sparse.csr_array) -> float:
    """The G statistic of a set's genes against the clusters, less its degrees of freedom."""
    inside = np.eye(clusters.max() + 1)[clusters]
    observed, sizes = members[:, members.sum(axis=0) >= FEWEST_GENES].T @ inside, inside.sum(axis=0)
    expected = observed.sum(axis=1, keepdims=True) * sizes / sizes.sum()
    cells = [(observed, expected), (sizes - observed, sizes - expected)]
    g = 2 * sum(xlogy(seen, seen / due).sum(axis=1) for seen, due in cells)
    return float(g.mean() - (len(sizes) - 1))


def fuzzy_c_means(curves: np.ndarray, k: int, rng: np.random.Generator) -> np.ndarray:
    """The best of a few starts, with the fuzzifier of Schwämmle and Jensen (2010)."""
    n, d = curves.shape
    m = 1 + (1418 / n + 22.05) / d**2 + (12.33 / n + 0.243) * d ** (-0.0406 * np.log(n) - 0.1134)
    fits = []
    for _ in range(N_STARTS):
        centres = rng.choice(curves, k, replace=False)
        for _ in range(100):
            squares = euclidean_distances(curves, centres, squared=True).clip(1e-9)
            shares = (squares / squares.min(axis=1, keepdims=True)) ** (-1 / (m - 1))
            weights = (shares / shares.sum(axis=1, keepdims=True)) ** m
            centres = weights.T @ curves / weights.sum(axis=0)[:, None]
        fits.append(((weights * squares).sum(), weights.argmax(axis=1)))
    return pd.factorize(min(fits, key=lambda fit: fit[0])[1])[0]


def agreement(one: AnnData, other: AnnData) -> float:
    both = pd.concat([one.obs["pattern"], other.obs["pattern"]], axis=1).dropna()
    return adjusted_rand_score(both.iloc[:, 0], both.iloc[:, 1])


def share_explained(abundance: pd.Series, clusters: np.ndarray) -> float:
    return abundance.groupby(clusters).transform("mean").var() / abundance.var()


def measure(folder: Path, sets: dict[str, list[str]], rng: np.random.Generator) -> dict:
    data = read_course(folder)[0]
    result = sfl.scan(data)
    assigned = result[result.obs["pattern"].notna()]
    ours, k = assigned.obs["pattern"].cat.codes.to_numpy(), len(result.uns["patterns"])
    tested = [genes for genes in sets.values() if 10 <= result.obs_names.isin(genes).sum() <= 500]
    members = sparse.csr_array(np.transpose([assigned.obs_names.isin(genes) for genes in tested]))

    means = sample_layout(assigned).average(np.asarray(assigned.X))
    curves = zscore(KNNImputer().fit_transform(means), axis=1, ddof=1)
    k_means = KMeans(k, n_init=N_STARTS, random_state=0).fit_predict(curves)
    figures = {
        "sfl": information(ours, members),
        "Mfuzz": information(fuzzy_c_means(curves, k, rng), members),
        "k-means": information(k_means, members),
    }
    most = data[rng.uniform(size=data.n_obs) < 0.9].copy()
    return {"patterns": k, **figures} | {
        "ratio": figures["sfl"] / max(figures["Mfuzz"], figures["k-means"]),
        "another seed": agreement(result, sfl.scan(data, seed=0)),
        "90% of the genes": agreement(result, sfl.scan(most)),
        "abundance: sfl": share_explained(assigned.obs["abundance"], ours),
        "abundance: k-means": share_explained(assigned.obs["abundance"], k_means),
    }


def main() -> None:
    root, rows = Path(os.environ["SFL_DATA_DIR"]).resolve().parent, {}
    for folder in folders(root):
        sets = read_gmt(root / "sets" / f"{COLLECTIONS[folder.name]}.gmt.gz")
        rows[folder.name] = measure(folder, sets, np.random.default_rng(0))
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("course")
    print(markdown(table))
    print(f"Over the better peer, geometric mean: {gmean(table['ratio']):.2f}")


if __name__ == "__main__":
    main()
