"""The samples that the option `course` picks."""

from dataclasses import dataclass, replace
from fnmatch import fnmatchcase

from sfl._errors import InputError
from sfl._reading.samples.sample import (
    LeftOut,
    Sample,
    by_course,
    describe,
    full_courses,
    grouped,
    holds,
    words,
)
from sfl._reading.table.headings import fold, tidy
from sfl._reading.table.source import Source
from sfl._wording import examples, quoted, setting

EACH = "each"
Course = str | list[str] | None


@dataclass(frozen=True)
class Choice:
    samples: list[Sample]  # In the order asked for.
    pooled: bool = False  # Chosen as columns, and so one course.
    everything: bool = False  # Nothing was named.

    def applied_to(self, samples: list[Sample]) -> list[Sample]:
        """Every column, with a reason for each that was not chosen."""
        chosen, courses = {s.position: s for s in self.samples}, full_courses(samples)
        if self.pooled and len(by_course(self.samples)) > 1:
            chosen = {position: replace(sample, course="") for position, sample in chosen.items()}

        def reason(sample: Sample) -> str:
            if sample.left_out:
                apart = sample.left_out == LeftOut.NO_COURSE and not self.everything
                return LeftOut.NOT_CHOSEN if apart else sample.left_out
            # To name a course is not to say that a stray column is no part of it.
            placed = self.pooled or (sample.time and sample.course in courses)
            return LeftOut.NOT_CHOSEN if placed else LeftOut.NO_COURSE

        return [chosen.get(s.position) or replace(s, left_out=reason(s)) for s in samples]


def choose(source: Source, samples: list[Sample], course: Course) -> Choice:
    if course is None or course == EACH:
        return Choice([sample for sample in samples if not sample.left_out], everything=True)
    if isinstance(course, str):
        course = [course] if _match(course, source, samples).samples else course.split(",")
    parts = [_match(selector, source, samples) for selector in course]
    for selector, part in zip(course, parts, strict=True):
        if not part.samples:
            courses = full_courses(samples)
            known = f"The courses are {describe(courses)}. " if any(courses) else ""
            raise InputError(
                f"{source.name}: {setting('course')} {quoted(selector)} matches no single course "
                f"and no column. {known}The columns are {examples(source.unique_samples, 8)}."
            )
    chosen = {s.position: replace(s, left_out="") for part in parts for s in part.samples}
    if not any(part.pooled for part in parts):
        return Choice(list(chosen.values()))
    # One course holds a shared start once.
    uses = grouped(chosen.values(), lambda sample: sample.column).values()
    return Choice([some[0] for some in uses], pooled=True)


def _match(selector: str, source: Source, samples: list[Sample]) -> Choice:
    """A course's name, else a column's, else a pattern, else words from a course's names."""
    selector, courses = tidy(selector), by_course(samples)
    titles = source.records.get("title", source.samples)

    def names(sample: Sample) -> tuple[str, ...]:
        column = sample.column
        return source.samples[column], source.plain_samples[column], sample.name, titles[column]

    def about(sample: Sample) -> str:
        return (
            f"{sample.said} {sample.name}" if sample.column in source.short_names else sample.said
        )

    aside = [sample for sample in samples if sample.left_out == LeftOut.OTHER_QUANTITY]
    for spell in (str, words):
        for name, group in [*courses.items(), *grouped(aside, lambda s: s.course).items()]:
            if spell(name or "unnamed") == spell(selector) and selector != "*":
                return Choice(group)
    for case in (str, fold):
        if found := [s for s in samples if case(selector) in map(case, names(s))]:
            return Choice(found, pooled=True)
    if any(character in selector for character in "*?["):
        pattern = fold(selector)
        found = [
            s for s in samples if any(fnmatchcase(fold(n), pattern) for n in (*names(s), s.course))
        ]
        # A pattern also catches spacers and text columns.
        numeric = [sample for sample in found if sample.column not in source.textual]
        return Choice([sample for sample in found if not sample.left_out] or numeric, pooled=True)
    partly = [
        name
        for name, group in full_courses(samples).items()
        if all(holds(f"{name} {about(sample)}", selector) for sample in group)
    ]
    fitting = [name for name in partly if holds(selector, name)] or partly  # WT_ZT is WT.
    chosen = [sample for sample in samples if sample.course in fitting and not sample.left_out]
    # A record's value, such as WT, also picks the courses into which other records divide it.
    clear = len(fitting) == 1 or not any(sample.from_name for sample in chosen)
    return Choice(chosen if clear and words(selector) else [])
