"""Of many made-up designs, each is read as it is or asked about, and every remedy works."""

import io
import os
import random
import re
import shlex

import pandas as pd
import pytest
from made_up_designs import made_up

from sfl import InputError, read_timecourse
from sfl._reading.samples.design import best_guess, settle
from sfl._reading.timecourse import draft_design

N_DESIGNS = int(os.environ.get("SFL_TEST_DESIGNS", 100))  # Of each kind.
# The columns before the samples, and each sample's heading.
TOOLS = [
    (["gene"], "{}"),
    (["gene"], "{}"),
    (["Protein IDs", "Peptides"], "LFQ intensity {}"),
    (["gene", "logFC.2h", "logFC.6h", "logCPM", "PValue"], "{}"),
]


def made_up_sheet(rng, points, clock):
    """Sometimes with conditions, and sometimes with the donors' ages in place of the times."""
    sheet = pd.DataFrame({"sample": [point.name for point in points]})
    if rng.random() < 0.5:
        sheet["condition"] = [p.courses[0] if len(p.courses) == 1 else "none" for p in points]
    if clock in ("{}h", "{}min", "ZT{}", "day{}") and rng.random() < 0.3:
        return sheet.assign(age=[30 + 7 * point.replicate for point in points])
    return sheet.assign(**{rng.choice(["time", "timepoint"]): [point.time for point in points]})


def partition(members):
    """Each course's columns and times, without the course's name."""
    courses = {}
    for course, column, time in members:
        courses.setdefault(course, []).append((column, time))
    return sorted(map(sorted, courses.values()))


def design_of(data):
    return partition(zip(data.var["course"], data.X[0], data.var["time"], strict=True))


def check_remedies(message, path, sheet, points, truth, headings):
    draft = draft_design(path, samples=sheet, course="each")
    guess = best_guess(draft)[0].drop_duplicates("sample").set_index("sample")
    rows = [(h, c, p.time) for h, p in zip(headings, points, strict=True) for c in p.courses]
    samples, courses, times = map(list, zip(*rows, strict=True))
    corrected = guess.loc[samples].assign(course=courses, time=times, unit="", left_out="")
    saved = pd.read_csv(io.StringIO(corrected.to_csv()), dtype=str, keep_default_na=False)
    assert design_of(read_timecourse(path, samples=saved, course="each")) == truth

    offers = [{"course": v} for v in re.findall(r"to (\S+) to (?:keep|pool|read)", message)]
    offers += [{"time_column": v} for v in re.findall(r"--time-column\) to (\S+)", message)]
    for offer in offers:
        options = {"course": "each"} | {key: shlex.split(v)[0] for key, v in offer.items()}
        settle(draft_design(path, samples=sheet, **options), True, "")
    if asked := re.search(r"list of times for the (\d+) columns", message):
        settle(draft_design(path, times=range(int(asked[1])), course="each"), True, "")


@pytest.mark.parametrize("with_sheet", [False, True])
def test_a_made_up_design_is_read_truly_or_asked_about(write, with_sheet):
    n_read = 0
    for seed in range(N_DESIGNS):
        rng = random.Random(f"{seed} {with_sheet}")
        (points, clock), (about, template) = made_up(rng), rng.choice(TOOLS)
        headings = [template.format(point.name) for point in points]
        cells = "\t".join(map(str, [*[9] * len(about[1:]), *range(len(points))]))
        path = write("\t".join([*about, *headings]) + f"\na\t{cells}\nb\t{cells}\n")
        sheet = made_up_sheet(rng, points, clock) if with_sheet else None
        truth = partition((c, i, p.time) for i, p in enumerate(points) for c in p.courses)
        try:
            data = read_timecourse(path, samples=sheet, course="each")
        except InputError as error:
            assert "--design" in str(error), (seed, headings)  # noqa: PT017
            check_remedies(str(error), path, sheet, points, truth, headings)
        else:
            assert design_of(data) == truth, (seed, headings, sheet)
            n_read += 1
    assert n_read > 0.7 * N_DESIGNS
