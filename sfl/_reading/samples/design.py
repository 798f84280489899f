"""The design: for every column a course, a time and a replicate, or the reason that it is left out.

`draft` makes a guess, whatever the doubts. `settle` accepts it, or asks.
"""

import shlex
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sfl._errors import InputError
from sfl._fields import BLOCK, TIME
from sfl._reading.options import SAMPLES_IN_ROWS, FormatOptions
from sfl._reading.remarks import Remarks
from sfl._reading.samples import blocks, doubts, guess, kept_columns, lanes
from sfl._reading.samples.choice import EACH, Choice, Course, choose
from sfl._reading.samples.sample import (
    LeftOut,
    Sample,
    by_course,
    describe,
    full_courses,
    grouped,
    times_of,
)
from sfl._reading.samples.shared_start import notes_on_starts, with_shared_starts
from sfl._reading.samples.sheet import MatchedSheet, Sheet, list_times, match
from sfl._reading.samples.stated import Stated, left_to_guess, resolve
from sfl._reading.samples.stated_courses import refuse_blank_levels
from sfl._reading.table import headings
from sfl._reading.table.source import Source
from sfl._reading.times import Time, to_one_unit
from sfl._wording import count, examples, setting


@dataclass(frozen=True)
class Draft:
    source: Source
    samples: list[Sample]  # Every column, before the choice.
    choice: Choice
    sheet: MatchedSheet | None  # The times that the user gave.
    timed_by: Callable[[str], "Draft"]  # The draft that this column of times would give.
    stated: Stated


@dataclass(frozen=True)
class Design:
    # A row for each column, or for each course that it starts. It works as a sample sheet.
    table: pd.DataFrame
    kept: pd.DataFrame  # sfl's own columns of the rows that are read, indexed by their columns.
    remarks: Remarks
    sheet: kept_columns.Kept  # The sheet's columns, by the `position` of those rows.


def draft(
    source: Source, given: Sheet | list[str] | None, course: Course, options: FormatOptions
) -> Draft:
    """`given` is a sample sheet, or a time for each chosen column."""

    def timed_by(heading: str) -> Draft:
        return draft(source, given, course, replace(options, time_column=heading))

    # The time of summed cells is recorded as `time`, whichever column it came from.
    time_column = None if source.cells else options.time_column
    sheet = match(given, source, time_column) if isinstance(given, Sheet) else None
    stated = resolve(source, sheet, options)
    samples = guess.from_sheet(source, sheet, stated) if sheet else guess.from_file(source, stated)
    if not isinstance(given, list):
        samples = with_shared_starts(samples)
    choice = choose(source, samples, course)
    if isinstance(given, list):
        sheet = list_times(given, source, samples, choice)
        by_list = stated._replace(time=TIME)
        if not choice.everything:  # That sheet then has the courses.
            by_list = by_list._replace(course=(), courses_are_given=False)
        samples = guess.from_sheet(source, sheet, by_list)
        choice = Choice([samples[i] for i in sheet.positions], everything=choice.everything)
    elif choice.pooled and not sheet and not times_of(choice.samples):
        # Fewer names may show what all of them hid.
        fewer = replace(left_to_guess(source, stated), left_out={})
        choice = replace(choice, samples=guess.from_names(fewer, choice.samples, stated))
    return Draft(source, samples, choice, sheet, timed_by, stated)


