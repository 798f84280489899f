"""How far to trust each class's list, in words, and the warnings that follow."""

from typing import Any

import pandas as pd
from anndata import AnnData

from sfl import _fields as fields
from sfl._numerics.membership.chance import agreement_by_chance
from sfl._wording import examples

_COLUMNS = "class known candidates limit recall recall_low recall_high enrichment findable verdict"
_BY_CHANCE = 0.01
_WEAK = 5


def add_verdicts(data: AnnData, trust: pd.DataFrame) -> None:
    run, names = fields.run(data), fields.class_names(data)
    table = trust.reset_index(drop=True).assign(**{"class": names})
    table["candidates"] = [int((run["candidates"]["class"] == name).sum()) for name in names]
    # Where most genes are members, even a perfect list cannot be much richer than chance.
    among_background = len(names) == 1 or run["prediction"]["pool_kind"] == "background"
    table["verdict"] = [_verdict(row, among_background) for row in table.itertuples()]
    run["classes"] = table[_COLUMNS.split()]
    run["warnings"] = [*run["warnings"], *_not_found(data, table), *_not_apart(data)]


def _verdict(row: Any, among_background: bool) -> str:
    if not row.findable:
        return "Cannot be found: its known genes rank no better than chance."
    if among_background and row.enrichment < _WEAK:
        grade = "Weak"
    elif row.recall_high - row.recall_low > 0.5:
        grade = "Uncertain, from so few known genes"
    else:
        grade = "Good" if row.recall >= 0.5 else "Partial"
    times = f"{row.enrichment:,.{int(row.enrichment < 9.95)}f}"
    figures = f"finds about {row.recall:.0%} of the members, {times} times as many as chance."
    return f"{grade}: {figures}{' No unlabeled gene passes.' * (not row.candidates)}"


def _not_found(data: AnnData, table: pd.DataFrame) -> list[str]:
    lost = table.loc[~table["findable"], "class"].tolist()
    if not lost:
        return []
    if len(table) == 1 and fields.of_labeled_gene(data).all():
        remedy = "Add the unlabeled genes to the table: there is nothing to compare them with."
    else:
        remedy = "Check those labels, add more of them, or add a course in which these genes move."
    return [
        f"The known genes of {examples(lost, 10)} cannot be told from chance in these data, so "
        f"{'that class gets' if len(lost) == 1 else 'those classes get'} no calls. {remedy}"
    ]


def _not_apart(data: AnnData) -> list[str]:
    codes = fields.class_codes(data)
    rows = fields.rows_by_name(data, codes >= 0)
    rows = rows[~data.obs[fields.GENE].iloc[rows].duplicated().to_numpy()]
    probabilities = data.obsm[fields.PROBABILITIES][rows]
    if probabilities.shape[1] < 2:
        return []
    if agreement_by_chance(probabilities, codes[rows]) <= _BY_CHANCE:
        return []
    return [
        "The classes cannot be told apart: with its label hidden, a known gene gets its own class "
        "no more often than chance would explain. Do not trust which class a gene is given. Check "
        "the labels, add more of them, or merge the classes into one list."
    ]
