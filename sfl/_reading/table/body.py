"""Read the rows under a header, block by block, into text columns and an array of numbers."""

import csv
import io
from collections.abc import Iterator

import numpy as np
import pandas as pd

from sfl._errors import InputError
from sfl._reading.remarks import Remarks
from sfl._reading.table.excel import NumberCell
from sfl._reading.table.grid import Block, Chunk, PlainBlock, Row
from sfl._reading.table.header import Table, extent
from sfl._reading.table.headings import tidy
from sfl._reading.table.numbers import MISSING, find_decimal, to_number
from sfl._wording import count, examples, quoted, setting

_SPELLINGS = sorted(
    {form for word in MISSING for form in (word, word.upper(), word.title())} | {"NaN"}
)


class Body:
    """Iterates over chunks of the `texts` and `numbers` columns, in the order given."""

    def __init__(
        self, table: Table, texts: list[int], numbers: list[int], decimal: str | None = None
    ) -> None:
        self.table, self.grid = table, table.grid
        self.texts, self.numbers = texts, numbers
        self.decimal = decimal
        self.skipped: list[str] = []
        self.remarks = Remarks()  # Whole once the last chunk has been read.
        self.padded: list[int] = []
        self.lines: list[int] = []  # Each row's, where only texts are read.
        # Editors strip the tabs of empty cells from a line's end. Only a table that has empty
        # cells can have suffered that; in any other, a short row has lost a value somewhere.
        self.may_pad = self.grid.delimiter == "\t" and (
            not numbers or any("" in cells[: extent(cells)][min(numbers) :] for cells in table.body)
        )

    def __iter__(self) -> Iterator[Chunk]:
        if whole := self.grid.typed(self.texts, self.numbers):
            yield whole
            return
        if self.grid.delimiter:
            self._settle_decimal({row[i] for row in self.table.body for i in self.numbers[:500]})
        for block in self.grid.blocks(self.table.start):
            yield self._parse_fast(block) or self._parse_carefully(block)
        name, warn = self.grid.name, self.remarks.warnings.append
        if self.skipped and self.numbers:
            warn(
                f"{name}: skipped {count(len(self.skipped), 'row')} with a remark or a repeated "
                f"header: {examples(self.skipped, 3)}. If one is a gene, give it values."
            )
        if self.padded:
            warn(
                f"{name}: {count(len(self.padded), 'row')} shorter than the header, first on line "
                f"{self.padded[0]}. The cells at the end were taken as missing: check that."
            )
        if self.decimal == ",":
            self.remarks.notes.append("Numbers have decimal commas.")

    def whole_texts(self) -> list[list[str]]:
        """The text columns, tidied."""
        chunks, columns = list(self), range(len(self.texts))
        return [[tidy(cell) for chunk in chunks for cell in chunk.texts[i]] for i in columns]

    def _settle_decimal(self, cells: set[str]) -> None:
        if self.decimal is None:
            self.decimal, warnings = find_decimal(
                self.grid.name, sorted(cells), self.grid.delimiter
            )
            self.remarks.warnings += warnings

    def _parse_fast(self, block: Block) -> Chunk | None:
        """Use pandas where it cannot go wrong: rows of one width, with nothing but numbers."""
        # pandas pays by the column, so it loses on very wide tables.
        if not isinstance(block, PlainBlock) or not 0 < len(self.numbers) < 2000:
            return None
        mark, width = block.delimiter, len(self.table.header)
        widths = {line.count(mark) + 1 for line in block.lines}
        if len(widths) > 1 or (spare := widths.pop() - width) < 0 or mark == self.decimal:
            return None
        if spare and not all(line.rstrip("\n").endswith(mark * spare) for line in block.lines):
            return None
        try:
            frame = pd.read_csv(
                io.BytesIO("".join(block.lines).encode()),
                sep=mark,
                header=None,
                usecols=[*self.texts, *self.numbers],
                dtype=dict.fromkeys(self.texts, object),
                keep_default_na=False,
                na_values=dict.fromkeys(self.numbers, _SPELLINGS),
                decimal=self.decimal or ".",
                quoting=csv.QUOTE_NONE,
                low_memory=False,
            )
        except (ValueError, OverflowError):
            return None
        values = frame[self.numbers]
        if len(frame) != len(block.lines) or any(kind.kind not in "if" for kind in values.dtypes):
            return None
        texts = [frame[i].tolist() for i in self.texts]
        if texts and self.table.header[self.texts[0]] in texts[0]:
            return None
        return Chunk(texts, values.to_numpy(dtype=float))

    def _parse_carefully(self, block: Block) -> Chunk:
        rows = [row for row in block if self._holds_data(row)]
        if not self.numbers:
            self.lines += [line for line, _ in rows]
        cells = [row[i] for _, row in rows for i in self.numbers]
        spellings = {cell for cell in cells if not isinstance(cell, NumberCell)}
        self._settle_decimal(spellings)
        known = {cell: to_number(cell, self.decimal or ".") for cell in spellings}
        values = [float(cell) if isinstance(cell, NumberCell) else known[cell] for cell in cells]
        if None in values:
            row, column = divmod(values.index(None), len(self.numbers))
            raise self._not_a_number(rows[row], self.numbers[column])
        texts = [[str(row[i]) for _, row in rows] for i in self.texts]
        return Chunk(texts, np.array(values, dtype=float).reshape(len(rows), len(self.numbers)))

    def _holds_data(self, row: Row) -> bool:
        """Check a row's width, and pad it to the header's."""
        (line, cells), header = row, self.table.header
        width, filled = len(header), extent(cells)
        comment = cells[0].startswith(("# ", "##")) or (len(cells) == 1 and bool(self.numbers))
        if (comment and self.grid.delimiter) or [cell.strip() for cell in cells[:filled]] == header:
            self.skipped.append(cells[0])
            return False
        short = len(cells) < width and bool(self.grid.delimiter) and bool(self.numbers)
        shifted = filled > width and bool(self.grid.delimiter) and len(cells) != self.table.room
        if shifted or (short and not self.may_pad):
            raise InputError(
                f"{self.grid.place(line)}: has {count(max(filled, min(len(cells), width)), 'cell')}"
                f", but the header has {width}. Give every column a heading, write NA for a missing"
                " value, quote names that hold the separator, and check that the file is whole."
            )
        if short:
            self.padded.append(line)
        cells += [""] * (width - len(cells))
        return True

    def _not_a_number(self, row: Row, column: int) -> InputError:
        line, cells = row
        remedy = "Correct it, or write NA for a missing value."
        if any(to_number(cells[column], mark) is not None for mark in ".,"):
            remedy = (
                f"The decimal mark was taken to be {self.decimal or '.'!r}. "
                f"Use one mark throughout, or set {setting('decimal')}."
            )
        return InputError(
            f"{self.grid.place(line)}, column {quoted(self.table.header[column])}: "
            f"{quoted(cells[column])} is not a number. {remedy}"
        )


def read_columns(table: Table, columns: list[int]) -> tuple[list[list[str]], Remarks]:
    """Whole text columns of a small table, tidied, and all that there is to say of reading it."""
    body = Body(table, columns, [])
    return body.whole_texts(), table.remarks + body.remarks