def settle(draft: Draft, several: bool, way_out: str) -> Design:
    """The design, or an InputError. `way_out` says how to get a sample sheet for this table."""
    source, choice, courses = draft.source, draft.choice, by_course(draft.choice.samples)
    refuse_blank_levels(choice.samples, draft.stated)
    problem = next(doubts.questions(choice), "")
    if not problem and len(courses) > 1 and not several:
        problem = f"holds {len(courses)} courses: {describe(courses)}"
    if problem:
        raise _question(draft, problem, way_out)

    samples, kept = _listed(choice.applied_to(draft.samples)), choice.samples
    n_samples = count(len({sample.column for sample in kept}), "sample")
    notes = [f"{n_samples} at {len(times_of(kept))} times, from {kept[0].source}"]
    notes += [] if choice.pooled else notes_on_starts(kept)
    cautions = list(doubts.cautions(kept, source.textual))
    if choice.pooled and len(pooled := full_courses(kept)) > 1:
        meant = len(kept) >= len({s.column for s in draft.samples if not s.left_out})
        (notes if meant else cautions).append(f"Read as replicates: {describe(pooled)}")
    for reason, group in grouped((s for s in samples if s.left_out), lambda s: s.left_out).items():
        names = examples([sample.name for sample in group])
        told = cautions if reason in (LeftOut.NO_COURSE, LeftOut.NOT_LISTED) else notes
        told.append(f"Left out {count(len(group), 'column')} ({reason}): {names}")
    warnings = [f"{caution}. Is that wrong? {way_out}" for caution in cautions]
    remarks = draft.sheet.remarks if draft.sheet else Remarks()
    taken = _blocks(draft)
    table, sheet = _table(samples, draft, taken), _kept_columns(samples, draft, taken)
    # Samples that were asked for by name are in order of time alone, as callers rely on.
    chosen = table.loc[[sample.position for sample in kept]].reset_index(names="position")
    ranks = pd.factorize(chosen["course"])[0] if choice.everything else np.zeros(len(chosen))
    chosen.index = pd.Index([sample.column for sample in kept])
    in_order = chosen.iloc[np.lexsort([chosen["time"], ranks])]
    remarks += Remarks([f"{note}." for note in notes], warnings) + taken.remarks
    whole = kept_columns.beside_design(table, sheet).reset_index(drop=True)
    return Design(whole, in_order, remarks, sheet)


def _blocks(draft: Draft) -> blocks.Blocks:
    source, sheet, stated = draft.source, draft.sheet, draft.stated
    header = [*left_to_guess(sheet, stated).records] if sheet else []
    header += left_to_guess(source, stated).records
    return blocks.choose(blocks.candidates(header, source, stated), draft.choice.samples, stated)


def _kept_columns(samples: list[Sample], draft: Draft, taken: blocks.Blocks) -> kept_columns.Kept:
    own = {*draft.source.aside.own}
    if draft.sheet:
        own = (own - draft.sheet.records.keys()) | {*draft.sheet.aside.own}
    return kept_columns.keep(samples, draft.stated, taken.headings, own)


def _listed(samples: list[Sample]) -> list[Sample]:
    """In the file's order. A shared start is listed for the courses that are read, or else once."""
    listed = []
    for uses in grouped(samples, lambda sample: sample.column).values():
        listed += [sample for sample in uses if not sample.left_out] or uses[:1]
    return listed


def _question(draft: Draft, problem: str, way_out: str) -> InputError:
    place, shortcuts = draft.source.name, _shortcuts(draft, problem)
    untimed = [s for s in draft.choice.samples if not s.time and not s.doubt]
    if draft.sheet and untimed and problem.startswith(doubts.NO_TIME):
        place = draft.sheet.row_places.get(untimed[0].column, draft.sheet.place)
        way_out = f"Write the time there, such as 90 min. Or {way_out[0].lower()}{way_out[1:]}"
    return InputError(f"{place}: {problem}. {way_out}{shortcuts}")


def best_guess(draft: Draft) -> tuple[pd.DataFrame, list[str]]:
    """A design to edit, with blanks where there is no guess, and its doubts as warnings."""
    choice, samples = draft.choice, _listed(draft.choice.applied_to(draft.samples))
    courses = full_courses(samples)
    main = max(courses, key=lambda name: len(courses[name]), default="")
    as_one = doubts.share_no_time([sample for sample in samples if sample.time])

    def mend(sample: Sample) -> Sample:
        if sample.left_out or (sample.course in courses and not as_one):
            return sample
        if not sample.time:
            return replace(sample, course=sample.course or (main if len(courses) == 1 else ""))
        if as_one or not courses:
            return replace(sample, course=main)
        return replace(sample, left_out=LeftOut.NO_COURSE)

    told = [*doubts.questions(choice), *doubts.cautions(choice.samples, draft.source.textual)]
    warnings = [f"{sentence[0].upper()}{sentence[1:]}." for sentence in told[:10]]
    samples, taken = [*map(mend, samples)], _blocks(draft)
    table, sheet = _table(samples, draft, taken), _kept_columns(samples, draft, taken)
    return kept_columns.beside_design(table, sheet), warnings


