"""Tell the kinds of label file apart, and read each."""

import os
import re
from collections.abc import Collection
from pathlib import Path
from typing import Any

import pandas as pd

from sfl._errors import InputError
from sfl._files.text import first_bytes
from sfl._reading.formats.containers import open_grid
from sfl._reading.genes import gene_sets
from sfl._reading.genes.label_table import AskedColumns, header_row, read_label_table
from sfl._reading.genes.listing import Listing
from sfl._reading.genes.naming import Naming
from sfl._reading.locate import local
from sfl._wording import quoted, setting

# Its version line, or a GO term in the fifth cell and an aspect in the ninth.
_GAF = re.compile(rb"(?im)^\W*!gaf-version|^([^\t\n]*\t){4}GO:\d{7}(\t[^\t\n]*){3}\t[PFC]\t")


def paths_of(given: Any, option: str) -> list[Path]:
    """The files that an option names: one, or a list."""
    paths = [given] if isinstance(given, str | os.PathLike) else given
    if not isinstance(paths, Collection) or isinstance(paths, pd.DataFrame) or not len(paths):
        in_memory = "a Series or a dict" if option == "labels" else "or a dict"
        raise InputError(
            f"{setting(option)} must be a file, a list of files, {in_memory}, "
            f"not this {type(given).__name__}."
        )
    return [local(path) for path in paths]


def read_label_files(
    paths: list[Path],
    naming: Naming,
    wanted: AskedColumns,
    encoding: str | None,
    ontology: Path | None,
) -> list[Listing]:
    listings = []
    lists: dict[str, Path] = {}
    for path in dict.fromkeys(paths):
        listing = _read(path, naming, wanted, encoding, len(paths) > 1)
        name = gene_sets.list_name(path)
        if listing.members.keys() == {name} and lists.setdefault(name, path) != path:
            raise InputError(
                f"{lists[name]} and {path} would both be the class {quoted(name)}, since a list's "
                "class is named after its file. Rename one, or join them."
            )
        listings.append(listing)
    return listings


def _read(
    path: Path, naming: Naming, wanted: AskedColumns, encoding: str | None, one_of_several: bool
) -> Listing:
    if _GAF.search(first_bytes(path).replace(b"\0", b"")):
        raise InputError(
            f"{path}: is a GO annotation file (GAF). It gives a gene only its narrowest terms, so "
            "a term would miss most of its genes. Give a GMT file of GO terms instead, and pick "
            f"some with {setting('classes')}; or give one gene list for each class."
        )
    grid = open_grid(
        path,
        fits=lambda grid: header_row(grid, naming, wanted) is not None,
        role="label",
        encoding=encoding,
    )
    name = gene_sets.list_name(path)
    if gene_sets.is_named_gmt(path):
        return gene_sets.read_gmt(grid, naming)
    if gene_sets.looks_like_list(grid, naming):
        return gene_sets.read_list(grid, name, naming)
    if header_row(grid, naming, wanted) is None and gene_sets.looks_like_gmt(grid, naming):
        return gene_sets.read_gmt(grid, naming)
    return read_label_table(grid, name, naming, wanted, one_of_several)
