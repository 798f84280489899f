"""GO annotation files (GAF), which give each gene its terms, its symbol and its synonyms."""

import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from sfl._errors import InputError
from sfl._files.text import first_bytes
from sfl._reading.genes.columns import loose_name
from sfl._reading.genes.naming import Naming
from sfl._reading.table.delimited import open_text
from sfl._wording import quoted

# Its version line, or a GO term in the fifth cell and an aspect in the ninth.
_START = re.compile(rb"(?im)^\W*!gaf-version|^([^\t\n]*\t){4}GO:\d{7}(\t[^\t\n]*){3}\t[PFC]\t")
_N_USED_COLUMNS = 11


class Gene(NamedTuple):
    """A gene or its product, as the annotations name it."""

    database: str
    id: str
    symbol: str
    synonyms: str  # With bars between them.


def is_gaf(path: Path) -> bool:
    return ".gaf" in path.suffixes[-2:] or bool(
        _START.search(first_bytes(path).replace(b"\0", b""))
    )


def annotations(path: Path, encoding: str | None) -> Iterator[tuple[Gene, str]]:
    """Each row's gene and term, but for the rows which say that a gene does NOT have a term."""
    with open_text(path, encoding).open() as text:
        for number, line in enumerate(text, 1):
            if line.startswith(("!", '"!')) or line.isspace():
                continue
            cells = line.rstrip("\n").split("\t", _N_USED_COLUMNS)
            if len(cells) < _N_USED_COLUMNS or ":" not in cells[4]:
                raise InputError(
                    f"{path}, line {number}: {quoted(line.strip())} is no row of a GO annotation "
                    "file, which has 15 or 17 columns with tabs between them, and a term in the "
                    "fifth. If the file is cut off, download it again."
                )
            database, own_id, symbol, qualifiers, term = cells[:5]
            if "NOT" not in qualifiers.upper().split("|"):
                yield (
                    Gene(database, own_id, symbol, cells[10].strip('"')),
                    sys.intern(term.strip()),
                )


def names_in_table(genes: list[Gene], naming: Naming) -> dict[Gene, list[str]]:
    """Each gene by its id or its symbol, if the table knows one, and else by its synonyms.

    A synonym counts only if it is no other gene's name, nor its synonym. Of two genes that share
    one, it goes to the one that lists it first, as yeast's ORF names are.
    """
    owners: dict[str, set[str]] = defaultdict(set)  # The symbols that each name stands for.
    for gene in genes:
        for name in (gene.id, gene.symbol):
            owners[loose_name(name)].add(gene.symbol)
    for position in (slice(0, 1), slice(1, None)):
        taken = set(owners)
        for gene in genes:
            for name in map(loose_name, gene.synonyms.split("|")[position]):
                if name not in taken:
                    owners[name].add(gene.symbol)

    names = {}
    for gene in genes:
        # A database's bare numbers would be taken for Entrez ids.
        own = [n for n in (gene.id, f"{gene.database}:{gene.id}", gene.symbol) if not n.isdigit()]
        if known := next(filter(naming.knows, own), ""):
            names[gene] = [known]
            continue
        synonyms = [
            name
            for name in gene.synonyms.split("|")
            if owners[loose_name(name)] == {gene.symbol} and not name.isdigit()
        ]
        names[gene] = [*filter(naming.knows, synonyms)] or [gene.symbol or gene.id]
    return names


def symbols(names_of: dict[Gene, list[str]]) -> dict[str, str]:
    """The symbol for each name of `names_in_table` that is not one already."""
    return {
        name: gene.symbol
        for gene, names in names_of.items()
        for name in names
        if loose_name(name) != loose_name(gene.symbol)
    }
