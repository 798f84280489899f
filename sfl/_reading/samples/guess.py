"""A first reading of every column: from a sample sheet, else the file's records, else the names."""

from collections import Counter
from dataclasses import replace
from itertools import accumulate

from sfl._errors import InputError
from sfl._reading.samples.from_names import read_names
from sfl._reading.samples.recorded_courses import with_courses
from sfl._reading.samples.recorded_times import is_clock, time_heading, with_times
from sfl._reading.samples.replicates import counts_up
from sfl._reading.samples.sample import (
    LeftOut,
    Sample,
    by_course,
    full_courses,
    grouped,
    holds,
    times_of,
    with_caveat,
    words,
)
from sfl._reading.samples.shared_start import copy_of
from sfl._reading.samples.sheet import MatchedSheet
from sfl._reading.samples.stated import Stated, all_records, left_to_guess
from sfl._reading.samples.stated_courses import with_stated_courses
from sfl._reading.samples.two_clocks import (
    first_conflict,
    rough_time,
    times_in_names,
    with_unit_of_names,
)
from sfl._reading.table import headings
from sfl._reading.table.headings import is_a
from sfl._reading.table.source import Records, Source
from sfl._wording import quoted


def from_sheet(source: Source, sheet: MatchedSheet, stated: Stated) -> list[Sample]:
    unread = _unread(source, sheet)
    source = left_to_guess(source, stated)
    records = left_to_guess(sheet, stated).records
    if not sheet.is_complete and not any(is_a(heading, headings.CONDITION) for heading in records):
        own = {h: r for h, r in source.records.items() if not is_a(h, headings.TIME, headings.UNIT)}
        records = _rows(own, sheet.positions) | records
    listed = _from_records(source, unread, records, stated, sheet)
    uses = grouped(listed, lambda sample: sample.position)
    reasons = [sheet.left_out.get(i) or _no_sample(source, i) for i in range(len(source.samples))]
    samples = [
        uses[i][0] if i in uses else Sample(i, name, left_out=reasons[i] or LeftOut.NOT_LISTED)
        for i, name in enumerate(source.unique_samples)
    ]
    for some in uses.values():
        first, *others = {sample.course: sample for sample in some}.values()
        if len(some) > 1 and not (others and _start_their_courses(some, listed)):
            raise InputError(
                f"{sheet.row_places[first.position]}: the sample {quoted(first.name)} is listed "
                f"{len(some)} times, under different conditions. Keep the right row. Only a sample "
                "at the first time of several courses can belong to them all."
            )
        for other in others:
            samples.append(copy_of(other, len(samples)))
    return samples


def _start_their_courses(uses: list[Sample], samples: list[Sample]) -> bool:
    """Whether one sample, listed for several courses, is at one time and the first of each."""
    courses = by_course(samples)
    firsts = {min(times_of(courses.get(use.course, [])), default=None) for use in uses}
    return len(firsts) == 1 and times_of(uses) == list(firsts)


def from_file(source: Source, stated: Stated) -> list[Sample]:
    unread, source = _unread(source, None), left_to_guess(source, stated)
    heading, caveat = stated.time or time_heading(source.records), ""
    if not heading or (not stated.time and not is_clock(heading)):
        # Donors differ in age too, so it counts only if the names show no times.
        samples = from_names(source, unread, stated)
        if full_courses(samples) or not heading:
            return samples
        caveat = f"timed by {quoted(heading)}, which may not be the time"
    samples = _from_records(source, unread, source.records, stated, None)
    samples = [replace(s, left_out=source.left_out.get(s.position, s.left_out)) for s in samples]
    if source.cells:
        samples = [replace(sample, source=f"the cells of {source.name}") for sample in samples]
    return with_caveat(samples, caveat)


def _unread(source: Source, sheet: MatchedSheet | None) -> list[Sample]:
    """A sample for each row of the sheet, or else for each column, with its name and record."""
    records = all_records(source, sheet)
    positions = sheet.positions if sheet else range(len(source.samples))
    return [
        Sample(i, source.unique_samples[i], record={h: texts[row] for h, texts in records.items()})
        for row, i in enumerate(positions)
    ]


def from_names(source: Source, unread: list[Sample], stated: Stated) -> list[Sample]:
    """The names that a reader advises against are read apart, since they would blur the rest."""
    apart = grouped(unread, lambda sample: sample.position in source.left_out)
    samples = _read_names(source, apart.get(False, []), stated)
    for sample in _read_names(source, apart.get(True, []), stated):
        samples.append(replace(sample, left_out=source.left_out[sample.position]))
    by_position = {sample.position: sample for sample in samples}
    return [by_position[sample.position] for sample in unread]


def _read_names(source: Source, unread: list[Sample], stated: Stated) -> list[Sample]:
    """GEO's accessions say nothing, but its titles or source names may."""
    if not unread:
        return []
    positions = [sample.position for sample in unread]
    records = _rows({"": source.plain_samples} | source.records, positions)
    readings = {h: read_names(r) for h, r in records.items() if not h or is_a(h, headings.NAME)}
    best = max(readings, key=lambda h: sum(1 + s.marked for s in readings[h] if s.time))
    origin = "the files' names" if source.files else "the headers"
    origin = f"the samples' {best}" if best else origin
    samples = [
        replace(reading, position=own.position, name=own.name, record=own.record, source=origin)
        for own, reading in zip(unread, readings[best], strict=True)
    ]
    if not best and source.short_names and counts_up([*source.short_names.values()]):
        doubt = "the number may be a time, or may only count the samples"
        samples = [replace(s, time=None, doubt=doubt) if s.time else s for s in samples]
    samples = _set_aside(source, samples)
    timed = [i for i, sample in enumerate(samples) if sample.time and not sample.left_out]
    others = {heading: texts for heading, texts in records.items() if heading not in ("", best)}
    return _divide(samples, timed, others, stated)


