"""Find the columns that the user named for the time, the courses, the blocks and the covariates.

What is not named now is as a design.tsv or an AnnData of sfl's recorded it, or else is guessed.
"""

from dataclasses import replace
from typing import NamedTuple, TypeVar

from sfl._errors import InputError, NoConditionsError
from sfl._fields import BLOCK, COURSE, TIME
from sfl._reading.options import NONE, FormatOptions
from sfl._reading.roles import Roles
from sfl._reading.samples.sheet import MatchedSheet, has_times
from sfl._reading.table import headings
from sfl._reading.table.source import Records, Source
from sfl._wording import columns, quoted, setting

_MADE_ANEW = {TIME, COURSE, BLOCK}
_Table = TypeVar("_Table", Source, MatchedSheet)


class Stated(NamedTuple):
    """The columns to read, by their headings. An empty role is left to the guess."""

    place: str
    time: str | None
    course: tuple[str, ...]
    blocks: tuple[str, ...]
    covariates: tuple[str, ...]
    # If so, no other is guessed. There may be none.
    courses_are_given: bool
    blocks_are_given: bool
    earlier: Roles  # The columns that sfl's own `time`, `course` and `block` came from.

    @property
    def allowed_for(self) -> tuple[str, ...]:
        return (*self.blocks, *self.covariates)


def all_records(source: Source, sheet: MatchedSheet | None) -> Records:
    """Every column about the samples: the sheet's, then the file's own. A sheet gives the rows."""
    own = dict(source.records)
    if source.replicate_column:
        own[source.replicate_column] = own.pop("replicate")
    own |= source.aside.records
    if not sheet:
        return own
    listed = sheet.records | sheet.aside.records
    more = {h: [own[h][i] for i in sheet.positions] for h in own if h not in listed}
    return listed | more


def resolve(source: Source, sheet: MatchedSheet | None, options: FormatOptions) -> Stated:
    """The headings that the options name, or an InputError if one cannot apply."""
    place, header = sheet.place if sheet else source.name, list(all_records(source, sheet))
    earlier = _earlier_roles(source, sheet)

    def find(names: tuple[str, ...], option: str) -> tuple[str, ...]:
        return _find(place, header, names, option)

    course = None
    if options.course_column and not _courses_were_summed(source, sheet, options):
        course = find(options.course_column, "course_column")
    if earlier.course and course in (None, earlier.course) and COURSE in header:
        course = (COURSE,)  # It may have been corrected since.
    else:
        earlier = earlier._replace(course=())
    covariates = find(options.covariates, "covariates") if options.covariates else None
    blocks = find(options.block_column, "block_column") if options.block_column else None

    free = set(header) - {*(course or ()), *(blocks or ()), *(covariates or ())}
    stated = Stated(
        place,
        _time_column(source, sheet, options, earlier),
        course or (),
        tuple(h for h in earlier.blocks[1:] if h in free) if blocks is None else blocks,
        tuple(h for h in earlier.covariates if h in free) if covariates is None else covariates,
        course is not None,
        blocks is not None,
        earlier if BLOCK in header else earlier._replace(blocks=()),
    )
    _refuse_two_roles(stated, header, sheet)
    return stated


def left_to_guess(table: _Table, stated: Stated) -> _Table:
    """Without the columns that have a role, so that `pair` is no condition, and `age` no time."""
    taken = {*stated.course, *stated.allowed_for} | {*stated.earlier.headings} - _MADE_ANEW
    records = {heading: texts for heading, texts in table.records.items() if heading not in taken}
    if clocks := headings.listed([*table.aside.records], [stated.time or ""]):
        # Another clock than the one that sfl recorded, and so not in its unit.
        records = {h: texts for h, texts in records.items() if not headings.is_a(h, headings.UNIT)}
        records[clocks[0]] = table.aside.records[clocks[0]]
    return replace(table, records=records)


def _earlier_roles(source: Source, sheet: MatchedSheet | None) -> Roles:
    """A sheet has the last word on the times and the courses."""
    if not sheet:
        return source.aside.roles
    if sheet.aside.roles.headings:
        return sheet.aside.roles
    return source.aside.roles._replace(time=(), course=())


def _courses_were_summed(
    source: Source, sheet: MatchedSheet | None, options: FormatOptions
) -> bool:
    """Whether `course_column` has done its work on single cells, and is not the sheet's too."""
    return bool(source.cells) and not (
        sheet and headings.listed([*sheet.records], options.course_column)
    )


def _time_column(
    source: Source, sheet: MatchedSheet | None, options: FormatOptions, earlier: Roles
) -> str | None:
    """None if the column that was named has already become `time`, as it has for single cells."""
    asked = sheet.time_column if sheet else None if source.cells else options.time_column
    return None if asked and headings.listed(earlier.time, [asked]) else asked


def _find(place: str, header: list[str], names: tuple[str, ...], option: str) -> tuple[str, ...]:
    found = []
    for name in headings.parted(header, names):
        if named := headings.listed(header, [name]):
            found += named
        elif name.lower() != NONE:
            offer = f"Choose from {columns(header)}" if header else "Give a sample sheet with it"
            error = NoConditionsError if option == "course_column" else InputError
            raise error(f"{place}: has no column {quoted(name)} for {setting(option)}. {offer}.")
    if twice := [heading for heading in found if f"{heading}'" in header]:
        raise InputError(
            f"{place}: several columns are headed {quoted(twice[0])}. Rename all but one."
        )
    return tuple(dict.fromkeys(found))


def _refuse_two_roles(stated: Stated, header: list[str], sheet: MatchedSheet | None) -> None:
    named = [
        *((heading, "course_column") for heading in stated.course),
        *((heading, "block_column") for heading in stated.blocks),
        *((heading, "covariates") for heading in stated.covariates),
    ]
    clocks = headings.listed(header, [stated.time or ""])
    if sheet and not has_times([h for h in sheet.records if h not in dict(named)], stated.time):
        clocks += [heading for heading in sheet.records if headings.is_a(heading, headings.TIME)]
    uses = dict.fromkeys(clocks, "the time")
    for heading, option in named:
        if heading in uses:
            raise InputError(
                f"{stated.place}: {quoted(heading)} is {uses[heading]}, and a column has only one "
                f"role. Leave it out of {setting(option)}."
            )
        uses[heading] = "a condition" if option == "course_column" else "a block"
