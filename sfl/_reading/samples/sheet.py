"""A sample sheet: a file, a DataFrame or a mapping with a row for each sample."""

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
from sfl._reading.samples.sample import grouped
from sfl._reading.times import plain_time
from sfl._wording import columns, count, examples, quoted, setting

# From strict to loose. R puts X before a digit; featureCounts names its columns by path.
_SPELLINGS: tuple[Callable[[str], str], ...] = (
    str,
    headings.key,
    lambda name: headings.key(name).removeprefix("x"),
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


def read_sheet(given: Path | pd.DataFrame, time_column: str | None, encoding: str | None) -> Sheet:
    def has_times(header: list[str]) -> bool:
        named = headings.named(header, time_column or "")
        return bool(named or headings.ranked(header, headings.TIME))

    def header_row(grid: Grid) -> int | None:
        rows = (at for at, (_, cells) in enumerate(grid.head[:50]) if has_times(cells))
        return next((at for at in rows if any(len(row) > 1 for _, row in grid.head[at:])), None)

    if isinstance(given, pd.DataFrame):
        frame = given.reset_index(
            drop=isinstance(given.index, pd.RangeIndex), allow_duplicates=True
        )
        header, sheet = [*map(str, frame.columns)], Sheet(setting("samples"), as_records(frame))
    else:
        grid = open_grid(given, lambda grid: header_row(grid) is not None, "sample", encoding)
        table = table_at(grid, header_row(grid) or 0)
        texts, remarks = read_columns(table, list(range(len(header := table.header))))
        sheet = Sheet(grid.name, headings.as_dict(zip(header, texts, strict=True)), remarks)
    if not has_times(header):
        raise InputError(
            f"{sheet.place}: has no column {quoted(time_column or 'time')}. A sample sheet needs "
            f"the headings sample and time; or set {setting('time_column')} to one of "
            f"{columns(header)}."
        )
    headings.find(sheet.place, header, headings.TIME, None, "")  # Refuses two columns of one name.
    return sheet


def match(sheet: Sheet, source: Source) -> tuple[list[int], Records, Remarks]:
    """The columns of the table that the sheet lists, and its other records of them."""
    header = list(sheet.records)
    times = headings.ranked(header, headings.TIME)[:1]
    order = headings.ranked(header, headings.SAMPLE) + [
        i for i in range(len(header)) if i not in times
    ]
    found = {
        header[i]: _rows(sheet.records[header[i]], source) for i in dict.fromkeys(order or [0])
    }
    heading, rows = max(found.items(), key=lambda item: len(item[1]))
    names = sheet.records[heading]
    if not any(names):
        raise InputError(f"{sheet.place}: names no samples. Add each sample's name and time.")
    if not rows:
        raise InputError(
            f"{sheet.place}: none of its samples ({examples(names, 3)}) is in {source.name}, which "
            f"has {examples(source.samples, 3)}. Use the same names in both."
        )
    records: Records = {}
    for other in (
        h for h in header if h != heading or len(header) == 1 or header.index(h) in times
    ):
        texts = sheet.records[other]
        # A sample may have a row for each lane, if they agree on what it is.
        cells = [
            [*{plain_time(texts[r]) or texts[r]: texts[r] for r in some}.values()]
            for some in rows.values()
        ]
        for some, cell in zip(rows.values(), cells, strict=True):
            if len(cell) > 1 and headings.is_a(other, headings.TIME, headings.CONDITION):
                raise InputError(
                    f"{sheet.place}: the sample {quoted(names[some[0]])} is listed {len(some)} "
                    f"times, with {examples(cell)} as {quoted(other)}. Keep the right row."
                )
        records[other] = [" ".join(cell) for cell in cells]
    remarks = Remarks()
    used = {row for some in rows.values() for row in some}
    if absent := {name: None for row, name in enumerate(names) if name and row not in used}:
        remarks.warnings.append(
            f"{sheet.place} lists {count(len(absent), 'sample')} not in the table: "
            f"{examples(absent)}. Check the spelling."
        )
    return list(rows), records, remarks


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
