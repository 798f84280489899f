"""Find a table's header among title rows, comments and rows that describe its samples."""

from dataclasses import dataclass, field
from itertools import zip_longest

from sfl._errors import InputError
from sfl._reading.remarks import Remarks
from sfl._reading.table import headings
from sfl._reading.table.grid import Grid, Row
from sfl._reading.table.numbers import is_missing, is_number
from sfl._wording import count, quoted

# Of the words for time, those that name no gene.
_RECORDS = (
    headings.TIME[:2],
    ("minutes|hours|days|zt",),
    headings.REPLICATE[:1],
    headings.SAMPLE[:2],
)
_HANDLING = ("(\\w+_)?(batch|lane|plate)(_\\w+)?|rin(_\\w+)?|sex|(library|lib)_size|depth",)
_CLUSTERING_ROWS = ("EWEIGHT", "EORDER")


@dataclass
class Table:
    """A grid with a known header."""

    grid: Grid
    line: int  # of the header
    header: list[str]
    start: int  # the first line of data
    body: list[list[str]]  # the first rows of data, as wide as the header
    room: int = 0  # the header's cells, with the empty ones at its end
    numeric: set[int] = field(default_factory=set)
    records: dict[str, list[str]] = field(default_factory=dict)  # Rows that describe the samples.
    categories: dict[int, list[str]] = field(default_factory=dict)  # Of a DataFrame's columns.
    remarks: Remarks = field(default_factory=Remarks)  # The grid's, and those on the layout.

    def column(self, index: int) -> list[str]:
        return [cells[index] for cells in self.body]

    def take_row(self) -> list[str]:
        """Move the first row of the body into the header."""
        self.remarks.notes.append(f"{self.grid.place(self.start)} belongs to the header.")
        later = (line for line, _ in self.grid.head if line > self.start)
        self.start = next(later, self.start + 1)
        return self.body.pop(0)


