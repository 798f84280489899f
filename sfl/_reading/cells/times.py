"""Each cell's time: when it was captured, or its bin of pseudotime."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from sfl._errors import InputError
from sfl._reading.table import headings
from sfl._reading.table.numbers import EMPTY
from sfl._reading.times import DIGITS, time_in, unit_in
from sfl._wording import columns, examples, quoted, setting

PSEUDOTIME = ("\\w*(pseudo_?time|latent_time)\\w*|dpt|ptime",)
_CAPTURE_TIME = (
    *(pattern for pattern in headings.TIME if pattern not in headings.AGE),
    "(capture|experimental|real|embryo(nic)?|differentiation|diff|culture)_(time(_?point)?|day)",
)
# These may hold the time, but may as well describe the donors or the cells' state.
_PERHAPS_TIME = ("(\\w+_)?(time\\w*|days?|hours?|weeks?|(sub)?stage|age)(_\\w+)?",)
_STAGE = re.compile(rf"(\D+?)[ _]?({DIGITS})")
_STAGES_IN_DAYS = ("e", "p", "gd", "pnd")  # Embryonic, postnatal and gestational days.
_MOST_CAPTURE_TIMES = 50
_USUAL_BINS = 15


class Times(NamedTuple):
    """`levels` are in order, and `codes` give each cell's place among them; -1 for none."""

    codes: np.ndarray
    levels: list[str]  # As a sample sheet would give them; empty for a label that is no time.
    names: list[str]  # For the samples' names.
    unit: str = ""


def choose_column(place: str, cells: pd.DataFrame, asked: str | None) -> str:
    """The column of obs that holds the time. If there may be several, the user is asked."""
    header = list(cells.columns)
    if asked:
        return header[headings.find(place, header, (), asked, "time_column") or 0]

    def varying(*patterns: str) -> list[str]:
        found = (header[i] for i in headings.ranked(header, patterns))
        return [name for name in found if len(cells[name].dropna().unique()) > 1]

    likely = varying(*_CAPTURE_TIME, *PSEUDOTIME)
    if likely and all(_say_the_same(cells[likely[0]], cells[name]) for name in likely[1:]):
        # Of "day 3" and 3, the one with a unit. Of 3 and T2, the number.
        return max(likely, key=lambda name: _clarity(cells[name]))
    possible = varying(*_CAPTURE_TIME, *PSEUDOTIME, *_PERHAPS_TIME)
    choice = f"The likely ones are {columns(possible)}"
    if not possible:
        choice = f"The columns of obs are {columns(header) or 'none, so add one'}"
    raise InputError(
        f"{place}: holds single cells, and it is not clear which column is their time. Name a "
        f"capture time or a pseudotime as {setting('time_column')}. {choice}. If the rows are "
        f"samples, set {setting('cells')} to no."
    )


def _say_the_same(one: pd.Series, other: pd.Series) -> bool:
    """Whether two columns only spell the same capture times differently."""
    pairs = pd.DataFrame({"one": one.array, "other": other.array}).dropna().drop_duplicates()
    return len(pairs) == one.nunique() == other.nunique() <= _MOST_CAPTURE_TIMES


def _clarity(column: pd.Series) -> tuple[bool, bool]:
    time = time_in(str(column.dropna().iloc[-1]))
    return bool(unit_in(str(column.name)) or (time and time.unit)), as_numbers(column) is not None


def labels_of(column: pd.Series) -> tuple[np.ndarray, list[str]]:
    """Each cell's place among the column's distinct texts, or -1 if it has none; and the texts."""
    codes, values = pd.factorize(column, sort=column.dtype != object)
    texts = [f"{v:.7g}" if isinstance(v, float) else headings.tidy(str(v)) for v in values.tolist()]
    places, labels = pd.factorize(np.array([None if _is_blank(t) else t for t in texts], object))
    return np.append(places, -1)[codes], list(labels)


def _is_blank(text: str) -> bool:
    """Not "none" or "-", which name a treatment."""
    return text.lower() in (*EMPTY, "inf", "-inf")


def as_numbers(column: pd.Series) -> np.ndarray | None:
    """The column's numbers, with NaN for a gap or an infinite one; None if it holds words."""
    if column.dtype.kind in "iuf":
        numbers = column.to_numpy(dtype=float, na_value=np.nan)
    else:
        codes, labels = labels_of(column)
        parsed = pd.to_numeric(pd.Series(labels, dtype=object), errors="coerce")
        if parsed.hasnans:
            return None
        numbers = np.append(parsed.to_numpy(float), np.nan)[codes]
    return np.where(np.isfinite(numbers), numbers, np.nan)


