"""GO annotation files (GAF), as a set of genes for each term of an ontology."""

import re
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from sfl._errors import InputError
from sfl._files.text import first_bytes
from sfl._reading.genes.columns import loose_name
from sfl._reading.genes.naming import Naming
from sfl._reading.labels.listing import Listing
from sfl._reading.labels.ontology import Ontology, read_ontology
from sfl._reading.remarks import Remarks
from sfl._reading.table.delimited import open_text
from sfl._wording import count, examples, quoted, setting

# Its version line, or a GO term in the fifth cell and an aspect in the ninth.
_START = re.compile(rb"(?im)^\W*!gaf-version|^([^\t\n]*\t){4}GO:\d{7}(\t[^\t\n]*){3}\t[PFC]\t")
_N_USED_COLUMNS = 11


class _Gene(NamedTuple):
    """A gene or its product, as the annotations name it."""

    database: str
    id: str
    symbol: str
    synonyms: str  # With bars between them.


def is_gaf(path: Path) -> bool:
    return ".gaf" in path.suffixes[-2:] or bool(
        _START.search(first_bytes(path).replace(b"\0", b""))
    )


def read_gafs(
    paths: list[Path], ontology_path: Path | None, naming: Naming, encoding: str | None
) -> Listing:
    """A term has the genes of all the terms below it. Several files make one collection."""
    place = " and ".join(map(str, paths))
    if ontology_path is None:
        raise InputError(
            f"{place}: is a GO annotation file (GAF). It gives a gene only its narrowest terms, so "
            f"it needs the ontology too. Give go-basic.obo of about the same date as "
            f"{setting('ontology')}, or use a GMT file of GO terms instead."
        )
    terms_of: dict[_Gene, set[str]] = defaultdict(set)
    for path in paths:
        for gene, term in _annotations(path, encoding):
            terms_of[gene].add(term)
    ontology = read_ontology(ontology_path, encoding)
    warnings = _check_terms(place, terms_of, ontology, ontology_path)

    @cache
    def implied(term: str) -> set[str]:
        return set().union(*map(ontology.with_ancestors, ontology.current(term)))

    members: dict[str, list[str]] = defaultdict(list)
    for gene, names in _names_in_table(list(terms_of), naming).items():
        for term in set().union(*map(implied, terms_of[gene])):
            members[term] += names
    note = (
        f"{Path(place).name} is a GO annotation file. Through is_a and part_of in "
        f"{ontology_path.name}, and without its NOT rows, it gives genes to "
        f"{count(len(members), 'term')}."
    )
    return Listing(
        place,
        dict(sorted(members.items())),
        ordered=True,
        are_sets=True,
        remarks=Remarks([note], warnings),
        descriptions={term: ontology.names.get(term, "") for term in members},
    )


def _annotations(path: Path, encoding: str | None) -> Iterator[tuple[_Gene, str]]:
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
                    _Gene(database, own_id, symbol, cells[10].strip('"')),
                    sys.intern(term.strip()),
                )


def _check_terms(
    place: str, terms_of: dict[_Gene, set[str]], ontology: Ontology, ontology_path: Path
) -> list[str]:
    uses = Counter(term for terms in terms_of.values() for term in terms)
    lost = {term: n for term, n in uses.most_common() if not ontology.current(term)}
    if not lost:
        return []
    remedy = f"Give the go-basic.obo of the annotations' date as {setting('ontology')}."
    # A slim ontology, or one of something else.
    if 2 * len(lost) > len(uses):
        raise InputError(
            f"{ontology_path}: lacks {len(lost):,} of the {count(len(uses), 'term')} of {place}, "
            f"such as {examples(lost, 3)}. {remedy}"
        )
    return [
        f"{Path(place).name}: left out {sum(lost.values()):,} of "
        f"{count(uses.total(), 'annotation')}, whose terms {ontology_path.name} lacks or calls "
        f"obsolete: {examples(lost, 3)}. {remedy}"
    ]


def _names_in_table(genes: list[_Gene], naming: Naming) -> dict[_Gene, list[str]]:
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
