"""The worksheets of an xlsx workbook."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from sfl._errors import InputError
from sfl._files.text import check_size
from sfl._reading.formats.grid import Grid, Row

MAX_WORKBOOK_BYTES = 2**30
_MAX_SHEET_ROWS = 2**20
# A formula that no spreadsheet has computed would pass for an empty cell.
_UNCOMPUTED = re.compile(
    rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)


class SheetGrid(Grid):
    row_word = "row"
    max_rows = _MAX_SHEET_ROWS

    def __init__(self, path: Path, sheet: Any) -> None:
        self.path, self.sheet, self.title = path, sheet, str(sheet.title)
        self.name = f"{path}, sheet {self.title!r}"
        self.hidden = sheet.sheet_state != "visible"
        # Some programs record a wrong size, which would cut the table short.
        sheet.reset_dimensions()

    def rows(self, start: int) -> Iterator[Row]:
        rows = enumerate(self.sheet.iter_rows(values_only=True), 1)
        rows_left = islice(rows, start - 1, _MAX_SHEET_ROWS)
        while True:
            with _as_input_error(self.path):
                batch = list(islice(rows_left, 100))
            if not batch:
                return
            for number, values in batch:
                if "".join(cells := [_text(value) for value in values]).strip():
                    yield number, cells


class NumberCell(str):
    """A cell stored as a number: its point is a decimal point, whatever the text cells use."""


def open_sheets(path: Path) -> list[SheetGrid]:
    import openpyxl

    with _as_input_error(path):
        check_size(path, path.stat().st_size, MAX_WORKBOOK_BYTES)
        content = io.BytesIO(path.read_bytes())
        with zipfile.ZipFile(content) as archive:
            check_size(path, sum(part.file_size for part in archive.filelist), MAX_WORKBOOK_BYTES)
            if "[Content_Types].xml" not in archive.namelist():
                raise InputError(
                    f"{path}: is a zip archive, not an xlsx workbook. Unpack it, or save the "
                    "table as xlsx or CSV."
                )
            for part in archive.namelist():
                if part.startswith("xl/worksheets/"):
                    _refuse_uncomputed(path, archive, part)
        book = openpyxl.load_workbook(content, read_only=True, data_only=True, keep_links=False)
        return [SheetGrid(path, sheet) for sheet in book.worksheets]


def _refuse_uncomputed(path: Path, archive: zipfile.ZipFile, part: str) -> None:
    with archive.open(part) as xml:
        while chunk := xml.read(2**22):
            if b"<f" in chunk and (found := _UNCOMPUTED.search(chunk)):
                raise InputError(
                    f"{path}, cell {found[1].decode()}: a formula has no stored result. "
                    "Open the workbook in a spreadsheet program and save it again."
                )


def _text(value: object) -> str:
    if isinstance(value, float):
        return NumberCell(int(value) if value.is_integer() and abs(value) < 1e15 else value)
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return "" if value is None else str(value)


@contextmanager
def _as_input_error(path: Path) -> Iterator[None]:
    # openpyxl warns about styles, and lets any error of its zip and XML parsers through.
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"{path}: the workbook is damaged or is not xlsx ({error}). "
            "Save it again as xlsx or CSV."
        ) from error
