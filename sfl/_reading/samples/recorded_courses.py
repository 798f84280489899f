"""Courses from records: samples that differ in more than a replicate mark are not replicates."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

from sfl._reading.samples.from_names import read_names
from sfl._reading.samples.replicates import without_marks, without_numbering
from sfl._reading.samples.sample import (
    Sample,
    bare_words,
    course_name,
    grouped,
    holds,
    times_of,
    with_caveat,
)
from sfl._reading.table import headings
from sfl._reading.table.headings import fold, is_a
from sfl._reading.table.numbers import is_missing, is_number
from sfl._reading.table.source import Records
from sfl._wording import quoted

_INCIDENTAL = (*headings.REPLICATE, *headings.TECHNICAL, *headings.UNIT)


def with_courses(
    samples: list[Sample], records: Records, allowed_for: Sequence[str] = ()
) -> list[Sample]:
    """Divide the samples by their conditions, then by whatever else still tells them apart.

    The blocks and covariates under the headings `allowed_for` make no courses, by any name.
    """
    marks = [[sample.record[heading] for sample in samples] for heading in allowed_for]
    named = _without_own_words([sample.course for sample in samples], marks)
    samples = [replace(sample, course=name) for sample, name in zip(samples, named, strict=True)]
    records = _join_indicators(records)
    conditions = [heading for heading in records if is_a(heading, headings.CONDITION)]
    stated = [heading for heading in conditions if headings.key(heading) == "course"]
    others = [] if stated else [h for h in records if not is_a(h, headings.CONDITION, _INCIDENTAL)]
    if declared := _are_all_replicates(samples, records):
        others = [heading for heading in others if not is_a(heading, headings.NAME)]
    common = []  # What all the samples share names a lone course.
    if len({sample.course for sample in samples}) == 1:
        common, samples = [samples[0].course], [replace(sample, course="") for sample in samples]
    for heading in conditions + others:
        levels = records[heading]
        if heading not in stated:
            levels = _without_own_words(_levels(records, heading, samples), marks)
        # Without a column of conditions, the names may be all that tells those apart.
        may_go = heading in others and (conditions or not is_a(heading, headings.NAME))
        if may_go and any(_would_part(samples, levels, own) for own in marks):
            continue
        if is_a(heading, headings.NAME):  # WT1 and WT2 are two mice.
            numbered, levels = levels, without_numbering(levels, _points(samples))
            if levels != numbered and not conditions:
                samples = with_caveat(samples, "read as replicates, numbered in their names")
        spellings: dict[str, str] = {}
        levels = [spellings.setdefault(fold(level), level) for level in levels]
        if len(spellings) < 2:
            common += levels[:1] if is_a(heading, headings.CONDITION, ("name",)) else []
        elif heading in stated:
            samples = _split(samples, levels)
        elif not is_a(heading, headings.TRAIT) or (_is_balanced(samples, levels) and not declared):
            samples = _weigh(samples, heading, levels)
        elif _runs_through(samples, levels):
            samples = with_caveat(samples, f"read as replicates, though {quoted(heading)} differs")
    if any(sample.course for sample in samples):
        return samples
    return [replace(sample, course=next(filter(None, common), "")) for sample in samples]


def _without_own_words(levels: list[str], marks: list[list[str]]) -> list[str]:
    """WT_F11 as WT, if every level spells out the sample's own block or covariate."""
    for own in marks:
        words = (rf"(?i)(?<![^\W_]){re.escape(course_name(mark))}(?![^\W_])" for mark in own)
        cut = [
            re.subn(word, "\0", course_name(level), count=1)
            for word, level in zip(words, levels, strict=True)
        ]
        if all(n_cuts for _, n_cuts in cut) and not all(map(is_number, levels)):
            levels = [course_name(rest) for rest, _ in cut]
    return levels


def _would_part(samples: list[Sample], levels: list[str], marks: list[str]) -> bool:
    """Whether the levels would leave each block alone in a course, which it is not so far."""
    courses = [sample.course for sample in samples]
    is_alone = len(set(zip(courses, marks, strict=True))) == len(set(courses))
    parts = set(zip(courses, levels, strict=True))
    return not is_alone and len(set(zip(courses, levels, marks, strict=True))) == len(parts)


def _points(samples: list[Sample]) -> list[object]:
    return [(sample.course, sample.time) for sample in samples]


def _is_balanced(samples: list[Sample], levels: list[str]) -> bool:
    """Whether nearly every course and time has as many samples of each level, as if by design."""
    sizes = Counter(zip(_points(samples), levels, strict=True)).values()
    return max(Counter(sizes).values()) >= 0.8 * len(set(_points(samples))) * len(set(levels))


def _runs_through(samples: list[Sample], levels: list[str]) -> bool:
    """Whether the levels stand side by side, and each at more than one time."""
    pairs = list(zip(_points(samples), levels, strict=True))
    lasting = min(Counter(level for _, level in set(pairs)).values()) > 1
    return lasting and len(set(pairs)) > len(dict(pairs))


