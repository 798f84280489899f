"""How many genes change, and how many differ between courses, in words."""

import re

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl import _fields as fields
from sfl._loading.joining.joined_names import own_course_name
from sfl._results import caveats
from sfl._results.gene_columns import factor_name, gene_columns, of_course
from sfl._scan.movement import at_time
from sfl._wording import count, in_words, quoted, setting

_MOST_COURSES, _MOST_TIMES, _TWOFOLD = 6, 8, 1.0
_CONTROL = re.compile(
    r"(?i)(?<![a-z])(control|ctrl|ctl|wt|wild.?type|untreated|unstim[a-z]*|uninfected|mock|vehicle"
    r"|dmso|pbs|placebo|sham|resting|naive|healthy|normal)(?![a-z])"
)


def passing(data: AnnData, column: str, min_lfc: float | None = None) -> pd.Series:
    """Whether each row's q-value in that column counts, and its size reaches the scan's least."""
    scan = fields.uns_of(data)["gene_scan"]
    passes, least = data.obs[column] <= scan["fdr"], min_lfc or scan["min_lfc"]
    if least and (size := next(c.size for c in gene_columns(data) if c.key == column)) in data.obs:
        passes &= data.obs[size].abs() >= least
    return passes


def _sizes_that_count(data: AnnData) -> str:
    least = fields.uns_of(data)["gene_scan"]["min_lfc"]
    return f" by {2**least:.3g}-fold or more" if least else ""


def _twofold(data: AnnData, column: str) -> str:
    """A count of genes says little if it is most of them."""
    is_most = passing(data, column).sum() > data.obs[column].count() / 2
    if not is_most or fields.uns_of(data)["gene_scan"]["min_lfc"] >= _TWOFOLD:
        return ""
    n_genes = data.obs[fields.GENE][passing(data, column, _TWOFOLD)].nunique()
    return f" For {n_genes:,} of them it is twofold or more."


def _n_genes(data: AnnData, *columns: str) -> int:
    """Those that pass all the tests. Counts nest so, though a narrow test may find more."""
    passes = np.all([passing(data, column) for column in columns], axis=0)
    return data.obs[fields.GENE][passes].nunique()


def change_headline(data: AnnData) -> str:
    uns, n_changing = fields.uns_of(data), _n_genes(data, fields.Q_TIME)
    tested = count(data.obs[fields.GENE][data.obs[fields.Q_TIME].notna()].nunique(), "gene")
    if not n_changing:
        if uns["change"]["decisive"]:
            return f"No change over time{_sizes_that_count(data)} in any of the {tested} tested."
        return "Too few samples to tell whether any gene changes over time."
    verb = "changes" if n_changing == 1 else "change"
    text = f"Of {tested} tested, {n_changing:,} {verb} over time{_sizes_that_count(data)}"
    text += f", at a false discovery rate of {100 * uns['gene_scan']['fdr']:.3g}%"
    courses = data.var[fields.COURSE].unique()
    if 1 < len(courses) <= _MOST_COURSES:
        columns = {name: of_course(fields.Q_TIME, name) for name in courses}
        sizes = (
            f"{_n_genes(data, fields.Q_TIME, key):,} in {name}" for name, key in columns.items()
        )
        text += f" (of them, with each course tested alone: {', '.join(sizes)})"
    return f"{text}.{_twofold(data, fields.Q_TIME)}"


def difference_lines(data: AnnData) -> list[str]:
    """None, unless an experiment has several courses."""
    if fields.Q_DIFFERENCE not in data.obs:
        return []
    uns, obs = fields.uns_of(data), data.obs
    if obs[fields.Q_DIFFERENCE].isna().all():
        return ["The courses cannot be compared: they have too few samples at like times."]
    if not (n_differing := _n_genes(data, fields.Q_DIFFERENCE)):
        if uns["difference"]["decisive"]:
            return [f"No gene was found to differ between the courses{_sizes_that_count(data)}."]
        return ["Too few samples to tell whether any gene differs between the courses."]
    verb = "differs" if n_differing == 1 else "differ"
    differing = f"{count(n_differing, 'gene')} {verb} between the courses{_sizes_that_count(data)}"
    if obs[fields.Q_LEVEL].isna().all():
        lines = [f"{differing} in shape. Their levels could not be compared."]
    else:
        lines = [f"{differing}: {_ways_to_differ(data)}."]
    lines[0] += _twofold(data, fields.Q_DIFFERENCE)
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
    return [*lines, *_factor_lines(data), *_departures(data)]


def _factor_lines(data: AnnData) -> list[str]:
    if not len(factors := fields.uns_of(data)["gene_scan"]["factors"]):
        return []
    keys = {name: f"q_{factor_name(name)}" for name in factors}
    sizes = [
        f"{_n_genes(data, fields.Q_DIFFERENCE, key):,} by {name}" for name, key in keys.items()
    ]
    text = f"Of them, by factor: {', '.join(sizes)}"
    if data.obs[fields.Q_INTERACTION].isna().all():
        return [f"{text}. Too few combinations were measured to test an interaction."]
    n_interacting = _n_genes(data, fields.Q_DIFFERENCE, fields.Q_INTERACTION)
    return [f"{text}, and {n_interacting:,} by their interaction."]


def _departures(data: AnnData) -> list[str]:
    """For each of a few courses, how many genes differ from the reference at each time."""
    table = fields.uns_of(data)["contrasts"].query("course != reference and tested > 0")
    if table["course"].nunique() >= _MOST_COURSES:
        return []
    lines = []
    for (course, reference), own in table.groupby(
        ["course", "reference"], sort=False, observed=True
    ):
        sizes, unit = own["up"] + own["down"], fields.time_unit(data, course)
        shown = sizes.nlargest(_MOST_TIMES).index.sort_values()
        parts = (f"{sizes[row]:,} at {at_time(own['time'][row], unit)}" for row in shown)
        which = "time by time" if len(shown) == len(own) else "where they are most"
        lines.append(
            f"Genes up or down in {course} against {reference}, {which}: {', '.join(parts)}."
        )
    return lines


def reference_lines(data: AnnData) -> list[str]:
    """What was not compared, or not with the course that the user may have meant."""
    scan, lines = fields.uns_of(data)["gene_scan"], []
    owners = data.var.groupby(fields.COURSE, observed=True).first().get(fields.EXPERIMENT, {})
    for reference in () if scan["is_reference_chosen"] else scan["references"]:
        courses = data.var[fields.COURSE].unique()
        others = [name for name in courses if owners.get(name) == owners.get(reference)]
        # The first of equals is the reference itself.
        control = max(others, key=lambda name: len(_CONTROL.findall(own_course_name(name))))
        if control != reference:
            lines.append(
                f"The reference is {quoted(reference)}, as it comes first. If {quoted(control)} is "
                f"the control, set {setting('reference')} to it."
            )
    if fields.experiments(data):
        lines.append(
            "The tables were not compared with each other. If they are the conditions of one "
            f"experiment, set {setting('join')} to conditions."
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
