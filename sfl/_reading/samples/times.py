"""Times as people write them, brought to one unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from sfl._errors import InputError
from sfl._reading.headings import fold, key
from sfl._reading.numbers import to_number
from sfl._wording import quoted, setting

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


@dataclass(frozen=True)
class Time:
    value: float
    unit: str = ""


def unit_of(word: str) -> str:
    found = _UNIT_WORD.fullmatch(word)
    return (found and found.lastgroup) or ""


def unit_in(heading: str) -> str:
    """The unit in a heading such as `Time (h)` or `days_post_infection`."""
    words = key(heading).removeprefix("time").split("_")
    return next(filter(None, map(unit_of, words)), "")


def simplify(text: str) -> str:
    """Lower-case text in which 1h30, 1:30:00 and 0p5 are plain numbers."""

    def minutes(found: re.Match[str]) -> str:
        return f"{60 * float(found[1]) + float(found[2]):.12g}min"

    def clock(found: re.Match[str]) -> str:
        hours = float(found[1]) + float(found[2]) / 60 + float(found[3] or 0) / 3600
        return f"{hours:.12f}{'h' if found[3] else ''}"

    text = fold(text).replace("\u2212", "-").replace("\u2013", "-").replace("\u2032", "'")
    text = re.sub(r"(?<![\d.])(\d+) ?h(?:rs?|ours?)?[ _]?(\d+) ?m(?:ins?)?(?![a-z])", minutes, text)
    text = re.sub(r"(?<![\d.])(\d+)h([0-5]\d)(?![a-z\d])", minutes, text)
    text = re.sub(r"(?<![\d:])(\d+):([0-5]\d)(?::([0-5]\d))?(?![\d:])", clock, text)
    return re.sub(r"(?<![a-z\d])((?:t|x|zt|ct)?\d+)p(\d)", r"\1.\2", text)


def plain_time(text: str) -> Time | None:
    """A number with or without a unit, and nothing else.

    >>> plain_time("1,5 h")
    Time(value=1.5, unit='h')
    """
    found = re.fullmatch(r"(.*\d\.?) ?([a-z']*)\.?", simplify(text).strip())
    if not found or (found[2] and not unit_of(found[2])):
        return None
    number = found[1]
    # 1,440 is a day in minutes, or nearly one and a half.
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", number):
        return None
    value = to_number(number, "," if number.rfind(",") > number.rfind(".") else ".")
    return Time(value, unit_of(found[2])) if value is not None and abs(value) < 1e15 else None


def to_one_unit(
    place: str, names: Sequence[str], times: Sequence[Time], default: str = ""
) -> tuple[list[float], str]:
    """The times in the smallest unit that any of them has."""
    units = [time.unit or default for time in times]
    present = set(units) - {""}
    if "m" in present and len(present) > 1:
        meaning = "min" if present & {"s", "min", "h"} else "mo"
        units = [meaning if unit == "m" else unit for unit in units]
    # Zero is zero in any unit, and must not decide it.
    used = {unit: name for unit, name, time in zip(units, names, times, strict=True) if time.value}
    if not any(used):
        return [time.value + 0.0 for time in times], ""
    if "" in used:
        raise InputError(
            f"{place}: the time of {quoted(used[''])} has no unit, but others have. "
            f"Give every time a unit, or set {setting('times')}."
        )
    smallest = min(used, key=lambda unit: _UNITS[unit][0])
    scale = [_UNITS[unit or smallest][0] / _UNITS[smallest][0] for unit in units]
    return [
        round(time.value * by, 9) + 0.0 for time, by in zip(times, scale, strict=True)
    ], smallest
