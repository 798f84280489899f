"""The results of a scan, as tables."""

import pandas as pd
from anndata import AnnData

from sfl import _fields as fields


def set_curve_table(data: AnnData) -> pd.DataFrame:
    """The mean curves: a row for each set, and a column for each course and time."""
    curves = fields.uns_of(data)["set_curves"]
    places = zip(curves["courses"], curves["times"], strict=True)
    headings = [f"{course} {time:.10g}".strip() for course, time in places]
    table = pd.DataFrame(curves["means"], columns=headings)
    table.insert(0, "set", fields.uns_of(data)["sets"]["set"])
    return table


def pattern_members(data: AnnData, pattern: str) -> pd.DataFrame:
    """The rows of `obs` that follow a pattern, from the closest."""
    own = data.obs[data.obs[fields.PATTERN] == pattern].sort_index()
    return own.sort_values(fields.MEMBERSHIP, ascending=False, kind="stable")
