"""The results of a scan, as tables."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl import _fields as fields

_CLEAREST = 5


class Kind(NamedTuple):
    """Where the patterns of one kind are stored: two keys of `uns`, and three columns of `obs`."""

    table: str
    curves: str
    column: str
    membership: str
    q: str


OVER_TIME = Kind("patterns", "pattern_curves", fields.PATTERN, fields.MEMBERSHIP, fields.Q_TIME)
OF_DIFFERENCE = Kind(
    "difference_patterns",
    "difference_curves",
    fields.DIFFERENCE_PATTERN,
    fields.DIFFERENCE_MEMBERSHIP,
    fields.Q_DIFFERENCE,
)


def set_curve_table(data: AnnData) -> pd.DataFrame:
    """The mean curves: a row for each set, and a column for each course and time."""
    curves = fields.uns_of(data)["set_curves"]
    places = zip(curves["courses"], curves["times"], strict=True)
    headings = [f"{course} {time:.10g}".strip() for course, time in places]
    table = pd.DataFrame(curves["means"], columns=headings)
    table.insert(0, "set", fields.uns_of(data)["sets"]["set"])
    return table


def pattern_members(data: AnnData, pattern: str, kind: Kind = OVER_TIME) -> pd.DataFrame:
    """The rows of `obs` that follow a pattern, from the closest."""
    own = data.obs[data.obs[kind.column] == pattern].sort_index()
    return own.sort_values(kind.membership, ascending=False, kind="stable")


def clearest(members: pd.DataFrame, kind: Kind) -> str:
    """The names of a few of `pattern_members`: of the half that fit best, the surest."""
    surest = members[: (len(members) + 1) // 2].sort_values(kind.q, kind="stable")
    names = np.where(surest[fields.SYMBOL] == "", surest[fields.GENE], surest[fields.SYMBOL])
    return ", ".join(pd.unique(names)[:_CLEAREST])
