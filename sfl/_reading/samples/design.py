"""The design: for every column a course, a time and a replicate, or the reason that it is left out.

`draft` makes the best guess, whatever the doubts. `settle` asks about them, or accepts it.
"""

import shlex
from collections import Counter
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np
import pandas as pd

from sfl._errors import InputError
from sfl._reading.formats.source import Source
from sfl._reading.remarks import Remarks
from sfl._reading.samples import doubts, guess
from sfl._reading.samples import sample as why
from sfl._reading.samples.choice import EACH, Choice, Course, choose
from sfl._reading.samples.sample import Sample, describe, full_courses, grouped, times_of
from sfl._reading.samples.sheet import Sheet
from sfl._reading.times import Time, to_one_unit
from sfl._wording import count, examples, setting


@dataclass(frozen=True)
class Draft:
    source: Source
    samples: list[Sample]  # Every column.
    choice: Choice
    remarks: Remarks
    given: bool  # The user gave the times.


@dataclass(frozen=True)
class Design:
    table: pd.DataFrame  # A row for each column. It works as a sample sheet.
    remarks: Remarks

    @property
    def kept(self) -> pd.DataFrame:
        """The samples by course, then time, indexed by their places in the file."""
        kept = self.table[self.table["left_out"] == ""]
        return kept.iloc[np.lexsort([kept["time"], pd.factorize(kept["course"])[0]])]


def draft(
    source: Source,
    sheet: Sheet | None,
    times: list[str] | None,
    course: Course,
    time_column: str | None,
) -> Draft:
    if sheet:
        samples, remarks = guess.from_sheet(source, sheet, time_column)
    else:
        samples, remarks = guess.from_file(source, time_column), Remarks()
    choice = choose(source, samples, course)
    positions = [sample.position for sample in choice.samples]
    if times is not None:
        samples = guess.from_list(
            source, _to_time(source, samples, choice, times), times, not choice.everything
        )
        choice = (
            choose(source, samples, None)
            if choice.everything
            else replace(choice, samples=[samples[i] for i in positions])
        )
    elif choice.pooled and all(s.from_name and not s.time for s in choice.samples):
        # Fewer names may show what all of them hid.
        again = guess.from_names(source, positions)
        choice = replace(choice, samples=[again[i] for i in positions])
    return Draft(source, samples, choice, remarks, bool(sheet or times))


def settle(draft: Draft, several: bool, way_out: str) -> Design:
    """The design, or an InputError. `way_out` says how to get a sample sheet for this table."""
    source, choice = draft.source, draft.choice
    courses = grouped(choice.samples, lambda sample: sample.course)
    about_times = next(doubts.time_questions(choice), "")
    problem = about_times or next(doubts.course_questions(choice), "")
    if not problem and len(courses) > 1 and not several:
        problem = f"holds {len(courses)} courses: {describe(courses)}"
    if problem:
        remedies = [way_out, *_other_remedies(draft, bool(about_times), problem)]
        raise InputError(f"{source.name}: {problem}. {' '.join(remedies)}")

    samples, remarks = _final(draft), draft.remarks + Remarks()
    kept = [sample for sample in samples if not sample.left_out]
    doubtful = [*doubts.warnings(choice, source.textual)]
    if choice.pooled and len(pooled := full_courses(choice.samples)) > 1:
        everything = len(kept) == sum(not sample.left_out for sample in draft.samples)
        sentence = f"Read as replicates of one course: {describe(pooled)}"
        remarks.notes += [f"{sentence}."] * everything
        doubtful += [sentence] * (not everything)
    for reason, group in grouped(samples, lambda sample: sample.left_out).items():
        names = examples([sample.name for sample in group])
        sentence = f"Left out {count(len(group), 'column')} ({reason}): {names}"
        if reason in (why.NO_COURSE, why.NOT_LISTED):
            doubtful.append(sentence)
        elif reason:
            remarks.notes.append(f"{sentence}.")
    remarks.warnings += [f"{sentence}. If that is wrong: {way_out}" for sentence in doubtful]
    remarks.notes.append(
        f"{count(len(kept), 'sample')} at {len(times_of(kept))} times, from {kept[0].source}."
    )
    return Design(_table(samples, source.time_unit), remarks)


