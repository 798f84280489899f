"""The tables that sfl writes: tab-separated, unless a file's name asks for another format."""

import io
import re
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd
from pandas.io.common import get_handle

from sfl._errors import InputError
from sfl._files.atomic import atomic_path

# A spreadsheet runs text that starts like this. A lone sign or a plain number is harmless.
_FORMULA = re.compile(r"^(?![+-]?[\d.]*\Z)(?=\s*[=+\-@]|[\t\r])")
_DIGITS = 10
_BLOCK = 10_000
_SHEET_ROWS = 2**20 - 1


def _as_text(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def spreadsheet_safe(table: pd.DataFrame) -> pd.DataFrame:
    """`table` with an apostrophe before each text that a spreadsheet would take for a formula."""
    safe = table.rename(columns=_as_text)
    for place, kind in enumerate(safe.dtypes):
        if not pd.api.types.is_numeric_dtype(kind):
            safe.isetitem(place, safe.iloc[:, place].astype(object).map(_as_text))
    return safe


def write_table(table: pd.DataFrame, path: str | Path, digits: int = _DIGITS) -> None:
    """A name may end in .csv or .xlsx, and that of a text file in .gz or the like."""
    suffixes = [suffix.lower() for suffix in Path(path).suffixes]
    if suffixes[-1:] in ([".xls"], [".ods"], [".h5ad"], [".parquet"]):
        raise InputError(f"{path}: sfl cannot write this format. Use .xlsx, .csv or .tsv.")
    if suffixes[-1:] == [".xlsx"]:
        return _write_workbook(table, path)
    delimiter = "," if ".csv" in suffixes[-2:] and suffixes[-1] != ".tsv" else "\t"
    with atomic_path(path) as scratch, get_handle(scratch, "w", compression="infer") as file:
        print_table(table, file.handle, delimiter, digits)


def print_table(
    table: pd.DataFrame, file: IO[str], delimiter: str = "\t", digits: int = _DIGITS
) -> None:
    file.write(delimiter.join(_texts(table.columns, delimiter)) + "\n")
    for start in range(0, len(table), _BLOCK):
        file.write(_lines(table.iloc[start : start + _BLOCK], delimiter, f"%.{digits}g"))


def _lines(table: pd.DataFrame, delimiter: str, number: str) -> str:
    """One format for a whole row is several times quicker than `to_csv`."""
    formats, columns = [], []
    for _, column in table.items():
        is_float = column.dtype.kind == "f"
        if is_float and not column.hasnans:
            formats.append(number)
            columns.append((column + 0.0).tolist())  # Adding zero turns -0 into 0.
            continue
        places, values = pd.factorize(column)
        texts = [number % (x + 0.0) for x in values] if is_float else _texts(values, delimiter)
        formats.append("%s")
        columns.append(np.array([*texts, ""], dtype=object)[places].tolist())  # Missing is -1.
    line = delimiter.join(formats) + "\n"
    return "".join([line % row for row in zip(*columns, strict=True)])


def _texts(values: pd.Index, delimiter: str) -> list[str]:
    needs_quotes = re.compile(f'["\r\n{delimiter}]').search
    texts = (str(_as_text(value)) for value in values.tolist())
    return ['"' + text.replace('"', '""') + '"' if needs_quotes(text) else text for text in texts]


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
