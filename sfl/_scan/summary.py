"""What a scan found, in words."""

import pandas as pd
from anndata import AnnData

from sfl import _fields as fields
from sfl._results.fit_words import single_subjects, what_was_fitted
from sfl._scan.difference_summary import difference_lines, reference_lines
from sfl._scan.gene_summary import caveat_lines, change_headline, detection_lines, passing
from sfl._scan.reasons import VARY_TOGETHER
from sfl._scan.tables import OF_DIFFERENCE, OVER_TIME, Kind
from sfl._wording import count

_LONGEST_LINE, _LEAST_ROOM = 98, 30  # Letters. A description is never cut, but what follows it is.


def leaders(data: AnnData) -> pd.DataFrame:
    """The rows of uns["sets"] that lead a group, best first."""
    sets = fields.uns_of(data)["sets"]
    return sets[sets["found"] & (sets["set"].astype(str) == sets["group"].astype(str))]


def set_headline(data: AnnData) -> str:
    uns = fields.uns_of(data)
    sets, n_together = uns["sets"], uns["sets"][fields.REASON].isin(VARY_TOGETHER).sum()
    tested = f"{count(len(sets), 'gene set')} tested"
    if sets["found"].any():
        found = count(sets["found"].sum(), "set")
        text = f"Found {found} whose genes share a pattern over time, among {tested}."
    elif n_together:
        text = f"Of {tested}, none was found to follow time."
    else:
        return f"Of {tested}, none stands out from chance."
    if not n_together:
        return text
    doubt = "but not with time" if uns["change"]["decisive"] else "perhaps not with time"
    others = count(n_together, "other set" if sets["found"].any() else "set")
    return f"{text} The genes of {others} vary together, {doubt}."


def set_differences(data: AnnData) -> str:
    """Empty unless some set differs between the courses."""
    uns = fields.uns_of(data)
    if fields.Q_DIFFERENCE not in (sets := uns["sets"]):
        return ""
    sizes = sets[fields.LOG2_DIFFERENCE][sets[fields.Q_DIFFERENCE] <= uns["gene_scan"]["fdr"]]
    if (sizes := sizes[~(sizes.abs() < uns["gene_scan"]["min_lfc"])]).empty:
        return ""
    return (
        f"The courses differ in {count(len(sizes), 'set')}, and in {(sizes.abs() >= 1).sum():,} by "
        f"twofold or more. At their widest, {(sizes > 0).sum():,} lie above the reference and "
        f"{(sizes < 0).sum():,} below."
    )


def pattern_headline(data: AnnData, subject: str, kind: Kind = OVER_TIME) -> str:
    """`subject` stands for the genes that change, or that differ. Empty if there are none."""
    if kind.q not in data.obs:
        return ""
    patterns, is_found = data.uns[kind.table], passing(data, kind.q)
    verb, of_what = ("change", "") if kind is OVER_TIME else ("differ", " of difference")
    if patterns.empty:
        return f"Too few genes {verb} to show a pattern." if is_found.any() else ""
    text = f"{subject} follow {count(len(patterns), 'pattern')}{of_what}"
    n_left = data.obs[fields.GENE][is_found & data.obs[kind.column].isna()].nunique()
    return f"{text}, apart from {count(n_left, 'gene')} of a poor fit." if n_left else f"{text}."


def summary_lines(data: AnnData) -> list[str]:
    lines = [change_headline(data), *filter(None, [pattern_headline(data, "They")])]
    lines += difference_lines(data)
    lines += filter(None, [pattern_headline(data, "The differing genes", OF_DIFFERENCE)])
    lines += [*reference_lines(data), *single_subjects(data), *detection_lines(data)]
    lines += [*what_was_fitted(data), *caveat_lines(data)]
    if "sets" in data.uns:
        scan = fields.uns_of(data)["scan"]
        lines += filter(None, [set_headline(data), set_differences(data)])
        lines.append(
            f"Not tested: {count(scan['n_too_small'], 'set')} with under {scan['min_size']} "
            f"measured genes, and {scan['n_too_large']:,} with over {scan['max_size']}."
        )
    return [*lines, *_pattern_table(data, OVER_TIME), *_pattern_table(data, OF_DIFFERENCE)]


def _pattern_table(data: AnnData, kind: Kind) -> list[str]:
    rows = [["", "genes", "log2", "pattern" if kind is OVER_TIME else "pattern of difference"]]
    for row in data.uns[kind.table].itertuples():
        size = row.log2_change if kind is OVER_TIME else row.log2_difference
        about = row.clearest if row.name == row.description else row.name
        room = max(_LONGEST_LINE - len(row.description), _LEAST_ROOM)
        if len(about) > room:
            about = f"{about[: room - 3]}..."
        text = f"{row.description}: {about}"
        rows.append([row.pattern, f"{row.genes:,}", f"{size:+.1f}", text])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    table = ["  ".join([*map(str.rjust, figures, widths), text]) for *figures, text in rows]
    return table if len(rows) > 1 else []
