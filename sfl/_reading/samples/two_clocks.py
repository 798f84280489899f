"""Whether the times that samples' names show agree with the recorded ones."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sfl._reading.samples.from_names import read_names
from sfl._reading.samples.sample import Sample
from sfl._reading.times import Time, numbers_in, simplify, time_in

_SURE = 3  # As in 6h, day3 and ZT4. D1 may be a donor, and T1 an index.
_TIME_OF_DAY = re.compile(r"(?i)(?<![a-z])[zc]t[\W_]?\d|\d:\d\d|\d[ _]?[ap]m")
_DAY = Time(1, "d").seconds


def times_in_names(names: Sequence[str]) -> list[Time | None]:
    """Each name's time, where a unit or a word leaves no doubt that it is one."""
    return [
        sample.time if sample.time and sample.time.unit and rough and not sample.doubt else None
        for sample, rough in zip(read_names(names), map(rough_time, names), strict=True)
    ]


def rough_time(name: str) -> Time | None:
    """Likewise, but whether or not the number can be read in two ways, as in 0_5h."""
    is_sure = any(number.sureness >= _SURE for number in numbers_in(simplify(name[:500])))
    time = time_in(name) if is_sure else None
    return time if time and time.unit else None


def with_unit_of_names(samples: list[Sample], names: Sequence[str]) -> list[Sample]:
    """Bare times take the unit of the names, if those show the same numbers, as ZT4 does 4."""
    recorded = {row: sample.time for row, sample in enumerate(samples) if sample.time}
    if any(time.unit for time in recorded.values()):
        return samples
    named = {row: rough_time(names[row]) for row in recorded}
    units = {time.unit for time in named.values() if time}
    agree = all(time and time.value == recorded[row].value for row, time in named.items())
    if not agree or len(units) != 1:
        return samples
    return [replace(sample, time=named.get(row)) for row, sample in enumerate(samples)]


def first_conflict(
    names: Sequence[str], named: list[Time | None], recorded: list[Time | None]
) -> int | None:
    """A sample on which the two clocks disagree by more than their start or their unit."""
    pairs = {i: (a, b) for i, (a, b) in enumerate(zip(named, recorded, strict=True)) if a and b}
    if len({name.seconds for name, _ in pairs.values()}) < 2:
        return None
    shown = np.array([name.seconds for name, _ in pairs.values()])
    records = np.array([record.seconds for _, record in pairs.values()])
    has_unit = any(record.unit for _, record in pairs.values())
    units = [1.0] if has_unit else [Time(1, unit).seconds for unit in ("s", "min", "h", "d", "wk")]
    is_time_of_day = shown.max() <= _DAY and all(_TIME_OF_DAY.search(names[i]) for i in pairs)

    def conflicts(unit: float) -> np.ndarray:
        offsets = records * unit - shown
        if is_time_of_day:  # ZT4 recurs on each of several days.
            offsets = (offsets - offsets[0] + _DAY / 2) % _DAY
        usual = np.quantile(offsets, 0.5, method="lower")
        return np.abs(offsets - usual) > 0.01 * np.ptp(shown)  # 20 min may be written 0.33 h.

    fewest = min(map(conflicts, units), key=np.sum)
    return [*pairs][fewest.argmax()] if fewest.any() else None
