"""The patterns of the changing genes: who follows each, its curve, and when it moves."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl import _fields as fields
from sfl._numerics.membership.abundance import mean_levels
from sfl._numerics.patterns import FEWEST_GENES, find_patterns
from sfl._results.change import p_by_course
from sfl._results.facts import columns_of
from sfl._results.fit import Fit, fitted_means
from sfl._results.gene_columns import add_columns
from sfl._scan.curves import peak_table
from sfl._scan.descriptions import Described, describe
from sfl._scan.gene_summary import passing
from sfl._scan.movement import start_of, true_moves
from sfl._scan.tables import OVER_TIME, clearest, pattern_members
from sfl._wording import count, setting


def add_patterns(data: AnnData, fits: Sequence[Fit], n_patterns: int | None) -> None:
    """Store each row's pattern and membership, and the table and curves of the patterns."""
    uns, columns = fields.uns_of(data), columns_of(data)
    rows = fields.rows_by_name(data, passing(data, fields.Q_TIME).to_numpy())
    codes, memberships = np.full(data.n_obs, -1), np.full(data.n_obs, np.nan)
    if len(rows) >= FEWEST_GENES:
        means, noise = fitted_means(data)[rows], widest_noise(fits)[rows]
        q = data.obs[fields.Q_TIME].to_numpy()[rows]
        codes[rows], memberships[rows] = find_patterns(means, noise, q, columns, n_patterns)

    found = {code: _described(data, fits, codes == code) for code in np.unique(codes[codes >= 0])}
    in_order = sorted(found, key=lambda code: found[code].moves[0].in_time)
    names = [f"P{number + 1}" for number in range(len(found))]
    patterns = pd.Categorical.from_codes(pd.Index(in_order).get_indexer(codes), names)
    add_columns(data, {fields.PATTERN: patterns, fields.MEMBERSHIP: memberships})

    described = [found[code] for code in in_order]
    uns["pattern_curves"] = {
        "times": columns.layout.times,
        "courses": columns.layout.courses.astype(object),
        "means": np.reshape([each.curve for each in described], (-1, len(columns.experiments))),
    }
    uns["patterns"] = _table(data, described)
    if n_patterns and len(names) < n_patterns:
        uns["warnings"].append(
            f"{setting('patterns')} asks for {n_patterns}, but {count(len(rows), 'changing gene')} "
            f"gave only {len(names)}. Ask for fewer, or raise {setting('fdr')}."
        )


def widest_noise(fits: Sequence[Fit]) -> np.ndarray:
    """Each row's variance along the direction in which its means are least sure."""
    own = [
        np.where(fit.is_tested, fit.curves.noise.values, np.nan) * fit.model.widest_noise()
        for fit in fits
    ]
    return np.nan_to_num(mean_levels(np.transpose(own)))


def _described(data: AnnData, fits: Sequence[Fit], is_member: np.ndarray) -> Described:
    rows, columns = np.flatnonzero(is_member), columns_of(data)
    curves = changes_from_start(data, rows)
    by_course = p_by_course(fits) if len(columns.layout.columns()) > 1 else None
    return Described(true_moves(data, rows, curves, columns, by_course), _mean(curves), columns)


def changes_from_start(data: AnnData, rows: np.ndarray) -> np.ndarray:
    """The fitted means of one pattern's `rows`, in log2 change. Ratios are that already.

    All are moved by the start of their mean curve, so that a noisy first sample tilts none.
    """
    columns, means = columns_of(data), fitted_means(data)[rows]
    means -= columns.abundances(means)
    return means - np.where(columns.is_abundance, start_of(_mean(means), columns), 0)


def _mean(curves: np.ndarray) -> np.ndarray:
    return mean_levels(curves.T)


def _table(data: AnnData, described: list[Described]) -> pd.DataFrame:
    names = data.obs[fields.PATTERN].cat.categories.tolist()
    members = [pattern_members(data, name) for name in names]
    leads, descriptions = [each.moves[0] for each in described], describe(described)
    courses = pd.Index(data.var[fields.COURSE].unique()).get_indexer([m.course for m in leads])
    curves = fields.uns_of(data)["pattern_curves"]
    peaks = peak_table(curves, np.ones(len(names), dtype=bool), courses)
    columns = {
        fields.PATTERN: names,
        "genes": np.array([own[fields.GENE].nunique() for own in members], dtype=int),
        fields.PEAK_TIME: peaks["peak_time"],
        fields.LOG2_CHANGE: np.array([lead.size for lead in leads]),
        "name": descriptions,
        "description": descriptions,
        "course": peaks["course"],
        "trough_time": peaks["trough_time"],
        "clearest": [clearest(own, OVER_TIME) for own in members],
    }
    return pd.DataFrame(columns)
