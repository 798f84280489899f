"""Files that sfl knows but does not read: what each is, and the plain form to save it in."""

import re
from pathlib import Path
from typing import NamedTuple

from sfl._errors import InputError
from sfl._files.text import first_bytes

_TABLE = "Save the table as CSV, TSV or xlsx."
_VALUES = "Save it as TSV, with a column of names and then a column for each sample."
_H5AD = "Open it with anndata or scanpy, and save it with write_h5ad."


class Unread(NamedTuple):
    kind: str
    remedy: str
    start: bytes = b""  # A pattern for a file's first bytes.
    entries: tuple[str, ...] = ()  # Or a folder holds one of these.


_UNREAD = (
    Unread("a web page or an XML file", _TABLE, rb"(?i)\W*<(!doctype|html|\?xml)"),
    Unread("a PDF file", _TABLE, rb"%PDF"),
    Unread("an R data file", _TABLE, rb"RD[XA]\d\n|X\n\0\0"),
    Unread("a Matrix Market file", _TABLE, rb"%%MatrixMarket"),
    Unread("an HDF5 file", _TABLE, rb"\x89HDF"),
    Unread(
        "a JSON file",
        "Save gene sets as a GMT file, and any table as CSV or TSV.",
        rb'(\xef\xbb\xbf)?\s*(\[\s*)?\{\s*"[^"\n]*"\s*:',
    ),
    Unread(
        "a parquet or Arrow file",
        "Save it as TSV, as with pandas.read_parquet(FILE).to_csv(NEW, sep='\\t', index=False). "
        "From DIA-NN, report.pg_matrix.tsv serves as it is.",
        rb"PAR1\x15|ARROW1\0",
    ),
    Unread("a zarr store", _H5AD, entries=(".zgroup", "zarr.json")),
    Unread("a folder from Cell Ranger", _H5AD, entries=("matrix.mtx", "matrix.mtx.gz")),
)
# Tables in which only the user can tell the names and the samples.
NEED_GUIDANCE = (
    Unread(
        "a matrix from Perseus",
        f"{_VALUES} Leave out the rows that start with #!.",
        rb'[^\n]*\n"?#!\{Type\}',
    ),
    Unread(
        "a table of modified sites",
        f"{_VALUES} Name each site, as in P04637_S15, and keep one multiplicity.",
        rb"(?i)(?=[^\n]*\tLocalization.prob\t)[^\n]*Positions?.within.proteins?\t",
    ),
)


def refuse_unread(path: Path, kinds: tuple[Unread, ...] = _UNREAD) -> None:
    """An InputError if the file or folder is of one of those kinds."""
    start = None if path.is_dir() else first_bytes(path)
    for unread in kinds:
        if start is None:
            fits = any((path / entry).exists() for entry in unread.entries)
        else:
            fits = bool(unread.start and re.match(unread.start, start))
        if fits:
            raise InputError(f"{path}: is {unread.kind}. {unread.remedy}")
