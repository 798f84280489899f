"""How many genes change, and how many differ between courses, in words."""

import pandas as pd
from anndata import AnnData

from sfl import _fields as fields
from sfl._results import caveats
from sfl._results.gene_columns import of_course
from sfl._wording import count

_MOST_COURSES = 6


def passing(data: AnnData, column: str) -> pd.Series:
    """Whether each row's q-value in that column is within the scan's false discovery rate."""
    return data.obs[column] <= fields.uns_of(data)["gene_scan"]["fdr"]


def _n_genes(data: AnnData, column: str) -> int:
    return data.obs[fields.GENE][passing(data, column)].nunique()


def change_headline(data: AnnData) -> str:
    uns, n_changing = fields.uns_of(data), _n_genes(data, fields.Q_TIME)
    tested = count(data.obs[fields.GENE][data.obs[fields.Q_TIME].notna()].nunique(), "gene")
    if not n_changing:
        if uns["change"]["decisive"]:
            return f"No change over time in any of the {tested} tested."
        return "Too few samples to tell whether any gene changes over time."
    verb = "changes" if n_changing == 1 else "change"
    text = f"Of {tested} tested, {n_changing:,} {verb} over time"
    text += f", at a false discovery rate of {100 * uns['gene_scan']['fdr']:.3g}%"
    courses = data.var[fields.COURSE].unique()
    if 1 < len(courses) <= _MOST_COURSES:
        sizes = (
            f"{_n_genes(data, of_course(fields.Q_TIME, name)):,} in {name}" for name in courses
        )
        text += f" (each course alone: {', '.join(sizes)})"
    return f"{text}."


def difference_lines(data: AnnData) -> list[str]:
    """None, unless an experiment has several courses."""
    if fields.Q_DIFFERENCE not in data.obs:
        return []
    uns, obs = fields.uns_of(data), data.obs
    if obs[fields.Q_DIFFERENCE].isna().all():
        return ["The courses cannot be compared: they have too few samples at like times."]
    if not (n_differing := _n_genes(data, fields.Q_DIFFERENCE)):
        if uns["change"]["decisive"]:
            return ["No gene was found to differ between the courses."]
        return ["Too few samples to tell whether any gene differs between the courses."]
    verb = "differs" if n_differing == 1 else "differ"
    differing = f"{count(n_differing, 'gene')} {verb} between the courses"
    in_shape, in_level = (_n_genes(data, key) for key in (fields.Q_SHAPE, fields.Q_LEVEL))
    if obs[fields.Q_LEVEL].isna().all():
        lines = [f"{differing} in shape. Their levels could not be compared."]
    else:
        alone = f"The test of shape alone finds {in_shape:,}, and that of level {in_level:,}."
        lines = [f"{differing}. {alone}"]
    courses = data.var[fields.COURSE].unique()
    if 2 < len(courses) <= _MOST_COURSES:
        columns = {name: of_course(fields.Q_DIFFERENCE, name) for name in courses}
        sizes = [
            f"{_n_genes(data, key):,} in {name}" for name, key in columns.items() if key in obs
        ]
        lines.append(f"Against {' or '.join(uns['gene_scan']['references'])}: {', '.join(sizes)}.")
    return lines


def caveat_lines(data: AnnData) -> list[str]:
    return [caveats.reach(data), *caveats.untested(data), *caveats.of_pseudotime(data)]
