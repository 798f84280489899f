"""Times from records about the samples: a sample sheet, GEO's, a long table's, or obs."""

import re
from dataclasses import replace

import numpy as np

from sfl._reading.samples.from_names import read_names
from sfl._reading.samples.sample import Sample
from sfl._reading.table import headings
from sfl._reading.table.headings import fold, is_a
from sfl._reading.table.numbers import is_missing, is_number
from sfl._reading.table.source import Records
from sfl._reading.times import Time, plain_time, unit_in, unit_of
from sfl._wording import quoted

_Times = list[Time | None]


def is_clock(heading: str) -> bool:
    return is_a(heading, headings.TIME) and not is_a(heading, headings.AGE)


def time_heading(records: Records) -> str | None:
    """The record that holds the times. One that never varies, such as a common age, does not."""
    found = ([*records][i] for i in headings.ranked([*records], headings.TIME))
    return next((heading for heading in found if len(set(records[heading]) - {""}) > 1), None)


def with_times(samples: list[Sample], records: Records, heading: str, place: str) -> list[Sample]:
    """The samples at the times under `heading`, unless another of the records is a better clock."""
    times, doubt = _read(records, heading), ""
    if better := _better_clock(records, heading, times):
        if not is_clock(better):
            doubt = f"{quoted(heading)} may only number the times that {quoted(better)} gives"
        heading, times = better, _read(records, better)
    for other in filter(is_clock, records):
        readings = zip(times, _read(records, other), records[other], strict=True)
        if len({(time, rival or text) for time, rival, text in readings if time}) > len(
            set(times) - {None}
        ):
            doubt = f"{quoted(heading)} may not be the whole time, as {quoted(other)} varies too"
            times = [None] * len(times)
            break
    source = f"{quoted(heading)} in {place}"
    return [
        replace(sample, said=text, time=time, source=source, clock=heading, doubt=doubt)
        for sample, text, time in zip(samples, records[heading], times, strict=True)
    ]


def _better_clock(records: Records, heading: str, times: _Times) -> str | None:
    """Where the times only count, as T1, T2 and T3 do, another record that rises with them."""
    values = sorted({time.value for time in times if time and not time.unit})
    if len(values) < 3 or values[0] > 1 or set(np.diff(values)) != {1}:
        return None
    is_index = not (is_a(heading, headings.TIME[:1]) and is_number(records[heading][0]))
    for other in sorted(records, key=is_clock, reverse=True):
        pairs = set(zip(times, _read(records, other), strict=True))
        known = sorted(
            (time.value, rival.value, rival.seconds) for time, rival in pairs if time and rival
        )
        # A clock with a gap is still the clock, and the gap is then asked about.
        mostly_known = is_clock(other) and len(known) > len(values) / 2
        if not (mostly_known or len(known) == len(pairs) == len(values)):
            continue
        counted, plain, steps = np.diff(known, axis=0).T
        if not (all(counted > 0) and all(steps > 0)):
            continue
        uneven = is_clock(other) and np.ptp(steps / counted) > 0
        informs = any(plain != counted) if is_index else uneven
        if informs:
            return other
    return None


def _read(records: Records, heading: str) -> _Times:
    """Read `90`, `90 min`, `ZT4`, `day 3` or `4 h after infection`."""
    known = {text: plain_time(text) for text in dict.fromkeys(records[heading])}
    for name in read_names([t for t, time in known.items() if not time and not is_missing(t)]):
        # A second number (2-4 h, day 1 ZT4), or a word such as before, leaves the time in doubt.
        early = name.time and name.time.value and re.search("(?i)before|prior|pre_", name.course)
        unclear = re.search(r"\d[,/-]\d", name.said) or re.search(r"\d", name.course)
        known[name.said] = None if early or unclear or name.doubt or not name.marked else name.time
    times = [known[text] for text in records[heading]]
    units = next((records[h] for h in records if is_a(h, headings.UNIT)), [""] * len(times))
    return [
        time and Time(time.value, time.unit or unit_of(fold(unit)) or unit_in(heading))
        for time, unit in zip(times, units, strict=True)
    ]
