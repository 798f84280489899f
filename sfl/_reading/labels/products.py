"""Labels that name transcripts or proteins, as the tools that annotate sequences do."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from sfl._reading.genes.columns import loose_name
from sfl._reading.genes.compound import stems
from sfl._reading.genes.gff import genes_of_products, is_gff
from sfl._reading.genes.naming import Naming
from sfl._reading.labels.listing import Listing
from sfl._reading.remarks import Remarks
from sfl._wording import count, examples


def with_genes_for_products(
    listings: list[Listing], naming: Naming, annotations: Iterable[object]
) -> list[Listing]:
    """Any genome among the `annotations` is asked, but only if most names are unknown."""
    paths = (Path(given).expanduser() for given in annotations if isinstance(given, str | Path))
    for path in dict.fromkeys(paths):
        if path.is_file() and is_gff(path):
            listings = _through_genome(listings, naming, path)
    return listings


def _through_genome(listings: list[Listing], naming: Naming, genome: Path) -> list[Listing]:
    unknown = [_unknown_names(listing, naming) for listing in listings]
    if not any(unknown):
        return listings
    gene_of = {loose_name(name): gene for name, gene in genes_of_products(genome).items()}
    return [
        _renamed(listing, names, gene_of, genome)
        for listing, names in zip(listings, unknown, strict=True)
    ]


def _unknown_names(listing: Listing, naming: Naming) -> list[str]:
    """There are none to look up if most names are known."""
    names = dict.fromkeys(name for members in listing.members.values() for name in members)
    unknown = [name for name in names if not naming.knows(name)]
    # A small table cannot hold a whole genome's names.
    n_possible = min(len(names), len(naming.exact_rows))
    n_known = len(names) - len(unknown)
    return [] if 2 * n_known >= n_possible else unknown


def _renamed(
    listing: Listing, unknown: list[str], gene_of: dict[str, str], genome: Path
) -> Listing:
    genes = {}
    for name in unknown:
        spellings = map(loose_name, [name, *stems(name)])
        if gene := next(filter(None, map(gene_of.get, spellings)), None):
            genes[name] = gene
    if not genes:
        return listing
    members = {
        label: [genes.get(name, name) for name in own] for label, own in listing.members.items()
    }
    note = (
        f"{genome.name} gives the genes of {count(len(genes), 'name')} of transcripts or proteins: "
        f"{examples(genes, 3)}."
    )
    return replace(listing, members=members, remarks=listing.remarks + Remarks([note]))
