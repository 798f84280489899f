"""A first reading of every column: from a sample sheet, else the file's records, else the names."""

from collections import Counter
from dataclasses import replace

from sfl._errors import InputError
from sfl._reading import headings
from sfl._reading.formats.source import Records, Source
from sfl._reading.headings import is_a
from sfl._reading.remarks import Remarks
from sfl._reading.samples import sample as why
from sfl._reading.samples.names import read_names
from sfl._reading.samples.records import NAMES, time_heading, with_courses, with_times
from sfl._reading.samples.sample import Sample, full_courses, grouped, holds, times_of
from sfl._reading.samples.sheet import Sheet, match
from sfl._wording import quoted, setting


def from_sheet(
    source: Source, sheet: Sheet, time_column: str | None
) -> tuple[list[Sample], Remarks]:
    listed, records, remarks = match(sheet, source)
    reasons = dict(zip(listed, records.pop("left_out", []), strict=False))
    rows = [row for row, position in enumerate(listed) if not reasons.get(position)]
    records, positions = _rows(records, rows), [listed[row] for row in rows]
    header = list(records)
    # The option may name a column of the table, or of the sheet that this one was drafted from.
    if time_column and not headings.named(header, time_column):
        time_column = (
            None if reasons or headings.named([*source.records], time_column) else time_column
        )
    heading = time_heading(sheet.place, records, time_column)
    heading = heading or header[(headings.ranked(header, headings.TIME) or [0])[0]]
    if not headings.ranked(header, headings.CONDITION):
        own = {
            h: texts
            for h, texts in source.records.items()
            if not is_a(h, headings.TIME, headings.UNIT)
        }
        records = _rows(own, positions) | records
    samples = _from_records(source, positions, records, heading, sheet.place, bool(time_column))
    return [
        replace(sample, left_out=reasons.get(sample.position) or sample.left_out)
        for sample in _with_the_rest(source, samples)
    ], sheet.remarks + remarks


def from_list(
    source: Source, chosen: list[Sample], times: list[str], courses: bool
) -> list[Sample]:
    """The chosen samples at the given times, in their present `courses` or else in new ones."""
    positions = [sample.position for sample in chosen]
    own = {
        h: texts for h, texts in source.records.items() if not is_a(h, headings.TIME, headings.UNIT)
    }
    records = {"course": [s.course for s in chosen]} if courses else _rows(own, positions)
    samples = _from_records(
        source, positions, records | {"time": times}, "time", setting("times"), True
    )
    return _with_the_rest(source, samples)


def from_file(source: Source, time_column: str | None) -> list[Sample]:
    everything = list(range(len(source.samples)))
    heading = time_heading(source.name, source.records, time_column)
    # Donors differ in age too, so it counts only if the names show no times.
    is_age = not time_column and is_a(heading or "", headings.AGE)
    if heading is None or is_age:
        samples = from_names(source, everything)
        if heading is None or full_courses(samples):
            return samples
    samples = _from_records(
        source, everything, source.records, heading, source.name, bool(time_column)
    )
    caveat = f"were timed by {quoted(heading)}, which may not be the time" if is_age else ""
    return [
        replace(
            s, caveat=s.caveat or caveat, left_out="" if s.time else _no_sample(source, s.position)
        )
        for s in samples
    ]


def from_names(source: Source, positions: list[int]) -> list[Sample]:
    """GEO's accessions say nothing, but its titles or source names may."""
    choices = {"the headers": source.samples} | {
        f"the samples' {h}": texts for h, texts in source.records.items() if is_a(h, headings.NAME)
    }
    readings = {
        origin: read_names([names[i] for i in positions]) for origin, names in choices.items()
    }
    origin = max(readings, key=lambda o: sum(bool(s.time) * (1 + s.marked) for s in readings[o]))
    samples = _set_aside(
        source,
        [
            replace(read, position=i, name=source.unique_samples[i], source=origin)
            for i, read in zip(positions, readings[origin], strict=True)
        ],
    )
    if timed := [sample for sample in samples if sample.time and not sample.left_out]:
        records = {h: texts for h, texts in source.records.items() if texts is not choices[origin]}
        timed = with_courses(timed, _rows(records, [sample.position for sample in timed]))
    by_position = {sample.position: sample for sample in samples + timed}
    return _with_the_rest(source, list(by_position.values()))


def _set_aside(source: Source, samples: list[Sample]) -> list[Sample]:
    """Leave out what is plainly no sample. Other columns without a time stay, for a question."""
    courses = full_courses(sample for sample in samples if sample.position not in source.textual)
    breaks = [0]  # A column without numbers ends a block of neighbours.
    for position in range(len(source.samples)):
        breaks.append(breaks[-1] + (position in source.textual))
    blocks = grouped(
        (s for s in samples if s.position not in source.textual), lambda s: breaks[s.position]
    )
    timed_blocks = {block for block, members in blocks.items() if times_of(members)}
    sizes = Counter(sample.course for sample in samples)

    def settle(sample: Sample) -> Sample:
        if sample.course in courses and (sample.time or sample.doubt):
            return sample
        alike = [name for name in courses if name and holds(sample.said, name)]
        if sample.position in source.textual or not alike:
            apart = courses and breaks[sample.position] not in timed_blocks and not sample.doubt
            statistic = courses and is_a(sample.said, headings.STATISTIC)
            reason = _no_sample(source, sample.position) or (
                why.NO_COURSE if apart or statistic else ""
            )
            if reason:
                return replace(sample, left_out=reason)
        if sample.time or (sample.doubt and not alike):
            return sample
        own = sample.course if sizes[sample.course] > 2 else ""
        return replace(sample, course=max(alike, key=len, default=own))

    return [*map(settle, samples)]


def _from_records(
    source: Source, positions: list[int], records: Records, heading: str, place: str, named: bool
) -> list[Sample]:
    if not positions:
        raise InputError(f"{place}: leaves out every sample. Empty some cells under left_out.")
    samples = [Sample(i, source.unique_samples[i]) for i in positions]
    samples = with_times(samples, records, heading, place, named)
    # Other clocks have been weighed as the time, unless the user named it.
    is_clock = {h for h in records if is_a(h, headings.TIME) and not is_a(h, headings.AGE)}
    rest = {h: texts for h, texts in records.items() if named or h not in is_clock or h == heading}
    names = {NAMES: [source.samples[i] for i in positions]} if source.has_names else {}
    return with_courses(samples, rest | names)


def _with_the_rest(source: Source, samples: list[Sample]) -> list[Sample]:
    """Every column, in the file's order."""
    known = {sample.position: sample for sample in samples}
    return [
        known.get(i) or Sample(i, name, left_out=_no_sample(source, i) or why.NOT_LISTED)
        for i, name in enumerate(source.unique_samples)
    ]


def _no_sample(source: Source, position: int) -> str:
    if position in source.textual:
        return why.TEXT
    return why.ABOUT_GENES if is_a(source.samples[position], headings.ANNOTATION) else ""


def _rows(records: Records, rows: list[int]) -> Records:
    return {heading: [texts[row] for row in rows] for heading, texts in records.items()}
