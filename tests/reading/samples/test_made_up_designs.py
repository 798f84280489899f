"""Of many made-up designs, each is read as it is or asked about, and every remedy works."""

import io
import os
import random
import re
import shlex
from typing import NamedTuple

import pandas as pd
import pytest

from sfl import InputError, read_timecourse
from sfl._reading.samples.design import best_guess, settle
from sfl._reading.timecourse import draft_design

N_DESIGNS = int(os.environ.get("SFL_TEST_DESIGNS", 100))  # Of each kind.
LEVELS = [
    [""],
    ["liver"],
    ["WT", "KO"],
    ["L", "R"],
    ["Dox+", "Dox-"],
    ["+LPS", "-LPS"],
    ["p53+/+", "p53+/-", "p53-/-"],
    ["30C", "37C"],
    ["1uM", "10uM"],
    ["MCF7", "T47D"],
    ["shNT", "sh1", "sh2"],
    ["Col-0", "cca1-11"],
    ["LPS", "LPS+IFN", "mock"],
    ["8wk", "24wk"],
    ["male", "female"],
]
SCHEDULES = [
    [0, 1, 2, 3],
    [0, 2, 4, 8, 24],
    [1, 3, 7, 14],
    [0, 0.5, 1, 2],
    [-2, 0, 2, 6],
    [5, 10, 20],
]
CLOCKS = ["{}h", "{} h", "{}min", "{}hpi", "t{}", "ZT{}", "day{}", "day {}", "D{}", "{}d", "{}"]
MARKS = ["rep{n}", "R{n}", "{n}", "{letter}", "mouse{serial}", "S{serial}", "{serial}"]
# The columns before the samples, and each sample's heading.
TOOLS = [
    (["gene"], "{}"),
    (["gene"], "{}"),
    (["Protein IDs", "Peptides"], "LFQ intensity {}"),
    (["gene", "logFC.2h", "logFC.6h", "logCPM", "PValue"], "{}"),
]


class Point(NamedTuple):
    name: str
    courses: tuple[str, ...]  # Several for a shared start.
    time: float
    replicate: int


def made_up(rng):
    """Names in one style, with each sample's true courses and time."""
    levels, times, clock = map(rng.choice, (LEVELS, SCHEDULES, CLOCKS))
    mark, n_replicates = rng.choice([("", 1), *((mark, rng.choice([2, 3, 8])) for mark in MARKS)])
    order = rng.choice(["ctm", "tcm"] if "letter" in mark else ["ctm", "tcm", "cmt", "mct"])
    joiner, point, width = rng.choice("__ -"), rng.choice("...p_"), rng.choice([1, 1, 1, 2])
    groups = [(level, (level,), time) for level in levels for time in times]
    if len(levels) > 1 and rng.random() < 0.25:
        later = [group for group in groups if group[2] != times[0]]
        groups = [("untreated", tuple(levels), times[0]), *later]
    points = []
    for level, courses, time in groups:
        for n in range(n_replicates):
            parts = {
                "c": level,
                "t": clock.format(f"{time:0{width}g}".replace(".", point)),
                "m": mark.format(n=n + 1, letter=chr(65 + n), serial=len(points) + 1),
            }
            points.append(Point(joiner.join(filter(None, map(parts.get, order))), courses, time, n))
    if rng.random() < 0.3:
        rng.shuffle(points)
    return points, clock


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
