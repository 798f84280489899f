"""What is in doubt about the chosen samples: questions that stop the reading, and cautions."""

import re
from collections.abc import Collection, Iterator
from itertools import combinations, pairwise

from sfl._reading.samples.choice import Choice
from sfl._reading.samples.replicates import may_be_lettered, without_numbering
from sfl._reading.samples.sample import (
    Sample,
    bare_words,
    by_course,
    describe,
    grouped,
    times_of,
    words,
)
from sfl._reading.table import headings
from sfl._reading.times import AM_PM, numbers_in, to_one_unit
from sfl._wording import count, examples, quoted

NO_TIME = "no time can be read"
# Not an amount, such as 1_mM.
_FREE_NUMBER = re.compile(r"(?<![^_])-?[\d.]+(?=_?$|_[^\W\d_]{3})")
_PART_OF_TIME = ("[ap]m|morning|afternoon|evening|night|before|after|pre|post",)


def questions(choice: Choice) -> Iterator[str]:
    yield from time_questions(choice.samples)
    courses = by_course(choice.samples)
    if not choice.samples or any(sample.time is None for sample in choice.samples):
        return
    if choice.pooled:
        for pair in map(dict, combinations(list(courses.items())[:50], 2)):
            if _on_different_clocks(*pair.values()):
                yield f"{describe(pair)} may count their times from different starts"
    elif brief := {name: group for name, group in courses.items() if len(times_of(group)) < 2}:
        firsts = _names([group[0] for group in brief.values()])
        yield f"a course needs two or more times, but {describe(brief)} has only one: {firsts}"
    elif choice.samples[0].levels:  # The user named the conditions.
        return
    elif choice.everything and share_no_time(choice.samples):
        yield f"{describe(courses)} share no time, so they may be parts of one course"
    elif choice.everything and choice.samples[0].from_name:
        yield from _replicate_questions(choice.samples)


def _replicate_questions(samples: list[Sample]) -> Iterator[str]:
    """Where the courses that the names give may be replicates of each other."""
    courses = by_course(samples)
    for alike in grouped(courses, lambda name: _FREE_NUMBER.sub("", name)).values():
        if len(alike) > 1 and not headings.is_a(bare_words(alike[0]), headings.CONDITION):
            yield f"the number in {examples(alike)} may mark a replicate, a course or a time"
    names = [sample.course for sample in samples]
    if without_numbering(names, [sample.time for sample in samples]) != names:
        yield f"the numbers in {examples(courses)} may count replicates, or name courses"
    has_replicates = any(len(group) > len(times_of(group)) for group in courses.values())
    share_a_start = any(sample.copy_of is not None for sample in samples)
    if may_be_lettered(courses) and not (has_replicates or share_a_start):
        yield f"the letters in {examples(courses)} may count replicates, or name courses"


def time_questions(samples: list[Sample]) -> Iterator[str]:
    for doubt, group in grouped((s for s in samples if s.doubt), lambda s: s.doubt).items():
        yield f"for {_names(group)}, {doubt}"
    if untimed := [sample for sample in samples if not sample.time and not sample.doubt]:
        yield f"{NO_TIME} for {count(len(untimed), 'column')}: {_sources(untimed)}"
    timed = [sample for sample in samples if sample.time]
    units = [time.unit for time in to_one_unit([sample.time for sample in timed if sample.time])]
    if any(units) and (bare := [s for s, unit in zip(timed, units, strict=True) if not unit]):
        yield f"the time of {_names(bare)} has no unit, but others have"
    if timed == samples and len(times_of(samples)) < 2:
        yield f"the samples ({_names(samples)}) have fewer than two different times"
    for course in by_course(timed).values():
        if _may_pass_midnight(course) and (fall := _fall(course)):
            yield f"{fall}, and may be earlier on the same day or on the next"
    # D1_ZT0 and D2_ZT0 may be two courses or two days; 2h_mean and 2h_sd are one sample.
    firsts = [
        first for first, *_ in by_course(timed).values() if first.from_name and not first.levels
    ]
    for alike in grouped(firsts, _essence).values():
        if len(alike) > 1:
            yield f"{_names(alike)} differ only in a second part of the time, or a kind of value"


