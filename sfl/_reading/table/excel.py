"""The worksheets of a workbook. openpyxl streams xlsx, and calamine reads xls and ods."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO, Any, cast

from sfl._errors import InputError
from sfl._files.text import check_size
from sfl._reading.remarks import Remarks
from sfl._reading.table.grid import Grid, Row

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
MAX_WORKBOOK_BYTES = 2**30
_MAX_SHEET_ROWS = 2**20
# A formula that no spreadsheet has computed would pass for an empty cell.
_UNCOMPUTED = re.compile(
    rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_ODS_TAG = re.compile(rb"<table:(?:covered-)?table(-row|-cell)?(?=[\s/>])([^>]*)>")


class SheetGrid(Grid):
    row_word = "row"
    max_rows = _MAX_SHEET_ROWS

    def __init__(
        self,
        path: Path,
        title: str,
        hidden: bool,
        values: Callable[[], Iterable[Iterable[object]]],
        xml: Callable[[], IO[bytes]] = io.BytesIO,
    ) -> None:
        self.path, self.title, self.hidden, self.values, self.xml = path, title, hidden, values, xml
        self.name = f"{path}, sheet {title!r}"
        self.remarks = Remarks([f"{path.name}: workbook, sheet {title!r}."])

    def rows(self, start: int) -> Iterator[Row]:
        with _as_input_error(self.path):
            rows_left = islice(enumerate(self.values(), 1), start - 1, _MAX_SHEET_ROWS)
        while True:
            with _as_input_error(self.path):
                batch = list(islice(rows_left, 100))
            if not batch:
                return
            for number, values in batch:
                if "".join(cells := [_text(value) for value in values]).strip():
                    yield number, cells

    def refuse_uncomputed(self) -> None:
        with _as_input_error(self.path), self.xml() as xml:
            while chunk := xml.read(2**22):
                if b"<f" in chunk and (found := _UNCOMPUTED.search(chunk)):
                    raise InputError(
                        f"{self.name}, cell {found[1].decode()}: a formula has no stored result. "
                        "Open the workbook in a spreadsheet program and save it again."
                    )


class NumberCell(str):
    """A cell stored as a number: its point is a decimal point, whatever the text cells use."""


def open_sheets(path: Path) -> list[SheetGrid]:
    with _as_input_error(path):
        check_size(path, path.stat().st_size, MAX_WORKBOOK_BYTES)
        if (content := path.read_bytes()).startswith(OLE):
            return _other_sheets(path, content)
        archive = zipfile.ZipFile(io.BytesIO(content))
        check_size(path, sum(part.file_size for part in archive.filelist), MAX_WORKBOOK_BYTES)
        if "[Content_Types].xml" in archive.namelist():
            return _xlsx_sheets(path, content, archive)
        if "content.xml" in archive.namelist():
            check_size(path, _ods_bytes(archive.read("content.xml")), MAX_WORKBOOK_BYTES)
            return _other_sheets(path, content)
    raise InputError(f"{path}: is a zip archive, not a workbook. Unpack it, and name the table.")


def _xlsx_sheets(path: Path, content: bytes, archive: zipfile.ZipFile) -> list[SheetGrid]:
    import openpyxl

    book = openpyxl.load_workbook(
        io.BytesIO(content), read_only=True, data_only=True, keep_links=False
    )
    grids = []
    for sheet in cast(list[Any], book.worksheets):
        sheet.reset_dimensions()  # Some programs record a wrong size, which would cut it short.
        values, xml = (
            partial(sheet.iter_rows, values_only=True),
            partial(archive.open, sheet._worksheet_path),
        )
        grids.append(SheetGrid(path, str(sheet.title), sheet.sheet_state != "visible", values, xml))
    return grids


def _other_sheets(path: Path, content: bytes) -> list[SheetGrid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))

    def values(title: str) -> Iterable[Iterable[object]]:
        sheet = book.get_sheet_by_name(title)
        return sheet.iter_rows() if sheet.height else []

    return [
        SheetGrid(
            path, sheet.name, sheet.visible != SheetVisibleEnum.Visible, partial(values, sheet.name)
        )
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    ]


def _ods_bytes(xml: bytes) -> int:
    """The memory that calamine takes for all sheets. A few bytes can repeat a cell at will."""
    n_cells = row = column = height = width = 0
    for tag in _ODS_TAG.finditer(xml):
        repeats = int(found[1]) if (found := re.search(rb"-repeated=.(\d+)", tag[2])) else 1
        if not tag[1]:
            n_cells, row, height, width = n_cells + height * width, 0, 0, 0
        elif tag[1] == b"-row":
            row, column = row + repeats, 0
        else:
            column += repeats
            if b"value-type" in tag[2]:
                height, width = row, max(width, column)
    return 32 * (n_cells + height * width)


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
    # openpyxl warns about styles. Both libraries let any error through, and calamine's panics.
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        raise InputError(
            f"{path}: the workbook is damaged, has a password, or is no xlsx, xls or ods file "
            f"({error}). Save it again as xlsx or CSV."
        ) from error