def numeric_columns(rows: list[Row]) -> set[int]:
    """The columns whose cells, in the later rows, are mostly numbers."""
    most = 60 if not rows or len(rows[-1][1]) < 1000 else 5
    columns = zip_longest(*(cells for _, cells in rows[len(rows) // 3 :][-most:]), fillvalue="")
    numeric = set()
    for index, cells in enumerate(columns):
        present = [is_number(cell) for cell in cells if not is_missing(cell)]
        if present and 2 * sum(present) >= len(present):
            numeric.add(index)
    return numeric


def find_table(grid: Grid) -> Table:
    """The table of values: its header is the first row that covers most columns of numbers."""
    rows = grid.head
    numeric = numeric_columns(rows)
    if len(rows) < 2 or not numeric:
        raise InputError(
            f"{grid.name}: has no rows of numbers under a header. Expected is a column of gene "
            "names and a column per sample, with tabs, commas or semicolons between them."
        )

    def covers(cells: list[str]) -> bool:
        # Counted, not matched by position: R's header is shifted by one.
        filled = sum(map(bool, cells))
        if filled > 2 and headings.is_a(cells[0], headings.GENE):
            return True
        reaches = len(numeric) > 4 or extent(cells) >= max(numeric)
        return reaches and filled >= max(2, 0.7 * len(numeric | {0}))

    at = next((i for i, (_, cells) in enumerate(rows) if covers(cells)), 0)
    # A commented line is the header only if no other header follows it.
    while at + 2 < len(rows) and rows[at][1][0].startswith(("#", "!")):
        following = rows[at + 1][1]
        if not (following[0].startswith(("#", "!")) or _heads(following, numeric)):
            break
        at += 1
    table = table_at(grid, at)
    _fill_merged(table)
    if at and (not table.header[0] or _heads(table.header, table.numeric)):
        _add_groups_above(table, rows[at - 1][1])
    elif at and len(set(rows[at - 1][1][1:]) - {""}) > 1 and extent(rows[at - 1][1]) > 2:
        table.remarks.warnings.append(
            f"{grid.place(rows[at - 1][0])} was skipped as a title. If it is part of the header, "
            "write gene in the first cell of the header's last row."
        )
    _add_rows_below(table)
    if not table.body:
        raise InputError(f"{grid.name}: has a header but no rows. Check that it was saved whole.")
    return table


def table_at(grid: Grid, at: int) -> Table:
    """The table whose header is row `at` of the grid's head."""
    (line, header), rest = grid.head[at], [cells for _, cells in grid.head[at + 1 :]]
    remarks = grid.remarks + Remarks()
    if at:
        remarks.notes.append(f"Skipped {count(at, 'row')} above {grid.place(line)}.")
    if grid.delimiter and _is_one_short(header, rest):
        header = ["", *header]
        remarks.notes.append("The header is one cell short, as R writes it.")
    # Columns without a heading count if the header has room for them. A sheet always has.
    used = (extent(cells) for cells in rest if len(cells) == len(header) or not grid.delimiter)
    room, width = len(header), max(extent(header), *used, 1)
    header = header + [""] * width
    body = [(cells + [""] * width)[:width] for cells in rest]
    start = grid.head[at + 1][0] if rest else line + 1
    numeric = {index for index in numeric_columns(grid.head) if index < width}
    return Table(grid, line, header[:width], start, body, room, numeric, remarks=remarks)


def _is_one_short(header: list[str], rows: list[list[str]]) -> bool:
    """Whether the first column, of R's row names, has no cell in the header."""
    longer = [cells for cells in rows if len(cells) == len(header) + 1]
    if 2 * len(longer) <= len(rows) or all(extent(cells) <= extent(header) for cells in longer):
        return False
    # A gene heading over the row names means that a heading is missing elsewhere.
    if headings.is_a(header[0], headings.GENE):
        return not all(is_number(cells[1]) or is_missing(cells[1]) for cells in longer)
    return bool(header[0])


def extent(cells: list[str]) -> int:
    """The number of cells up to the last one that is filled."""
    return next((len(cells) - i for i, cell in enumerate(reversed(cells)) if cell.strip()), 0)


def _heads(cells: list[str], numeric: set[int]) -> bool:
    return headings.is_a(cells[0], headings.GENE) or _is_words(cells, numeric)


def _is_words(cells: list[str], numeric: set[int]) -> bool:
    present = [cells[i] for i in numeric if i < len(cells) and not is_missing(cells[i])]
    return 2 * len(present) > len(numeric) and not any(map(is_number, present))


def _fill_merged(table: Table) -> None:
    """A heading merged over its replicates is saved in its first cell only."""
    header = table.header
    blank = [i for i in sorted(table.numeric) if i > 1 and not header[i] and i - 1 in table.numeric]
    if len(blank) > 1:
        for i in blank:
            header[i] = header[i - 1]
        table.remarks.warnings.append(
            f"{table.grid.place(table.line)}: {count(len(blank), 'column')} without a heading "
            "took that of the column before, as merged cells do. If that is wrong, add headings."
        )


def _add_groups_above(table: Table, cells: list[str]) -> None:
    """Merged cells over the header, such as WT and KO, name the course of the columns below."""
    cells = (cells + [""] * len(table.header))[: len(table.header)]
    groups = [cell if i in table.numeric and i else "" for i, cell in enumerate(cells)]
    if len(set(groups) - {""}) > 1 and not cells[0].startswith("#"):
        for i in range(1, len(groups)):
            groups[i] = groups[i] or groups[i - 1]
        _join(table, groups, table.header)


def _add_rows_below(table: Table) -> None:
    """Take up further header rows: times, units, replicates, or the weights of a PCL file."""
    text = [i for i in range(len(table.header)) if i not in table.numeric]
    measured = table.numeric - {0}
    for position, cells in enumerate(table.body[:50]):
        title = next((cells[i] for i in (0, *text) if cells[i]), "")
        if title.upper() in _CLUSTERING_ROWS or (
            title == "AID" and any(cell.startswith("ARRY") for cell in cells)
        ):
            pass
        elif len(measured) > 2 and _is_record(title, cells, measured):
            table.records[title] = cells
        elif headings.is_a(table.header[0], *_RECORDS) and headings.is_a(title, headings.GENE[:2]):
            if any(cells[i] for i in measured):
                table.records[table.header[0]], table.header = table.header, cells
            else:  # pandas puts the name of the rows on a line of its own
                table.header[0] = title
        elif _is_words(cells, measured) and (not cells[0] or headings.is_a(title, headings.UNIT)):
            units = [cell.strip("()[]") if i in measured else "" for i, cell in enumerate(cells)]
            _join(table, table.header, units)
        elif position == 0 and _is_lower_header(table, title, measured):
            above = table.header
            table.header = [cell or old for cell, old in zip(cells, above, strict=True)]
            if len({above[i] for i in measured}) > 1:
                _join(table, above, cells)
        elif len(measured) > 2 and (
            _is_words(cells, measured) or headings.is_a(title, headings.CONDITION, _HANDLING)
        ):
            table.records[title] = cells
            table.remarks.warnings.append(
                f"{table.grid.place(table.start)} ({quoted(title)}) was read as describing the "
                "samples. If it is a gene, move it further down."
            )
        else:
            break
        table.take_row()


def _is_record(title: str, cells: list[str], measured: set[int]) -> bool:
    if headings.is_a(title, headings.CONDITION, headings.SAMPLE[:2]):
        return _is_words(cells, measured)
    if headings.is_a(title, headings.REPLICATE[:1]):  # Rep names a gene too
        return all(len(cell) < 3 or not is_number(cell) for cell in cells)
    return headings.is_a(title, *_RECORDS)


def _is_lower_header(table: Table, title: str, measured: set[int]) -> bool:
    """Whether the first row of the body holds the headings, and the header only their groups."""
    if title:
        return headings.is_a(title, headings.GENE[:2]) and (
            _is_words(table.body[0], measured) or not headings.is_a(table.header[0], headings.GENE)
        )
    return not any(character.isdigit() for i in measured for character in table.header[i])


def _join(table: Table, upper: list[str], lower: list[str]) -> None:
    table.header = [
        f"{upper[i]} {lower[i]}".strip() if i in table.numeric and i else heading
        for i, heading in enumerate(table.header)
    ]
