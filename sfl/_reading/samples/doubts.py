"""Warnings on times that were read from sample names, and might mean something else."""

import re
from itertools import pairwise

from sfl._reading.formats.source import Source
from sfl._reading.request import Request
from sfl._reading.samples.courses import Sample
from sfl._wording import examples, quoted, setting


def report_doubts(source: Source, course: list[Sample], request: Request) -> None:
    _report_numbering(course, request)
    _report_blocks(source, course, request)
    _report_wrapping(course, request)


def _report_numbering(course: list[Sample], request: Request) -> None:
    """A number without a unit may only count the samples."""
    shown = examples([sample.said for sample in course], 3)
    values = sorted({sample.time.value for sample in course if sample.time})
    if not course[0].certain:
        request.warnings.append(
            f"The numbers in {shown} were taken as times. If they are not, set {setting('times')}."
        )
    elif values == list(range(1, len(values) + 1)) and not any(
        (sample.time and sample.time.unit) or sample.said[:1].isdigit() for sample in course
    ):
        request.warnings.append(
            f"{shown} were taken as evenly spaced times. If they are not, set {setting('times')}."
        )


def _report_blocks(source: Source, course: list[Sample], request: Request) -> None:
    """Times that start again after a spacer column may be another course."""
    for i, (before, after) in enumerate(pairwise(course), 1):
        if after.position - 1 in source.doubtful - {before.position} and any(
            sample.time == after.time for sample in course[: i - 1]
        ):
            request.warnings.append(
                f"The times start again at {quoted(after.said)}, after a column without numbers, "
                "and were read as replicates. If they are another course, put its name in their "
                f"headings (KO_0h, KO_2h, ...) and set {setting('course')}."
            )
            return


def _report_wrapping(course: list[Sample], request: Request) -> None:
    """Times of day start again at midnight, so ZT2 after ZT22 may be the next day."""
    if not all(re.search(r"(?i)[zc]t|\d:\d", sample.said) for sample in course):
        return
    hours = [sample.time.value for sample in course if sample.time]
    back = [i for i in range(1, len(hours)) if hours[i - 1] - hours[i] >= 12]
    in_text_order = all(a.said <= b.said for a, b in pairwise(course))
    if back and max(hours) <= 24 and not in_text_order:
        request.warnings.append(
            f"{quoted(course[back[0]].said)} follows {quoted(course[back[0] - 1].said)}, and was "
            f"read as earlier on the same day. If it is the next day, set {setting('times')}."
        )
