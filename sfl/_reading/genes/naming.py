"""The gene that each row measures, and the other ids by which labels may call it."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from sfl._reading.genes import compound
from sfl._reading.genes.columns import (
    GENE_ID,
    PART_OF_GENE,
    SYMBOL,
    loose_name,
    split_ids,
    split_symbols,
)
from sfl._reading.table import headings

_ACCESSION = re.compile(r"\d+|ENS[A-Z]+\d+(\.\d+)?")
_ENSEMBL_GENE = re.compile(r"ENS[A-Z]*G\d+")


@dataclass(frozen=True)
class IdTable:
    """Ids for some of the rows. A row may have several lines, or none."""

    rows: Sequence[str]  # Each line's row name; empty for a probe that the table lacks.
    columns: dict[str, Sequence[str]]  # By heading. A line's gene is in the first that is filled.
    symbols: Sequence[str]
    n_gene_columns: int  # How many of the columns may name the gene. The rest are only ids.
    # Whether the ids are the row's own. In a row of several genes, they then go with the first.
    of_whole_row: bool = False

    @classmethod
    def of(
        cls,
        rows: Sequence[str],
        columns: Collection[tuple[str, Sequence[str]]],
        names_the_gene: bool,
    ) -> "IdTable":
        """Keep the columns that hold ids, and find the gene and the symbol among them."""
        usable = {heading: cells for heading, cells in columns if _holds_ids(heading, cells)}
        header = list(usable)
        likely = headings.ranked(header, (GENE_ID[0], *SYMBOL, *GENE_ID[1:]))
        genes = [header[i] for i in likely] or header[:1]
        symbols = [header[i] for i in headings.ranked(header, SYMBOL)]
        if not any(headings.is_a(heading, SYMBOL[:1]) for heading, _ in columns):
            symbols += [header[i] for i in headings.ranked(header, (GENE_ID[0], "name"))]
            symbols += genes[:1] if names_the_gene else []
        return cls(
            rows,
            {heading: usable[heading] for heading in genes + header},
            next((usable[h] for h in symbols if not _holds_accessions(usable[h])), ()),
            len(genes) if names_the_gene else 0,
        )


def own_ids(heading: str, names: Sequence[str], columns: Mapping[str, Sequence[str]]) -> IdTable:
    """The expression table's other columns of names. They give the gene if the rows are not."""
    if headings.is_a(heading, GENE_ID, SYMBOL) or _ENSEMBL_GENE.match(names[0]):
        are_parts = False
    else:
        are_parts = headings.is_a(heading, PART_OF_GENE) or any(
            headings.is_a(other, GENE_ID[:1])
            or (headings.is_a(other, SYMBOL, GENE_ID) and _shared(names, cells))
            for other, cells in columns.items()
        )
    return IdTable.of(names, columns.items(), are_parts)


def ids_in_names(names: Sequence[str]) -> IdTable:
    """The ids that the rows' own names hold, as a protein group does."""
    within = {name: ids for name in names if (ids := compound.ids_within(name))}
    kinds = dict.fromkeys(kind for ids in within.values() for kind in ids)
    columns = {k: [" /// ".join(ids.get(k, ())) for ids in within.values()] for k in kinds}
    symbols = columns.get(compound.SYMBOL, ())
    return IdTable(list(within), dict(columns), symbols, n_gene_columns=0, of_whole_row=True)


