"""A sample sheet: a file, a DataFrame or a mapping with a row for each sample."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath

import pandas as pd

from sfl._errors import InputError
from sfl._reading import headings
from sfl._reading.formats.body import read_columns
from sfl._reading.formats.containers import open_grid
from sfl._reading.formats.frames import as_records
from sfl._reading.formats.grid import Grid
from sfl._reading.formats.layout import table_at
from sfl._reading.formats.source import Records, Source
from sfl._reading.numbers import is_number
from sfl._reading.remarks import Remarks
from sfl._reading.samples.choice import Choice
from sfl._reading.samples.sample import LeftOut, Sample, grouped
from sfl._reading.times import plain_time
from sfl._wording import columns, count, examples, quoted, setting

# From strict to loose. R puts X before a digit, a spreadsheet drops leading zeros, and
# featureCounts names its columns by path.
_SPELLINGS: tuple[Callable[[str], str], ...] = (
    str,
    headings.key,
    lambda name: re.sub(r"^0+(?=\d)", "", headings.key(name).removeprefix("x")),
    lambda name: headings.key(PureWindowsPath(name).name.split(".")[0]).removesuffix("aligned"),
)


@dataclass(frozen=True)
class Sheet:
    place: str
    records: Records
    remarks: Remarks = field(default_factory=Remarks)

    @property
    def names(self) -> frozenset[str]:
        """The cells that may name a sample."""
        return frozenset(c for cells in self.records.values() for c in cells if not is_number(c))


@dataclass(frozen=True)
class MatchedSheet:
    place: str
    positions: list[int]  # Of the columns that it keeps.
    records: Records  # Of those.
    left_out: dict[int, str]
    time_column: str | None = None
    remarks: Remarks = field(default_factory=Remarks)


def read_sheet(given: Path | pd.DataFrame, time_column: str | None, encoding: str | None) -> Sheet:
    def has_times(header: list[str]) -> bool:
        named = headings.named(header, time_column or "")
        return bool(named or headings.ranked(header, headings.TIME))

    def header_row(grid: Grid) -> int | None:
        rows = (at for at, (_, cells) in enumerate(grid.head[:50]) if has_times(cells))
        return next((at for at in rows if any(len(row) > 1 for _, row in grid.head[at:])), None)

    if isinstance(given, pd.DataFrame):
        sheet = Sheet(setting("samples"), as_records(given.reset_index(allow_duplicates=True)))
    else:
        grid = open_grid(given, lambda grid: header_row(grid) is not None, "sample", encoding)
        table = table_at(grid, header_row(grid) or 0)
        texts, remarks = read_columns(table, list(range(len(table.header))))
        sheet = Sheet(grid.name, headings.as_dict(zip(table.header, texts, strict=True)), remarks)
    if not has_times(header := list(sheet.records)):
        raise InputError(
            f"{sheet.place}: has no column {quoted(time_column or 'time')}. A sample sheet needs "
            f"the headings sample and time; or set {setting('time_column')} to one of "
            f"{columns(header)}."
        )
    if any(headings.is_a(heading, headings.TIME) and f"{heading}'" in header for heading in header):
        raise InputError(f"{sheet.place}: several columns of times have one heading. Rename one.")
    return sheet


def match(sheet: Sheet, source: Source, time_column: str | None) -> MatchedSheet:
    header = list(sheet.records)
    likely = [header[i] for i in headings.ranked(header, headings.SAMPLE)]
    likely += [heading for heading in header if not headings.is_a(heading, headings.TIME)]
    found = {h: _rows(sheet.records[h], source) for h in dict.fromkeys(likely or header)}
    named_by, rows = max(found.items(), key=lambda item: len(item[1]))
    if not any(names := sheet.records[named_by]):
        raise InputError(f"{sheet.place}: names no samples. Add each sample's name and time.")
    reasons = sheet.records.get("left_out", [""] * len(names))
    kept = {i: some for i, some in rows.items() if not reasons[some[0]]}
    if not kept:
        raise InputError(
            f"{sheet.place}: none of its samples ({examples(names, 3)}) is in {source.name}, which "
            f"has {examples(source.samples, 3)}. Use the same names, with nothing under left_out."
        )
    records = {
        heading: [_agreed(sheet, heading, some, names[some[0]]) for some in kept.values()]
        for heading in header
        if heading != named_by or not likely
    }
    remarks = sheet.remarks + Remarks()
    if absent := sorted(set(names) - {names[row] for some in rows.values() for row in some} - {""}):
        remarks.warnings.append(
            f"{sheet.place} lists {count(len(absent), 'sample')} not in the table: "
            f"{examples(absent)}. Check the spelling."
        )
    # The option may be meant for the table, or for the sheet that this one was drafted from.
    if "left_out" in header or headings.named([*source.records], time_column or ""):
        time_column = time_column if headings.named(header, time_column or "") else None
    left_out = {i: reasons[some[0]] for i, some in rows.items()}
    return MatchedSheet(sheet.place, list(kept), records, left_out, time_column, remarks)


def list_times(
    times: list[str], source: Source, samples: list[Sample], choice: Choice
) -> MatchedSheet:
    """The sheet that a time for each chosen column amounts to."""
    measured = [s for s in samples if s.left_out not in (LeftOut.TEXT, LeftOut.ABOUT_GENES)]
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
    """A sample may have a row for each lane, if they agree on what it is."""
    texts = [sheet.records[heading][row] for row in rows]
    differ = len(rows) > 1 and len({plain_time(text) or text for text in texts}) > 1
    if differ and headings.is_a(heading, headings.TIME, headings.CONDITION):
        raise InputError(
            f"{sheet.place}: the sample {quoted(name)} is listed {len(rows)} times, with "
            f"{examples(texts)} as {quoted(heading)}. Keep the right row."
        )
    return " ".join(texts) if differ else texts[0]


def _rows(names: list[str], source: Source) -> dict[int, list[int]]:
    """The rows that name each column, under the strictest spelling that finds the most."""
    best: dict[int, list[int]] = {}
    for known in (source.unique_samples, source.samples, source.records.get("title", [])):
        for spell in _SPELLINGS:
            if len(best) == len(source.samples):
                return best
            columns_of = grouped(range(len(known)), [*map(spell, known)].__getitem__)
            rows_of = grouped(range(len(names)), [*map(spell, names)].__getitem__)
            found = {
                # Columns that share a name take its rows in order.
                column: rows_of[name][n :: len(alike)] or rows_of[name]
                for name, alike in columns_of.items()
                for n, column in enumerate(alike)
                if name and name in rows_of
            }
            if len(columns_of) == len(set(known)) and len(found) > len(best):
                best = dict(sorted(found.items()))
    return best
