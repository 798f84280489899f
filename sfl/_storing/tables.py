"""The tables that sfl writes: tab-separated, unless a file's name asks for another format."""

import csv
import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd
from pandas.io.common import get_handle

from sfl._errors import InputError
from sfl._files.atomic import atomic_path

# A spreadsheet runs text that starts like this. A lone sign or a plain number is harmless.
_FORMULA = re.compile(r"^(?![+-]?[\d.]*\Z)(?=\s*[=+\-@]|[\t\r])")
_BLOCK = 10_000
_SHEET_ROWS = 2**20 - 1


def _as_text(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def spreadsheet_safe(table: pd.DataFrame) -> pd.DataFrame:
    """`table` with an apostrophe before each text that a spreadsheet would take for a formula."""
    safe = table.rename(columns=_as_text)
    for place, kind in enumerate(safe.dtypes):
        if not pd.api.types.is_numeric_dtype(kind):
            column = safe.iloc[:, place].astype(object)
            if any(cell != _as_text(cell) for cell in column.dropna().unique()):
                safe.isetitem(place, column.map(_as_text))
    return safe


def write_table(table: pd.DataFrame, path: str | Path) -> None:
    """A name may end in .csv or .xlsx, and that of a text file in .gz or the like."""
    suffixes = [suffix.lower() for suffix in Path(path).suffixes]
    if suffixes[-1:] in ([".xls"], [".ods"]):
        raise InputError(f"{path}: sfl cannot write this format. Use .xlsx, .csv or .tsv.")
    if suffixes[-1:] == [".xlsx"]:
        return _write_workbook(table, path)
    delimiter = "," if ".csv" in suffixes[-2:] and suffixes[-1] != ".tsv" else "\t"
    safe = spreadsheet_safe(table)
    with atomic_path(path) as scratch, get_handle(scratch, "w", compression="infer") as file:
        writer = csv.writer(file.handle, delimiter=delimiter, lineterminator="\n")
        writer.writerow(safe.columns)
        writer.writerows(_rows(safe))


def _rows(table: pd.DataFrame) -> Iterator[tuple[Any, ...]]:
    """Several times quicker than `to_csv` with a float format."""

    def cells(column: pd.Series) -> list[Any]:
        if column.dtype.kind == "f":
            # Adding zero turns -0 into 0, and only NaN differs from itself.
            return [f"{x:.10g}" if x == x else "" for x in (column + 0.0).tolist()]
        return column.astype(object).where(column.notna(), "").tolist()

    for start in range(0, len(table), _BLOCK):
        block = table.iloc[start : start + _BLOCK]
        yield from zip(*(cells(column) for _, column in block.items()), strict=True)


def _write_workbook(table: pd.DataFrame, path: str | Path) -> None:
    from openpyxl import Workbook  # Slow to import, and rarely needed.
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, Cell, WriteOnlyCell

    if len(table) > _SHEET_ROWS:
        raise InputError(f"{path}: a worksheet cannot hold {len(table):,} rows. Use .csv or .tsv.")
    book = Workbook(write_only=True)
    sheet = book.create_sheet()

    def cell(value: Any) -> Cell | float | None:
        if not isinstance(value, str):
            return None if pd.isna(value) else value
        text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", value))
        text.data_type = "s"  # Or "=A1" would be a formula, and "#N/A" an error.
        return text

    with atomic_path(path) as scratch:
        sheet.append([cell(name) for name in table.columns])
        for row in table.itertuples(index=False):
            sheet.append([cell(value) for value in row])
        book.save(content := io.BytesIO())
        scratch.write_bytes(content.getbuffer())


def read_table(path: str | Path) -> pd.DataFrame:
    """A table of scores, splits or summaries, in which only an empty number is missing."""
    text = dict.fromkeys(["gene", "criterion", "baseline"], str)
    table = pd.read_csv(path, sep="\t", dtype=text, keep_default_na=False, na_values=[""])
    return table.fillna(dict.fromkeys(text, ""))
