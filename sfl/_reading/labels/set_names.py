"""One name for each set of several files, which `scan` prints and `classes` accepts."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from sfl._reading.labels.classes import class_key
from sfl._reading.labels.gene_sets import list_name
from sfl._reading.labels.listing import Listing
from sfl._reading.table.headings import make_unique
from sfl._wording import count, examples


def with_distinct_names(listings: list[Listing]) -> tuple[list[Listing], list[str]]:
    """The same sets under names that all differ, and notes on what was changed.

    Two files may give one name to different sets, as KEGG and Reactome do with Apoptosis. Each
    then takes its file's name too. A set that is repeated gene for gene is kept once.
    """
    listings = [*map(_join_spellings, listings)]
    if len(listings) == 1:
        return listings, []
    versions: dict[str, list[list[str]]] = defaultdict(list)
    kept: list[dict[str, str]] = []  # For each file, its labels and their `class_key`s.
    for listing in listings:
        kept.append({})
        for label, genes in listing.members.items():
            key = class_key(label)
            if not any(set(genes) == set(earlier) for earlier in versions[key]):
                versions[key].append(genes)
                kept[-1][label] = key

    files = make_unique([list_name(Path(listing.place)) for listing in listings])
    distinct, renamed = [], []
    for listing, file, labels in zip(listings, files, kept, strict=True):
        names = {
            label: f"{label} ({file})" if len(versions[key]) > 1 else label
            for label, key in labels.items()
        }
        renamed += [name for label, name in names.items() if name != label]
        members = {name: listing.members[label] for label, name in names.items()}
        about = {name: listing.descriptions.get(label, "") for label, name in names.items()}
        distinct.append(replace(listing, members=members, descriptions=about))

    notes = []
    if renamed:
        notes.append(f"Sets of one name are told apart by their files: {examples(renamed, 4)}.")
    if n_repeats := sum(len(listing.members) for listing in listings) - sum(map(len, kept)):
        notes.append(f"Left out {count(n_repeats, 'set')} that an earlier file has too.")
    return distinct, notes


def _join_spellings(listing: Listing) -> Listing:
    """Within a file, names that differ only in letter case are one set, as they are one class."""
    first: dict[str, str] = {}
    members: dict[str, list[str]] = {}
    for label, genes in listing.members.items():
        if label:
            name = first.setdefault(class_key(label), label)
            members[name] = members[name] + genes if name in members else genes
    return replace(listing, members=members)
