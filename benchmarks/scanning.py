"""How well sfl.scan finds hidden members of gene sets, beside its peers.

`accuracy.py --only scan` runs it, on the courses and the folder `sets` beside SFL_DATA_DIR.
"""

from argparse import Namespace
from pathlib import Path

import numpy as np
import pandas as pd
from anndata import AnnData
from courses import COLLECTIONS, abundance_strata, folders, read_course, read_gmt
from discovery_peers import prepare
from printing import markdown
from scipy import sparse
from scipy.linalg import fractional_matrix_power
from scipy.stats import false_discovery_control, gmean, hypergeom
from sklearn.cluster import KMeans
from sklearn.preprocessing import normalize

import sfl
from sfl._preprocessing.samples import sample_layout

KNOWN_BIOLOGY = {
    "yeast_heatshock_esr": ("GO:0042254", "ribosome biogenesis"),
    "tcell": ("GO:0006260", "DNA replication"),
}
PEERS = ("correlation", "linear", "clusters")
HIDDEN, TOP, N_CLUSTERS = 0.3, 50, 20
Sets = dict[str, list[str]]


def peer_scores(result: AnnData, members: sparse.csc_array) -> dict[str, np.ndarray]:
    """Each peer's scores, genes x sets, from sfl's genes and its normalised values."""
    values, features = prepare(sample_layout(result).average(np.asarray(result.X)))
    shares = normalize(members.T.astype(float), "l1")
    directions = normalize(values - values.mean(axis=1, keepdims=True))
    correlations = directions @ normalize(shares @ features[:, :-2]).T

    centred = features - features.mean(axis=0)
    covariance = np.cov(centred.T)
    ridge = 0.3 * np.trace(covariance) / len(covariance) * np.eye(len(covariance))
    whitened = centred @ fractional_matrix_power(covariance + ridge, -0.5).real

    # The genes of the cluster that is richest in the set, and within it by correlation.
    clusters, p = cluster_tests(features, members)
    in_best = clusters[:, None] == p.argmin(axis=0)
    return {
        "correlation": correlations,
        "linear": whitened @ (shares @ whitened).T,
        "clusters": correlations + 2 * in_best,
    }


def cluster_tests(features: np.ndarray, members: sparse.csc_array) -> tuple[np.ndarray, np.ndarray]:
    """Each gene's k-means cluster, and clusters x sets of Fisher's test among the sets' genes."""
    clusters = KMeans(N_CLUSTERS, n_init=3, random_state=0).fit_predict(features)
    is_named = members.sum(axis=1) > 0
    inside = (clusters == np.arange(N_CLUSTERS)[:, None]) & is_named
    overlaps = inside.astype(float) @ members
    sizes = members.sum(axis=0), inside.sum(axis=1, keepdims=True)
    return clusters, np.nan_to_num(hypergeom.sf(overlaps - 1, is_named.sum(), *sizes), nan=1)


def found_by_clusters(result: AnnData) -> int:
    features = prepare(sample_layout(result).average(np.asarray(result.X)))[1]
    p = cluster_tests(features, sparse.csc_array(result.obsm["members"]))[1]
    return int((false_discovery_control(p.ravel()).reshape(p.shape).min(axis=0) <= 0.05).sum())


def count_hits(result: AnnData, wanted: Sets) -> dict[str, float]:
    """The `wanted` genes among the first candidates of each set that sfl found."""
    sets, candidates = result.uns["sets"], result.uns["candidates"]
    found = sets.loc[sets["found"], "set"]
    members = sparse.csc_array(result.obsm["members"])[:, : len(found)]
    is_new = ~members.toarray()
    is_wanted = np.transpose([result.obs_names.isin(wanted.get(name, [])) for name in found])
    is_wanted &= is_new

    rows = result.obs_names.get_indexer(candidates["row"])
    hits = {"sfl": is_wanted[rows, pd.Index(found).get_indexer(candidates["set"])].sum()}
    for name, scores in peer_scores(result, members).items():
        best = np.argpartition(np.where(is_new, -scores, np.inf), TOP, axis=0)[:TOP]
        hits[name] = np.take_along_axis(is_wanted, best, axis=0).sum()
    hits["chance"] = (TOP * is_wanted.sum(axis=0) / is_new.sum(axis=0)).sum()
    n_groups = sets.loc[sets["found"], "group"].nunique()
    return {"tested": len(sets), "found": len(found), "groups": n_groups} | hits


def hide(sets: Sets, genes: pd.Index, rng: np.random.Generator) -> Sets:
    hidden = set(rng.choice(genes, int(HIDDEN * len(genes)), replace=False))
    return {name: [gene for gene in own if gene not in hidden] for name, own in sets.items()}


def shuffle(sets: Sets, strata: pd.Series, rng: np.random.Generator) -> Sets:
    """Each gene gives way to another of like abundance, so that the sets overlap as before."""
    other = {}
    for _, genes in strata.groupby(strata):
        other |= zip(genes.index, rng.permutation(genes.index), strict=True)
    return {name: [other[gene] for gene in own if gene in other] for name, own in sets.items()}


def measure(folder: Path, sets: Sets, options: Namespace) -> dict[str, float]:
    data, rng = read_course(folder)[0], np.random.default_rng(options.seed)
    result = sfl.scan(data, hide(sets, data.obs_names, rng))
    figures = count_hits(result, sets) | {"found by clusters": found_by_clusters(result)}

    strata = abundance_strata(result)
    nulls = [sfl.scan(data, shuffle(sets, strata, rng)) for _ in range(options.repeats)]
    figures["shuffled: any found"] = np.mean([null.uns["sets"]["found"].any() for null in nulls])
    figures["shuffled: by clusters"] = np.mean([found_by_clusters(null) > 0 for null in nulls])
    if folder.name in KNOWN_BIOLOGY:
        table = sfl.scan(data, sets).uns["sets"].set_index("set")
        term, description = KNOWN_BIOLOGY[folder.name]
        found = table.loc[term, "found"]
        print(f"{folder.name}: {description} is {'found' if found else 'NOT found'}.")
    return figures


def run(root: Path, options: Namespace) -> None:
    def collection(name: str) -> Sets:
        return read_gmt(root / "sets" / f"{name}.gmt.gz")

    rows = {
        folder.name: measure(folder, collection(COLLECTIONS[folder.name]), options)
        for folder in folders(root)
    }
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("course")
    print(markdown(table))
    for peer in PEERS:
        print(f"Hits over those of {peer}, geometric mean: {gmean(table['sfl'] / table[peer]):.2f}")

    # A test on the future: the sets of 2011, and the genes that experiments had added by 2018.
    later, rows = collection("yeast_go2018_experimental"), {}
    for name in ("yeast_heatshock_esr", "yeast_sporulation_brown"):
        result = sfl.scan(read_course(root / "courses" / name)[0], collection("yeast_go2011"))
        rows[name] = count_hits(result, later)
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("2011 to 2018")
    table["over correlation"] = table["sfl"] / table["correlation"]
    print(f"\n{markdown(table)}")
