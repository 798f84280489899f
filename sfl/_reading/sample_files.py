"""The files that a folder or a sample sheet stands for, and the samples that they are named after.

This module imports nothing heavy, for the Snakefile's sake.
"""

import csv
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from sfl._errors import InputError
from sfl._files.text import first_bytes, read_text
from sfl._reading import tools
from sfl._reading.options import FormatOptions
from sfl._reading.table import headings

_PACKED = r"(\.(gz|bz2|xz))?"
_ENDINGS = [tool.file_ending for tool in tools.TOOLS if tool.file_ending]
_TOOL_WORDS = "|".join(
    ["quant", "counts?", "results?", "out(put)?", "htseq", *(tool.name for tool in tools.TOOLS)]
)
_AFTER_THE_SAMPLE = re.compile(
    rf"[._-]?({'|'.join(_ENDINGS)}){_PACKED}$|([._-]({_TOOL_WORDS}))*(\.(txt|tsv|tab|csv|cnt))?"
    rf"{_PACKED}$",
    re.IGNORECASE,
)
_READS = re.compile(rf"(?i)\.(fastq|fq|bam|sam|cram|cel|raw|mzml){_PACKED}$")
_NO_COUNTS = re.compile(
    rf"(?i)\.(bai|summary|log|json|ya?ml|html|pdf|png|zip|h5|h5ad|gtf|gff3?|fa|fasta|gmt){_PACKED}$"
)
_PATH = re.compile(r"[/\\]|\.[a-z]+$")
_DEEPEST = 3  # As in condition/time/quant.sf.
_MOST_SHEET_BYTES = 2**20
_MOST_NUMBERS = 10  # In a row of a sample sheet. More make it a table of values.


def files_behind(expression: str | Path, samples: str | Path | None = None) -> list[Path]:
    """The existing files that may be read for this folder or sheet; none for any other input."""
    path = Path(expression)
    with suppress(InputError, OSError, ValueError, csv.Error):
        if not path.is_dir():
            files = _listed_in(path, None) if may_list_files(path) else []
        else:
            files = files_in(path) + (_listed_in(Path(samples), path) if samples else [])
        sheet = samples and Path(samples)
        return [file for file in dict.fromkeys(files) if is_file(file) and file != sheet]
    return []


def files_in(folder: Path) -> list[Path]:
    """The files that a known tool named or, without any, all that may be text tables."""
    files = list(_walk(folder, _DEEPEST))
    for ending in _ENDINGS:
        if found := [file for file in files if _ends_in(ending, file)]:
            # salmon sums its transcripts into quant.genes.sf, if it is given their genes.
            summed = [file for file in found if holds_genes(file)]
            others = [file for file in found if not holds_genes(file)]
            return summed if len(summed) >= len(others) else others
    # htseq-count and featureCounts leave the naming to the user.
    return [f for f in files if not (_READS.search(f.name) or _NO_COUNTS.search(f.name))]


def holds_genes(file: Path) -> bool:
    """Whether its name says that a tool has summed the transcripts already."""
    return ".genes." in file.name


def is_named_by_tool(file: Path) -> bool:
    return any(_ends_in(ending, file) for ending in _ENDINGS)


def _ends_in(ending: str, file: Path) -> bool:
    return bool(tools.match(f".*{ending}{_PACKED}", file.name))


def _walk(folder: Path, depth: int) -> Iterable[Path]:
    for entry in visible_entries(folder):
        if not entry.is_dir():
            yield entry
        elif depth > 1:
            yield from _walk(entry, depth - 1)


def visible_entries(folder: Path) -> list[Path]:
    """All but hidden ones, and the folders in which sfl has put its own results."""
    try:
        entries = [entry for entry in folder.iterdir() if not entry.name.startswith(".")]
        return sorted(entry for entry in entries if not is_file(entry / "design.tsv"))
    except OSError as error:
        raise InputError(
            f"{folder}: cannot be read ({error.strerror}). Check its permissions."
        ) from error


