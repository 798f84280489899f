"""Times and courses from records about the samples: a sample sheet, GEO's, a long table's, obs."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sfl._reading import headings
from sfl._reading.formats.source import Records
from sfl._reading.headings import fold, is_a
from sfl._reading.numbers import is_missing, is_number
from sfl._reading.samples.names import read_names
from sfl._reading.samples.replicates import without_marks
from sfl._reading.samples.sample import Sample, grouped, holds, times_of
from sfl._reading.samples.spellings import bare_words
from sfl._reading.times import Time, plain_time, unit_in, unit_of
from sfl._wording import quoted

NAMES = "their names"  # The heading under which names count as one more record.


def time_heading(place: str, records: Records, name: str | None) -> str | None:
    """The record that holds the times. One that never varies, such as a common age, does not."""
    header = list(records)
    if name:
        return header[headings.find(place, header, (), name, "time_column") or 0]
    found = (header[i] for i in headings.ranked(header, headings.TIME))
    return next((heading for heading in found if len(set(records[heading]) - {""}) > 1), None)


def with_times(
    samples: list[Sample], records: Records, heading: str, place: str, named: bool
) -> list[Sample]:
    """The samples at the times under `heading`. Unless the user named it, others may rival it."""
    times, doubt = _times(records, heading), ""
    counts = _counts(times) and not any(time and time.unit for time in times)
    is_index = counts and not (is_a(heading, headings.TIME[:1]) and is_number(records[heading][0]))
    for other in [] if named else [other for other in records if other not in (heading, NAMES)]:
        is_clock = is_a(other, headings.TIME) and not is_a(other, headings.AGE)
        if not (is_clock or is_index):
            continue
        pairs = set(zip(times, rival := _times(records, other), strict=True))
        steps = np.diff(
            [b.seconds for _, b in sorted(pairs, key=lambda p: p[0].value if p[0] else 0) if b]
        )
        rises = None not in rival and len(pairs) == len(set(times)) and all(steps > 0)
        if counts and rises and not _counts(rival) and (is_index or np.ptp(steps) > 0):
            if is_clock:
                return with_times(
                    samples, {h: r for h, r in records.items() if h != heading}, other, place, named
                )
            doubt = f"{quoted(heading)} may only number the times that {quoted(other)} gives"
        elif is_clock and len(pairs) > len(set(times)):
            doubt = f"{quoted(heading)} may not be the whole time, as {quoted(other)} varies too"
    source = f"{quoted(heading)} in {place}"
    return [
        replace(sample, said=text, time=time, source=source, doubt=doubt)
        for sample, text, time in zip(samples, records[heading], times, strict=True)
    ]


def _times(records: Records, heading: str) -> list[Time | None]:
    """Read `90`, `90 min`, `ZT4`, `day 3` or `4 h after infection`."""
    texts = records[heading]
    known = {text: plain_time(text) for text in dict.fromkeys(texts)}
    for read in read_names([t for t, time in known.items() if not time and not is_missing(t)]):
        # A second number (day 1 ZT4), or a word such as before, leaves the time in doubt.
        unclear = re.search(r"\d[,/-]\d", read.said) or re.search(r"\d", read.course)
        early = {"before", "pre", "prior"} & set(fold(read.course).split("_"))
        sure = read.marked and not (
            read.doubt or unclear or (early and read.time and read.time.value)
        )
        known[read.said] = read.time if sure else None
    units = next((records[h] for h in records if is_a(h, headings.UNIT)), [""] * len(texts))
    return [
        (time := known[text])
        and Time(time.value, time.unit or unit_of(fold(unit)) or unit_in(heading))
        for text, unit in zip(texts, units, strict=True)
    ]


def _counts(times: Sequence[Time | None]) -> bool:
    values = sorted({time.value for time in times if time})
    return len(values) > 2 and values[0] in (0, 1) and set(np.diff(values)) == {1}


def with_courses(samples: list[Sample], records: Records) -> list[Sample]:
    """Divide the samples by every record that differs in more than a replicate mark."""
    records = _join_indicators(records)
    conditions = [h for h in records if is_a(h, headings.CONDITION)]
    stated = next((h for h in conditions if headings.key(h) == "course"), None)
    others = [] if stated else [h for h in records if h not in conditions and not _is_incidental(h)]
    if _are_all_replicates(samples, records):
        others = [h for h in others if not is_a(h, headings.NAME)]
    divided = (
        samples
        if len({s.course for s in samples}) > 1
        else [replace(s, course="") for s in samples]
    )
    lone_names = [samples[0].course]
    for heading in conditions + others:
        levels = (
            records[heading] if heading == stated else _levels(heading, records[heading], samples)
        )
        if is_a(heading, headings.NAME) and conditions:  # WT_M1 and WT_M2 are then two mice.
            levels = [re.sub(r"(?<=[^\W\d_])[1-9]$", "", level) for level in levels]
        spellings: dict[str, str] = {}
        levels = [spellings.setdefault(fold(level), level) for level in levels]
        if len(spellings) == 1:
            lone_names += levels[:1] * (heading in (*conditions, NAMES))
        elif heading == stated:
            divided = [replace(s, course=level) for s, level in zip(divided, levels, strict=True)]
        else:
            divided = _divide(divided, heading, levels, heading in conditions)
    if any(sample.course for sample in divided):
        return divided
    return [replace(sample, course=next(filter(None, lone_names), "")) for sample in divided]


def _divide(
    samples: list[Sample], heading: str, levels: list[str], is_condition: bool
) -> list[Sample]:
    """Make courses of the levels, raise a doubt, or leave the samples as they are."""
    pairs = list(zip(samples, levels, strict=True))
    cells = grouped(pairs, lambda pair: ("" if is_condition else pair[0].course, pair[1]))
    times = {cell: set(times_of(sample for sample, _ in found)) for cell, found in cells.items()}
    whole = {
        c: set().union(*map(times.__getitem__, found))
        for c, found in grouped(times, lambda cell: cell[0]).items()
    }
    side_by_side = sum(map(len, times.values())) > sum(map(len, whole.values()))
    # "Untreated" at time 0 and "treated" afterwards is still one course.
    in_turn = sum(len(seen) > 2 for seen in times.values()) > len(whole)
    crossed = all(len(seen) >= max(2, len(whole[c]) / 2) for (c, _), seen in times.items())
    if (side_by_side and crossed) or (
        is_condition and (side_by_side or in_turn) and max(map(len, times.values())) > 1
    ):
        named = is_condition or not any(map(is_number, levels))
        return [
            replace(s, course=_join(s.course, v if named else f"{heading}_{v}")) for s, v in pairs
        ]
    # What is a number, or nearly unique, measures or names the sample.
    if 2 * len(set(levels)) > len(levels) or all(is_number(v) or is_missing(v) for v in levels):
        return samples
    shown = heading if heading == NAMES else quoted(heading)
    if side_by_side:
        doubt = f"samples at one time differ in {shown}, and may not be replicates"
        return [replace(sample, doubt=sample.doubt or doubt) for sample in samples]
    caveat = f"were read as one course, though they differ in {shown}" if in_turn else ""
    return [replace(sample, caveat=sample.caveat or caveat) for sample in samples]


def _levels(heading: str, texts: list[str], samples: list[Sample]) -> list[str]:
    """A record without the times that it repeats: WT_0h and WT_2h are both WT."""
    is_name, distinct = is_a(heading, headings.NAME), list(dict.fromkeys(texts))
    if not is_name and all(is_number(text) or not re.search(r"\d", text) for text in distinct):
        return texts
    read = {sample.said: sample for sample in read_names(distinct)}
    pairs = {(read[t].time, s.time) for t, s in zip(texts, samples, strict=True) if read[t].time}
    if len(pairs) == len(dict(pairs)) == len({time for _, time in pairs}) > 1:
        return [read[text].course for text in texts]
    return [bare_words(without_marks(text)) for text in texts] if is_name else texts


def _join(course: str, level: str) -> str:
    return (
        course if holds(course, level) else level if holds(level, course) else f"{course}_{level}"
    )


def _is_incidental(heading: str) -> bool:
    return is_a(heading, headings.REPLICATE, headings.TECHNICAL, headings.UNIT)


def _are_all_replicates(samples: list[Sample], records: Records) -> bool:
    """Whether the user's own replicate marks account for every sample, whatever its name."""
    conditions = [records[h] for h in records if is_a(h, headings.CONDITION)]
    marks = [records[h] for h in records if is_a(h, headings.REPLICATE[:2])]
    rows = set(zip((sample.time for sample in samples), *conditions, *marks, strict=True))
    return bool(marks) and 2 * len(set(marks[0])) <= len(samples) == len(rows)


def _join_indicators(records: Records) -> Records:
    """Columns of 0 and 1, one for each condition, as one record."""
    yes, no = {"1", "1.0", "true"}, {"0", "0.0", "false"}
    flags = {h: [*map(fold, texts)] for h, texts in records.items() if not _is_incidental(h)}
    flags = {h: f for h, f in flags.items() if len(set(f)) == 2 and set(f) <= yes | no}
    rows = zip(*flags.values(), strict=True)
    levels = [
        "_".join(h for h, flag in zip(flags, row, strict=True) if flag in yes) for row in rows
    ]
    if not levels or not all(levels):
        return records
    return {"(condition)": levels} | {h: texts for h, texts in records.items() if h not in flags}
