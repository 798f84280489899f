"""Times and courses from what a file says about its samples: a sample sheet, GEO records, obs."""

import re
from collections import defaultdict

from sfl._reading import headings
from sfl._reading.numbers import is_missing
from sfl._reading.samples.sample_names import read_names
from sfl._reading.samples.times import Time, plain_time, unit_of

Traits = dict[str, list[str]]


def time_heading(place: str, traits: Traits, name: str | None) -> str | None:
    """The trait that holds the times. One that never varies, such as a common age, does not."""
    header = list(traits)
    if name:
        return header[headings.find(place, header, (), name, "time_column") or 0]
    found = (header[i] for i in headings.ranked(header, headings.TIME))
    return next((heading for heading in found if len(set(traits[heading]) - {""}) > 1), None)


def parse_times(texts: list[str], units: list[str] | None = None) -> list[Time | None]:
    """Read a column of times: `90`, `90 min`, `ZT4`, `day 3` or `4 h after infection`."""
    unique = list(dict.fromkeys(texts))
    worded = [text for text in unique if plain_time(text) is None and not is_missing(text)]
    known = {text: plain_time(text) for text in unique}
    for text, reading in zip(worded, read_names(worded, []), strict=True):
        # A second number (2-4 h, day 1 ZT4, 1,440) leaves the time in doubt.
        simple = not any(map(str.isdigit, reading.course)) and not re.search(r"\d[,/-]\d", text)
        known[text] = reading.time if reading.certain and simple else None
    times = [known[text] for text in texts]
    for i, word in enumerate(units or []):
        if (time := times[i]) and not time.unit:
            times[i] = Time(time.value, unit_of(headings.fold(word)))
    return times


def splitting(traits: Traits, times: list[Time | None]) -> tuple[list[str], list[str]]:
    """The traits that divide the samples into courses, and others that might."""
    sure, possible = [], []
    for heading, texts in traits.items():
        levels_at, times_of = defaultdict(set), defaultdict(set)
        for text, time in zip(texts, times, strict=True):
            if time is not None:
                levels_at[time].add(headings.fold(text))
                times_of[headings.fold(text)].add(time)
        # "Untreated" at time 0 and "treated" afterwards is still one course.
        lengths = [len(seen) for seen in times_of.values()]
        side_by_side = any(len(levels) > 1 for levels in levels_at.values())
        if not side_by_side and sum(length > 2 for length in lengths) < 2:
            continue
        incidental = headings.is_a(heading, headings.REPLICATE, headings.TIME, headings.UNIT)
        if headings.is_a(heading, headings.CONDITION) and max(lengths) > 1:
            sure.append(heading)
        elif min(lengths) > 2 and not incidental:
            possible.append(heading)
    return sure, possible