@dataclass
class Naming:
    """What is known of the rows called `names`. Each mapping is by row name."""

    names: Sequence[str]
    genes: dict[str, list[str]] = field(default_factory=dict)
    symbols: dict[str, list[str]] = field(default_factory=dict)
    # For each kind of id, the genes that each id stands for.
    ids: dict[str, dict[str, list[str]]] = field(default_factory=dict)

    def genes_of(self, name: str) -> list[str]:
        """A row that has no gene stands for itself."""
        return self.genes.get(name) or [name]

    def add_id(self, kind: str, name: str, gene: str) -> None:
        genes = self.ids.setdefault(kind, {}).setdefault(name, [])
        if gene not in genes:
            genes.append(gene)

    def knows(self, name: str) -> bool:
        """Whether the name, or an id within it, is a row's."""
        parts = (part for ids in parts_of(name) for part in ids)
        return self.knows_whole(name) or any(map(self.knows_whole, parts))

    def knows_whole(self, name: str) -> bool:
        return self.is_row(name) or loose_name(name) in self._loose_ids

    def is_row(self, name: str) -> bool:
        return name in self.exact_rows or loose_name(name) in self.loose_rows

    @cached_property
    def exact_rows(self) -> set[str]:
        return set(self.names)

    @cached_property
    def loose_rows(self) -> dict[str, list[str]]:
        return spellings(self.exact_rows)

    @cached_property
    def _loose_ids(self) -> set[str]:
        return {loose_name(name) for ids in self.ids.values() for name in ids}

    def add(self, table: IdTable) -> None:
        """Where tables disagree on a row's gene or symbol, the earlier one counts."""
        if not table.columns:
            return
        genes: dict[str, list[str]] = {}
        kinds = [self.ids.setdefault(heading, {}) for heading in table.columns]
        for row, *cells in zip(table.rows, *table.columns.values(), strict=True):
            if not row:
                continue
            line = [split_ids(cell) if cell else [] for cell in cells]
            named = next(filter(None, line[: table.n_gene_columns]), [])
            _extend(genes, row, named)
            meant = self.genes.get(row) or named or [row]
            has_one_owner = table.of_whole_row or len(set(meant)) == 1
            for kind, ids in zip(kinds, line, strict=True):
                # Among several genes, an id can only be placed by its position.
                owners = meant[:1] * len(ids) if has_one_owner else named
                if len(owners) == len(ids):
                    for name, gene in zip(ids, owners, strict=True):
                        _extend(kind, name, [gene if gene in meant else ""])
        symbols: dict[str, list[str]] = {}
        for row, cell in zip(table.rows, table.symbols, strict=False):
            _extend(symbols, row, split_symbols(cell))
        self.genes, self.symbols = genes | self.genes, symbols | self.symbols


def parts_of(name: str) -> list[list[str]]:
    """The ids of each kind within a name, but for numbers, which any column of numbers matches."""
    kinds = compound.ids_within(name).values()
    return [[part for part in ids if not part.isdigit()] for ids in kinds]


def spellings(names: Collection[str]) -> dict[str, list[str]]:
    """The names that each `loose_name` stands for."""
    found = defaultdict(list)
    for name in names:
        found[loose_name(name)].append(name)
    return dict(found)


def _extend(lists: dict[str, list[str]], key: str, items: list[str]) -> None:
    for item in filter(None, items):
        if item not in (known := lists.setdefault(key, [])):
            known.append(item)


def _some_ids(cells: Sequence[str]) -> list[str]:
    filled = [cell for cell in cells if cell.strip("-")]
    return [name for cell in filled[:: len(filled) // 500 + 1] for name in split_ids(cell)[:1]]


def _holds_ids(heading: str, cells: Sequence[str]) -> bool:
    """Ids are single words, unlike descriptions, and many, unlike flags."""
    ids = _some_ids(cells)
    if headings.is_a(heading, GENE_ID[:1], SYMBOL[:1]):
        return bool(ids)
    return 2 * sum(" " not in name for name in ids) > len(ids) and 20 * len(set(ids)) > len(ids)


def _holds_accessions(cells: Sequence[str]) -> bool:
    return all(map(_ACCESSION.fullmatch, _some_ids(cells)))


def _shared(names: Sequence[str], cells: Sequence[str]) -> bool:
    """Whether rows of different names have the same id."""
    pairs = {pair for pair in zip(cells, names, strict=True) if split_ids(pair[0])}
    return len(dict(pairs)) < len(pairs)
