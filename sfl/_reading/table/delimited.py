"""Text files with tabs, commas, semicolons, bars or spaces between their cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice, product
from pathlib import Path

from sfl._errors import InputError
from sfl._files.text import TextFile, examine
from sfl._reading.remarks import Remarks
from sfl._reading.table.grid import Block, Grid, PlainBlock, Row
from sfl._reading.table.source import MAX_ROWS
from sfl._wording import quoted, setting

_DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
_BLOCK_CHARACTERS = 2**20


class TextGrid(Grid):
    """The table on lines `first_line` to `last_line` of a text file."""

    def __init__(
        self, file: TextFile, first_line: int = 1, last_line: int | None = None, delimiter: str = ""
    ) -> None:
        self.file, self.name, self.first_line = file, str(file.path), first_line
        self.last_line = last_line or file.n_lines
        self.max_rows = self.last_line - first_line + 1
        with file.open() as text:
            lines = text.readlines(2**17) + list(islice(text, 3))
        if lines and (declared := re.fullmatch(r'"?sep=([\t;,|])"?[\t;,]*\n', lines[0])):
            delimiter, self.first_line = declared[1], 2
        self.delimiter = delimiter or _find_delimiter(lines[:300])
        name, between = file.path.name, _DELIMITERS[self.delimiter]
        self.remarks = Remarks([f"{name}: {file.encoding} text, with {between} between cells."])
        if file.guessed_word:
            self.remarks.warnings.append(
                f"{name} is not UTF-8, and was read as Western European (cp1252). If "
                f"{quoted(file.guessed_word)} is misspelt, set {setting('encoding')}."
            )

    def rows(self, start: int) -> Iterator[Row]:
        with self.file.open() as text:
            yield from self._split(islice(text, start - 1, self.last_line), start)

    def blocks(self, start: int) -> Iterator[Block]:
        mark = re.escape(self.delimiter)
        needless_quotes = re.compile(f'"(?<![^{mark}\n]")([^"{mark}\n]*)"(?![^{mark}\n])')
        with self.file.open() as text:
            next(islice(text, start - 1, start - 1), None)
            while lines := text.readlines(_BLOCK_CHARACTERS)[: max(self.last_line - start + 1, 0)]:
                bare = [needless_quotes.sub(r"\1", line) if '"' in line else line for line in lines]
                if self.delimiter != " " and not any('"' in line for line in bare):
                    yield PlainBlock(start, bare, self.delimiter)
                    start += len(lines)
                    continue
                # A quoted cell may run on past the last line of the block.
                source = _Counted(chain(lines, text))
                yield list(self._split(source, start, stop=len(lines)))
                start += source.n_lines

    def _split(self, lines: Iterable[str], start: int, stop: int = MAX_ROWS) -> Iterator[Row]:
        source = _Counted(lines)
        reader = _reader(source, self.delimiter)
        while source.n_lines < stop:
            line = start + source.n_lines
            source.taken.clear()
            try:
                cells = next(reader, None)
            except csv.Error:  # a very long cell, such as a list of exons
                cells = "".join(source.taken).rstrip("\n").split(self.delimiter)
                source.ended = len(source.taken) > 1
            if cells is None:
                return
            # Line breaks in a cell are fine, unless a stray quote has swallowed whole rows.
            if source.ended or (len(source.taken) > 1 and self._swallowed(cells)):
                raise InputError(
                    f'{self.place(line)}: a quotation mark (") opens a cell and does not close '
                    "it. Remove the mark, or save the table again from a spreadsheet."
                )
            if "".join(cells).strip():
                yield line, cells

    def _swallowed(self, cells: list[str]) -> bool:
        most = max((cell.count(self.delimiter) for cell in cells if "\n" in cell), default=0)
        return most >= max(len(cells) - 1, 1)


class _Counted:
    """Lines that keep track of how far a csv reader has gone."""

    def __init__(self, lines: Iterable[str]) -> None:
        self.lines, self.n_lines, self.ended = iter(lines), 0, False
        self.taken: list[str] = []

    def __iter__(self) -> Iterator[str]:
        for line in self.lines:
            self.n_lines += 1
            self.taken.append(line)
            yield line if line.endswith("\n") else line + "\n"
        self.ended = True


def open_text(path: Path, encoding: str | None) -> TextFile:
    file = examine(path, encoding)
    if file.n_lines > MAX_ROWS:
        raise InputError(f"{path}: more than the limit of {MAX_ROWS:,} lines. Keep fewer genes.")
    return replace(file, guessed_word="") if encoding else file


def _reader(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    if delimiter == " ":
        lines = (line.strip() + "\n" for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _find_delimiter(lines: list[str]) -> str:
    """The first delimiter that splits most lines; names and numbers may hold the later ones."""
    lines = [line for line in lines if line.strip()]
    lines = [line for line in lines if not line.startswith("#")] or lines
    # Line by line, so that a stray quote cannot hide the rest.
    lines = [re.sub('"[^"]*"', "x", line).strip(" \n") for line in lines]
    shares = dict.fromkeys(_DELIMITERS, 0.0)
    for delimiter, line in product(_DELIMITERS, lines):
        shares[delimiter] += (delimiter in line) / len(lines)
    best = max(share for delimiter, share in shares.items() if delimiter != " ")
    if best < 0.4:
        return " " if shares[" "] > 0.5 else "\t"
    chosen = next(delimiter for delimiter, share in shares.items() if share >= 0.8 * best)
    if chosen in ";|" and shares[","] >= shares[chosen] and _parts_lists(chosen, lines):
        return ","
    return chosen


def _parts_lists(mark: str, lines: list[str]) -> bool:
    """Whether a mark only parts the lists in a table with commas, such as a gene's terms."""
    commas, n_alike = Counter(line.count(",") for line in lines).most_common(1)[0]
    header = next(line for line in lines if mark in line or line.count(",") == commas)
    if not commas or mark not in header:
        return bool(commas)
    is_ragged = len({line.count(mark) for line in lines}) > 1
    parts_terms = re.search(rf"GO:\d+[{mark}] ?GO:", header) is not None
    return n_alike == len(lines) and (is_ragged or parts_terms)
