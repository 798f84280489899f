"""From what the sources of labels say, to the classes of each row."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

from sfl._errors import InputError
from sfl._reading.genes.classes import MAX_CLASSES, choose, class_key, in_order, spell
from sfl._reading.genes.columns import split_ids
from sfl._reading.genes.listing import Listing
from sfl._reading.genes.matching import match
from sfl._reading.genes.naming import Naming
from sfl._reading.remarks import Remarks
from sfl._wording import count, examples, setting


@dataclass
class Labeling:
    classes: list[str]  # In order.
    ordered: bool  # Whether the order is the user's.
    remarks: Remarks
    of_row: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    of_gene: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    symbols: dict[str, list[str]] = field(default_factory=dict)  # By row name.


def label_rows(listings: list[Listing], classes: object, naming: Naming, given: bool) -> Labeling:
    """`given` is false for the table's own column, which may be empty."""
    place = " and ".join(listing.place for listing in listings)
    cells = Counter(label for listing in listings for _, label in listing.pairs)
    order = [name for listing in listings for name in listing.order]
    chosen = [] if classes is None else choose(place, classes, [*cells, *order])
    if chosen:
        cells = Counter({cell: n for cell, n in cells.items() if class_key(cell) in chosen})
    elif len(order) > MAX_CLASSES and any(listing.are_sets for listing in listings):
        raise InputError(
            f"{place}: has {len(order):,} gene sets, past the limit of {MAX_CLASSES} classes. "
            f"Pick some with {setting('classes')}, from {examples(order)}."
        )
    class_of, warnings = spell(cells)
    labeling = Labeling(
        in_order(set(class_of.values()), chosen or [*map(class_key, order)]),
        bool(chosen or order),
        sum((listing.remarks for listing in listings), Remarks()) + Remarks(warnings=warnings),
    )
    for listing in listings:
        pairs = [(name, class_of[cell]) for name, cell in listing.pairs if cell in class_of]
        if given and not any(cell for _, cell in listing.pairs):
            raise InputError(
                f"{listing.place}: has no gene with a label. Add a row for each labeled gene."
            )
        _add(labeling, listing, pairs, naming, given)
    return labeling


def _add(
    labeling: Labeling, listing: Listing, pairs: list[tuple[str, str]], naming: Naming, given: bool
) -> None:
    # Unlabeled names count too: they show which kind of id is used, and may have symbols.
    names = dict(pairs if listing.are_sets else listing.pairs)
    matches = match(listing.place, names, naming)
    if given and pairs and not (matches.rows or matches.genes):
        raise InputError(
            f"{listing.place}: none of its genes ({examples(names, 3)}) is in the expression "
            f"table ({examples(naming.names, 3)}). Use the same kind of name in both, or set "
            f"{setting('gene_column')}, or give a table that links the two kinds as "
            f"{setting('annotation')}."
        )
    labeling.remarks += matches.remarks
    for name, label in pairs:
        for row in matches.rows.get(name, ()):
            labeling.of_row[row].add(label)
        for gene in matches.genes.get(name, ()):
            labeling.of_gene[gene].add(label)
    for name, symbol in listing.symbols.items():
        for row in matches.rows.get(name) or matches.genes.get(name, []):
            labeling.symbols.setdefault(row, split_ids(symbol))
    if given and (unmatched := {name: None for name, _ in pairs if name not in matches}):
        labeling.remarks.warnings.append(
            f"{count(len(unmatched), 'label')} matched no gene in the table: "
            f"{examples(unmatched)}. If these genes were measured, name them as the table does, "
            f"or link the names with {setting('annotation')}."
        )
