"""Put each set under the pattern that its genes follow, and name the patterns by them."""

import numpy as np
import pandas as pd
from anndata import AnnData
from scipy import sparse
from scipy.stats import hypergeom

from sfl import _fields as fields
from sfl._numerics.change.f_tests import q_values
from sfl._numerics.patterns import POOR_FIT, unit
from sfl._results.facts import columns_of
from sfl._scan.differences import differences
from sfl._scan.tables import OF_DIFFERENCE, OVER_TIME, Kind
from sfl._wording import set_title

_MOST_NAMES = 3
_LEAST_ENRICHMENT = 2  # Of a set in the pattern that it names.
# A name must hold this share of its pattern's genes, which is put within these numbers.
_SUPPORT, _SUPPORTING_GENES = 0.1, (4, 10)
_REPEATS = 0.5  # A set repeats others if they hold this share of its genes in the pattern.
_NEARLY_AS_SURE = 0.75  # A narrower set with this share of the evidence makes the better name.


def add_names(data: AnnData) -> None:
    """The found sets name the patterns over time, and the sets that differ those of difference."""
    uns, columns = fields.uns_of(data), columns_of(data)
    sets, means = uns["sets"], uns["set_curves"]["means"]
    curves = (each - columns.abundances(each) for each in (uns["pattern_curves"]["means"], means))
    under = _name(data, OVER_TIME, sets["found"].to_numpy(), _cosines(*curves))
    sets.insert(sets.columns.get_loc(fields.REASON), fields.PATTERN, under)
    if fields.Q_DIFFERENCE in sets:
        agreement = _cosines(uns["difference_curves"]["means"], differences(data, means)[0])
        # With few subjects, the test of a set's mean is weak. Its genes can still name a pattern.
        under = _name(data, OF_DIFFERENCE, np.ones(len(sets), dtype=bool), agreement)
        differs = sets[fields.Q_DIFFERENCE] <= uns["gene_scan"]["fdr"]
        sets[fields.DIFFERENCE_PATTERN] = pd.Series(under).where(differs)


def _name(data: AnnData, kind: Kind, chosen: np.ndarray, agreement: np.ndarray) -> pd.Categorical:
    """Name the patterns by the `chosen` sets, which come first. Returns each set's pattern."""
    uns = fields.uns_of(data)
    sets, patterns = uns["sets"], data.uns[kind.table]
    follows, members = _among_controls(data, kind)
    members = members[:, chosen]
    shared, sizes = follows @ members, members.sum(axis=0)
    p = hypergeom.sf(shared - 1, follows.shape[1], sizes, follows.sum(axis=1, keepdims=True))
    evidence = -np.log(p.clip(1e-300))

    # Of the patterns that hold much of a set and move with it, the one most surely rich in it.
    holds_much = shared >= np.maximum(shared.max(axis=0, initial=0) / 2, 1)
    holds_much &= agreement[:, chosen] >= POOR_FIT
    codes = np.full(len(sets), -1)
    for column in np.flatnonzero(holds_much.any(axis=0)):
        codes[column] = np.where(holds_much[:, column], evidence[:, column], -1).argmax()

    is_rich = q_values(p.ravel()).reshape(p.shape) <= uns["gene_scan"]["fdr"]
    by_chance = np.outer(follows.sum(axis=1), sizes) / max(follows.shape[1], 1)
    is_rich &= shared >= _LEAST_ENRICHMENT * by_chance
    is_rich &= shared >= np.clip(_SUPPORT * follows.sum(axis=1, keepdims=True), *_SUPPORTING_GENES)
    names, name_sets = [], []
    for code, description in enumerate(patterns["description"]):
        own = np.flatnonzero(is_rich[code] & (codes[: len(sizes)] == code))
        in_pattern = members[follows[code]][:, own].toarray() > 0
        best = sets.iloc[own[_without_repeats(in_pattern, evidence[code, own], sizes[own])]]
        names.append("; ".join(map(set_title, best["set"], best["description"])) or description)
        name_sets.append("; ".join(best["set"]))
    patterns["name"], patterns["name_sets"] = names, name_sets
    return pd.Categorical.from_codes(codes, patterns[fields.PATTERN])


def _cosines(patterns: np.ndarray, sets: np.ndarray) -> np.ndarray:
    return unit(np.nan_to_num(patterns)) @ unit(np.nan_to_num(sets)).T


def _among_controls(data: AnnData, kind: Kind) -> tuple[np.ndarray, sparse.csc_array]:
    """Patterns x genes, and genes x sets, over the tested genes that sets are compared with.

    Those are the genes that some set holds, unless they are few. A gene counts by its surest row.
    """
    members, q = sparse.csc_array(data.obsm[fields.MEMBERS]), data.obs[kind.q].to_numpy()
    is_control = (members.sum(axis=1) > 0) | (fields.uns_of(data)["scan"]["controls"] == "all")
    rows = np.flatnonzero(~np.isnan(q) & is_control)
    rows = rows[np.argsort(q[rows], kind="stable")]
    rows = rows[~data.obs[fields.GENE].iloc[rows].duplicated().to_numpy()]
    codes = data.obs[kind.column].cat.codes.to_numpy()[rows]
    follows = codes == np.arange(len(data.uns[kind.table]))[:, None]
    return follows, members[rows].astype(float)


def _without_repeats(members: np.ndarray, evidence: np.ndarray, sizes: np.ndarray) -> list[int]:
    """The surest sets that say different things. `members` is the pattern's genes x sets."""
    chosen: list[int] = []
    is_free, n_shared = np.ones(len(sizes), dtype=bool), members.sum(axis=0)
    while is_free.any() and len(chosen) < _MOST_NAMES:
        surest = np.where(is_free, evidence, -1).argmax()
        lies_within = members[members[:, surest]].sum(axis=0) == n_shared
        will_do = is_free & lies_within & (evidence >= _NEARLY_AS_SURE * evidence[surest])
        chosen.append(int(np.where(will_do, sizes, np.inf).argmin()))
        is_named = members[:, chosen].any(axis=1)
        is_free &= members[is_named].sum(axis=0) < _REPEATS * n_shared
        is_free[surest] = False
    return chosen
