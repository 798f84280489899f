"""Decide which columns are the samples, and at what times."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from sfl._errors import InputError
from sfl._reading import headings
from sfl._reading.formats.source import Source
from sfl._reading.request import Request
from sfl._reading.samples.courses import Sample, describe, find_courses, only_course, select
from sfl._reading.samples.doubts import report_doubts
from sfl._reading.samples.sample_names import read_names
from sfl._reading.samples.sample_sheet import match_samples, read_sample_sheet
from sfl._reading.samples.times import to_one_unit, unit_in
from sfl._reading.samples.traits import Traits, parse_times, splitting, time_heading
from sfl._wording import count, examples, quoted, setting

_GIVE_TIMES = (
    f"Put times in the headers (0h, 2h, ...), give a sample sheet with columns sample and time as "
    f"{setting('samples')}, or set {setting('times')}."
)


@dataclass
class Design:
    """The chosen samples, in order of time."""

    positions: list[int]
    times: list[float]
    unit: str
    courses: list[str]


@dataclass
class _Timing:
    samples: list[Sample]
    origin: str
    place: str
    unit: str = ""
    from_names: bool = False


def find_design(source: Source, sheet: Path | None, request: Request) -> Design:
    listed = isinstance(request.times, list)
    if sheet is not None:
        place, rows, traits = read_sample_sheet(sheet, source, request)
        timing = _from_traits(source, place, rows, traits, request)
    elif isinstance(request.times, Mapping):
        place = setting("times")
        rows = match_samples(place, list(request.times), source, request)
        timing = _from_traits(source, place, rows, {"time": list(request.times.values())}, request)
    else:
        timing = _from_file(source, request)

    samples, by_course = timing.samples, True
    apart = request.course == "each"
    if apart:
        request.course = None
        found = find_courses([s for s in samples if s.position not in source.doubtful or s.time])
        if apart := len(found) > 1 and not listed:
            request.course = list(found)
    if request.course is not None:
        samples, by_course = select(source, samples, request)
        if timing.from_names and not listed and any(sample.time is None for sample in samples):
            samples = _from_names(source, [sample.position for sample in samples], request).samples
    elif listed:
        samples = _for_listed_times(source, samples, len(request.times))
    elif timing.from_names:
        samples = _unaided(source, samples, request)
    else:
        samples = [s for s in samples if s.time or s.position not in source.doubtful]
        only_course(source, samples)
    if listed:
        timing = _from_list(source, samples, request.times)
    elif not by_course and len(pooled := find_courses(samples)) > 1:
        request.notes.append(f"Read as replicates of one course: {describe(pooled)}.")

    _report_left_out(source, samples, timing, request)
    names = [source.samples[sample.position] for sample in samples]
    if untimed := [sample for sample in samples if sample.time is None]:
        raise InputError(
            f"{timing.place}: no time can be read for {count(len(untimed), 'sample')}, such as "
            f"{quoted(source.samples[untimed[0].position])} from {quoted(untimed[0].said)}. Write "
            f"times like 90 or '1.5 h', set {setting('times')}, or leave samples out with "
            f"{setting('course')}."
        )
    stated = [sample.time for sample in samples if sample.time]
    times, unit = to_one_unit(timing.place, names, stated, timing.unit)
    if len(set(times)) < 2:
        raise InputError(
            f"{timing.place}: the samples ({examples(names)}) have fewer than two different "
            f"times. {_GIVE_TIMES}"
        )
    request.notes.append(
        f"{count(len(times), 'sample')} at {len(set(times))} times, from {timing.origin}."
    )
    courses = [sample.course if by_course and not listed else "" for sample in samples]
    order = sorted(range(len(times)), key=lambda i: (courses.index(courses[i]), times[i]))
    return Design(
        [samples[i].position for i in order],
        [times[i] for i in order],
        unit,
        [courses[i] for i in order],
    )


def _from_file(source: Source, request: Request) -> _Timing:
    everything = range(len(source.samples))
    heading = time_heading(source.name, source.traits, request.time_column)
    # Donors differ in age too, so it counts only if the names show no times.
    is_age = not request.time_column and headings.is_a(heading or "", headings.AGE)
    if is_age and find_courses(_from_names(source, list(everything), Request()).samples):
        heading = None
    elif is_age and request.times is None:
        request.warnings.append(
            f"{quoted(heading)} was taken as the time. If it is not, set {setting('time_column')}."
        )
    if heading:
        return _from_traits(source, source.name, {i: i for i in everything}, source.traits, request)
    timing = _from_names(source, list(everything), request)
    times = [sample.time for sample in timing.samples]
    if len(find_courses(timing.samples)) == 1 and (sure := splitting(source.traits, times)[0]):
        for sample in timing.samples:
            sample.course = "_".join(source.traits[heading][sample.position] for heading in sure)
    return timing


def _from_names(source: Source, positions: list[int], request: Request) -> _Timing:
    """GEO's accessions say nothing, but its titles or source names may."""
    choices = {
        f"the samples' {h}s": source.traits[h]
        for h in ("title", "source name")
        if h in source.traits
    }
    timings = []
    for origin, names in {"the headers": source.samples, **choices}.items():
        doubts: list[str] = []
        readings = read_names([names[i] for i in positions], doubts)
        samples = [
            Sample(i, reading.time, reading.course, reading.certain, names[i])
            for i, reading in zip(positions, readings, strict=True)
        ]
        timings.append(_Timing(samples, origin, source.name, source.time_unit, from_names=True))
        if find_courses(samples):
            if request.times is None:
                request.warnings += [doubt for doubt in doubts if doubt not in request.warnings]
            return timings[-1]
    return timings[min(len(choices), 1)]


