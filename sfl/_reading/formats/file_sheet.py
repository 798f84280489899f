"""Open a folder, or a sample sheet with a column of files, as one table and its sheet."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

import pandas as pd

from sfl._errors import InputError
from sfl._reading import sample_files
from sfl._reading.formats.joined_files import read_files, read_folder
from sfl._reading.options import FormatOptions
from sfl._reading.samples.sample import grouped
from sfl._reading.samples.sheet import Sheet, has_times, open_sheet
from sfl._reading.table import headings
from sfl._reading.table.numbers import is_number
from sfl._reading.table.source import MAX_SAMPLES, Source
from sfl._wording import examples, quoted

_MOST_COLUMNS = 50
_NAMES = (*headings.SAMPLE, "names")  # The last is tximeta's.
Given = Sheet | list[str] | None  # A sample sheet, or a time for each sample.


def open_sample_files(
    table: object, given: Given, options: FormatOptions, other_inputs: Collection[Path]
) -> tuple[Source, Given] | None:
    """The source and its times. None if `table` is a table of values."""
    if isinstance(table, Path) and table.is_dir():
        if isinstance(given, Sheet):
            # An SDRF has a row for each file of reads, so its samples are found by their names.
            listed = sample_files.file_column(given.records, given.path, table)
            if listed and listed[0] not in given.ids:
                return _read_listed(table, given, *listed, options)
            other_inputs = [*other_inputs, *filter(None, [given.path])]
        return read_folder(table, options, other_inputs), given

    if (sheet := _as_sheet(table, options)) is None:
        return None
    listed = sample_files.file_column(sheet.records, sheet.path, None)
    if not listed:
        _refuse_lost_files(sheet)
        return None
    if 2 * len(set(listed[1])) < len(listed[1]):  # A long table that names each value's origin.
        return None
    source, sheet = _read_listed(sheet.path or Path(), sheet, *listed, options)
    if given is None and has_times([*sheet.records], options.time_column):
        return source, sheet
    firsts = [rows[0] for rows in grouped(range(len(listed[1])), listed[1].__getitem__).values()]
    records, aside = (
        {heading: [cells[row] for row in firsts] for heading, cells in some.items()}
        for some in (sheet.records, sheet.aside.records)
    )
    del records["sample"]
    return replace(source, records=records, aside=replace(sheet.aside, records=aside)), given


def _as_sheet(table: object, options: FormatOptions) -> Sheet | None:
    """The table, if it looks like a sheet that lists files."""
    if isinstance(table, pd.DataFrame):
        has_files = headings.ranked([*map(str, table.columns)], headings.FILE)
        is_like = bool(has_files) and table.shape[1] < _MOST_COLUMNS and len(table) <= MAX_SAMPLES
    elif isinstance(table, Path):
        is_like = sample_files.may_list_files(table)
    else:
        return None
    try:
        return open_sheet(table, options) if is_like else None
    except InputError:  # The reader of tables says better what is wrong.
        return None


def _read_listed(
    table: Path, sheet: Sheet, heading: str, files: list[Path], options: FormatOptions
) -> tuple[Source, Sheet]:
    """The source, and the sheet with its samples' names in place of the files."""
    records = dict(sheet.records)
    if "" in (cells := records.pop(heading)):
        raise InputError(
            f"{sheet.row_place(cells.index(''))}: names no file under {quoted(heading)}. "
            "Fill it in, or remove the row."
        )
    header = list(records)
    headed = [header[i] for i in headings.ranked(header, _NAMES)]
    usable = [h for h in headed if all(records[h]) and not headings.is_a(h, headings.FILE)]
    names = records.pop(usable[0]) if usable else sample_files.sample_names(files)
    records.pop("sample", None)
    sheet = replace(sheet, records={"sample": names} | records)

    rows_of = grouped(range(len(files)), lambda row: files[row].resolve())
    for rows in rows_of.values():
        if len(rows) > 1 and not _is_shared(sheet, rows):
            raise InputError(
                f"{sheet.row_place(rows[1])}: lists {quoted(cells[rows[1]])} a second time. Give "
                "each sample its own file. If one sample starts several courses, give its rows "
                "the same name, and each its own course or condition."
            )
    firsts = [rows[0] for rows in rows_of.values()]
    return read_files(table, [names[i] for i in firsts], [files[i] for i in firsts], options), sheet


def _is_shared(sheet: Sheet, rows: list[int]) -> bool:
    names = {sheet.records["sample"][row] for row in rows}
    return len(names) == 1 and len({sheet.conditions(row) for row in rows}) == len(rows)


def _refuse_lost_files(sheet: Sheet) -> None:
    """A sheet whose files are all missing must not be taken for a table of values."""
    described = headings.TIME, headings.REPLICATE, headings.SAMPLE
    numeric = [h for h, cells in sheet.records.items() if any(map(is_number, cells))]
    if any(not headings.is_a(heading, *described) for heading in numeric):
        return
    for heading, cells in sheet.records.items():
        if headings.is_a(heading, headings.FILE):
            raise InputError(
                f"{sheet.place}: is a sample sheet, but no counts were found in its files "
                f"({examples(cells, 3)}). Write their paths from the sheet's folder, or give "
                "their folder in place of the table, and this sheet as the samples."
            )
