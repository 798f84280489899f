"""Which genes count, and how many change over time, in words."""

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl import _fields as fields
from sfl._results import caveats
from sfl._results.gene_columns import gene_columns, of_course
from sfl._wording import count

MOST_COURSES = 6  # With more, the summary names none.
TWOFOLD = 1.0


def passing(data: AnnData, column: str, min_lfc: float | None = None) -> pd.Series:
    """Whether each row's q-value in that column counts, and its size reaches the scan's least."""
    scan = fields.uns_of(data)["gene_scan"]
    passes, least = data.obs[column] <= scan["fdr"], min_lfc or scan["min_lfc"]
    if not least:
        return passes
    size = next(each.size for each in gene_columns(data) if each.key == column)
    return passes & (data.obs[size].abs() >= least) if size in data.obs else passes


def sizes_that_count(data: AnnData) -> str:
    least = fields.uns_of(data)["gene_scan"]["min_lfc"]
    return f" by {2**least:.3g}-fold or more" if least else ""


def how_many_twofold(data: AnnData, column: str) -> str:
    """A count of genes says little if it is most of them."""
    is_most = passing(data, column).sum() > data.obs[column].count() / 2
    if not is_most or fields.uns_of(data)["gene_scan"]["min_lfc"] >= TWOFOLD:
        return ""
    n_genes = data.obs[fields.GENE][passing(data, column, TWOFOLD)].nunique()
    return f" For {n_genes:,} of them it is twofold or more."


def n_passing(data: AnnData, *columns: str) -> int:
    """Those that pass all the tests. Counts nest so, though a narrow test may find more."""
    passes = np.all([passing(data, column) for column in columns], axis=0)
    return data.obs[fields.GENE][passes].nunique()


def change_headline(data: AnnData) -> str:
    uns, n_changing = fields.uns_of(data), n_passing(data, fields.Q_TIME)
    tested = count(data.obs[fields.GENE][data.obs[fields.Q_TIME].notna()].nunique(), "gene")
    if not n_changing:
        if uns["change"]["decisive"]:
            return f"No change over time{sizes_that_count(data)} in any of the {tested} tested."
        return "Too few samples to tell whether any gene changes over time."
    verb = "changes" if n_changing == 1 else "change"
    text = f"Of {tested} tested, {n_changing:,} {verb} over time{sizes_that_count(data)}"
    text += f", at a false discovery rate of {100 * uns['gene_scan']['fdr']:.3g}%"
    courses = data.var[fields.COURSE].unique()
    if 1 < len(courses) <= MOST_COURSES:
        columns = {name: of_course(fields.Q_TIME, name) for name in courses}
        sizes = (
            f"{n_passing(data, fields.Q_TIME, key):,} in {name}" for name, key in columns.items()
        )
        text += f" (of them, with each course tested alone: {', '.join(sizes)})"
    return f"{text}.{how_many_twofold(data, fields.Q_TIME)}"


def detection_lines(data: AnnData) -> list[str]:
    """None, unless some of the genes that were found switch on or off."""
    if fields.Q_DETECTION not in data.obs:
        return []
    tests = data.obs.columns.intersection([fields.Q_TIME, fields.Q_DIFFERENCE])
    is_found = np.any([passing(data, key) for key in tests], axis=0)
    is_switched = is_found & passing(data, fields.Q_DETECTION)
    if not (n_genes := data.obs[fields.GENE][is_switched].nunique()):
        return []
    where = "times or in some courses" if len(tests) > 1 else "times"
    return [
        f"Of the genes found, {n_genes:,} {'is' if n_genes == 1 else 'are'} detected only at some "
        f"{where}. Elsewhere their curves are put at the limit of detection, so their sizes are "
        "the least that fit."
    ]


def caveat_lines(data: AnnData) -> list[str]:
    reaches = " ".join(filter(None, [caveats.reach(data), caveats.reach_between_courses(data)]))
    untested = [*caveats.untested(data), *_not_compared(data)]
    return [reaches, *untested, *caveats.of_pseudotime(data)]


def _not_compared(data: AnnData) -> list[str]:
    obs = data.obs
    if fields.Q_DIFFERENCE not in obs or obs[fields.Q_DIFFERENCE].isna().all():
        return []
    rows = obs[fields.Q_TIME].notna() & obs[fields.Q_DIFFERENCE].isna()
    if not (n_genes := obs[fields.GENE][rows].nunique()):
        return []
    return [f"With too few values in two courses to compare them: {count(n_genes, 'gene')}."]
