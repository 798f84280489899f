"""Which sets both stand out from like genes and follow time, and the tables that say so."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from anndata import AnnData
from scipy import sparse

from sfl import _fields as fields
from sfl._estimators.columns import check_layout
from sfl._estimators.gene_curves import check_gene_curves
from sfl._numerics.change.f_tests import combine, q_values
from sfl._numerics.change.hypotheses import level_hypothesis, shape_hypothesis, time_hypothesis
from sfl._numerics.membership.controls import Controls
from sfl._numerics.membership.scorer import Scorer
from sfl._numerics.membership.universe import Universe
from sfl._numerics.scan.evaluate import SetTests, choose_controls, evaluate_sets
from sfl._numerics.scan.groups import group_sets
from sfl._preprocessing.samples import sample_layout
from sfl._request import Request, ScanSettings
from sfl._results.change import p_values_of_sets
from sfl._results.contributions import contribution_table
from sfl._results.facts import column_facts, gene_names
from sfl._results.fit import Fit
from sfl._scan.collection import Sets
from sfl._scan.curves import mean_changes, mean_curves, peak_table
from sfl._scan.differences import difference_columns, differences
from sfl._scan.genes import with_several_courses
from sfl._scan.reasons import reasons_not_found, untested_sets

_LATER = [fields.Q_LEVEL, fields.Q_DIFFERENCE]  # Programs may count the columns before them.


class RankedSets(NamedTuple):
    """The tested sets, best first: the found ones, those that only vary together, and the rest."""

    sets: Sets
    tests: SetTests
    changes: pd.DataFrame  # q_time and, if courses were compared, their three q-values.
    reasons: np.ndarray  # Why each was not found, or an empty string.
    scorer: Scorer  # Of the found sets.
    universe: Universe
    controls: Controls

    @property
    def found(self) -> np.ndarray:
        return self.reasons == ""

    @property
    def found_names(self) -> np.ndarray:
        return self.sets.names[self.found]


def rank_sets(
    data: AnnData, fits: Sequence[Fit], every: Sets, tested: Sets, request: Request
) -> RankedSets:
    p = {fields.Q_TIME: p_values_of_sets(fits, tested.members, time_hypothesis)}
    if compared := with_several_courses(fits):
        p[fields.Q_SHAPE] = p_values_of_sets(compared, tested.members, shape_hypothesis)
        p[fields.Q_LEVEL] = p_values_of_sets(compared, tested.members, level_hypothesis)
        p[fields.Q_DIFFERENCE] = combine([p[fields.Q_SHAPE], p[fields.Q_LEVEL]])
    fdr = request.scan.fdr
    may_follow_time = p[fields.Q_TIME] <= fdr

    universe = _universe(data, float(tested.sizes.mean()), request.seed)
    controls = choose_controls(universe, every.named_rows, tested.sizes)
    tests, scorer = evaluate_sets(universe, controls, tested.members, wanted=may_follow_time)
    stands_out = (tests.q <= fdr) & tests.is_distinct
    changes = pd.DataFrame({key: _q_values_apart(own, stands_out) for key, own in p.items()})
    reasons = reasons_not_found(data, tests, changes[fields.Q_TIME].to_numpy(), fdr)

    best_first = np.lexsort([-tests.auc_low, ~stands_out, reasons != ""])
    scored = np.flatnonzero(tests.is_distinct & may_follow_time)
    scorer = scorer.only(np.searchsorted(scored, best_first[: (reasons == "").sum()]))
    return RankedSets(
        tested.only(best_first),
        SetTests(*(figures[..., best_first] for figures in tests)),
        changes.iloc[best_first].reset_index(drop=True),
        reasons[best_first],
        scorer,
        universe,
        controls,
    )


def _q_values_apart(p: np.ndarray, stands_out: np.ndarray) -> np.ndarray:
    """Only sets that stand out can be found, so the rate of error must hold among those alone."""
    q = np.empty(len(p))
    for own in (stands_out, ~stands_out):
        q[own] = q_values(p[own])
    return q


def add_set_table(data: AnnData, ranked: RankedSets) -> None:
    """Store each set's members, figures, group and mean curve."""
    sets, tests, uns = ranked.sets, ranked.tests, fields.uns_of(data)
    groups = np.full(len(sets.names), "", dtype=object)
    if ranked.found.any():
        groups[ranked.found] = ranked.found_names[group_sets(ranked.scorer, ranked.controls)]
    curves = uns["set_curves"] = mean_curves(data, sets.members)
    follows_time = ranked.changes[fields.Q_TIME].to_numpy() <= uns["gene_scan"]["fdr"]
    columns = {
        "set": sets.names,
        "description": sets.descriptions,
        "genes": sets.sizes,
        "auc": tests.auc,
        "enrichment": tests.enrichment,
        "q": tests.q,
        "found": ranked.found,
        "group": groups,
        **peak_table(curves, follows_time),
        "auc_low": tests.auc_low,
        "p": tests.p,
        **ranked.changes.drop(columns=_LATER, errors="ignore"),
        fields.LOG2_CHANGE: mean_changes(curves),
        fields.REASON: ranked.reasons,
    }
    if fields.Q_DIFFERENCE in ranked.changes:
        columns |= dict(ranked.changes[_LATER])
        columns |= difference_columns(*differences(data, curves["means"]))
    uns["sets"] = pd.DataFrame(columns)
    data.obsm[fields.MEMBERS] = sparse.csr_matrix(sets.members)


def describe_scan(data: AnnData, every: Sets, ranked: RankedSets, settings: ScanSettings) -> None:
    """Store how much each course counts, and what was tested against what."""
    tests, universe, uns = ranked.tests, ranked.universe, fields.uns_of(data)
    weights, aucs = tests.course_weights[:, ranked.found], tests.course_aucs[:, ranked.found]
    uns["contributions"] = contribution_table(
        "set", ranked.found_names, universe.layout, weights, aucs
    )
    uns["untested_sets"] = untested_sets(every, settings)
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
