"""Courses from the columns that the user named. Nothing else may then divide them."""

from collections.abc import Sequence
from dataclasses import replace

from sfl._errors import InputError
from sfl._fields import COURSE
from sfl._reading.samples.sample import Sample, grouped
from sfl._reading.samples.stated import Stated
from sfl._wording import count, examples, quoted, setting


def with_stated_courses(samples: list[Sample], stated: Stated) -> list[Sample]:
    """A course for each combination of the factors' values, named by those in order."""
    levels = [tuple(sample.record[heading] for heading in stated.course) for sample in samples]
    for name, alike in grouped(dict.fromkeys(levels), _name).items():
        if len(alike) > 1:
            raise InputError(
                f"{stated.place}: {' and '.join(map(str, alike))} would both be the course "
                f"{quoted(name)}. Rename one of these values."
            )
    pairs = zip(samples, levels, strict=True)
    return [replace(sample, course=_name(own), levels=own) for sample, own in pairs]


def refuse_blank_levels(samples: Sequence[Sample], stated: Stated) -> None:
    """Only a shared start may lack a condition, and it has its courses' by now."""
    for place, heading in enumerate(stated.course):
        blank = [sample.name for sample in samples if sample.levels and not sample.levels[place]]
        if blank and heading != COURSE:  # That column may hold an unnamed course.
            raise InputError(
                f"{stated.place}: {quoted(heading)} is blank for {count(len(blank), 'sample')} "
                f"({examples(blank, 3)}). Fill it in, or leave it out of "
                f"{setting('course_column')}."
            )


def _name(levels: tuple[str, ...]) -> str:
    return "_".join(filter(None, levels))