def _weigh(samples: list[Sample], heading: str, levels: list[str]) -> list[Sample]:
    """Make courses of a record's levels, raise a doubt, or leave the samples as they are."""
    is_condition = is_a(heading, headings.CONDITION)
    before = [replace(sample, course="") for sample in samples] if is_condition else samples
    whole = {c: len(times_of(group)) for c, group in grouped(before, lambda s: s.course).items()}
    parts = grouped(zip(before, levels, strict=True), lambda pair: (pair[0].course, pair[1]))
    sizes = {part: len(times_of(sample for sample, _ in pairs)) for part, pairs in parts.items()}
    side_by_side = sum(sizes.values()) > sum(whole.values())
    # "Untreated" at time 0 and "treated" afterwards is still one course.
    in_turn = sum(size > 2 for size in sizes.values()) > len(whole)
    if is_condition and (side_by_side or in_turn) and max(sizes.values()) > 1:
        return _split(samples, levels)
    numeric = all(is_number(level) or is_missing(level) for level in set(levels))
    start = _level_of_start(samples, levels)
    lasting = {(course, level): size for (course, level), size in sizes.items() if level != start}
    if side_by_side and all(size >= max(2, whole[c] / 2) for (c, _), size in lasting.items()):
        if not is_a(heading, headings.NAME):
            samples = with_caveat(samples, f"divided into courses by {quoted(heading)}")
        return _split(samples, [f"{heading}_{level}" for level in levels] if numeric else levels)
    if numeric or 2 * len(set(levels)) > len(levels):  # It measures the samples, or names them.
        return samples
    if side_by_side:
        doubt = f"some at one time differ in {quoted(heading)}, and may not be replicates"
        return [replace(sample, doubt=sample.doubt or doubt) for sample in samples]
    caveat = f"read as one course, though {quoted(heading)} changes" if in_turn else ""
    return with_caveat(samples, caveat)


def _level_of_start(samples: list[Sample], levels: list[str]) -> str | None:
    """The level, such as untreated, that the samples of the first time have, and no others."""
    times = [sample.time.seconds if sample.time else math.inf for sample in samples]
    first = min(times)
    early = {level for time, level in zip(times, levels, strict=True) if time == first}
    later = {level for time, level in zip(times, levels, strict=True) if time != first}
    return early.pop() if len(early) == 1 and early.isdisjoint(later) else None


def _split(samples: list[Sample], levels: list[str]) -> list[Sample]:
    def join(course: str, level: str) -> str:
        if not course or holds(level, course):
            return level
        return course if holds(course, level) else f"{course}_{level}"

    return [replace(s, course=join(s.course, v)) for s, v in zip(samples, levels, strict=True)]


def _levels(records: Records, heading: str, samples: list[Sample]) -> list[str]:
    """A record without the times that it repeats: WT_0h and WT_2h are both WT."""
    texts = records[heading]
    if all(map(is_number, set(texts))) and not is_a(heading, headings.NAME):
        return texts
    read = {name.said: name for name in read_names(list(dict.fromkeys(texts)))}
    pairs = {(read[text].time, sample.time) for text, sample in zip(texts, samples, strict=True)}
    agree = len(pairs) == len(dict(pairs)) == len({time for _, time in pairs}) > 1
    if agree and 2 * len({name.course for name in read.values()}) <= len(texts):
        return [read[text].course for text in texts]
    return _lasting_parts(texts, samples) if is_a(heading, headings.NAME) else texts


def _lasting_parts(names: list[str], samples: list[Sample]) -> list[str]:
    """Names with only their words, and the parts such as 37C that recur at most times."""
    parts = [course_name(name).split("_") for name in without_marks(names)]
    seen = {(part, s.time) for some, s in zip(parts, samples, strict=True) for part in some}
    n_times, half = Counter(part for part, _ in seen), len(times_of(samples)) / 2

    def lasting(part: str) -> str:
        if n_times[part] > max(half, 1) and part[1:] and not is_number(part):
            return part
        return bare_words(re.sub(r"(?<![^\W\d_]{2})-(?=\d)", "", part))

    return [course_name("_".join(map(lasting, some))) for some in parts]


def _are_all_replicates(samples: list[Sample], records: Records) -> bool:
    """Whether the user's own replicate marks account for every sample, whatever its name."""
    conditions = [records[h] for h in records if is_a(h, headings.CONDITION)]
    marks = [records[h] for h in records if is_a(h, headings.REPLICATE[:2])]
    rows = set(zip((sample.time for sample in samples), *conditions, *marks, strict=True))
    return bool(marks) and 2 * len(set(marks[0])) <= len(samples) == len(rows)


def _join_indicators(records: Records) -> Records:
    """Columns of 0 and 1, one for each condition, as one record."""
    meanings = {"1": True, "1.0": True, "true": True, "0": False, "0.0": False, "false": False}
    flags = {h: [meanings.get(text.lower()) for text in texts] for h, texts in records.items()}
    flags = {h: column for h, column in flags.items() if set(column) == {True, False}}
    levels = ["_".join(compress(flags, row)) for row in zip(*flags.values(), strict=True)]
    if not levels or not all(levels) or any(is_a(heading, _INCIDENTAL) for heading in flags):
        return records
    return {"(condition)": levels} | {h: texts for h, texts in records.items() if h not in flags}
