"""Which sets stand out from like genes, and the tables that say so."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from anndata import AnnData
from scipy import sparse

from sfl import _fields as fields
from sfl._estimators.columns import check_layout
from sfl._estimators.gene_curves import check_gene_curves
from sfl._numerics.membership.controls import Controls
from sfl._numerics.membership.sampling import ranks_of
from sfl._numerics.membership.scorer import Scorer
from sfl._numerics.membership.universe import Universe
from sfl._numerics.scan.evaluate import SetTests, choose_controls, evaluate_sets
from sfl._numerics.scan.groups import group_sets
from sfl._preprocessing.samples import sample_layout
from sfl._request import ScanSettings
from sfl._results.contributions import contribution_table
from sfl._results.facts import column_facts, gene_names
from sfl._scan.collection import Sets
from sfl._scan.curves import mean_curves, peak_table


class RankedSets(NamedTuple):
    """The tested sets, best first, and so with the found ones at the front."""

    sets: Sets
    tests: SetTests
    scorer: Scorer  # Of the found sets.
    universe: Universe
    controls: Controls

    @property
    def found_names(self) -> np.ndarray:
        return self.sets.names[self.tests.found]


def rank_sets(data: AnnData, every: Sets, tested: Sets, seed: int) -> RankedSets:
    universe = _universe(data, float(tested.sizes.mean()), seed)
    controls = choose_controls(universe, every.named_rows, tested.sizes)
    tests, scorer = evaluate_sets(universe, controls, tested.members)
    best_first = np.lexsort([-tests.auc_low, ~tests.found])
    scorer = scorer.only(ranks_of(best_first[: tests.found.sum()]))
    tests = SetTests(*(figures[..., best_first] for figures in tests))
    return RankedSets(tested.only(best_first), tests, scorer, universe, controls)


def add_set_table(data: AnnData, ranked: RankedSets) -> None:
    """Store each set's members, figures, group and mean curve."""
    sets, tests, uns = ranked.sets, ranked.tests, fields.uns_of(data)
    groups = np.full(len(sets.names), "", dtype=object)
    if tests.found.any():
        groups[tests.found] = ranked.found_names[group_sets(ranked.scorer, ranked.controls)]
    uns["set_curves"] = mean_curves(ranked.universe, sets.members)
    table = pd.DataFrame(
        {
            "set": sets.names,
            "description": sets.descriptions,
            "genes": sets.sizes,
            "auc": tests.auc,
            "enrichment": tests.enrichment,
            "q": tests.q,
            "found": tests.found,
            "group": groups,
        }
    )
    uns["sets"] = table.join(peak_table(uns["set_curves"])).assign(auc_low=tests.auc_low, p=tests.p)
    data.obsm[fields.MEMBERS] = sparse.csr_matrix(sets.members)


def describe_scan(data: AnnData, every: Sets, ranked: RankedSets, settings: ScanSettings) -> None:
    """Store how much each course counts, and what was tested against what."""
    tests, universe, uns = ranked.tests, ranked.universe, fields.uns_of(data)
    weights, aucs = tests.course_weights[:, tests.found], tests.course_aucs[:, tests.found]
    uns["contributions"] = contribution_table(
        "set", ranked.found_names, universe.layout, weights, aucs
    )
    is_named = every.named_rows
    controls_are_named = np.isin(ranked.controls.genes, universe.genes[is_named]).all()
    uns["scan"] = {
        "n_sets": len(every.names),
        "n_too_small": int((every.sizes < settings.min_size).sum()),
        "n_too_large": int((every.sizes > settings.max_size).sum()),
        "min_size": settings.min_size,
        "max_size": settings.max_size,
        "top": settings.top,
        "n_named": data.obs[fields.GENE][is_named].nunique(),
        "controls": "named" if controls_are_named else "all",
    }


def _universe(data: AnnData, typical_size: float, seed: int) -> Universe:
    layout = check_layout(*sample_layout(data), data.n_vars)
    abundance = data.obs[fields.ABUNDANCE]
    table = check_gene_curves(
        np.asarray(data.X), layout, *column_facts(data), gene_names(data), abundance
    )
    return Universe(table, typical_size, np.random.default_rng(seed), precision=np.float32)
