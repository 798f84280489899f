"""Find which rows of several tables measure the same gene."""

import re
from collections.abc import Callable, Iterable, Mapping
from functools import cache, partial
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from sfl._errors import InputError
from sfl._fields import GENE, SYMBOL
from sfl._reading.genes.columns import loose_name, split_symbols
from sfl._reading.genes.other_ids import naming_of
from sfl._wording import count, examples, quoted, setting

_LEAST_SHARED = 0.05  # Of the smaller table's genes.


class _Names(NamedTuple):
    """What one gene is called, from the surest kind of name to the least sure."""

    ids: set[str]
    symbols: set[str]  # And the names of its probes.
    others: set[str]  # Whatever else an annotation calls it, such as synonyms.


# The kinds of name that are compared, in order. A synonym that two genes share says little.
_COMPARISONS = (
    *product(("ids", "symbols"), repeat=2),
    *product(("ids", "symbols"), ["others"]),
    *product(["others"], ("ids", "symbols")),
)


def link_genes(tables: Mapping[str, pd.DataFrame]) -> dict[str, np.ndarray]:
    """For each experiment's `obs`, the number of each row's gene among the genes of them all.

    The genes are numbered in order of first appearance.
    """
    genes = {experiment: _genes_of(obs) for experiment, obs in tables.items()}
    known: dict[int, _Names] = {}
    numbers: dict[str, pd.Series] = {}
    # A table with both ids and symbols goes first, since it can link two that have one kind each.
    for experiment in sorted(genes, key=lambda name: -_n_names(genes[name])):
        own = dict(enumerate(genes[experiment].values()))
        links = _links(own, known) if known else {}
        if len(links) < _LEAST_SHARED * min(len(own), len(known)):
            raise _too_few_shared(tables, experiment, next(iter(numbers)), len(links))
        for place, names in own.items():
            number = links.setdefault(place, len(known))
            known[number] = _Names(*map(set.union, names, known.get(number, names)))
        numbers[experiment] = pd.Series([links[place] for place in own], list(genes[experiment]))

    of_rows = {name: numbers[name].loc[obs[GENE]].to_numpy() for name, obs in tables.items()}
    in_order = pd.Index(np.concatenate(list(of_rows.values()))).unique()
    return {name: in_order.get_indexer(rows) for name, rows in of_rows.items()}


def _genes_of(obs: pd.DataFrame) -> dict[str, _Names]:
    genes = {gene: _Names({gene}, set(), set()) for gene in obs[GENE].unique()}
    for row, gene, symbols in obs[[GENE, SYMBOL]].itertuples():
        genes[gene].symbols.update(split_symbols(symbols))
        if row != gene and not row.isdigit():  # Any two arrays may number their probes alike.
            genes[gene].symbols.add(row)
    for ids in naming_of(obs).ids.values():
        for name, bearers in ids.items():
            for gene in filter(genes.__contains__, bearers):
                genes[gene].others.add(name)
    return genes


def _n_names(genes: dict[str, _Names]) -> int:
    return sum(len(kind) for names in genes.values() for kind in names)


def _links(own: dict[int, _Names], known: dict[int, _Names]) -> dict[int, int]:
    """Pair the genes one to one, by names that only one gene on each side has."""
    own_bearers = cache(partial(_sole_bearers, own))
    known_bearers = cache(partial(_sole_bearers, known))
    links: dict[int, int] = {}
    taken: set[int] = set()
    id_kinds = _kinds_of(own_bearers("ids", loose_name).keys() & known_bearers("ids", loose_name))

    def contradict(one: _Names, other: _Names) -> bool:
        """Two ids of one kind are two genes, whatever their symbols: the fly has Dl and dl."""
        return bool(id_kinds & _kinds_of(one.ids) & _kinds_of(other.ids))

    for (own_kind, known_kind), spell in product(_COMPARISONS, (str, loose_name)):
        ours, theirs = own_bearers(own_kind, spell), known_bearers(known_kind, spell)
        for name in sorted(ours.keys() & theirs.keys()):
            one, other = ours[name], theirs[name]
            if one in links or other in taken:
                continue
            if own_kind == known_kind == "ids" or not contradict(own[one], known[other]):
                links[one] = other
                taken.add(other)
    return links


def _kinds_of(ids: Iterable[str]) -> set[str]:
    """What database ids look like without their numbers. A symbol has no such kind."""
    names = (name for name in map(loose_name, ids) if re.search(r"\d{3}", name))
    return {re.sub(r"\d+", "0", name) for name in names}


def _sole_bearers(
    genes: dict[int, _Names], kind: str, spell: Callable[[str], str]
) -> dict[str, int]:
    bearers: dict[str, int] = {}
    ambiguous = set()
    for number, names in genes.items():
        for name in getattr(names, kind):
            if bearers.setdefault(spelled := spell(name), number) != number:
                ambiguous.add(spelled)
    return {name: number for name, number in bearers.items() if name not in ambiguous}


def _too_few_shared(
    tables: Mapping[str, pd.DataFrame], one: str, other: str, n_shared: int
) -> InputError:
    def shown(name: str) -> str:
        return f"{quoted(name)} has {examples(tables[name][GENE].unique(), 3)}"

    first, second = (name for name in tables if name in (one, other))
    return InputError(
        f"The experiments {quoted(first)} and {quoted(second)} cannot be joined, as they share "
        f"{count(n_shared, 'gene')}: {shown(first)}, while {shown(second)}. Name the genes alike, "
        f"or give one of them a table that links the two kinds of name as {setting('annotation')}: "
        f"--annotation {one}=FILE."
    )
