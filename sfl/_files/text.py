"""The one place where bytes become text: compression, encodings and line ends."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from sfl._errors import InputError

MAX_BYTES = 4 * 2**30
MAX_LINE_BYTES = 16 * 2**20
# Tables of mostly zeros pack about 100-fold. Small files may pack as well as they like.
MAX_PACKING, ANY_PACKING_BYTES = 300, 32 * 2**20
_MAX_WHOLE_BYTES = 64 * 2**20
_CHUNK = 2**20

_UNPACKERS: dict[bytes, Callable[..., Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
# UTF-32 first: its little-endian mark starts with that of UTF-16.
_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    "utf-8-sig": (codecs.BOM_UTF8,),
}
_NAME_THE_ENCODING = "Save it as UTF-8, or set `encoding` (--encoding), such as cp1250 or gbk."


@dataclass(frozen=True)
class TextFile:
    """A file that is known to decode from start to end."""

    path: Path
    encoding: str
    n_lines: int  # never too few
    guessed_word: str = ""  # a word that rests on a guessed code page, if there is one
    ends_its_line: bool = True  # whether a line end follows the last line

    @contextmanager
    def open(self) -> Iterator[IO[str]]:
        """Stream the text, with every line end as a newline."""
        with _unpacked(self.path) as stream, io.TextIOWrapper(stream, self.encoding) as text:
            yield text


def read_text(path: str | Path, encoding: str | None = None) -> str:
    """The whole of a small text file, with every line end as a newline."""
    with examine(path, encoding, _MAX_WHOLE_BYTES).open() as text:
        return text.read()


def first_bytes(path: Path) -> bytes:
    """The start of a file, unpacked, by which to tell its format."""
    with _unpacked(path) as stream:
        return stream.read(4096)


def examine(path: str | Path, encoding: str | None = None, limit: int = MAX_BYTES) -> TextFile:
    """Find a file's encoding. `encoding` serves files that are neither marked nor UTF-8."""
    path = Path(path)
    if encoding is not None:
        try:
            io.TextIOWrapper(io.BytesIO(), encoding)
        except (LookupError, TypeError, ValueError):
            raise InputError(f"{encoding!r} is not an encoding. {_NAME_THE_ENCODING}") from None
    marked = _marked_encoding(first_bytes(path))
    try:
        return _decode_all(path, marked or "utf-8", limit)
    except _UndecodableError as failure:
        if marked or (failure.partly_right and not encoding):
            raise InputError(
                f"{failure} is damaged or in another encoding than the rest. "
                "Retype the odd character there, or export the file again as UTF-8."
            ) from None
        line = failure.line
    try:
        file = _decode_all(path, encoding or "cp1252", limit)
    except _UndecodableError as failure:
        raise InputError(f"{failure} is not {encoding or 'UTF-8'}. {_NAME_THE_ENCODING}") from None
    if encoding:
        return file
    # Western words have an accent here and there. A run of them is another script.
    if re.search(r"[^\x00-\x7f]{4}", file.guessed_word):
        raise InputError(f"{path}, line {line}: the text is not UTF-8. {_NAME_THE_ENCODING}")
    return file


def check_size(path: Path, n_bytes: int, limit: int = MAX_BYTES, packed: int = 0) -> None:
    """Refuse a file that is too large, or that unpacks to far more than any table would."""
    if n_bytes > limit:
        raise InputError(
            f"{path}: holds more than the limit of {limit // 2**20:,} MB. "
            "Check that it is the right file, and keep only the rows and columns that you need."
        )
    if n_bytes > max(ANY_PACKING_BYTES, MAX_PACKING * (packed or path.stat().st_size)):
        raise InputError(
            f"{path}: unpacks to more than {MAX_PACKING} times its size, which is past the limit. "
            "If it really is a table, save it as uncompressed text."
        )


class _UndecodableError(Exception):
    def __init__(self, path: Path, line: int, partly_right: bool) -> None:
        super().__init__(f"{path}, line {line}: the text")
        self.line, self.partly_right = line, partly_right


def _marked_encoding(start: bytes) -> str | None:
    for name, marks in _MARKS.items():
        if start.startswith(marks):
            return name
    # UTF-16 without a mark: every other byte of plain text is zero.
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) <= len(start) / 100:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_all(path: Path, encoding: str, limit: int) -> TextFile:
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)(), True)
    n_bytes, n_lines, unbroken, word = 0, 1, 0, ""
    with _unpacked(path) as stream:
        check_size(path, path.stat().st_size, limit)
        while True:
            chunk = stream.read(_CHUNK)
            n_bytes += len(chunk)
            check_size(path, n_bytes, limit, packed=os.lseek(stream.fileno(), 0, os.SEEK_CUR))
            try:
                text = decoder.decode(chunk, final=not chunk)
            except UnicodeError as error:
                before = chunk[: getattr(error, "start", 0)].decode(encoding, "replace")
                _refuse_binary(path, chunk.decode(encoding, "replace"), n_lines)
                line = n_lines + len(re.findall(r"\r\n?|\n", before))
                # Other scripts' code pages form valid UTF-8 now and then, but never mostly.
                odd = re.findall(r"[^\x00-\x7f]", chunk.decode(encoding, "replace"))
                mostly = 2 * odd.count("\ufffd") <= len(odd)
                raise _UndecodableError(path, line, bool(word) or mostly) from None
            _refuse_binary(path, text, n_lines)
            if not word and not text.isascii():
                words = (word for word in re.split(r"[ \t\n,;]", text) if not word.isascii())
                word = max(words, key=lambda word: _size(word) - len(word))
            # A chunk is shorter than the limit, so only a line that runs into it can be too long.
            ending, newline, _ = text.partition("\n")
            unbroken += _size(ending)
            if unbroken > MAX_LINE_BYTES:
                raise InputError(
                    f"{path}, line {n_lines}: longer than the limit of "
                    f"{MAX_LINE_BYTES // 2**20} MB. Check that it is the right file."
                )
            if newline:
                n_lines += text.count("\n")
                unbroken = _size(text.rpartition("\n")[2])
            if not chunk:
                guessed = word[:60] if encoding == "cp1252" else ""
                return TextFile(path, encoding, n_lines, guessed, ends_its_line=not unbroken)


def _size(text: str) -> int:
    return len(text.encode("utf-8", "replace"))


def _refuse_binary(path: Path, text: str, first_line: int) -> None:
    if (place := text.find("\0")) >= 0:
        line = first_line + text.count("\n", 0, place)
        raise InputError(
            f"{path}, line {line}: holds a zero byte, so the file is damaged or is not text. "
            "Export it again as plain text (a table as CSV or TSV)."
        )


@contextmanager
def _unpacked(path: Path) -> Iterator[IO[bytes]]:
    try:
        if "\0" in str(path) or not path.exists():
            raise InputError(f"{path}: no such file. Check its name, and the working folder.")
        if not path.is_file():
            raise InputError(f"{path}: is a folder or a pipe. Name a file.")
        with path.open("rb") as raw:
            start = raw.peek(8)
            unpack = next((f for magic, f in _UNPACKERS.items() if re.match(magic, start)), None)
            with unpack(raw) if unpack else raw as stream:
                yield stream
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        if reason := getattr(error, "strerror", None):
            raise InputError(
                f"{path}: cannot be read ({reason}). Check its name and permissions."
            ) from error
        raise InputError(
            f"{path}: the compressed file is damaged or cut off. Copy or download it again."
        ) from error
