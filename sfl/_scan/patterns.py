"""The patterns of the changing genes: who follows each, its curve, and when it moves."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl import _fields as fields
from sfl._numerics.change.sizes import noise_of_means
from sfl._numerics.membership.abundance import mean_levels
from sfl._numerics.membership.columns import Columns
from sfl._numerics.patterns import FEWEST_GENES, find_patterns
from sfl._preprocessing.samples import sample_layout
from sfl._results.change import Measured
from sfl._results.facts import column_facts
from sfl._scan.curves import peak_table
from sfl._scan.gene_summary import passing
from sfl._scan.movement import Movement, main_movement, start_of
from sfl._scan.tables import pattern_members
from sfl._wording import count, setting

_CLEAREST = 5


def add_patterns(data: AnnData, experiments: Sequence[Measured], n_patterns: int | None) -> None:
    """Store each row's pattern and membership, and the table and curves of the patterns."""
    uns, columns = fields.uns_of(data), columns_of(data)
    rows = fields.rows_by_name(data, passing(data, fields.Q_TIME).to_numpy())
    codes, fits = np.full(data.n_obs, -1), np.full(data.n_obs, np.nan)
    if len(rows) >= FEWEST_GENES:
        means = sample_layout(data).average(np.asarray(data.X)[rows])
        noise = _noise_of_means(experiments)[rows]
        codes[rows], fits[rows] = find_patterns(means, noise, columns, n_patterns)

    found = np.unique(codes[codes >= 0])
    curves = [_mean(changes_from_start(data, np.flatnonzero(codes == code))) for code in found]
    movements = [main_movement(data, curve, columns) for curve in curves]
    order = sorted(range(len(found)), key=lambda place: movements[place].in_time)
    names = [f"P{number + 1}" for number in range(len(found))]
    patterns = pd.Categorical.from_codes(pd.Index(found[order]).get_indexer(codes), names)
    place = data.obs.columns.get_loc(fields.LOG2_CHANGE) + 1
    data.obs.insert(place, fields.PATTERN, patterns)
    data.obs.insert(place + 1, fields.MEMBERSHIP, fits)

    uns["pattern_curves"] = {
        "times": columns.layout.times,
        "courses": columns.layout.courses.astype(object),
        "means": np.reshape(curves, (-1, len(columns.experiments)))[order],
    }
    uns["patterns"] = _table(data, [movements[place] for place in order])
    if n_patterns and len(names) < n_patterns:
        uns["warnings"].append(
            f"{setting('patterns')} asks for {n_patterns}, but {count(len(rows), 'changing gene')} "
            f"gave only {len(names)}. Ask for fewer, or raise {setting('fdr')}."
        )


def _noise_of_means(experiments: Sequence[Measured]) -> np.ndarray:
    own = [each.for_every_row(noise_of_means(each.values, each.design)) for each in experiments]
    return np.nan_to_num(mean_levels(np.transpose(own)))


def columns_of(data: AnnData) -> Columns:
    """What each distinct course and time is."""
    levels, experiments = column_facts(data)
    is_abundance = np.broadcast_to(np.equal(levels, fields.ABUNDANCE), data.n_vars)
    numbers = np.zeros(data.n_vars, dtype=int) if experiments is None else experiments
    return Columns.of(sample_layout(data), numbers, is_abundance)


def changes_from_start(data: AnnData, rows: np.ndarray) -> np.ndarray:
    """The mean of replicates for one pattern's `rows`, in log2 change. Ratios are that already.

    All are moved by the start of their mean curve, so that a noisy first sample tilts none.
    """
    columns, means = columns_of(data), sample_layout(data).average(np.asarray(data.X)[rows])
    means -= columns.abundances(means)
    return means - np.where(columns.is_abundance, start_of(_mean(means), columns), 0)


def _mean(curves: np.ndarray) -> np.ndarray:
    return mean_levels(curves.T)


def _clearest(own: pd.DataFrame) -> str:
    """Of the closer half, those that change most surely."""
    surest = own[: (len(own) + 1) // 2].sort_values(fields.Q_TIME, kind="stable")
    names = np.where(surest[fields.SYMBOL] == "", surest[fields.GENE], surest[fields.SYMBOL])
    return ", ".join(pd.unique(names)[:_CLEAREST])


def _table(data: AnnData, movements: list[Movement]) -> pd.DataFrame:
    names = data.obs[fields.PATTERN].cat.categories.tolist()
    members = [pattern_members(data, name) for name in names]
    peaks = peak_table(fields.uns_of(data)["pattern_curves"], np.ones(len(names), dtype=bool))
    descriptions = [movement.words for movement in movements]
    columns = {
        fields.PATTERN: names,
        "genes": np.array([own[fields.GENE].nunique() for own in members], dtype=int),
        fields.PEAK_TIME: peaks["peak_time"],
        fields.LOG2_CHANGE: np.array([movement.size for movement in movements]),
        "name": descriptions,
        "description": descriptions,
        "course": peaks["course"],
        "trough_time": peaks["trough_time"],
        "clearest": [_clearest(own) for own in members],
    }
    return pd.DataFrame(columns)
