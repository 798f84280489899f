"""From what the sources of labels say, to the classes of each row."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from pathlib import Path

from sfl._errors import InputError
from sfl._reading.genes.columns import split_symbols
from sfl._reading.genes.gene_rows import date_warnings
from sfl._reading.genes.naming import Naming
from sfl._reading.labels.classes import MAX_CLASSES, choose, class_key, in_order, spell
from sfl._reading.labels.listing import Listing
from sfl._reading.labels.matching import match
from sfl._reading.labels.set_names import with_distinct_names
from sfl._reading.remarks import Remarks
from sfl._reading.table.headings import tidy
from sfl._wording import count, examples, quoted, setting


@dataclass
class Labeling:
    classes: list[str]  # In order.
    ordered: bool  # Whether the order is the user's.
    remarks: Remarks
    may_overlap: bool  # Gene sets do. A gene that a table gives two labels may be a slip.
    of_row: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    of_gene: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    symbols: dict[str, list[str]] = field(default_factory=dict)  # By row name.
    descriptions: dict[str, str] = field(default_factory=dict)  # By class.


def label_rows(listings: list[Listing], classes: object, naming: Naming, given: bool) -> Labeling:
    """`given` is false for the table's own column, which may be empty and always matches."""
    place = " and ".join(listing.place for listing in listings)
    for listing in listings:
        if given and not any(label and names for label, names in listing.members.items()):
            raise InputError(
                f"{listing.place}: has no gene with a label. Add a row for each labeled gene."
            )
    order: list[str] = []
    if classes is not None:
        listings, order = _chosen(place, listings, classes)
    chosen = set(order)
    sizes: Counter[str] = Counter()
    for listing in listings:
        sizes.update({label: len(names) for label, names in listing.members.items()})
    if not order:
        if len(sizes) > MAX_CLASSES and any(listing.are_sets for listing in listings):
            raise InputError(
                f"{place}: has {len(sizes):,} gene sets, past the limit of {MAX_CLASSES} classes. "
                "To test them all, run `sfl scan` with this collection as --sets. Or pick some "
                f"with {setting('classes')}, from {examples(sizes)}."
            )
        order = [class_key(c) for listing in listings if listing.ordered for c in listing.members]
    class_of, warnings = spell(sizes, chosen)
    in_turn = in_order(set(class_of.values()), order)
    may_overlap = all(listing.are_sets for listing in listings)
    labeling = Labeling(in_turn, bool(order), Remarks(warnings=warnings), may_overlap)
    for listing in listings:
        labeling.remarks += listing.remarks + _add(labeling, listing, class_of, naming, given)
        described = (label for label in listing.members if listing.descriptions.get(label))
        labeling.descriptions |= {
            class_of[n]: listing.descriptions[n] for n in described if n in class_of
        }
    return labeling


def _chosen(
    place: str, listings: list[Listing], classes: object
) -> tuple[list[Listing], list[str]]:
    """The listings with only the chosen classes, and the `class_key`s of those in order."""
    # A name that several files share means all its genes. With a file's name, it means that set.
    distinct, _ = with_distinct_names(listings)
    members = [a.members | b.members for a, b in zip(listings, distinct, strict=True)]
    offered = {
        label: listing.descriptions.get(label, "")
        for listing in listings + distinct
        for label in listing.members
    }
    if not (order := choose(place, classes, offered)):
        return listings, []
    labels = {label for label in offered if class_key(label) in order}
    chosen = []
    for listing, sets in zip(listings, members, strict=True):
        kept = {label: names for label, names in sets.items() if label in labels}
        about = {label: offered[label] for label in kept if offered[label]}
        notes = Remarks([f"{label} is {quoted(text)}." for label, text in about.items()])
        chosen.append(
            replace(listing, members=kept, descriptions=about, remarks=listing.remarks + notes)
        )
    return chosen, order


def _add(
    labeling: Labeling, listing: Listing, class_of: dict[str, str], naming: Naming, given: bool
) -> Remarks:
    pairs = [
        (tidy(name), class_of[label])
        for label, names in listing.members.items()
        if label in class_of
        for name in names
    ]
    labeled = dict(pairs)
    # Names without a label may still have symbols.
    matches = match(listing.place, labeled | listing.symbols, naming)
    for name, label in pairs:
        for row in matches.rows.get(name, ()):
            labeling.of_row[row].add(label)
        for gene in matches.genes.get(name, ()):
            labeling.of_gene[gene].add(label)
    for name, symbol in listing.symbols.items():
        for row in matches.rows.get(name) or matches.genes.get(name, []):
            labeling.symbols.setdefault(row, split_symbols(symbol))
    if not given:
        return matches.remarks

    unmatched = [name for name in labeled if name not in matches]
    if labeled and len(unmatched) == len(labeled):
        raise InputError(
            f"{listing.place}: none of its genes ({examples(labeled, 3)}) is in the expression "
            f"table ({examples(naming.names, 3)}). Use the same kind of name in both, or set "
            f"{setting('gene_column')}, or give a table that links the two kinds as "
            f"{setting('annotation')}."
        )
    warnings = date_warnings(Path(listing.place).name, [*labeled])
    if unmatched:
        warnings.append(
            f"{count(len(unmatched), 'label')} matched no gene in the table: "
            f"{examples(unmatched)}. If these genes were measured, name them as the table does, "
            f"or link the names with {setting('annotation')}."
        )
    return matches.remarks + Remarks(warnings=warnings)
