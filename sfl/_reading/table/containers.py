"""Open a file as a grid, be it text or one sheet of a workbook."""

from collections.abc import Callable
from pathlib import Path

from sfl._errors import InputError
from sfl._files.text import first_bytes
from sfl._reading.refusals import refuse_unread
from sfl._reading.table.delimited import TextGrid, open_text
from sfl._reading.table.excel import OLE, ZIP, open_sheets
from sfl._reading.table.grid import Grid
from sfl._reading.table.headings import named
from sfl._wording import examples, quoted, setting


def open_grid(
    path: Path,
    fits: Callable[[Grid], bool],
    role: str,
    encoding: str | None,
    sheet: str | None = None,
) -> Grid:
    """`fits` tells which sheets could be meant; a `role` word in a sheet's title breaks ties."""
    refuse_unread(path)
    if first_bytes(path).startswith((ZIP, OLE)):
        grid = _choose_sheet(path, fits, role, sheet)
    else:
        grid = TextGrid(open_text(path, encoding))
    if not grid.head:
        raise InputError(f"{grid.name}: is empty. Check that the table was saved.")
    return grid


def _choose_sheet(path: Path, fits: Callable[[Grid], bool], role: str, wanted: str | None) -> Grid:
    sheets = open_sheets(path)
    titles = [sheet.title for sheet in sheets]
    if wanted is not None:
        if not (found := named(titles, wanted)):
            raise InputError(
                f"{path}: has no sheet {quoted(wanted)}. "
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
    sheets[0].refuse_uncomputed()
    return sheets[0]
