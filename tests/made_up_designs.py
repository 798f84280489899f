"""Designs and sample names in many styles, with the truth behind them."""

from typing import NamedTuple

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
