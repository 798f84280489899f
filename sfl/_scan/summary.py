"""What a scan found, in words."""

import pandas as pd
from anndata import AnnData

from sfl import _fields as fields
from sfl._scan.gene_summary import caveat_lines, change_headline, difference_lines
from sfl._scan.reasons import VARY_TOGETHER
from sfl._wording import count

_SHOWN_GROUPS = 12
_LONGEST_NAME = 60


def leaders(data: AnnData) -> pd.DataFrame:
    """The rows of uns["sets"] that lead a group, best first."""
    sets = fields.uns_of(data)["sets"]
    return sets[sets["found"] & (sets["set"].astype(str) == sets["group"].astype(str))]


def set_headline(data: AnnData) -> str:
    uns = fields.uns_of(data)
    sets, n_together = uns["sets"], uns["sets"][fields.REASON].isin(VARY_TOGETHER).sum()
    tested = f"{count(len(sets), 'gene set')} tested"
    if sets["found"].any():
        found, groups = count(sets["found"].sum(), "set"), count(len(leaders(data)), "group")
        text = f"Found {found} whose genes share a pattern over time, in {groups}, among {tested}."
    elif n_together:
        text = f"Of {tested}, none was found to follow time."
    else:
        return f"Of {tested}, none stands out from chance."
    if not n_together:
        return text
    doubt = "but not with time" if uns["change"]["decisive"] else "perhaps not with time"
    return f"{text} The genes of {count(n_together, 'other set')} vary together, {doubt}."


def summary_lines(data: AnnData) -> list[str]:
    lines = [change_headline(data), *difference_lines(data), *caveat_lines(data)]
    if "sets" not in data.uns:
        return lines
    scan = fields.uns_of(data)["scan"]
    not_tested = (
        f"Not tested: {count(scan['n_too_small'], 'set')} with under {scan['min_size']} measured "
        f"genes, and {scan['n_too_large']:,} with over {scan['max_size']}."
    )
    return [*lines, "", set_headline(data), not_tested, *_group_table(data)]


def _group_table(data: AnnData) -> list[str]:
    sets, best = fields.uns_of(data)["sets"], leaders(data)
    if best.empty:
        return []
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
    return table
