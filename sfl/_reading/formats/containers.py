"""Open a file as a grid, be it text or one sheet of a workbook."""

import re
from collections.abc import Callable
from pathlib import Path

from sfl._errors import InputError
from sfl._files.text import first_bytes
from sfl._reading.formats.delimited import open_delimited
from sfl._reading.formats.excel import open_sheets
from sfl._reading.formats.grid import Grid
from sfl._reading.headings import named
from sfl._reading.request import Request
from sfl._wording import examples, quoted, setting

_NOT_TABLES = {
    rb"\xd0\xcf\x11\xe0": "an old (xls) or password-protected Excel file",
    rb"(?i)\W*<(!doctype|html|\?xml)": "a web page or an XML file",
    rb"%PDF": "a PDF file",
    rb"RD[XA]\d\n|X\n\0\0": "an R data file",
    rb"%%MatrixMarket": "a Matrix Market file",
    rb"\x89HDF": "an HDF5 file",
}


def open_grid(
    path: Path, request: Request, fits: Callable[[Grid], bool], role: str | None = None
) -> Grid:
    """`fits` tells which sheets could be meant; a `role` word in a sheet's title breaks ties."""
    start = first_bytes(path)
    for magic, kind in _NOT_TABLES.items():
        if re.match(magic, start):
            raise InputError(f"{path}: is {kind}. Save the table as CSV, TSV or xlsx.")
    if start.startswith(b"PK\x03\x04"):
        grid = _choose_sheet(path, request, fits, role)
    else:
        grid = open_delimited(path, request)
    if not grid.head:
        raise InputError(f"{grid.name}: is empty. Check that the table was saved.")
    return grid


def _choose_sheet(
    path: Path, request: Request, fits: Callable[[Grid], bool], role: str | None
) -> Grid:
    sheets = open_sheets(path)
    titles = [sheet.title for sheet in sheets]
    if request.sheet is not None and role is None:
        if not (found := named(titles, request.sheet)):
            raise InputError(
                f"{path}: has no sheet {quoted(request.sheet)}. "
                f"Set {setting('sheet')} to one of {examples(titles, 20)}."
            )
        sheets = [sheets[found[0]]]
    elif len(sheets) > 1:
        sheets = [sheet for sheet in sheets if not sheet.hidden and sheet.head] or sheets[:1]
        sheets = [sheet for sheet in sheets if role and role in sheet.title.lower()] or sheets
        sheets = [sheet for sheet in sheets if fits(sheet)] or sheets
    if len(sheets) != 1:
        remedy = f"Put {role!r} in the right one's name" if role else f"Set {setting('sheet')}"
        raise InputError(
            f"{path}: it is not clear which of the sheets {examples(titles, 20)} to read. {remedy}."
        )
    request.notes.append(f"{path.name}: xlsx workbook, sheet {sheets[0].title!r}.")
    return sheets[0]
