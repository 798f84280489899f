"""Rows of text cells, whatever kind of file they came from."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from sfl._errors import InputError
from sfl._reading.remarks import Remarks
from sfl._reading.table.headings import tidy
from sfl._reading.table.source import MAX_COLUMNS

Row = tuple[int, list[str]]  # its line in the file, and its cells
BLOCK_CELLS = 400_000
_HEAD_ROWS, _HEAD_CELLS = 300, 20_000


@dataclass
class PlainBlock:
    """Consecutive lines without quotes, which a fast parser can split."""

    first_line: int
    lines: list[str]
    delimiter: str

    def __iter__(self) -> Iterator[Row]:
        for number, line in enumerate(self.lines, self.first_line):
            if line.replace(self.delimiter, "").strip():
                yield number, line.rstrip("\n").split(self.delimiter)


Block = PlainBlock | list[Row]


@dataclass
class Chunk:
    texts: list[list[str]]  # a list per text column
    values: np.ndarray


class Grid(ABC):
    """A text table or a worksheet. Empty rows are never shown."""

    name: str
    max_rows: int
    remarks: Remarks  # On opening it.
    delimiter = ""
    row_word = "line"
    first_line = 1

    @abstractmethod
    def rows(self, start: int) -> Iterator[Row]:
        """The rows from line `start` on."""

    def typed(self, texts: list[int], numbers: list[int]) -> Chunk | None:
        """These columns of the whole body, if the grid holds them as numbers already."""
        return None

    def blocks(self, start: int) -> Iterator[Block]:
        block: list[Row] = []
        for row in self.rows(start):
            block.append(row)
            if len(block) * len(row[1]) > BLOCK_CELLS:
                yield block
                block = []
        yield block

    @cached_property
    def head(self) -> list[Row]:
        """The first rows, tidied: enough to see how the table is laid out."""
        head: list[Row] = []
        n_cells = 0
        for line, cells in islice(self.rows(self.first_line), _HEAD_ROWS):
            if len(cells) > MAX_COLUMNS:
                raise InputError(
                    f"{self.place(line)}: more than the limit of {MAX_COLUMNS:,} columns. "
                    "Keep only those that you need."
                )
            if any(cells := [tidy(cell) for cell in cells]):
                head.append((line, cells))
            if (n_cells := n_cells + len(cells)) > _HEAD_CELLS and len(head) > 20:
                break
        return head

    def place(self, line: int) -> str:
        return f"{self.name}, {self.row_word} {line}"
