"""A sample sheet: a file, a DataFrame or a mapping with a row for each sample."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd

from sfl._errors import InputError
from sfl._reading.options import FormatOptions
from sfl._reading.remarks import Remarks
from sfl._reading.roles import ROLES, Roles, listed_in
from sfl._reading.samples import sdrf
from sfl._reading.samples.choice import Choice
from sfl._reading.samples.corrections import half_made_corrections
from sfl._reading.samples.matching import rows_by_column
from sfl._reading.samples.sample import LeftOut, Sample, grouped
from sfl._reading.table import headings
from sfl._reading.table.body import Body
from sfl._reading.table.containers import open_grid
from sfl._reading.table.grid import Grid
from sfl._reading.table.header import table_at
from sfl._reading.table.numbers import is_number
from sfl._reading.table.records import as_records
from sfl._reading.table.source import Aside, Records, Source, set_aside
from sfl._reading.times import plain_time
from sfl._reading.tools import SDRF
from sfl._wording import columns, count, examples, quoted, setting

# The columns that sfl writes in a design.tsv, before the sheet's own.
OWN_DESIGN = (
    *("sample", "course", "time", "unit", "replicate", "left_out", "source"),
    *("library", "cells", "file", "block", "experiment", ROLES),
)


@dataclass(frozen=True)
class Sheet:
    place: str
    records: Records
    remarks: Remarks = field(default_factory=Remarks)
    path: Path | None = None
    row_places: list[str] = field(default_factory=list)  # Such as "samples.csv, line 4".
    ids: frozenset[str] = frozenset()  # The headings of columns that only name the samples.
    time_column: str | None = None  # The one that the user named, if its heading was changed.
    is_complete: bool = False  # Whether it records all that was varied, as an SDRF's factors do.
    is_multiplexed: bool = False  # Whether its samples are channels, several to a run.
    aside: Aside = field(default_factory=Aside)
    factors: tuple[str, ...] = ()  # The headings that the user named for the courses.

    @property
    def names(self) -> frozenset[str]:
        """The cells that may name a sample."""
        return frozenset(c for cells in self.records.values() for c in cells if not is_number(c))

    def row_place(self, row: int) -> str:
        return self.row_places[row] if self.row_places else self.place

    def conditions(self, row: int) -> tuple[str, ...]:
        """What may differ between the rows of a sample that starts several courses."""
        likely = (h for h in self.records if headings.is_a(h, headings.CONDITION))
        return tuple(self.column(heading)[row] for heading in self.factors or likely)

    def column(self, heading: str) -> list[str]:
        return self.records[heading] if heading in self.records else self.aside.records[heading]


@dataclass(frozen=True)
class MatchedSheet:
    place: str
    positions: list[int]  # Of the columns that it keeps; repeated for one that starts several.
    records: Records  # Of those.
    left_out: dict[int, str]
    time_column: str | None = None
    remarks: Remarks = field(default_factory=Remarks)
    row_places: dict[int, str] = field(default_factory=dict)  # By position.
    is_complete: bool = False
    aside: Aside = field(default_factory=Aside)


def has_times(header: list[str], time_column: str | None) -> bool:
    named = headings.named(header, time_column or "")
    return bool(named or headings.ranked(header, headings.TIME))


def read_sheet(given: Path | pd.DataFrame, options: FormatOptions) -> Sheet:
    sheet, time_column = open_sheet(given, options), options.time_column
    if not has_times(header := list(sheet.records), sheet.time_column or time_column):
        raise InputError(
            f"{sheet.place}: has no column {quoted(time_column or 'time')}. A sample sheet needs "
            f"the headings sample and time; or set {setting('time_column')} to one of "
            f"{columns([heading for heading in header if heading not in sheet.ids])}."
        )
    if any(headings.is_a(heading, headings.TIME) and f"{heading}'" in header for heading in header):
        raise InputError(f"{sheet.place}: several columns of times have one heading. Rename one.")
    return sheet


def open_sheet(given: Path | pd.DataFrame, options: FormatOptions) -> Sheet:
    """The sheet, whether or not it has times."""
    if isinstance(given, pd.DataFrame):
        records = as_records(given.reset_index(allow_duplicates=True))
        is_numbered = given.index.name is None and pd.api.types.is_integer_dtype(given.index)
        sheet = Sheet(setting("samples"), records, ids=frozenset([*records][: int(is_numbered)]))
    else:
        sheet = _open_file(given, options.time_column, options.encoding)
    if "left_out" in sheet.records and "source" in sheet.records:
        sheet = _as_design(sheet)
    elif sdrf.is_sdrf(list(sheet.records)):
        sheet = _translated(sheet, options.time_column)
    factors = tuple(headings.listed([*sheet.records, *sheet.aside.records], options.course_column))
    # A design.tsv lists a shared start by the courses that those factors gave.
    return sheet if factors == sheet.aside.roles.course else replace(sheet, factors=factors)


def _as_design(sheet: Sheet) -> Sheet:
    """A sheet that sfl wrote. Its column `roles` says what the columns after its own are for."""
    lists = listed_in(next(filter(None, sheet.records.get(ROLES, [])), ""))
    if unknown := lists.keys() - set(Roles._fields):
        raise InputError(
            f"{sheet.place}: its column {quoted(ROLES)} has {examples(sorted(unknown))}. Write "
            f"only the roles {examples(Roles._fields)}, as in 'blocks: donor; covariates: sex'."
        )
    header = list(sheet.records)
    roles = Roles.from_lists({role: headings.listed(header, lists[role]) for role in lists})
    records, aside = set_aside(sheet.records, roles, OWN_DESIGN)
    doubts = Remarks(warnings=half_made_corrections(sheet.place, sheet.records, roles))
    return replace(sheet, records=records, aside=aside, remarks=sheet.remarks + doubts)


def _translated(sheet: Sheet, time_column: str | None) -> Sheet:
    """An SDRF file, as a plain sheet."""
    records, ids, others, time_column, has_factors = sdrf.translate(sheet.records, time_column)
    note = f"The sample sheet is an {SDRF.name} file. Its factors give the times and conditions."
    return replace(
        sheet,
        records=ids | records,
        remarks=sheet.remarks + Remarks([note]),
        ids=frozenset(ids),
        time_column=time_column,
        is_complete=has_factors,
        is_multiplexed=sdrf.is_multiplexed(sheet.records),
        aside=Aside(others),
    )


def _open_file(path: Path, time_column: str | None, encoding: str | None) -> Sheet:
    def is_header(cells: list[str]) -> bool:
        return has_times(cells, time_column) or sdrf.is_sdrf(cells)

    def header_row(grid: Grid) -> int | None:
        rows = (at for at, (_, cells) in enumerate(grid.head[:50]) if is_header(cells))
        return next((at for at in rows if any(len(row) > 1 for _, row in grid.head[at:])), None)

    grid = open_grid(path, lambda grid: header_row(grid) is not None, "sample", encoding)
    if records := sdrf.condensed_columns(grid):
        return Sheet(grid.name, records, grid.remarks, path)
    table = table_at(grid, header_row(grid) or 0)
    body = Body(table, list(range(len(table.header))), [])
    records = headings.as_dict(zip(table.header, body.whole_texts(), strict=True))
    places = [grid.place(line) for line in body.lines]
    return Sheet(grid.name, records, table.remarks + body.remarks, path, places)


def match(sheet: Sheet, source: Source, time_column: str | None) -> MatchedSheet:
    named_by, rows = _naming_column(sheet, source)
    names = sheet.records[named_by]
    reasons = sheet.records.get("left_out", [""] * len(names))
    # A sample has a row for each course that it starts, and maybe for each lane.
    kept = []
    for position, some in rows.items():
        wanted = [row for row in some if not reasons[row]]
        kept += [(position, lanes) for lanes in grouped(wanted, sheet.conditions).values()]
    _check_matched(sheet, source, names, rows, bool(kept))

    matched = {names[row] for some in rows.values() for row in some}
    absent = [row for row, name in enumerate(names) if name and name not in matched]

    def of_kept(header: Iterable[str]) -> Records:
        return {h: [_agreed(sheet, h, lanes, names[lanes[0]]) for _, lanes in kept] for h in header}

    return MatchedSheet(
        sheet.place,
        positions=[position for position, _ in kept],
        records=of_kept(_record_headings(sheet, source, named_by)),
        left_out={position: reasons[some[0]] for position, some in rows.items()},
        time_column=_own_time_column(sheet, source, sheet.time_column or time_column),
        remarks=sheet.remarks + _report_absent(sheet, source, names, absent, reasons),
        row_places={position: sheet.row_place(lanes[0]) for position, lanes in kept},
        is_complete=sheet.is_complete,
        aside=replace(sheet.aside, records=of_kept(sheet.aside.records)),
    )


def _naming_column(sheet: Sheet, source: Source) -> tuple[str, dict[int, list[int]]]:
    """The heading of the column that names the most samples, and the rows for each of them."""
    header = list(sheet.records)
    likely = [header[i] for i in headings.ranked(header, headings.SAMPLE)]
    likely += [heading for heading in header if not headings.is_a(heading, headings.TIME)]
    found = {h: rows_by_column(sheet.records[h], source) for h in dict.fromkeys(likely or header)}
    return max(found.items(), key=lambda item: len(item[1]))


def _check_matched(
    sheet: Sheet, source: Source, names: list[str], rows: dict[int, list[int]], any_kept: bool
) -> None:
    if not any(names):
        raise InputError(f"{sheet.place}: names no samples. Add each sample's name and time.")
    samples = examples(_likely_samples(source), 3)
    if sheet.is_multiplexed and len(rows) < 2:
        raise InputError(
            f"{sheet.place}: is an SDRF file of TMT or iTRAQ channels, which it does not name as "
            f"{source.name} does. Save a sheet with the columns sample and time, and a row for "
            f"each of {samples}."
        )
    if not any_kept:
        raise InputError(
            f"{sheet.place}: none of its samples ({examples(names, 3)}) is in {source.name}, which "
            f"has {samples}. Use the same names, with nothing under left_out."
        )


def _record_headings(sheet: Sheet, source: Source, named_by: str) -> list[str]:
    """Those that say something of a sample besides its name."""
    others = {heading for heading in sheet.ids if not headings.is_a(heading, headings.LIBRARY)}
    if not all(headings.is_a(heading, headings.TIME) for heading in sheet.records):
        others.add(named_by)
    if source.cells:
        others.add("cells")
    return [heading for heading in sheet.records if heading not in others]


def _own_time_column(sheet: Sheet, source: Source, asked: str | None) -> str | None:
    """The option may be meant for the table, or for the sheet that this one was drafted from."""
    header = [*sheet.records, *sheet.aside.records]
    may_be_elsewhere = "left_out" in header or headings.named([*source.records], asked or "")
    return None if may_be_elsewhere and not headings.named(header, asked or "") else asked


def _likely_samples(source: Source) -> list[str]:
    others = source.textual | source.left_out.keys()
    return [name for i, name in enumerate(source.samples) if i not in others] or source.samples


def _report_absent(
    sheet: Sheet, source: Source, names: list[str], rows: list[int], reasons: list[str]
) -> Remarks:
    if source.files:
        if lost := [row for row in rows if not reasons[row]]:
            raise InputError(
                f"{sheet.row_place(lost[0])}: {source.name} has no file for "
                f"{examples(dict.fromkeys(names[row] for row in lost))}. Restore what is missing, "
                "correct the name, or remove the row."
            )
    elif absent := sorted({names[row] for row in rows}):
        warning = (
            f"{sheet.place} lists {count(len(absent), 'sample')} not in the table: "
            f"{examples(absent)}. Check the spelling."
        )
        return Remarks(warnings=[warning])
    return Remarks()


def list_times(
    times: list[str], source: Source, samples: list[Sample], choice: Choice
) -> MatchedSheet:
    """The sheet that a time for each chosen column amounts to."""
    no_samples = (LeftOut.TEXT, LeftOut.ABOUT_GENES, LeftOut.OTHER_QUANTITY)
    measured = [sample for sample in samples if sample.left_out not in no_samples]
    others = [measured, [s for s in choice.samples if s.time]] if choice.everything else []
    meant = next((group for group in [choice.samples, *others] if len(group) == len(times)), None)
    if not meant:
        raise InputError(
            f"{source.name}: {setting('times')} has {count(len(times), 'time')} for "
            f"{count(len(choice.samples), 'column')} ({examples([s.name for s in choice.samples])})"
            f". Give one time for each, or choose the columns with {setting('course')}."
        )
    samples, positions = choice.applied_to(samples), [sample.position for sample in meant]
    courses = {} if choice.everything else {"course": [samples[i].course for i in positions]}
    left_out = {sample.position: sample.left_out for sample in samples}
    return MatchedSheet(setting("times"), positions, {"time": times} | courses, left_out, "time")


def _agreed(sheet: Sheet, heading: str, rows: list[int], name: str) -> str:
    """A sample may have a row for each lane, if they agree on its time."""
    texts = [sheet.column(heading)[row] for row in rows]
    differ = len(rows) > 1 and len({plain_time(text) or text for text in texts}) > 1
    if differ and heading in sheet.records and headings.is_a(heading, headings.TIME):
        raise InputError(
            f"{sheet.place}: the sample {quoted(name)} is listed {len(rows)} times, with "
            f"{examples(texts)} as {quoted(heading)}. Keep the right row."
        )
    return " ".join(texts) if differ else texts[0]