def cautions(samples: list[Sample], spacers: Collection[int]) -> Iterator[str]:
    """Readings that are likely, but that the user should see."""
    for caveat, group in grouped((s for s in samples if s.caveat), lambda s: s.caveat).items():
        yield f"{_names(group)} {'was' if len(group) == 1 else 'were'} {caveat}"
    if unmarked := [sample for sample in samples if sample.time and not sample.marked]:
        yield f"The numbers in {_names(unmarked)} were taken as times"
    for course in by_course(sorted(samples, key=lambda sample: sample.position)).values():
        times, unitless = times_of(course), all(s.time and not s.time.unit for s in course)
        worded = all(sample.marked and sample.said[:1].isalpha() for sample in course)
        if unitless and worded and sorted(times) == list(range(1, len(times) + 1)):
            yield f"{_names(course)} were taken as evenly spaced times"
        if course[0].from_name and not all(a.said <= b.said for a, b in pairwise(course)):
            yield from _order_cautions(course, unitless)
        restarts = [b for a, b in pairwise(course) if a.position < b.position - 1 in spacers]
        if restarts and times_of(restarts[:1]) == times[:1]:
            yield f"The times start again at {_names(restarts[:1])}, and were read as replicates"


def share_no_time(samples: list[Sample]) -> bool:
    """Whether the courses that names suggest, such as larva and larvae, may be stages of one."""
    sizes = [len(times_of(course)) for course in by_course(samples).values()]
    apart = len(sizes) > 1 and sum(sizes) == len(times_of(samples))
    return apart and all(s.from_name and s.marked and not s.levels for s in samples)


def _may_pass_midnight(course: list[Sample]) -> bool:
    """Times of day that rise, start again, and stop short of where they began."""
    times = times_of(course)
    falls = sum(a > b for a, b in pairwise(times))
    if all(re.search(r"\d[:h]\d\d", sample.said) for sample in course):
        return falls == 1 and times[-1] < times[0] and len(times) > 2
    return all(AM_PM.search(sample.said) for sample in course)


def _order_cautions(course: list[Sample], unitless: bool) -> Iterator[str]:
    firsts = [group[0] for group in grouped(course, lambda sample: sample.time).values()]
    if all(re.search(r"(?i)[zc]t|\d:\d", sample.said) for sample in course):
        if (fall := _fall(course, 12)) and all(s.time and s.time.value <= 24 for s in course):
            yield f"{fall}, and was read as earlier on the same day, not as the next day"
    elif unitless and not _fall(firsts[:2]) and (fall := _fall(firsts)):
        yield f"{fall}, so the times fall back. They were sorted, as if all had one unit"


def _fall(course: list[Sample], least: float = 1e-9) -> str:
    for a, b in pairwise(course):
        if a.time and b.time and a.time.value - b.time.value >= least:
            return f"{quoted(b.said)} follows {quoted(a.said)}"
    return ""


def _names(samples: list[Sample]) -> str:
    return examples([s.said if s.from_name and s.said else s.name for s in samples])


def _sources(samples: list[Sample]) -> str:
    if all(sample.said == sample.name for sample in samples):
        return _names(samples)
    shown = [f"{quoted(sample.name)} from {quoted(sample.said)}" for sample in samples[:3]]
    return ", ".join(shown + ["..."] * (len(samples) > 3))


def _essence(sample: Sample) -> tuple[str, ...]:
    """The words of its course, without any time or kind of value."""
    course = sample.course
    if hour := re.search(r"(?i)(?<![a-z])d(?:ay)?.?\d+[\W_]([012]?\d)$", sample.said):  # D1_6
        course = course.removesuffix(hour[1])
    for number in reversed(list(numbers_in(course))):
        if number.sureness and not (number.glued and number.sureness == 2):  # Not T47D.
            course = f"{course[: number.span[0]]}_{course[number.span[1] :]}"
    kinds = headings.KIND_OF_VALUE, _PART_OF_TIME
    return tuple(word for word in words(course) if not headings.is_a(word, *kinds))


def _on_different_clocks(first: list[Sample], second: list[Sample]) -> bool:
    """E12, E14 and P0, P7 are neither replicates of each other nor one run of times."""
    both = sorted(first + second, key=lambda sample: sample.position)
    fewer, more = sorted(map(set, map(times_of, (first, second))), key=len)
    if 2 * len(fewer & more) > len(fewer) or not both[0].from_name:
        return False
    one_run = len(fewer) == 1 or times_of(both) == sorted(fewer | more)
    return not (one_run and all(sample.marked for sample in both))
