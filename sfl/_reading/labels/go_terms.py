"""Sets of GO terms, from a GAF or a table. An ontology names them, and adds the broader ones."""

from collections import Counter, defaultdict
from dataclasses import replace
from functools import cache
from pathlib import Path

from sfl._errors import InputError
from sfl._reading.genes import gaf
from sfl._reading.genes.naming import Naming
from sfl._reading.labels.cell_lists import GO_ID, holds_go_ids
from sfl._reading.labels.listing import Listing
from sfl._reading.labels.ontology import Ontology
from sfl._reading.remarks import Remarks
from sfl._wording import count, examples, setting


def read_gafs(
    paths: list[Path], ontology: Ontology | None, naming: Naming, encoding: str | None
) -> Listing:
    """Several files make one collection."""
    place = " and ".join(map(str, paths))
    if ontology is None:
        raise InputError(
            f"{place}: is a GO annotation file (GAF). It gives a gene only its narrowest terms, so "
            f"it needs the ontology too. Give go-basic.obo of about the same date as "
            f"{setting('ontology')}, or use a GMT file of GO terms instead."
        )
    terms_of: dict[gaf.Gene, set[str]] = defaultdict(set)
    for path in paths:
        for gene, term in gaf.annotations(path, encoding):
            terms_of[gene].add(term)
    names_of = gaf.names_in_table(list(terms_of), naming)
    annotated = [(names_of[gene], terms) for gene, terms in terms_of.items()]
    note = f"{Path(place).name} is a GO annotation file. Its NOT rows are left out."
    listing = Listing(place, {}, symbols=gaf.symbols(names_of), remarks=Remarks([note]))
    return _propagated(listing, annotated, ontology)


def lists_go_terms(listing: Listing) -> bool:
    """A GMT file's terms have their genes already."""
    return listing.is_table and holds_go_ids([*listing.members])


def with_ontology(listing: Listing, ontology: Ontology | None) -> Listing:
    """For a table that `lists_go_terms`."""
    if ontology is None:
        listing.remarks.notes.append(
            f"A GO term has only the genes that {Path(listing.place).name} lists for it. For its "
            f"name, and the genes of narrower terms, give go-basic.obo as {setting('ontology')}."
        )
        return listing
    terms_of = defaultdict(set)
    for label, names in listing.members.items():
        for name in names:
            terms_of[name].update(GO_ID.findall(label))
    return _propagated(listing, [([name], terms) for name, terms in terms_of.items()], ontology)


def _propagated(
    listing: Listing, annotated: list[tuple[list[str], set[str]]], ontology: Ontology
) -> Listing:
    """`annotated` has each gene's names and its terms. A term gets the genes of all below it."""
    uses = Counter(term for _, terms in annotated for term in terms)
    warnings = _check_terms(listing.place, uses, ontology)

    @cache
    def implied(term: str) -> set[str]:
        return set().union(*map(ontology.with_ancestors, ontology.current(term)))

    members: dict[str, list[str]] = defaultdict(list)
    for names, terms in annotated:
        for term in set().union(*map(implied, terms)):
            members[term] += names
    note = (
        f"Through is_a and part_of in {ontology.path.name}, {Path(listing.place).name} gives "
        f"genes to {count(len(members), 'term')}."
    )
    return replace(
        listing,
        members=dict(sorted(members.items())),
        ordered=True,
        are_sets=True,
        remarks=listing.remarks + Remarks([note], warnings),
        descriptions={term: ontology.names.get(term, "") for term in members},
    )


def _check_terms(place: str, uses: Counter[str], ontology: Ontology) -> list[str]:
    lost = {term: n for term, n in uses.most_common() if not ontology.current(term)}
    if not lost:
        return []
    remedy = f"Give the go-basic.obo of the annotations' date as {setting('ontology')}."
    # A slim ontology, or one of something else.
    if 2 * len(lost) > len(uses):
        raise InputError(
            f"{ontology.path}: lacks {len(lost):,} of the {count(len(uses), 'term')} of {place}, "
            f"such as {examples(lost, 3)}. {remedy}"
        )
    return [
        f"{Path(place).name}: left out {sum(lost.values()):,} of "
        f"{count(uses.total(), 'annotation')}, whose terms {ontology.path.name} lacks or calls "
        f"obsolete: {examples(lost, 3)}. {remedy}"
    ]