def sample_names(files: Sequence[Path]) -> list[str]:
    """What tells the files apart, without the endings that tools add.

    >>> sample_names([Path("a/WT_0h_quant/quant.sf"), Path("a/WT_2h_quant/quant.sf")])
    ['WT_0h', 'WT_2h']
    """
    paths = [[_AFTER_THE_SAMPLE.sub("", part, count=1) for part in file.parts] for file in files]
    common = set.intersection(*map(set, paths)) if len(paths) > 1 else set()
    names = []
    for file, parts in zip(files, paths, strict=True):
        own = [part for part in parts if part and part not in common]
        # A folder that the file's own name repeats adds nothing.
        keys = [f"_{headings.key(part)}_" for part in own]
        own = [part for i, part in enumerate(own) if keys[i] not in "".join(keys[i + 1 :])]
        names.append(headings.tidy(storable("/".join(own) or file.name)))
    return names


def storable(text: str) -> str:
    """HDF5 refuses the stand-ins for undecodable bytes that a file's name may hold."""
    return text.encode("utf-8", "replace").decode()


def may_list_files(path: Path) -> bool:
    """Whether a file starts like a sample sheet, so that a large table need not be searched."""
    start = first_bytes(path).replace(b"\0", b"").decode("utf-8", "replace")
    if start.startswith("PK\x03\x04"):  # A workbook shows nothing until it is opened.
        return path.stat().st_size < _MOST_SHEET_BYTES / 10
    rows = [re.split('[\t,; "]+', line) for line in start.splitlines()]
    if len(rows) < 2 or headings.is_a(rows[0][0], headings.GENE[:2]):
        return False
    if any(sum(bool(re.fullmatch(r"[-+.\deE]+", c)) for c in row) >= _MOST_NUMBERS for row in rows):
        return False
    cells = [cell for row in rows[:10] for cell in row]
    has_paths = any(_PATH.search(cell) or headings.is_a(cell, headings.FILE) for cell in cells)
    return has_paths and path.stat().st_size < _MOST_SHEET_BYTES


def file_column(
    columns: Mapping[str, Sequence[str]], sheet: Path | None, folder: Path | None
) -> tuple[str, list[Path]] | None:
    """The heading of a sheet's column of files, and each row's file, which may not exist.

    A path is taken from the folder, else from the sheet's own folder, else from the working one.
    """
    bases = [base for base in (folder, sheet and sheet.parent, Path()) if base]
    best, most = None, 0
    # Of two columns that lead to as many files, the one that says so is taken.
    for heading in sorted(columns, key=lambda heading: not headings.is_a(heading, headings.FILE)):
        cells = columns[heading]
        is_headed = headings.is_a(heading, headings.FILE)
        are_paths = any(map(_PATH.search, cells[:20]))
        if not (is_headed or are_paths) or any(map(_READS.search, cells)):
            continue
        if not is_headed and not any(is_file(_file(b, cell)) for b in bases for cell in cells[:20]):
            continue
        for base in bases:
            files = [_file(base, cell) for cell in cells]
            if (n_found := sum(map(is_file, set(files)))) > most:
                best, most = (heading, files), n_found
    return best


def _file(base: Path, cell: str) -> Path:
    """A cell names a file, or a folder that holds one."""
    path = base / os.path.expanduser(cell.replace("\\", "/"))  # noqa: PTH111 - it never raises.
    with suppress(OSError, ValueError):
        if cell and path.is_dir() and len(inside := files_in(path)) == 1:
            return inside[0]
    return path


def is_file(path: Path) -> bool:
    """False also for a cell of text that is too long to be a path."""
    return os.path.isfile(path)  # noqa: PTH113


def _listed_in(sheet: Path, folder: Path | None) -> list[Path]:
    """By every column and separator that could be meant, since the header is not sought here."""
    if first_bytes(sheet).startswith(b"PK\x03\x04"):
        from sfl._reading.samples.sheet import open_sheet  # Only a workbook is worth its imports.

        found = file_column(open_sheet(sheet, FormatOptions()).records, sheet, folder)
        return found[1] if found else []
    lines = read_text(sheet, "latin-1").splitlines()
    for separator in "\t;, ":
        rows = [[*map(headings.tidy, row)] for row in csv.reader(lines, delimiter=separator)]
        width = max(map(len, rows), default=0)
        rows = [row + [""] * width for row in rows]
        columns = {f"{i}_file": [row[i] for row in rows] for i in range(width)}
        if found := file_column(columns, sheet, folder):
            return found[1]
    return []