def _from_traits(
    source: Source, place: str, rows: dict[int, int], traits: Traits, request: Request
) -> _Timing:
    traits = {heading: [texts[row] for row in rows.values()] for heading, texts in traits.items()}
    named = None if isinstance(request.times, Mapping) else request.time_column
    if (heading := time_heading(place, traits, named)) is None:
        raise InputError(f"{place}: its samples all have one time. Give each sample its own time.")
    texts = traits.pop(heading)
    units = next((traits[h] for h in traits if headings.is_a(h, headings.UNIT)), None)
    times = parse_times(texts, units)
    for other in traits:
        clock = headings.is_a(other, headings.TIME) and not headings.is_a(other, headings.AGE)
        if (
            clock
            and not named
            and len(set(zip(texts, traits[other], strict=True))) > len(set(texts))
        ):
            request.warnings.append(
                f"Times are from {quoted(heading)} alone, though {quoted(other)} varies too. If "
                f"both count, add a column of elapsed time and set {setting('time_column')}."
            )
    sure, possible = splitting(traits, times)
    samples = [
        Sample(position, times[i], "_".join(traits[h][i] for h in sure), said=texts[i])
        for i, position in enumerate(rows)
    ]
    spellings: dict[str, str] = {}
    for sample in samples:
        sample.course = spellings.setdefault(headings.fold(sample.course), sample.course)
    if not sure:
        # The names may still tell courses apart, though their times are not needed.
        by_name = _from_names(source, list(rows), Request()).samples
        courses = find_courses(by_name)
        if request.course is not None:
            for sample, twin in zip(samples, by_name, strict=True):
                sample.course = twin.course
        elif len(courses) > 1:
            possible.append(f"name: {describe(courses)}")
    if possible and request.course is None:
        request.warnings.append(
            f"Samples at the same time were read as replicates, though they differ in "
            f"{'; '.join(possible)}. If they are separate courses, set {setting('course')}."
        )
    origin = place if place == setting("times") else f"{heading!r} in {place}"
    return _Timing(samples, origin, place, unit_in(heading) or source.time_unit)


def _for_listed_times(source: Source, samples: list[Sample], n_times: int) -> list[Sample]:
    measured = [sample for sample in samples if sample.position not in source.doubtful]
    timed = [sample for sample in samples if sample.time]
    return next((group for group in (measured, timed) if len(group) == n_times), measured)


def _from_list(source: Source, samples: list[Sample], texts: list[str]) -> _Timing:
    if len(texts) != len(samples):
        raise InputError(
            f"{source.name}: {setting('times')} has {count(len(texts), 'time')} for "
            f"{count(len(samples), 'column')} "
            f"({examples([source.samples[sample.position] for sample in samples])}). "
            f"Give one time for each, or choose the columns with {setting('course')}."
        )
    for sample, text, time in zip(samples, texts, parse_times(texts), strict=True):
        sample.time, sample.said = time, text
    return _Timing(samples, setting("times"), setting("times"))


def _unaided(source: Source, samples: list[Sample], request: Request) -> list[Sample]:
    """The one course that the names show, if it accounts for most columns of numbers."""
    course = only_course(source, samples)
    kept = {sample.position for sample in course}
    rest = [s.said for s in samples if s.position not in kept | source.doubtful]
    # D1 to D12 may be wells among many others, but nothing else looks like 4h or ZT4.
    plain = all(sample.time and sample.time.unit in ("h", "min") for sample in course)
    if not course or (len(rest) >= len(course) and not plain):
        raise InputError(
            f"{source.name}: the names {examples(rest or source.samples)} do not show the times "
            f"of one course. {_GIVE_TIMES}"
        )
    report_doubts(source, course, request)
    return course


def _report_left_out(
    source: Source, samples: list[Sample], timing: _Timing, request: Request
) -> None:
    kept = {sample.position for sample in samples}
    rest = [i for i in range(len(source.samples)) if i not in kept]
    if request.course is not None:
        if rest:
            request.notes.append(f"{setting('course')} leaves out {count(len(rest), 'column')}.")
        return
    if text := [source.samples[i] for i in rest if i in source.doubtful and source.samples[i]]:
        request.notes.append(f"Ignored {count(len(text), 'column')} of text: {examples(text)}.")
    if numbers := [source.samples[i] for i in rest if i not in source.doubtful]:
        request.warnings.append(
            f"Left out {count(len(numbers), 'column')} of numbers, to which {timing.origin} gave "
            f"no time in this course: {examples(numbers)}. To include any, list the columns in "
            f"{setting('course')}, or give all the times in {setting('samples')}."
        )
