"""Read a collection of gene sets, as a matrix over the rows of an expression table."""

import itertools
from array import array
from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from sfl._errors import InputError
from sfl._reading.genes.naming import Naming
from sfl._reading.genes.other_ids import naming_of
from sfl._reading.labels.in_memory import read_sets
from sfl._reading.labels.label_files import paths_of, read_label_files
from sfl._reading.labels.listing import Listing
from sfl._reading.labels.matching import match
from sfl._reading.labels.products import with_genes_for_products
from sfl._reading.labels.set_names import with_distinct_names
from sfl._reading.labels.table_columns import AskedColumns
from sfl._reading.locate import local
from sfl._reading.remarks import Remarks
from sfl._reading.table.headings import tidy
from sfl._wording import count, examples, setting

MAX_SETS = 500_000
# Shares of the genes that could match. Under the first, the matches are accidents.
_TOO_FEW, _FEW = 0.02, 0.25


class Collection(NamedTuple):
    names: list[str]  # All different. `classes` takes any of them.
    descriptions: list[str]  # Empty where the file has none.
    members: sparse.csc_array  # Boolean: the rows of `obs` x the sets.
    remarks: Remarks
    files: list[Path]
    symbols: dict[str, str]  # Those that the files give, by the name of a row or of a gene.


def read_collection(
    sets: Any,
    obs: pd.DataFrame,
    *,
    annotations: Iterable[object] = (),
    ontology: Any = None,
    set_column: str | None = None,
    member_column: str | None = None,
    encoding: str | None = None,
) -> Collection:
    """`sets` is a file, a list of files, or a mapping from each set's name to its genes."""
    naming = naming_of(obs)
    ontology = None if ontology is None else local(ontology)
    if isinstance(sets, Mapping):
        files, listings = [], [read_sets(sets)]
    else:
        files = paths_of(sets, "sets")
        wanted = AskedColumns(member_column, set_column, False, "member_column", "set_column")
        listings = read_label_files(files, naming, wanted, encoding, ontology)
    _check_counts(listings)
    listings = with_genes_for_products(listings, naming, annotations)
    listings, notes = with_distinct_names(listings)

    blocks, remarks = [], Remarks()
    for listing in listings:
        block, about_genes = _members(listing, naming)
        blocks.append(block)
        remarks += listing.remarks + about_genes
    members = sparse.csc_array(sparse.hstack(blocks))
    members.sort_indices()
    names = [name for listing in listings for name in listing.members]
    descriptions = [each.descriptions.get(name, "") for each in listings for name in each.members]
    files += [ontology] if ontology else []
    symbols = {name: symbol for each in listings for name, symbol in _symbols(each, naming).items()}
    return Collection(names, descriptions, members, remarks + Remarks(notes), files, symbols)


def _symbols(listing: Listing, naming: Naming) -> dict[str, str]:
    matches = match(listing.place, listing.symbols, naming)
    meant = (matches.genes | matches.rows).items()
    return {own: listing.symbols[name] for name, owners in meant for own in owners}


def _check_counts(listings: list[Listing]) -> None:
    n_sets = 0
    for listing in listings:
        if not any(name and genes for name, genes in listing.members.items()):
            raise InputError(
                f"{listing.place}: has no set with a gene. A GMT file has a line for each set: "
                "its name, a description and its genes, with tabs between them."
            )
        if (n_sets := n_sets + len(listing.members)) > MAX_SETS:
            raise InputError(
                f"{listing.place}: brings the collection past the limit of {MAX_SETS:,} sets. "
                "Scan it in parts."
            )


def _members(listing: Listing, naming: Naming) -> tuple[sparse.csc_array, Remarks]:
    """Rows x sets. Each name is matched once, however many sets list it."""
    if not any(listing.members.values()):
        return sparse.csc_array((len(naming.names), len(listing.members)), dtype=bool), Remarks()
    written: dict[str, int] = defaultdict(itertools.count().__next__)  # Numbers each new name.
    in_sets = _matrix(listing.members.values(), written)
    genes = [*map(tidy, written)]
    matches = match(listing.place, dict.fromkeys(genes), naming, noun="gene name")

    rows_of_names = _link(genes, matches.rows, ((name,) for name in naming.names))
    if matches.genes:
        rows_of_names += _link(genes, matches.genes, map(naming.genes_of, naming.names))
    unmatched = [gene for gene in genes if gene not in matches]
    remarks = matches.remarks + _report_matches(listing, len(genes), unmatched, naming)
    return sparse.csc_array(rows_of_names @ in_sets), remarks


def _link(
    names: list[str], meanings: Mapping[str, list[str]], of_rows: Iterable[Iterable[str]]
) -> sparse.csc_array:
    """Rows x names: true where a row has one of the things that a name means."""
    numbers: dict[str, int] = defaultdict(itertools.count().__next__)
    in_rows = _matrix(of_rows, numbers)
    meant = _matrix((meanings.get(name, ()) for name in names), numbers)
    in_rows.resize(len(numbers), in_rows.shape[1])
    return sparse.csc_array(in_rows.T @ meant)


def _matrix(lists: Iterable[Iterable[str]], numbers: dict[str, int]) -> sparse.csc_array:
    """Names x lists: true where a list has a name. `numbers` gives each name its row."""
    rows, starts = array("i"), array("i", [0])
    for names in lists:
        rows.extend(map(numbers.__getitem__, names))
        starts.append(len(rows))
    true = np.ones(len(rows), dtype=bool)
    shape = len(numbers), len(starts) - 1
    return sparse.csc_array((true, np.asarray(rows), np.asarray(starts)), shape=shape)


def _report_matches(
    listing: Listing, n_genes: int, unmatched: list[str], naming: Naming
) -> Remarks:
    n_matched = n_genes - len(unmatched)
    # A small table cannot hold a whole genome's names.
    share = n_matched / max(min(n_genes, len(naming.exact_rows)), 1)
    found = f"{n_matched:,} of its {count(n_genes, 'gene')}"
    if share >= _FEW:
        return Remarks([f"{Path(listing.place).name}: {found} are among the table's."])
    advice = (
        f"It has names such as {examples(unmatched, 3)}, and the table has "
        f"{examples(naming.names, 3)}. Use sets for the same organism, with the same kind of name; "
        f"or give a GTF file, or a table that links the two kinds, as {setting('annotation')}."
    )
    if share < _TOO_FEW:
        if listing.is_table:
            advice += f" If the genes are in another column, set {setting('member_column')}."
        raise InputError(f"{listing.place}: {found} are in the expression table. {advice}")
    warning = f"{Path(listing.place).name}: only {found} are in the expression table. {advice}"
    return Remarks(warnings=[warning])
