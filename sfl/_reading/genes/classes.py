"""Settle the classes: which are chosen, how each is spelled, and their order."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from difflib import get_close_matches

from sfl._errors import InputError
from sfl._fields import NO_CALL
from sfl._reading.genes.columns import whole_number
from sfl._reading.headings import fold, key, tidy
from sfl._reading.numbers import EMPTY
from sfl._wording import count, examples, quoted, setting

MAX_CLASSES = 60
_NO_CLASS = {NO_CALL, "unknown", "unlabeled", "unlabelled", "unclassified", "unassigned"}


def class_key(label: str) -> str:
    """What all the spellings of one class share."""
    return re.sub(" ?, ?", ",", fold(whole_number(tidy(label))))


def choose(place: str, classes: object, offered: Collection[str]) -> list[str]:
    """The `class_key` of each class that the user picked, in their order.

    >>> choose("sets.gmt", "b,repair, DNA", ["a", "B", "repair, DNA"])
    ['b', 'repair,dna']
    """
    given = classes if isinstance(classes, Iterable) and not isinstance(classes, str) else [classes]
    pieces = [class_key(piece) for name in given for piece in str(name).split(",") if piece.strip()]
    known = {class_key(label): label for label in offered if label}
    chosen = []
    while pieces:
        # A class may have commas in its name.
        joined = (",".join(pieces[:n]) for n in range(len(pieces), 0, -1))
        if (name := next((name for name in joined if name in known), None)) is None:
            typed = next(p for n in given for p in str(n).split(",") if class_key(p) == pieces[0])
            raise InputError(
                f"{place}: has no class {quoted(typed.strip())}. {_nearest(typed, known.values())} "
                f"Correct {setting('classes')}."
            )
        chosen.append(name)
        del pieces[: name.count(",") + 1]
    return list(dict.fromkeys(chosen))


def _nearest(name: str, offered: Collection[str]) -> str:
    labels = {key(label): label for label in offered}
    holding = sorted((text for text in labels if key(name) in text), key=len)
    near = dict.fromkeys(labels[text] for text in holding + get_close_matches(key(name), labels))
    if near:
        return f"The nearest {'is' if len(near) == 1 else 'are'} {examples(near)}."
    return f"It has {examples(offered, 12) or 'no labels'}."


def spell(cells: Counter[str]) -> tuple[dict[str, str], list[str]]:
    """The class that each cell means, under its commonest spelling; and warnings."""
    names = {cell: whole_number(tidy(cell)) for cell, _ in cells.most_common()}
    empty = EMPTY if "+" in names.values() else EMPTY | {"-", "--", "---"}
    names = {cell: name for cell, name in names.items() if fold(name) not in empty}
    warnings = []
    if words := {cell: name for cell, name in names.items() if fold(name) in _NO_CLASS}:
        warnings.append(
            f"Genes labeled {examples(sorted(set(words.values())))} count as unlabeled "
            f"({count(sum(cells[cell] for cell in words), 'gene')}). To make them a class, give it "
            "another name, such as 'other'."
        )
    usual: dict[str, str] = {}
    classes = {
        cell: usual.setdefault(fold(name), name)
        for cell, name in names.items()
        if cell not in words
    }
    if merged := {
        f"{names[cell]} as {name}" for cell, name in classes.items() if names[cell] != name
    }:
        warnings.append(
            f"Read {count(len(merged), 'label')} as the class with the same letters in another "
            f"case: {examples(sorted(merged))}. If they are different classes, rename one."
        )
    alike = defaultdict(list)
    for name in usual.values():
        alike[re.sub(r"[ ._/]|-(?=\w)(?<=\w-)", "", fold(name))].append(name)
    if twins := [" and ".join(group) for group in alike.values() if len(group) > 1]:
        warnings.append(
            f"These classes differ only in punctuation, and were kept apart: {examples(twins)}. "
            "If they are one class, spell them alike."
        )
    if "-1" in usual:
        warnings.append(
            "The label -1 was read as a class. If it means unlabeled, leave those cells empty."
        )
    return classes, warnings


def in_order(classes: Iterable[str], order: list[str]) -> list[str]:
    """As in `order`, a list of `class_key`s, and then with c2 before c10."""
    place = {name: at for at, name in enumerate(dict.fromkeys(order))}
    return sorted(classes, key=lambda c: (place.get(class_key(c), len(place)), _natural(c)))


def _natural(label: str) -> list[tuple[int, str]]:
    parts = re.split(r"([0-9]+)", label.casefold())
    digits = [part.lstrip("0") if i % 2 else part for i, part in enumerate(parts)]
    return [(len(part) * (i % 2), part) for i, part in enumerate(digits)] + [(-1, label)]
