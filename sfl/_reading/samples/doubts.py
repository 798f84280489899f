"""What is in doubt about the chosen samples: questions that stop the reading, and warnings."""

import re
from collections.abc import Collection, Iterator
from itertools import combinations, pairwise

from sfl._reading import headings
from sfl._reading.samples.choice import Choice
from sfl._reading.samples.sample import Sample, describe, grouped, times_of, words
from sfl._reading.times import AM_PM, numbers_in, to_one_unit
from sfl._wording import count, examples, quoted


def time_questions(choice: Choice) -> Iterator[str]:
    samples = choice.samples
    for doubt, group in grouped(samples, lambda sample: sample.doubt).items():
        if doubt:
            yield f"for {_names(group)}, {doubt}"
    if untimed := [sample for sample in samples if sample.time is None]:
        said = [
            f"{quoted(s.name)}{f' from {quoted(s.said)}' * (s.said != s.name)}" for s in untimed
        ]
        more = ", ..." * (len(said) > 5)
        yield f"no time can be read for {count(len(said), 'column')}: {', '.join(said[:5])}{more}"
    timed = [sample for sample in samples if sample.time]
    units = [time.unit for time in to_one_unit([sample.time for sample in timed if sample.time])]
    if any(units) and (bare := [s for s, unit in zip(timed, units, strict=True) if not unit]):
        yield f"there is no unit to the time of {_names(bare)}, but others have one"
    if len(times_of(samples)) < 2:
        yield f"the samples ({_names(samples)}) have fewer than two different times"
    for course in _courses(choice).values():
        if all(AM_PM.search(s.said) for s in course) and (fall := _fall(course, 0)):
            yield f"{fall}, and may be earlier on the same day or on the next"
    # D1_ZT0 and D2_ZT0 may be two courses or two days; 2h_mean and 2h_sd are one sample.
    named = grouped((s for s in samples if s.from_name), lambda sample: sample.course)
    for alike in grouped(named, _essence).values():
        if len(alike) > 1:
            firsts = _names([named[name][0] for name in alike])
            yield f"{firsts} differ in a second time or a kind of value, which may not be a course"


def course_questions(choice: Choice) -> Iterator[str]:
    courses = grouped(choice.samples, lambda sample: sample.course)
    if choice.pooled:
        for (a, first), (b, second) in combinations(list(courses.items())[:50], 2):
            if _on_different_clocks(first, second):
                yield f"{describe({a: first, b: second})} may count from different starts"
        return
    if brief := {name: group for name, group in courses.items() if len(times_of(group)) < 2}:
        yield (
            f"a course needs two or more times, but {_names([g[0] for g in brief.values()])} "
            f"would be the only time of a course: {describe(brief)}"
        )
    if choice.everything and share_no_time(choice.samples):
        yield f"{describe(courses)} share no time, so they may be one course"


def warnings(choice: Choice, spacers: Collection[int]) -> Iterator[str]:
    """Each needs a remedy after it."""
    for caveat, group in grouped(choice.samples, lambda sample: sample.caveat).items():
        if caveat:
            yield f"{_names(group)} {caveat}"
    if unmarked := [sample for sample in choice.samples if not sample.marked]:
        yield f"The numbers in {_names(unmarked)} were taken as times"
    for course in grouped(choice.samples, lambda sample: sample.course).values():
        course, times = sorted(course, key=lambda sample: sample.position), times_of(course)
        unitless = not any(sample.time and sample.time.unit for sample in course)
        worded = all(sample.marked and sample.said[:1].isalpha() for sample in course)
        if unitless and worded and sorted(times) == list(range(1, len(times) + 1)):
            yield f"{_names(course)} were taken as evenly spaced times"
        if not course[0].from_name:
            continue
        if all(re.search(r"(?i)[zc]t|\d:\d", sample.said) for sample in course):
            if (fall := _fall(course, 12)) and all(s.time and s.time.value <= 24 for s in course):
                yield f"{fall}, and was read as earlier on the same day, not as the next day"
        elif unitless and times[1:] and times[0] < times[1]:
            firsts = [group[0] for group in grouped(course, lambda sample: sample.time).values()]
            if fall := _fall(firsts, 0):
                yield f"{fall}, so the times fall back. They were sorted, as if all in one unit"
        for at, (before, after) in enumerate(pairwise(course)):
            spaced = before.position < after.position - 1 and after.position - 1 in spacers
            if spaced and any(sample.time == after.time for sample in course[:at]):
                yield f"The times start again at {quoted(after.said)}, and were read as replicates"
                break


def share_no_time(samples: list[Sample]) -> bool:
    """Whether the courses that names suggest, such as larva and larvae, may be stages of one."""
    courses = grouped(samples, lambda sample: sample.course).values()
    apart = sum(len(times_of(course)) for course in courses) == len(times_of(samples))
    return apart and len(courses) > 1 and all(s.from_name and s.marked for s in samples)


def _courses(choice: Choice) -> dict[str, list[Sample]]:
    return grouped(choice.samples, lambda sample: "" if choice.pooled else sample.course)


def _names(samples: list[Sample]) -> str:
    return examples([s.said if s.from_name and s.said else s.name for s in samples], 4)


def _fall(course: list[Sample], least: float) -> str:
    """Where the times go back, unless that comes of sorting the names as text."""
    if all(a.said <= b.said for a, b in pairwise(course)) and not AM_PM.search(course[0].said):
        return ""
    for a, b in pairwise(course):
        if a.time and b.time and a.time.value - b.time.value >= least and a.time != b.time:
            return f"{quoted(b.said)} follows {quoted(a.said)}"
    return ""


def _essence(course: str) -> tuple[str, ...]:
    """A course's words, without any time or kind of value."""
    for number in reversed(list(numbers_in(course))):
        if number.unit and not (number.glued and number.sureness == 2):  # Not T47D.
            course = f"{course[: number.span[0]]}_{course[number.span[1] :]}"
    return tuple(word for word in words(course) if not headings.is_a(word, headings.KIND_OF_VALUE))


def _on_different_clocks(first: list[Sample], second: list[Sample]) -> bool:
    """E12, E14 and P0, P7 are neither replicates of each other nor one run of times."""
    early, late = map(set, map(times_of, sorted([first, second], key=lambda g: g[0].position)))
    if not (early and late) or 2 * len(early & late) > min(len(early), len(late)):
        return False
    stray = min(len(early), len(late)) == 1 and first[0].marked and second[0].marked
    in_order = max(early) <= min(late) and first[0].marked and second[0].marked
    return first[0].from_name and not (stray or in_order)