def _shortcuts(draft: Draft, problem: str) -> str:
    """Remedies quicker than a sheet. Each value of `course` is tried before it is offered."""
    source, courses, text = draft.source, full_courses(draft.samples), ""

    def works(course: str) -> bool:
        try:
            return not any(doubts.questions(choose(source, draft.samples, course)))
        except InputError:  # A name with a comma in it.
            return False

    if len(courses) > 1 and describe(courses) not in problem:
        text += f" The courses seem to be {describe(courses)}."
    effects = {EACH: "to keep every course apart", "*": "to pool them all as one"}
    if 1 < len(courses) <= 20 and not works(EACH):
        effects[",".join(courses)] = "to keep those apart"
    if alone := next(filter(works, (name or "unnamed" for name in [*courses][:20])), None):
        effects[alone] = "to read that course alone"
    if ways := [
        f"{shlex.quote(value)} {effect}" for value, effect in effects.items() if works(value)
    ]:
        text += f" Or set {setting('course')} to {', or to '.join(ways)}."
    if clock := next((s.rival_clock for s in draft.choice.samples if s.rival_clock), None):
        with suppress(InputError):
            if not any(doubts.questions(draft.timed_by(clock).choice)):
                text += f" Or set {setting('time_column')} to {shlex.quote(clock)} to go by it."
    if not draft.sheet and any(doubts.time_questions(draft.choice.samples)):
        columns = count(len({sample.column for sample in draft.choice.samples}), "column")
        text += f" Or set {setting('times')} to a list of times for the {columns}."
    n_marked = sum(bool(sample.time) and sample.marked for sample in draft.samples)
    if source.may_be_transposed and 2 * n_marked < len(draft.samples):
        text += f" If the rows are the samples, set {setting('orientation')} to {SAMPLES_IN_ROWS}."
    return text


def _table(samples: list[Sample], draft: Draft, taken: blocks.Blocks) -> pd.DataFrame:
    source = draft.source
    timed = {s.position: s.time for s in samples if s.time and not s.left_out}
    stated = [Time(time.value, time.unit or source.time_unit) for time in timed.values()]
    times = dict(zip(timed, to_one_unit(stated), strict=True))
    blank = Time(np.nan, max((time.unit for time in times.values()), default=""))
    own = [s.time and Time(s.time.value, s.time.unit or source.time_unit) for s in samples]
    shown = [times.get(s.position) or time or blank for s, time in zip(samples, own, strict=True)]
    table = pd.DataFrame(
        {
            "sample": [sample.name for sample in samples],
            "course": [sample.course for sample in samples],
            "time": [time.value for time in shown],
            "unit": [time.unit for time in shown],
            "left_out": [str(sample.left_out) for sample in samples],
            "source": [sample.source if sample.time else "" for sample in samples],
        },
        index=[sample.position for sample in samples],
    )
    marks = _replicate_marks(samples)
    in_use = [sample for sample in samples if sample.position in times]
    shared = lanes.find_libraries(source, draft.sheet, in_use, draft.stated.blocks)
    libraries = [shared.get(sample.column, sample.name) for sample in samples]
    timed_rows = table.assign(mark=marks, library=libraries).loc[[*times]]
    table.insert(4, "replicate", _replicate_numbers(timed_rows))
    if shared:
        table[lanes.LIBRARY] = libraries
    if source.cells:
        table["cells"] = [source.cells[sample.column] for sample in samples]
    if source.files:
        table["file"] = [source.files[sample.column][0] for sample in samples]
    if taken.headings:
        table[BLOCK] = ["" if s.left_out else s.record[taken.headings[0]] for s in samples]
    return table


def _replicate_marks(samples: list[Sample]) -> list[str]:
    """All records have one header, but a sample that no sheet lists has none."""
    header = list(next((sample.record for sample in samples if sample.record), {}))
    found = headings.ranked(header, headings.REPLICATE[:1])
    return [sample.record.get(header[found[0]], "") if found else "" for sample in samples]


def _replicate_numbers(timed: pd.DataFrame) -> pd.Series:
    """In order within each time; but a recorded mark that recurs keeps one number throughout."""
    one_sample = ["course", "time", "library"]
    firsts = timed.drop_duplicates(one_sample)
    points = firsts.groupby(["course", "time"])
    marks = sorted(set(firsts["mark"]), key=lambda mark: (len(mark), mark))
    if firsts.duplicated(["course", "time", "mark"]).any() or len(marks) > points.size().max():
        numbers = points.cumcount() + 1.0
    else:
        numbers = firsts["mark"].map(marks.index) + 1.0
    return timed.assign(number=numbers).groupby(one_sample)["number"].transform("first")
