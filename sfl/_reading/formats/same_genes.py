"""Read the samples' files side by side, and name any that is cut off, repeated or odd."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from sfl._errors import InputError
from sfl._progress import progress
from sfl._reading.formats.one_sample import SampleFile
from sfl._reading.options import FormatOptions
from sfl._reading.remarks import Remarks
from sfl._reading.table.delimited import TextGrid
from sfl._reading.table.source import Rows, check_shape
from sfl._reading.tools import Values
from sfl._wording import count, examples

OR_LEAVE_OUT = "or leave the sample out with a sample sheet."
_TELLING_VALUES = 20  # Two samples that agree in so many values other than zero are one.


@dataclass
class _Listing:
    """The rows of one or more files."""

    rows: Rows
    files: list[Path]


def read_all(
    files: dict[Path, SampleFile], quantities: list[Values], options: FormatOptions
) -> tuple[Rows, np.ndarray, Remarks]:
    """The rows that all files share, and their values as quantities x rows x files."""
    listings: list[_Listing] = []
    columns, remarks = {}, Remarks()
    for path, file in progress("Reading files", items=files.items()):
        rows, columns[path], said = file.read(quantities, options.decimal)
        check_shape(rows.place, len(rows.names), len(files))
        remarks.warnings += said.warnings
        for listing in listings:
            if (order := _order(listing.rows.names, rows.names)) is not None:
                listing.files.append(path)
                columns[path] = columns[path][order]
                break
        else:
            listings.append(_Listing(rows, [path]))
    usual = max(listings, key=lambda listing: (len(listing.files), len(listing.rows.names)))
    if odd := [listing for listing in listings if listing is not usual]:
        raise _other_genes(odd, usual)
    remarks.warnings += _unfinished(files)
    return usual.rows, np.stack([column.T for column in columns.values()], axis=2), remarks


def _order(wanted: list[str], names: list[str]) -> slice | np.ndarray | None:
    """Where each of the wanted names is, if the two lists hold the same ones."""
    if names == wanted:
        return slice(None)
    if len(names) == len(wanted) == len(set(names)) and set(names) == set(wanted):
        return pd.Index(names).get_indexer(wanted)
    return None


def _unfinished(files: dict[Path, SampleFile]) -> list[str]:
    """A file that is cut inside its last number still has every gene."""
    grids = {path: file.table.grid for path, file in files.items()}
    odd = [
        path for path, g in grids.items() if isinstance(g, TextGrid) and not g.file.ends_its_line
    ]
    if 2 * len(odd) > len(files):  # Then the tool writes them so.
        return []
    return [
        f"{path}: does not end its last line, as the other files do, so its last number may be cut "
        "off. Copy it again or, if it is whole, end that line."
        for path in odd
    ]


def _other_genes(odd: list[_Listing], usual: _Listing) -> InputError:
    names, expected, other = odd[0].rows.names, usual.rows.names, usual.files[0]
    file, *more = (str(file) for listing in odd for file in listing.files)
    also = f" Also unlike the rest: {examples(more, 3)}." if more else ""
    if names == expected[: len(names)]:
        return InputError(
            f"{file}: is cut off after {len(names):,} of the {count(len(expected), 'row')} that "
            f"{other} has. Copy it again, {OR_LEAVE_OUT}{also}"
        )
    lacks, adds = Counter(expected) - Counter(names), Counter(names) - Counter(expected)
    differences = [
        f"{verb} {examples(some, 3)}" for verb, some in (("lacks", lacks), ("adds", adds)) if some
    ]
    return InputError(
        f"{file}: has other genes than {other}: it {', and '.join(differences) or 'reorders them'}"
        f". Count every sample against the same annotation, {OR_LEAVE_OUT}{also}"
    )


def refuse_copies(files: list[Path], values: np.ndarray) -> None:
    first: dict[bytes, Path] = {}
    for file, column in zip(files, values.T, strict=True):
        earlier = first.setdefault(column.tobytes(), file)
        if earlier != file and np.count_nonzero(column) >= _TELLING_VALUES:
            raise InputError(
                f"{file}: repeats the values of {earlier}. Give the right file, {OR_LEAVE_OUT} "
                "A sample that starts several courses needs one file, and a row for each course."
            )
