"""From prepared data and a collection, to every field of a scan."""

import numpy as np
import pandas as pd
from anndata import AnnData
from scipy import sparse

from sfl import _fields as fields
from sfl._errors import InputError
from sfl._estimators.columns import check_layout
from sfl._estimators.table import check_table
from sfl._numerics.membership.pairs import Pairs
from sfl._numerics.membership.sampling import ranks_of
from sfl._numerics.membership.universe import Universe
from sfl._numerics.scan.evaluate import SetTests, choose_controls, evaluate_sets
from sfl._numerics.scan.groups import group_sets
from sfl._preprocessing.layout import sample_layout
from sfl._reading.labels.collection import Collection
from sfl._results.contributions import contribution_table
from sfl._results.facts import column_facts, gene_names
from sfl._results.peaks import add_peaks
from sfl._scan.candidates import set_candidates
from sfl._scan.curves import mean_curves, peak_table
from sfl._wording import count, setting


def add_scan(
    data: AnnData, collection: Collection, *, min_size: int, max_size: int, top: int, seed: int
) -> None:
    names = np.array(collection.names, dtype=object)
    sizes = _set_sizes(data, collection.members)
    tested = _sets_to_test(collection, sizes, min_size, max_size)
    tested = tested[names[tested].argsort()]  # So that the order of the file decides nothing.

    universe = _universe(data, float(sizes[tested].mean()), seed)
    is_named = collection.members.sum(axis=1) > 0
    controls = choose_controls(universe, is_named, sizes[tested])
    tests, scorer = evaluate_sets(universe, controls, collection.members[:, tested])

    best_first = np.lexsort([-tests.auc_low, ~tests.found])
    found_best_first = best_first[: tests.found.sum()]
    scorer = scorer.only(ranks_of(found_best_first))
    tests = SetTests(*(figures[..., best_first] for figures in tests))
    tested = tested[best_first]
    members, found_names = collection.members[:, tested], names[tested[tests.found]]
    groups = np.full(len(tested), "", dtype=object)
    if tests.found.any():
        groups[tests.found] = found_names[group_sets(scorer, controls)]

    run = fields.run(data)
    run["set_curves"] = mean_curves(universe, members)
    table = pd.DataFrame(
        {
            "set": names[tested],
            "description": np.array(collection.descriptions, dtype=object)[tested],
            "genes": sizes[tested],
            "auc": tests.auc,
            "enrichment": tests.enrichment,
            "q": tests.q,
            "found": tests.found,
            "group": groups,
        }
    )
    run["sets"] = table.join(peak_table(run["set_curves"])).assign(auc_low=tests.auc_low, p=tests.p)
    run["candidates"] = set_candidates(data, scorer, members, found_names.tolist(), top)
    weights, aucs = tests.course_weights[:, tests.found], tests.course_aucs[:, tests.found]
    run["contributions"] = contribution_table("set", found_names, universe.layout, weights, aucs)
    n_named = data.obs[fields.GENE][is_named].nunique()
    run["scan"] = {
        "n_sets": len(names),
        "n_too_small": int((sizes < min_size).sum()),
        "n_too_large": int((sizes > max_size).sum()),
        "min_size": min_size,
        "max_size": max_size,
        "top": top,
        "n_named": n_named,
        "controls": "named" if np.isin(controls.genes, universe.genes[is_named]).all() else "all",
    }
    data.obsm[fields.MEMBERS] = sparse.csr_matrix(members)
    add_peaks(data, universe.layout)


def _set_sizes(data: AnnData, members: sparse.csc_array) -> np.ndarray:
    """In genes, not rows."""
    rows, sets = members.nonzero()
    genes = pd.factorize(data.obs[fields.GENE])[0]
    return Pairs.of(genes[rows], sets, members.shape[1]).sums()


def _sets_to_test(
    collection: Collection, sizes: np.ndarray, min_size: int, max_size: int
) -> np.ndarray:
    limits = f"{setting('min_size')} and {setting('max_size')}"
    if min_size > max_size:
        raise InputError(f"No set can have from {min_size} to {max_size} genes. Correct {limits}.")
    tested = np.flatnonzero((sizes >= min_size) & (sizes <= max_size))
    if not len(tested):
        place = ", ".join(map(str, collection.files)) or "The collection"
        raise InputError(
            f"{place}: of its {count(len(sizes), 'set')}, none has from {min_size} to {max_size} "
            f"measured genes; they have from {sizes.min():,} to {sizes.max():,}. Change {limits}."
        )
    return tested


def _universe(data: AnnData, typical_size: float, seed: int) -> Universe:
    layout = check_layout(*sample_layout(data), data.n_vars)
    abundance = data.obs[fields.ABUNDANCE]
    table = check_table(
        np.asarray(data.X), layout, *column_facts(data), gene_names(data), abundance
    )
    return Universe(table, typical_size, np.random.default_rng(seed), precision=np.float32)