def _set_aside(source: Source, samples: list[Sample]) -> list[Sample]:
    """Leave out what is plainly no sample. Other columns without a time stay, for a question."""
    numeric = [sample for sample in samples if sample.position not in source.textual]
    courses, sizes = full_courses(numeric), Counter(sample.course for sample in samples)
    # A column without numbers ends a block of neighbours.
    blocks = list(accumulate(int(i in source.textual) for i in range(len(source.samples))))
    timed_blocks = {blocks[sample.position] for sample in numeric if sample.time or sample.doubt}

    by_first_word = grouped(filter(words, courses), lambda name: words(name)[0])

    def settle(sample: Sample) -> Sample:
        if sample.course in courses and (sample.time or sample.doubt):
            return sample
        near = (name for word in words(sample.said) for name in by_first_word.get(word, ()))
        alike = [name for name in near if holds(sample.said, name)]
        reason = _no_sample(source, sample.position)
        if reason == LeftOut.TEXT or (reason and not alike):
            return replace(sample, left_out=reason)
        describes = is_a(sample.said, headings.STATISTIC, headings.LOOSE_LABEL)
        apart = describes or blocks[sample.position] not in timed_blocks
        if apart and courses and not alike:
            return replace(sample, left_out=LeftOut.NO_COURSE)
        own = sample.course if sample.doubt or sizes[sample.course] > 2 else ""
        return sample if sample.time else replace(sample, course=max(alike, key=len, default=own))

    return [*map(settle, samples)]


def _from_records(
    source: Source,
    unread: list[Sample],
    records: Records,
    stated: Stated,
    sheet: MatchedSheet | None,
) -> list[Sample]:
    """Other clocks are weighed as the time; if the user named one, they may make courses."""
    header, place, time_column = list(records), sheet.place if sheet else source.name, stated.time
    positions = [sample.position for sample in unread]
    found = header[headings.find(place, header, headings.TIME, time_column, "time_column") or 0]
    if time_column:
        heading, others = found, records
        clocks = {h: texts for h, texts in records.items() if h == found or is_a(h, headings.UNIT)}
    else:
        heading, clocks = time_heading(records) or found, records
        others = {h: texts for h, texts in records.items() if h == heading or not is_clock(h)}
    if source.has_names:
        names = [source.plain_samples[i] for i in positions]
        # A complete record is not divided further by names, though they may name its one course.
        if not (sheet and sheet.is_complete) or len({s.course for s in read_names(names)}) == 1:
            others = headings.as_dict([*others.items(), ("name", names)])
    samples = [
        sample if sample.time else replace(sample, left_out=_no_sample(source, sample.position))
        for sample in with_times(unread, clocks, heading, place)
    ]
    if source.has_names and not source.time_unit:
        samples = with_unit_of_names(samples, [source.plain_samples[i] for i in positions])
    # Whoever names the column of times, or states the courses, has settled the design.
    has_courses = stated.courses_are_given or any(is_a(h, ("course",)) for h in records)
    if source.has_names and not (time_column or has_courses):
        is_users_word = bool(sheet) and is_a(heading, headings.TIME[:1])
        titles = [source.records.get("title", source.plain_samples)[i] for i in positions]
        samples = _against_names(samples, titles, heading, is_users_word)
    in_use = [row for row, sample in enumerate(samples) if not sample.left_out]
    return _divide(samples, in_use, others, stated)


def _against_names(
    samples: list[Sample], names: list[str], heading: str, is_users_word: bool
) -> list[Sample]:
    """Ask if the names show other times. A sheet's column `time` may be there to correct them."""
    named = times_in_names(names)
    rivals = named if is_clock(heading) else [*map(rough_time, names)]
    row = first_conflict(names, rivals, [sample.time for sample in samples])
    if row is None or any(sample.doubt for sample in samples):
        return samples
    instance = f"{quoted(names[row])} has {quoted(samples[row].said)}"
    if is_users_word:
        return with_caveat(samples, f"timed by the sheet, and not by their names ({instance})")
    doubt = f"the names show other times than {quoted(heading)} does ({instance})"
    if not is_clock(heading):  # The names are then the better guess.
        pairs = zip(samples, named, strict=True)
        samples = [
            replace(sample, time=time, source="the names", clock="") for sample, time in pairs
        ]
    return [replace(sample, doubt=doubt, rival_clock=heading) for sample in samples]


def _divide(
    samples: list[Sample], rows: list[int], records: Records, stated: Stated
) -> list[Sample]:
    """Give courses to the samples in these rows, since other columns would blur the pattern."""
    chosen = [samples[row] for row in rows]
    if stated.courses_are_given:
        divided = with_stated_courses(chosen, stated)
    else:
        divided = with_courses(chosen, _rows(records, rows), stated.allowed_for)
    by_row = dict(zip(rows, divided, strict=True))
    return [by_row.get(row, sample) for row, sample in enumerate(samples)]


def _no_sample(source: Source, position: int) -> str:
    if position in source.textual:
        return LeftOut.TEXT
    if position in source.left_out:
        return source.left_out[position]
    return LeftOut.ABOUT_GENES if is_a(source.samples[position], headings.ANNOTATION) else ""


def _rows(records: Records, rows: list[int]) -> Records:
    return {heading: [texts[row] for row in rows] for heading, texts in records.items()}
