"""How far to trust each class's list, in words, and the warnings that follow."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from anndata import AnnData
from scipy import sparse
from scipy.special import ndtr

from sfl import _fields as fields
from sfl._numerics.change.f_tests import q_values
from sfl._numerics.change.hypotheses import time_hypothesis
from sfl._numerics.membership.chance import agreement_by_chance
from sfl._numerics.membership.trust import by_gene
from sfl._results.change import FDR, p_values_of_sets
from sfl._results.fit import Fit
from sfl._wording import examples, setting

_COLUMNS = [
    *("class", "known", "candidates", "limit", "recall", "recall_low", "recall_high"),
    *("enrichment", "findable", "verdict", "chance", "skill", "abundance_percentile"),
    *("grade", "q_time", "follows_time", "description"),
]
# A list is rich from this enrichment, and full if the low end of its recall reaches this.
_RICH, _FULL = 5, 0.33
_GRADES = {  # By whether it is rich, and whether it is full.
    (True, True): ("Good", ""),
    (True, False): ("Fair", "It surely finds only {low}, where Good needs {full}."),
    (False, True): ("Fair", "Good needs {rich} times."),
    (False, False): (
        "Weak",
        "It is not {rich} times richer than chance, and it surely finds only {low}, not {full}.",
    ),
}
HOW_GRADED = (
    f"Good is {_RICH}x or more, with a recall whose low end is {_FULL:.0%} or more. "
    "Fair is one of the two."
)
_BY_CHANCE = 0.01

_NOT_FOUND = "Cannot be found"
_ONLY_ABUNDANCE = "only their abundance sets its known genes apart."
_NO_PATTERN = "its known genes rank no better than chance."
_NO_LIST = "its list would not surely beat chance."
_YES, _NO, _CANNOT_TELL = "yes", "no", "cannot tell"
_WITHOUT_TIME = {
    _NO: "Its known genes vary together, but time has no part in that.",
    _CANNOT_TELL: "Its known genes vary together; there are too few samples to tell if with time.",
}


def add_verdicts(data: AnnData, trust: pd.DataFrame, fits: Sequence[Fit]) -> None:
    uns, names = fields.uns_of(data), fields.class_names(data)
    table = trust.reset_index(drop=True)
    table["class"], descriptions = names, json.loads(uns.get("descriptions", "{}"))
    table["description"] = [descriptions.get(name, "") for name in names]
    table["candidates"] = [int((uns["candidates"]["class"] == name).sum()) for name in names]
    table["abundance_percentile"], table["abundance_differs"] = _abundance_of_classes(data)
    members = sparse.csc_array(fields.known_members(data))
    table["q_time"] = q = q_values(p_values_of_sets(fits, members, time_hypothesis))
    can_tell = np.isfinite(q) & uns["change"]["decisive"]
    table["follows_time"] = np.select([q <= FDR, can_tell], [_YES, _NO], _CANNOT_TELL).astype(
        object
    )
    table["grade"] = [_grade(row)[0] for row in table.itertuples()]
    table["grounds"] = [_grounds(row) for row in table.itertuples()]
    table["verdict"] = table["grade"] + ": " + table["grounds"]
    uns["classes"] = table[_COLUMNS]
    uns["warnings"] = [*uns["warnings"], *_not_found(data, table), *_not_apart(data)]


def _abundance_of_classes(data: AnnData) -> tuple[np.ndarray, np.ndarray]:
    """The percentile of each class's median known gene, and whether the class differs from all."""
    genes = pd.factorize(data.obs[fields.GENE])[0]
    ranks = data.obs[fields.ABUNDANCE].groupby(genes).max().rank(pct=True)
    own = [ranks[known].dropna() for known in by_gene(fields.known_members(data), genes).T]
    percentiles = np.array([100 * each.median() if len(each) else np.nan for each in own])
    # A rank-sum test: by chance, ranks are uniform, with a variance of 1/12.
    z = np.array([abs(each.mean() - 0.5) * np.sqrt(12 * len(each)) for each in own])
    return percentiles, 2 * ndtr(-z) < _BY_CHANCE


def _grade(row: Any) -> tuple[str, str]:
    """The grade, and why it is not Good. It goes by the figures as they are shown."""
    if not row.findable:
        return _NOT_FOUND, ""
    is_rich, is_full = round(row.enrichment, 1) >= _RICH, round(row.recall_low, 2) >= _FULL
    grade, shortfall = _GRADES[is_rich, is_full]
    return grade, shortfall.format(low=_percent(row.recall_low), full=_percent(_FULL), rich=_RICH)


def _percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.01 else f"{share:.1%}"


def _grounds(row: Any) -> str:
    if not row.findable:
        if row.rank_well:
            return _NO_LIST
        return _ONLY_ABUNDANCE if row.abundance_differs else _NO_PATTERN
    recall = _percent(row.recall)
    times = f"{row.enrichment:.1f}" if row.enrichment < 9.95 else f"{row.enrichment:,.0f}"
    sentences = [
        f"finds about {recall} of genes like your known ones, {times} times as many as chance.",
        _grade(row)[1],
        "" if row.candidates else "No unlabeled gene passes.",
        _WITHOUT_TIME.get(row.follows_time, ""),
    ]
    return " ".join(filter(None, sentences))


def _not_found(data: AnnData, table: pd.DataFrame) -> list[str]:
    """A warning for each reason why a class gets no list."""
    remedy = "Check those labels, add more of them, or add a course in which these genes move."
    if len(table) == 1 and fields.of_labeled_gene(data).all():
        remedy = "Add the unlabeled genes to the table: there is nothing to compare them with."
    explanations = {
        _ONLY_ABUNDANCE: (
            "differ from other genes only in abundance: their curves are no more alike than those "
            "of other genes of the same abundance",
            f"{remedy} If the values are ratios, set {setting('level')} to response.",
        ),
        _NO_PATTERN: ("cannot be told from chance in these data", remedy),
        _NO_LIST: (
            "seem to share a pattern, but too few of them would be on a list for it to surely "
            "beat chance",
            f"Add more known genes, or choose another {setting('recall')}.",
        ),
    }
    warnings = []
    for grounds, (finding, advice) in explanations.items():
        if lost := table.loc[table["grounds"] == grounds, "class"].tolist():
            subject = "that class gets" if len(lost) == 1 else "those classes get"
            genes = f"The known genes of {examples(lost, 10)}"
            warnings.append(f"{genes} {finding}, so {subject} no calls. {advice}")
    return warnings


def _not_apart(data: AnnData) -> list[str]:
    codes = fields.class_codes(data)
    rows = fields.rows_by_name(data, codes >= 0)
    rows = rows[~data.obs[fields.GENE].iloc[rows].duplicated().to_numpy()]
    if len(set(codes[rows])) < 2:
        return []
    if agreement_by_chance(data.obsm[fields.PROBABILITIES][rows], codes[rows]) <= _BY_CHANCE:
        return []
    return [
        "The classes cannot be told apart: with its label hidden, a known gene gets its own class "
        "no more often than chance would explain. Do not trust which class a gene is given. Check "
        "the labels, add more of them, or merge the classes into one list."
    ]
