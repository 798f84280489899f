"""Times as people write them, brought to one unit."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from sfl._reading.table.headings import key
from sfl._reading.table.numbers import to_number

# Seconds in each unit, and its spellings. A bare m is a minute or a month.
_UNITS = {
    "s": (1, "s|secs?|seconds?"),
    "min": (60, "mins?|mn|minutes?|mpi|'"),
    "m": (60, "m"),
    "h": (3600, "h|hrs?|hours?|hp[a-z]|ha[fgipt]|zt|ct"),
    "d": (86400, "d|days?|dp[a-z]|da[fgipst]|div"),
    "wk": (604800, "w|wks?|weeks?|wp[a-z]"),
    "mo": (2629800, "mos?|months?"),
    "y": (31557600, "y|yrs?|years?"),
}
_UNIT_WORD = re.compile("|".join(f"(?P<{unit}>{words})" for unit, (_, words) in _UNITS.items()))
DIGITS = r"[0-9]+(?:[.,][0-9]+)?"
_TIME_WORD = re.compile("time|timepoint|point|tp|t")
AM_PM = re.compile(r"(?<![\d.:])(1[0-2]|0?\d)(?:[:.]([0-5]\d))?[ _]?([ap]\.?m|[AP]\.?M)(?![a-z])")
_NUMBER = re.compile(
    rf"(?:(?<![^\W\d_])(?P<before>[^\W\d_]+)(?P<lead>[\W_]*))?(?P<digits>{DIGITS})"
    r"(?=(?:(?P<gap>[\W_]*?)(?P<after>[^\W\d_]+|(?<=\d)')(?:(?P<next>[\W_]*)\d)?)?)"
)


@dataclass(frozen=True)
class Time:
    value: float
    unit: str = ""

    @property
    def seconds(self) -> float:
        """For comparing. A time without a unit counts as seconds."""
        return self.value * _UNITS[self.unit or "s"][0]


@dataclass(frozen=True)
class Number:
    """A number in a name, and what the words beside it say."""

    digits: str
    start: int
    before: str  # The word before it, in lower case.
    glued: bool  # To that word, as in cdc15.
    span: tuple[int, int]  # With the words that mark it as a time.
    sureness: int = 0  # That it is a time: from 1 for T5 to 4 for 5 min.
    unit: str = ""
    origin: str = ""  # What it counts from: ZT, or the PF of hpf and dpf.

    @property
    def said(self) -> str:
        return self.digits + self.unit


def numbers_in(text: str, not_units: Collection[int] = ()) -> Iterator[Number]:
    """`not_units` are the places of single letters that are known to mean something else."""
    for found in _NUMBER.finditer(text):
        before, after = (
            "" if found.start(side) in not_units else (found[side] or "").lower()
            for side in ("before", "after")
        )
        (start, end), gap = found.span("digits"), found["gap"]
        word = (found["before"] or "").lower()
        known = found["digits"], start, word, found["lead"] == ""
        first = found.start() if _TIME_WORD.fullmatch(before) else start
        # The word may lead the next number, as in 1_day3 and sh1_day_3.
        leads = gap and found["next"] is not None and "" in (found["next"], found["lead"])
        unit = "" if leads or after in ("zt", "ct") else unit_of(after)
        close = gap in ("", " ")
        if before in ("zt", "ct"):
            last = found.end("after") if unit == "h" else end
            yield Number(*known, (found.start(), last), 4, "h", before.upper())
        elif unit and (close or after == "h" or len(after) > 1):
            sureness = 4 if len(after) > 1 or (close and after in "h'") else 2
            origin = after[1:].upper() if after[1:2] == "p" else ""
            yield Number(*known, (first, found.end("after")), sureness, unit, origin)
        elif unit_of(before) and (len(before) > 1 or before + found["lead"] in ("d", "d-", "d+")):
            yield Number(*known, (found.start(), end), 3 if before[1:] else 1, unit_of(before))
        else:
            yield Number(*known, (first, end), 0 if first == start else 3 if before[1:] else 1)


def time_in(name: str) -> Time | None:
    """The time that a name shows by itself, as 10, X10 and WT_2h do."""
    best = max(numbers_in(simplify(name[:500])), key=lambda number: number.sureness, default=None)
    if best and best.sureness:
        return Time(float(best.digits.replace(",", ".")), best.unit)
    return plain_time(name.lstrip("Xx"))


def unit_of(word: str) -> str:
    found = _UNIT_WORD.fullmatch(word)
    return (found and found.lastgroup) or ""


def unit_in(heading: str) -> str:
    """The unit in a heading such as `Time (h)` or `days_post_infection`."""
    words = key(heading).removeprefix("time").split("_")
    return next(filter(None, map(unit_of, words)), "")


def simplify(text: str) -> str:
    """Text in which 1h30, 1:30:00, 8pm and 0p5 are plain numbers."""

    def minutes(found: re.Match[str]) -> str:
        return f"{60 * float(found[1]) + float(found[2]):.12g}min"

    def clock(found: re.Match[str]) -> str:
        hours = float(found[1]) + float(found[2]) / 60 + float(found[3] or 0) / 3600
        # Alone, 1:30 may be minutes and seconds.
        in_hours = found[3] or re.search(r"(?i)(?<![a-z])d(ay)?[ _]?\d", text)
        return f"{hours:.12f}{'h' if in_hours else ''}"

    def of_24(found: re.Match[str]) -> str:
        return f"{int(found[1]) % 12 + 12 * (found[3][0] in 'pP')}:{found[2] or '00'}:00"

    text = unicodedata.normalize("NFKC", text).translate({0x2212: "-", 0x2013: "-", 0x2032: "'"})
    text = re.sub(r"(?<=\d)(hr?|min|d)(?=[A-Z](?![A-Za-z]))", r"\1_", text)  # 2hA
    text = AM_PM.sub(of_24, re.sub(r"(?<![^ _])\.(?=\d)", "0.", text))
    text = re.sub(
        r"(?i)(?<![\d.])(\d+) ?h(?:rs?|ours?)?[ _]?(\d+) ?m(ins?)?(?![a-z])", minutes, text
    )
    text = re.sub(r"(?i)(?<![\d.])(\d+)h([0-5]\d)(?![a-z\d])", minutes, text)
    text = re.sub(r"(?<![\d:])(\d+):([0-5]\d)(?::([0-5]\d))?(?![\d:])", clock, text)
    return re.sub(r"(?i)(?<![a-z\d])((?:t|x|zt|ct)?\d+)p(\d)", r"\1.\2", text)


def plain_time(text: str) -> Time | None:
    """A number with or without a unit, and nothing else.

    >>> plain_time("1,5 h")
    Time(value=1.5, unit='h')
    """
    found = re.fullmatch(r"(.*\d\.?) ?([a-z']*)\.?", simplify(text[:500]).lower().strip())
    # 1,440 is a day in minutes, or nearly one and a half.
    if not found or re.fullmatch(r"[1-9]\d{0,2},\d{3}", number := found[1]):
        return None
    value = to_number(number, "," if number.rfind(",") > number.rfind(".") else ".")
    if value is None or not abs(value) < 1e15 or (found[2] and not unit_of(found[2])):
        return None
    return Time(value, unit_of(found[2]))


def to_one_unit(times: Sequence[Time]) -> list[Time]:
    """The times in the smallest unit that any has. One without a unit is left so, unless zero."""
    units = [time.unit for time in times]
    if "m" in units and (others := set(units) - {"", "m"}):
        meaning = "min" if others & {"s", "min", "h"} else "mo"
        units = [meaning if unit == "m" else unit for unit in units]
    # Zero is zero in any unit, and must not decide it.
    used = {unit for unit, time in zip(units, times, strict=True) if unit and time.value}
    least = min(used, key=lambda unit: _UNITS[unit][0], default="")
    return [
        Time(round(Time(time.value, unit).seconds / Time(1, least).seconds, 9) + 0.0, least)
        if unit or not time.value
        else time
        for unit, time in zip(units, times, strict=True)
    ]


def time_text(value: float, unit: str) -> str:
    """A time for a sentence. One of many digits gets a larger unit, if it is round in that.

    >>> [time_text(*time) for time in [(240, "min"), (10080, "min"), (10081, "min"), (0.25, "")]]
    ['240 min', '7 d', '10,081 min', '0.25']
    """
    for larger in ("d", "h", "min") if abs(value) >= 1000 and unit in ("s", "min", "h") else ():
        converted = Time(value, unit).seconds / Time(1, larger).seconds
        if abs(converted) >= 1 and (2 * converted).is_integer():
            return f"{converted:,.10g} {larger}"
    return f"{value:z,.{4 if abs(value) < 1000 else 10}g} {unit}".strip()
