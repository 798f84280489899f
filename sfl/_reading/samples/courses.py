"""Pick one course from a table that may hold several."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from fnmatch import fnmatchcase

from sfl._errors import InputError
from sfl._reading.formats.source import Source
from sfl._reading.headings import fold, key, tidy
from sfl._reading.request import Request
from sfl._reading.samples.times import Time
from sfl._wording import count, examples, quoted, setting

MIN_TIMES = 3


@dataclass
class Sample:
    position: int
    time: Time | None = None
    course: str = ""
    certain: bool = True
    said: str = ""  # the text that should have held its time


def find_courses(samples: list[Sample]) -> dict[str, list[Sample]]:
    """The groups with enough different times to be a course."""
    groups = defaultdict(list)
    for sample in samples:
        if sample.time is not None:
            groups[sample.course].append(sample)
    courses = {
        name: group
        for name, group in groups.items()
        if len({sample.time for sample in group}) >= MIN_TIMES
    }
    if courses or len(groups) != 1:
        return courses
    return {name: group for name, group in groups.items() if group[0].certain}


def describe(courses: dict[str, list[Sample]]) -> str:
    shown = [
        f"{name or '(unnamed)'} ({count(len(group), 'sample')})" for name, group in courses.items()
    ]
    return ", ".join(shown[:20]) + (", ..." if len(shown) > 20 else "")


def only_course(source: Source, samples: list[Sample]) -> list[Sample]:
    """The table's one course, or nothing if it has none."""
    courses = find_courses(samples)
    if len(courses) > 1:
        raise InputError(
            f"{source.name}: holds {len(courses)} courses: {describe(courses)}. Set "
            f"{setting('course')} to one of them, to a pattern of column names such as 'WT*', or "
            "to '*' if they are replicates of one course."
        )
    return next(iter(courses.values()), [])


def select(source: Source, samples: list[Sample], request: Request) -> tuple[list[Sample], bool]:
    """The samples that `course` names, in its order, and whether it named only courses."""
    wanted = request.course
    courses = find_courses(samples)
    if isinstance(wanted, str):
        whole = _match(wanted, source, samples, courses)[0]
        wanted = [wanted] if whole else wanted.split(",")
    chosen: dict[int, Sample] = {}
    by_course = True
    for selector in wanted:
        found, is_course = _match(selector, source, samples, courses)
        if not found:
            known = f"The courses are {describe(courses)}. " if any(courses) else ""
            raise InputError(
                f"{source.name}: {setting('course')} {quoted(selector)} matches no single course "
                f"and no column. {known}The columns are "
                f"{examples([source.samples[sample.position] for sample in samples], 8)}."
            )
        chosen |= {sample.position: sample for sample in found}
        by_course &= is_course
    return list(chosen.values()), by_course


def _match(
    selector: str, source: Source, samples: list[Sample], courses: dict[str, list[Sample]]
) -> tuple[list[Sample], bool]:
    selector = tidy(selector)
    pattern = any(character in selector for character in "*?[")
    for name, group in courses.items():
        if not pattern and (key(name) or "unnamed") == key(selector):
            return group, True
    titles = source.traits.get("title", source.samples)

    def names(sample: Sample) -> tuple[str, str]:
        return source.samples[sample.position], titles[sample.position]

    for spell in (str, fold):
        if found := [s for s in samples if spell(selector) in map(spell, names(s))]:
            return found, False
    if pattern:
        return [
            sample
            for sample in samples
            if any(
                fnmatchcase(fold(name), fold(selector)) for name in (*names(sample), sample.course)
            )
            # A pattern also catches spacers and text columns.
            and (sample.position not in source.doubtful or sample in courses.get(sample.course, []))
        ], False
    words = Counter(key(selector).split("_"))
    partly = [group for name, group in courses.items() if words <= Counter(key(name).split("_"))]
    return (partly[0] if len(partly) == 1 else []), True
