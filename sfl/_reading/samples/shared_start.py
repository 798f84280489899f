"""A start that several courses share, such as untreated samples before two treatments."""

from dataclasses import replace
from itertools import combinations

from sfl._reading.samples.sample import (
    Sample,
    by_course,
    full_courses,
    grouped,
    holds,
    times_of,
    words,
)
from sfl._wording import examples, quoted


def with_shared_starts(samples: list[Sample]) -> list[Sample]:
    """Let a group with one time start the courses that begin later, if it is clear which."""
    courses, groups = full_courses(samples), by_course(samples)
    starts = {name: group for name, group in groups.items() if name not in courses}
    if not starts or any(not s.time or s.doubt for group in groups.values() for s in group):
        return samples
    first = min(times_of(sample for group in groups.values() for sample in group))
    later = [name for name, group in courses.items() if first not in times_of(group)]
    if any(times_of(group) != [first] for group in starts.values()):
        return samples

    started = {start: _started_by(group[0], courses) for start, group in starts.items()}
    is_clear = sorted(name for names in started.values() for name in names) == sorted(later)
    # Where the user named the conditions, no start is mistaken for a stray column.
    is_stated = all(group[0].levels for group in starts.values()) and all(started.values())
    side_by_side = all(_run_side_by_side(names, courses) for names in started.values())
    if not (is_clear and (is_stated or side_by_side)):
        return samples
    samples = list(samples)
    for start, names in started.items():
        for sample in starts[start]:
            original, *others = (
                replace(sample, course=n, levels=courses[n][0].levels) for n in names
            )
            samples[sample.position] = original
            for other in others:
                samples.append(copy_of(other, len(samples)))
    return samples


def copy_of(sample: Sample, position: int) -> Sample:
    return replace(sample, position=position, copy_of=sample.position)


def _started_by(start: Sample, courses: dict[str, list[Sample]]) -> list[str]:
    """WT_untreated starts WT_LPS but not KO_LPS, and sham+injury starts the two that it names."""
    parts = {name: _parts(group[0]) for name, group in courses.items()}
    telling = _parts(start) & set().union(*parts.values())
    alike = [name for name in courses if telling <= parts[name]]
    return alike or [name for name in courses if holds(start.course, name)]


def _parts(sample: Sample) -> set[object]:
    """The value of each stated factor, or else the words of the course's name."""
    return set(enumerate(sample.levels)) if sample.levels else set(words(sample.course))


def _run_side_by_side(names: list[str], courses: dict[str, list[Sample]]) -> bool:
    """Treatments are sampled at the same times, while the stages of one course are not."""
    times = [set(times_of(courses[name])) for name in names]
    return len(times) > 1 and all(a & b for a, b in combinations(times, 2))


def notes_on_starts(kept: list[Sample]) -> list[str]:
    """Which samples are shared or, where only some courses have the first time, how to share it."""
    by_column = grouped(kept, lambda sample: sample.column).values()
    shared = [uses for uses in by_column if len(uses) > 1]
    notes = [
        f"The courses {examples(courses)} share their start: "
        f"{examples([uses[0].name for uses in group])}. A shared sample counts once in "
        "normalising and in the sample checks"
        for courses, group in grouped(shared, lambda uses: tuple(s.course for s in uses)).items()
    ]
    courses = by_course(kept)
    starting = [name for name, group in courses.items() if 0 in times_of(group)]
    later = [name for name, group in courses.items() if min(times_of(group)) > 0]
    if len(starting) == 1 and later and _run_side_by_side([*starting, *later], courses):
        notes.append(
            f"Only {quoted(starting[0])} has samples at time 0. If they also start "
            f"{examples(later)}, list them in a sample sheet once for each course"
        )
    return notes
