"""How many genes change, and how many differ between courses, in words."""

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl import _fields as fields
from sfl._results import caveats
from sfl._results.gene_columns import of_course
from sfl._wording import count, in_words

_MOST_COURSES = 6


def passing(data: AnnData, column: str) -> pd.Series:
    """Whether each row's q-value in that column is within the scan's false discovery rate."""
    return data.obs[column] <= fields.uns_of(data)["gene_scan"]["fdr"]


def _n_genes(data: AnnData, *columns: str) -> int:
    """Those that pass all the tests. Counts nest so, though a narrow test may find more."""
    passes = np.all([passing(data, column) for column in columns], axis=0)
    return data.obs[fields.GENE][passes].nunique()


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
        columns = {name: of_course(fields.Q_TIME, name) for name in courses}
        sizes = (
            f"{_n_genes(data, fields.Q_TIME, key):,} in {name}" for name, key in columns.items()
        )
        text += f" (of them, with each course tested alone: {', '.join(sizes)})"
    return f"{text}."


def difference_lines(data: AnnData) -> list[str]:
    """None, unless an experiment has several courses."""
    if fields.Q_DIFFERENCE not in data.obs:
        return []
    uns, obs = fields.uns_of(data), data.obs
    if obs[fields.Q_DIFFERENCE].isna().all():
        return ["The courses cannot be compared: they have too few samples at like times."]
    if not (n_differing := _n_genes(data, fields.Q_DIFFERENCE)):
        if uns["difference"]["decisive"]:
            return ["No gene was found to differ between the courses."]
        return ["Too few samples to tell whether any gene differs between the courses."]
    verb = "differs" if n_differing == 1 else "differ"
    differing = f"{count(n_differing, 'gene')} {verb} between the courses"
    if obs[fields.Q_LEVEL].isna().all():
        lines = [f"{differing} in shape. Their levels could not be compared."]
    else:
        lines = [f"{differing}: {_ways_to_differ(data)}."]
    courses = data.var[fields.COURSE].unique()
    if 2 < len(courses) <= _MOST_COURSES:
        columns = {name: of_course(fields.Q_DIFFERENCE, name) for name in courses}
        sizes = [
            f"{_n_genes(data, fields.Q_DIFFERENCE, key):,} in {name}"
            for name, key in columns.items()
            if key in obs
        ]
        lines.append(
            f"Of them, against {' or '.join(uns['gene_scan']['references'])}: {', '.join(sizes)}."
        )
    return lines


def _ways_to_differ(data: AnnData) -> str:
    """Numbers that add up to that of the differing genes."""
    passes = pd.DataFrame({key: passing(data, key) for key in (fields.Q_SHAPE, fields.Q_LEVEL)})
    rows = passing(data, fields.Q_DIFFERENCE)
    genes = passes[rows].groupby(data.obs[fields.GENE][rows], observed=True).any()
    shape, level = genes[fields.Q_SHAPE], genes[fields.Q_LEVEL]
    ways = [f"{shape.sum():,} in shape", f"{(level & ~shape).sum():,} in level alone"]
    if n_others := (~level & ~shape).sum():
        ways.append(f"{n_others:,} only by both tests together")
    return in_words(ways)


def detection_lines(data: AnnData) -> list[str]:
    """None, unless some of the genes that were found switch on or off."""
    if fields.Q_DETECTION not in data.obs:
        return []
    tests = data.obs.columns.intersection([fields.Q_TIME, fields.Q_DIFFERENCE])
    is_found = np.any([passing(data, key) for key in tests], axis=0)
    if not (
        n_genes := data.obs[fields.GENE][is_found & passing(data, fields.Q_DETECTION)].nunique()
    ):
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
