"""What a scan found, in words."""

import pandas as pd
from anndata import AnnData

from sfl import _fields as fields
from sfl._wording import count

_SHOWN_GROUPS = 12
_LONGEST_NAME = 60


def leaders(data: AnnData) -> pd.DataFrame:
    """The rows of uns["sets"] that lead a group, best first."""
    sets = fields.uns_of(data)["sets"]
    return sets[sets["found"] & (sets["set"].astype(str) == sets["group"].astype(str))]


def outcome(data: AnnData) -> str:
    """How many sets were tested and found."""
    scan, sets = fields.uns_of(data)["scan"], fields.uns_of(data)["sets"]
    text = (
        f"Tested {len(sets):,} of {count(scan['n_sets'], 'set')}: {scan['n_too_small']:,} had "
        f"under {scan['min_size']} measured genes, and {scan['n_too_large']:,} over "
        f"{scan['max_size']}."
    )
    if not sets["found"].any():
        return f"{text} None stands out from chance."
    groups = count(len(leaders(data)), "group")
    return f"{text} Found {count(int(sets['found'].sum()), 'set')}, in {groups}."


def summary_lines(data: AnnData) -> list[str]:
    """The outcome, then a table of the best groups."""
    sets, best = fields.uns_of(data)["sets"], leaders(data)
    if best.empty:
        return [outcome(data)]
    sizes = sets["group"].value_counts()
    rows = [["sets", "genes", "AUC", "peak", "trough", "group, named after its best set"]]
    for row in best.head(_SHOWN_GROUPS).itertuples():
        unit = fields.time_unit(data, row.course)
        times = [f"{time:g} {unit}".strip() for time in (row.peak_time, row.trough_time)]
        name = f"{row.set} {row.description}".strip()
        if len(name) > _LONGEST_NAME:
            name = f"{name[: _LONGEST_NAME - 3]}..."
        rows.append([f"{sizes[row.set]:,}", f"{row.genes:,}", f"{row.auc:.2f}", *times, name])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    table = ["  ".join([*map(str.rjust, figures, widths), name]) for *figures, name in rows]
    if len(best) > _SHOWN_GROUPS:
        table.append(f"... and {count(len(best) - _SHOWN_GROUPS, 'more group')}.")
    return [outcome(data), *table]
