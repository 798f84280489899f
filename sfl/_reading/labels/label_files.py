"""Tell the kinds of label file apart, and read each."""

import os
import re
from collections.abc import Collection
from pathlib import Path
from typing import Any

import pandas as pd

from sfl._errors import InputError
from sfl._files.text import first_bytes
from sfl._reading.checks import check_set_names
from sfl._reading.genes.gaf import is_gaf
from sfl._reading.genes.naming import Naming
from sfl._reading.labels import gene_sets
from sfl._reading.labels.class_columns import find_class_columns, read_class_columns
from sfl._reading.labels.go_terms import lists_go_terms, read_gafs, with_ontology
from sfl._reading.labels.label_table import read_label_table
from sfl._reading.labels.listing import Listing
from sfl._reading.labels.ontology import read_ontology
from sfl._reading.labels.table_columns import AskedColumns, has_a_row_for_each_set, header_row
from sfl._reading.locate import local
from sfl._reading.table.containers import open_grid
from sfl._reading.table.grid import Grid
from sfl._reading.table.headings import named
from sfl._wording import quoted, setting

_OBO = re.compile(rb"\W*format-version: *1\.")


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


def has_heading(given: Any, heading: str) -> bool | None:
    """Whether any of these files has it in its first rows. None unless they are all tables."""
    try:
        grids = [open_grid(path, lambda _: True, "label", None) for path in paths_of(given, "sets")]
    except InputError:
        return None
    return any(named(cells, heading) for grid in grids for _, cells in grid.head)


def read_label_files(
    paths: list[Path],
    naming: Naming,
    wanted: AskedColumns,
    encoding: str | None,
    ontology: Path | None,
) -> list[Listing]:
    paths = list(dict.fromkeys(paths))
    gafs = [*filter(is_gaf, paths)]
    others = [path for path in paths if path not in gafs]
    listings = [_read(path, naming, wanted, encoding, len(paths) > 1) for path in others]
    _check_list_names(others, listings)
    for listing in listings:
        check_set_names(listing.place, listing.members)

    is_needed = gafs or any(map(lists_go_terms, listings))
    terms = read_ontology(ontology, encoding) if ontology and is_needed else None
    listings = [with_ontology(each, terms) if lists_go_terms(each) else each for each in listings]
    if gafs:
        listings.insert(0, read_gafs(gafs, terms, naming, encoding))
    if ontology and not is_needed:
        listings[0].remarks.warnings.append(
            f"{ontology.name} was not used, since only a GO annotation file (GAF) or a table of GO "
            f"ids needs an ontology. Leave out {setting('ontology')}."
        )
    return listings


def _check_list_names(paths: list[Path], listings: list[Listing]) -> None:
    lists: dict[str, Path] = {}
    for path, listing in zip(paths, listings, strict=True):
        name = gene_sets.list_name(path)
        if listing.members.keys() == {name} and lists.setdefault(name, path) != path:
            raise InputError(
                f"{lists[name]} and {path} would both be the class {quoted(name)}, since a list's "
                "class is named after its file. Rename one, or join them."
            )


def _read(
    path: Path, naming: Naming, wanted: AskedColumns, encoding: str | None, one_of_several: bool
) -> Listing:
    if _OBO.match(first_bytes(path)):
        raise InputError(
            f"{path}: is an ontology, which names no genes. Give it as {setting('ontology')}, and "
            "put your organism's GO annotation file (GAF) in its place."
        )

    def fits(grid: Grid) -> bool:
        return header_row(grid, naming, wanted) is not None

    grid = open_grid(path, fits=fits, role="label", encoding=encoding)
    name = gene_sets.list_name(path)
    if gene_sets.is_named(path, ".gmt"):
        return gene_sets.read_gmt(grid, naming)
    if has_a_row_for_each_set(grid, naming):
        return read_label_table(grid, name, naming, wanted, one_of_several)
    names_a_column = wanted.label or (wanted.gene and not wanted.gene_found_elsewhere)
    if not names_a_column and (columns := find_class_columns(grid, naming, path)):
        return read_class_columns(grid, *columns)
    if not names_a_column and gene_sets.looks_like_gene_lines(grid, naming):
        return gene_sets.read_gene_lines(grid, naming)
    if gene_sets.looks_like_list(grid, naming):
        return gene_sets.read_list(grid, name, naming)
    if header_row(grid, naming, wanted) is None and gene_sets.looks_like_gmt(grid, naming):
        return gene_sets.read_gmt(grid, naming)
    return read_label_table(grid, name, naming, wanted, one_of_several)
