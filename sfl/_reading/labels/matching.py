"""Find the rows or the genes that a source of labels means by each of its names."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from sfl._reading.genes.columns import loose_name
from sfl._reading.genes.compound import stems
from sfl._reading.genes.naming import Naming, parts_of, spellings
from sfl._reading.remarks import Remarks
from sfl._wording import count, examples, quoted


@dataclass
class Matches:
    """By the name that was looked for. A row's own name means that row; an id means genes."""

    rows: dict[str, list[str]] = field(default_factory=dict)
    genes: dict[str, list[str]] = field(default_factory=dict)
    remarks: Remarks = field(default_factory=Remarks)

    def __contains__(self, name: str) -> bool:
        return name in self.rows or name in self.genes


@dataclass
class _Kind:
    """The names that match one kind of id."""

    heading: str | None  # None for the rows' own names.
    found: dict[str, list[str]]
    loose: set[str]  # Those that match only apart from letter case or version.

    def __str__(self) -> str:
        return "the rows' names" if self.heading is None else quoted(self.heading)


def match(place: str, names: Collection[str], naming: Naming, noun: str = "label") -> Matches:
    """A name that matches nothing as a whole may hold ids that do, as a protein group does."""
    matches = _match_whole(place, names, naming, noun)
    within = {name: parts for name in names if name not in matches and (parts := parts_of(name))}
    _add_parts(matches, within, naming, noun, "by an id within")

    # A gene's own name may end like an isoform's, so the file as a whole must be of isoforms.
    shorter = {name: stems(name) for name in names if name not in matches}
    isoforms = {name: own for name, own in shorter.items() if any(map(naming.knows_whole, own))}
    if len(isoforms) > len(names) - len(shorter):
        genes = {name: [[stem] for stem in own] for name, own in isoforms.items()}
        _add_parts(matches, genes, naming, noun, "without the ending of a transcript or protein")
    return matches


def _add_parts(
    matches: Matches, parts: dict[str, list[list[str]]], naming: Naming, noun: str, how: str
) -> None:
    """`parts` has each name's ids, by kind. The first kind that matches counts."""
    if not parts:
        return
    inner = dict.fromkeys(part for kinds in parts.values() for ids in kinds for part in ids)
    by_part = _match_whole("", inner, naming, noun)
    for name, kinds in parts.items():
        ids = next((ids for ids in kinds if any(part in by_part for part in ids)), [])
        if rows := [row for part in ids for row in by_part.rows.get(part, ())]:
            matches.rows[name] = rows
        if genes := [gene for part in ids for gene in by_part.genes.get(part, ())]:
            matches.genes[name] = genes
    if found := [name for name in parts if name in matches]:
        matches.remarks.notes.append(
            f"Matched {count(len(found), noun)} {how}: {examples(found, 3)}."
        )


def _match_whole(place: str, names: Collection[str], naming: Naming, noun: str) -> Matches:
    """The kind of id that fits most of the names is tried first, and then the others."""
    best, *others = sorted(_kinds(names, naming), key=lambda k: (-len(k.found), len(k.loose)))
    matches, loose = Matches(), []
    for kind in (best, *others):
        found = {
            name: meant
            for name, meant in kind.found.items()
            # Any column of numbers matches some numbers, and a synonym may serve several genes.
            if name not in matches and (kind is best or (len(meant) == 1 and not name.isdigit()))
        }
        (matches.rows if kind.heading is None else matches.genes).update(found)
        loose += [name for name in found if name in kind.loose]
        if found and kind.heading is not None:
            matches.remarks.notes.append(f"Matched {count(len(found), noun)} through {kind}.")
    if loose:
        matches.remarks.notes.append(
            f"Matched {count(len(loose), noun)} apart from letter case or version: "
            f"{examples(loose, 3)}."
        )
    for rival in others:
        if 2 * _n_disputed(best, rival, naming) > len(best.found):
            matches.remarks.warnings.append(
                f"{place}: its numbers fit both {best} and {rival}, and were read as the first. "
                "If that is wrong, name the genes by symbol."
            )
    return matches


def _kinds(names: Collection[str], naming: Naming) -> Iterator[_Kind]:
    exact = naming.exact_rows
    alike = {} if exact.issuperset(names) else naming.loose_rows
    rows = _spelled(names, exact, alike)
    yield _Kind(None, {name: [row] for name, row in rows.items()}, rows.keys() - exact)
    if not alike and not any(map(str.isdigit, names)):
        return
    for heading, ids in naming.ids.items():
        spelled = _spelled(names, ids, spellings(ids))
        yield _Kind(heading, {name: ids[i] for name, i in spelled.items()}, spelled.keys() - ids)


def _spelled(
    names: Collection[str], exact: Collection[str], alike: dict[str, list[str]]
) -> dict[str, str]:
    """Each name as `exact` spells it. Names there that differ only in case stay apart."""
    options = ((n, [n] if n in exact else alike.get(loose_name(n), [])) for n in names)
    return {name: spellings[0] for name, spellings in options if len(spellings) == 1}


def _n_disputed(one: _Kind, other: _Kind, naming: Naming) -> int:
    """How many numbers mean different genes in the two kinds."""

    def genes(kind: _Kind, name: str) -> set[str]:
        meant = kind.found[name]
        return set(naming.genes_of(meant[0]) if kind.heading is None else meant)

    both = [name for name in one.found if name.isdigit() and name in other.found]
    return sum(genes(one, name).isdisjoint(genes(other, name)) for name in both)
