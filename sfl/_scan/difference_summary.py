"""How many genes differ between courses, by what and when, in words."""

import re

import pandas as pd
from anndata import AnnData

from sfl import _fields as fields
from sfl._loading.joining.joined_names import own_course_name
from sfl._results.gene_columns import factor_name, of_course
from sfl._scan.gene_summary import (
    MOST_COURSES,
    how_many_twofold,
    n_passing,
    passing,
    sizes_that_count,
)
from sfl._scan.movement import at_time
from sfl._wording import count, in_words, quoted, setting

_MOST_TIMES = 8
_CONTROL = re.compile(
    r"(?i)(?<![a-z])(control|ctrl|ctl|wt|wild.?type|untreated|unstim[a-z]*|uninfected|mock|vehicle"
    r"|dmso|pbs|placebo|sham|resting|naive|healthy|normal)(?![a-z])"
)


def difference_lines(data: AnnData) -> list[str]:
    """None, unless an experiment has several courses."""
    if fields.Q_DIFFERENCE not in data.obs:
        return []
    uns, obs = fields.uns_of(data), data.obs
    if obs[fields.Q_DIFFERENCE].isna().all():
        return ["The courses cannot be compared: they have too few samples at like times."]
    if not (n_differing := n_passing(data, fields.Q_DIFFERENCE)):
        if uns["difference"]["decisive"]:
            return [f"No gene was found to differ between the courses{sizes_that_count(data)}."]
        return ["Too few samples to tell whether any gene differs between the courses."]
    verb = "differs" if n_differing == 1 else "differ"
    differing = f"{count(n_differing, 'gene')} {verb} between the courses{sizes_that_count(data)}"
    if obs[fields.Q_LEVEL].isna().all():
        lines = [f"{differing} in shape. Their levels could not be compared."]
    else:
        lines = [f"{differing}: {_ways_to_differ(data)}."]
    lines[0] += how_many_twofold(data, fields.Q_DIFFERENCE)
    courses = data.var[fields.COURSE].unique()
    if 2 < len(courses) <= MOST_COURSES:
        columns = {name: of_course(fields.Q_DIFFERENCE, name) for name in courses}
        sizes = [
            f"{n_passing(data, fields.Q_DIFFERENCE, key):,} in {name}"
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
        f"{n_passing(data, fields.Q_DIFFERENCE, key):,} by {name}" for name, key in keys.items()
    ]
    text = f"Of them, by factor: {', '.join(sizes)}"
    if data.obs[fields.Q_INTERACTION].isna().all():
        return [f"{text}. Too few combinations were measured to test an interaction."]
    n_interacting = n_passing(data, fields.Q_DIFFERENCE, fields.Q_INTERACTION)
    return [f"{text}, and {n_interacting:,} by their interaction."]


def _departures(data: AnnData) -> list[str]:
    """For each of a few courses, how many genes differ from the reference at each time."""
    table = fields.uns_of(data)["contrasts"].query("course != reference and tested > 0")
    if table["course"].nunique() >= MOST_COURSES:
        return []
    lines = []
    for course, own in table.groupby("course", sort=False, observed=True):
        reference = own["reference"].iloc[0]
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
    owners = fields.experiment_of_course(data)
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