def is_continuous(column: pd.Series) -> bool:
    """Whether it is a pseudotime, which needs bins, rather than a few times of capture."""
    if (numbers := as_numbers(column)) is None:
        return False
    by_name = headings.is_a(str(column.name), PSEUDOTIME)
    return pd.Series(numbers).nunique() > (_USUAL_BINS if by_name else _MOST_CAPTURE_TIMES)


def is_pseudotime(heading: str, is_binned: bool = False) -> bool:
    """By its name; or as a continuous number, such as a component, that is not named as a time."""
    is_a_time = headings.is_a(heading, _CAPTURE_TIME, _PERHAPS_TIME)
    return headings.is_a(heading, PSEUDOTIME) or (is_binned and not is_a_time)


def capture_times(column: pd.Series) -> Times:
    codes, labels = labels_of(column)
    levels = [label if re.search(r"\d", label) else "" for label in labels]
    unit = "" if headings.is_a(str(column.name), PSEUDOTIME) else unit_in(str(column.name))
    stages = [_STAGE.fullmatch(level) for level in levels if level and not time_in(level)]
    prefixes = {stage and stage[1].lower() for stage in stages}
    # E7.5 and E8 are numbers on one scale. E18.5 and P1 are not, and are left for a question.
    if len(stages) == len([*filter(None, levels)]) and len(prefixes) == 1 and all(stages):
        numbers = {stage[0]: stage[2] for stage in stages if stage}
        levels = [numbers.get(level, "") for level in levels]
        unit = "d" if prefixes.pop() in _STAGES_IN_DAYS else unit
    return Times(codes, levels, labels, unit)


def pseudotime_bins(
    place: str,
    column: pd.Series,
    courses: np.ndarray,
    n_bins: int | None,
    cells_needed: int,
    *,
    separate: bool,
) -> Times:
    """Bins with equal numbers of cells. A bin's time is its median cell's.

    Unless they are `separate`, courses that overlap share them. Bins of their own would hold cells
    of other stages, and the courses would seem to differ.
    """
    if (numbers := as_numbers(column)) is None:
        raise InputError(
            f"{place}: {quoted(column.name)} holds {examples(column.dropna().unique(), 3)}, and "
            f"only numbers can be put in bins. Leave out {setting('bins')}, or name a pseudotime "
            f"as {setting('time_column')}."
        )
    codes = np.full(len(numbers), -1)
    levels: list[str] = []
    names: list[str] = []
    timed = np.flatnonzero(~np.isnan(numbers) & (courses >= 0))
    together = courses[timed] if separate else _overlapping(numbers[timed], courses[timed])
    for _, cells in pd.Series(timed).groupby(together):
        own = pd.Series(numbers[cells])
        size = n_bins or _usual_bins(own, courses[cells], cells_needed)
        # Cells of equal pseudotime share a rank, and so a bin.
        bins = pd.factorize((own.rank() - 0.5) * size // len(own), sort=True)[0]
        codes[cells] = len(levels) + bins
        levels += _distinct_texts(own.groupby(bins).median().tolist())
        names += [f"bin{number + 1:02d}" for number in range(bins.max() + 1)]
    return Times(codes, levels, names)


def _overlapping(pseudotime: np.ndarray, courses: np.ndarray) -> np.ndarray:
    """For each cell, a number that courses share if their ranges are linked by overlaps."""
    ranges = pd.Series(pseudotime).groupby(courses).agg(["min", "max"]).sort_values("min")
    starts_anew = ranges["min"] > ranges["max"].cummax().shift()
    return starts_anew.cumsum()[courses].to_numpy()


def _usual_bins(pseudotime: pd.Series, courses: np.ndarray, cells_needed: int) -> int:
    """So few that a small course has `cells_needed` in each. A tiny one cannot ask that of all."""
    ranks = pseudotime.rank(method="first").groupby(courses)
    n_bins = (ranks.size() // cells_needed).clip(2, _USUAL_BINS)
    spanned = (ranks.max() - ranks.min() + 1) / len(pseudotime)
    return round(max(n_bins.min(), n_bins.max() // 3) / spanned.median())


def _distinct_texts(numbers: list[float]) -> list[str]:
    """With four digits, or with as many more as keep them apart."""
    for digits in range(4, 18):
        texts = [repr(float(f"{number:.{digits}g}")) for number in numbers]
        if len(set(texts)) == len(texts):
            break
    return texts