def best_guess(draft: Draft) -> Design:
    """A design to edit, with blanks where there is no guess, and the questions as warnings."""
    samples = _final(draft)
    kept = [sample for sample in samples if not sample.left_out]
    courses = full_courses(kept)
    as_one = doubts.share_no_time([sample for sample in kept if sample.time])

    def mend(sample: Sample) -> Sample:
        if as_one or (len(courses) == 1 and not sample.time and not sample.course):
            return replace(sample, course=max(courses, key=lambda c: len(courses[c]), default=""))
        if sample.time and sample.course not in courses and not sample.left_out:
            return (
                replace(sample, left_out=why.NO_COURSE) if courses else replace(sample, course="")
            )
        return sample

    questions = [*_questions(draft.choice), *doubts.warnings(draft.choice, draft.source.textual)]
    warnings = [f"{question[0].upper()}{question[1:]}." for question in questions[:10]]
    table = _table([*map(mend, samples)], draft.source.time_unit)
    return Design(table, draft.remarks + Remarks(warnings=warnings))


def _questions(choice: Choice) -> chain[str]:
    about_courses = doubts.course_questions(choice) if all(s.time for s in choice.samples) else ()
    return chain(doubts.time_questions(choice), about_courses)


def _to_time(
    source: Source, samples: list[Sample], choice: Choice, times: list[str]
) -> list[Sample]:
    """The columns that a list of times is for."""
    measured = [s for s in samples if s.left_out not in (why.TEXT, why.ABOUT_GENES)]
    timed = [sample for sample in choice.samples if sample.time]
    for group in [choice.samples, measured, timed] if choice.everything else [choice.samples]:
        if len(group) == len(times):
            return group
    raise InputError(
        f"{source.name}: {setting('times')} has {count(len(times), 'time')} for "
        f"{count(len(choice.samples), 'column')} ({examples([s.name for s in choice.samples])}). "
        f"Give one time for each, or choose the columns with {setting('course')}."
    )


def _other_remedies(draft: Draft, about_times: bool, problem: str) -> list[str]:
    """Only what has been tried on these samples, or cannot fail."""
    source, courses = draft.source, full_courses(draft.samples)
    names = [name or "unnamed" for name in list(courses)[:20]]
    remedies = {EACH: "keep every course apart", "*": "pool everything as replicates"}
    remedies |= dict.fromkeys(names, "read that course alone")
    working = {
        effect: value
        for value, effect in reversed(remedies.items())
        if not next(_questions(choose(source, draft.samples, value)), "")
    }
    said = [f"to {shlex.quote(value)} to {effect}" for effect, value in reversed(working.items())]
    sentences = [f"Or set {setting('course')} {', or '.join(said)}."] if said else []
    if len(courses) > 1 and describe(courses) not in problem:
        sentences.append(f"The courses seem to be {describe(courses)}.")
    if about_times and not draft.given and len(full_courses(draft.choice.samples)) <= 2:
        sentences.append(f"Or set {setting('times')} to a time for each column.")
    if source.may_be_transposed and not times_of(draft.samples):
        sentences.append(
            f"If the rows are the samples, set {setting('orientation')} to samples_by_genes."
        )
    return sentences


def _final(draft: Draft) -> list[Sample]:
    """Every column, with the choice applied."""
    choice, courses = draft.choice, full_courses(draft.samples)
    one_name = len({sample.course for sample in choice.samples}) == 1
    chosen = {
        s.position: replace(s, left_out="", course=s.course * (one_name or not choice.pooled))
        for s in choice.samples
    }

    def reason(sample: Sample) -> str:
        if choice.everything or sample.left_out not in ("", why.NO_COURSE):
            return (
                sample.left_out
                if not (choice.pooled and sample.left_out == why.NOT_LISTED)
                else why.NOT_CHOSEN
            )
        # Naming a course does not say that a stray column is no part of it.
        stray = not (choice.pooled or sample.left_out or (sample.time and sample.course in courses))
        return why.NO_COURSE if stray else why.NOT_CHOSEN

    return [chosen.get(s.position) or replace(s, left_out=reason(s)) for s in draft.samples]


def _table(samples: list[Sample], default_unit: str) -> pd.DataFrame:
    given = {s.position: Time(s.time.value, s.time.unit or default_unit) for s in samples if s.time}
    kept = [s.position for s in samples if s.time and not s.left_out]
    times = given | dict(zip(kept, to_one_unit([given[i] for i in kept]), strict=True))
    unit = max((times[i].unit for i in kept), default="")
    seen: Counter[tuple[str, Time]] = Counter()
    rows = []
    for sample in samples:
        time, replicate = times.get(sample.position), np.nan
        if time and not sample.left_out:
            seen[sample.course, time] += 1
            replicate = seen[sample.course, time]
        value, own_unit = (
            (time.value, time.unit) if time else (np.nan, unit * (not sample.left_out))
        )
        source = sample.source if time else ""
        rows.append(
            (sample.name, sample.course, value, own_unit, replicate, sample.left_out, source)
        )
    header = ["sample", "course", "time", "unit", "replicate", "left_out", "source"]
    return pd.DataFrame(rows, columns=header).astype({"time": float, "replicate": float})
