"""Settle the classes: which are chosen, how each is spelled, and their order."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from difflib import get_close_matches

from sfl._errors import InputError
from sfl._fields import NO_CALL
from sfl._reading.genes.columns import whole_number
from sfl._reading.table.headings import fold, key, tidy
from sfl._reading.table.numbers import EMPTY
from sfl._wording import count, examples, quoted, setting

MAX_CLASSES = 60
_NO_CLASS = {NO_CALL, "unknown", "unlabeled", "unlabelled", "unclassified", "unassigned"}


def class_key(label: str) -> str:
    """What all the spellings of one class share."""
    return re.sub(" ?, ?", ",", fold(whole_number(tidy(label))))


def choose(place: str, classes: object, offered: Mapping[str, str]) -> list[str]:
    """The `class_key` of each class that the user picked, in their order.

    `offered` has each class's description, if any. One that no other class has picks it too.

    >>> choose("sets.gmt", "b,repair, DNA", {"a": "", "B": "", "repair, DNA": ""})
    ['b', 'repair,dna']
    """
    given = classes if isinstance(classes, Iterable) and not isinstance(classes, str) else [classes]
    names = [*map(str, given)]
    known = _by_key(offered)
    if all(class_key(name) in known for name in names):
        return list(dict.fromkeys(known[class_key(name)] for name in names))
    # A class may have commas in its name. For the first n pieces, the classes that they spell:
    pieces = ",".join(names).split(",")
    spelled: dict[int, list[str]] = {0: []}
    for end in range(1, len(pieces) + 1):
        for start in list(spelled):  # The longest name first.
            name = class_key(",".join(pieces[start:end]))
            if name in known or not name:
                spelled[end] = [*spelled[start], known.get(name, "")]
                break
    if len(pieces) not in spelled:
        typed = pieces[max(spelled)].strip()
        raise InputError(
            f"{place}: has no class {quoted(typed)}. {_nearest(typed, offered)} "
            f"Correct {setting('classes')}."
        )
    return list(dict.fromkeys(filter(None, spelled[len(pieces)])))


def _by_key(offered: Mapping[str, str]) -> dict[str, str]:
    """The class that each name or description means, all as `class_key`s."""
    uses = Counter(offered.values())
    keys = {label: class_key(label) for label in offered if label}
    described = {
        class_key(offered[c]): keys[c] for c in keys if offered[c] and uses[offered[c]] == 1
    }
    return described | {name: name for name in keys.values()}


def _nearest(name: str, offered: Mapping[str, str]) -> str:
    wanted = key(name)
    labels = {key(label): label for label in offered if label}
    holding = sorted((text for text in labels if wanted in text), key=len)
    # People know a GO term by its description.
    described = [label for label, text in offered.items() if text and wanted in key(text)]
    if described and not holding:
        described.sort(key=lambda label: len(offered[label]))
        shown = (f"{quoted(label)} ({quoted(offered[label])})" for label in described[:5])
        return f"These have it in their description: {', '.join(shown)}."
    near = dict.fromkeys(labels[text] for text in holding + get_close_matches(wanted, labels))
    if near:
        return f"The nearest {'is' if len(near) == 1 else 'are'} {examples(near)}."
    return f"It has {examples(labels.values(), 12) or 'no labels'}."


def spell(cells: Counter[str], chosen: Collection[str] = ()) -> tuple[dict[str, str], list[str]]:
    """The class that each cell means, under its commonest spelling; and warnings.

    A label such as Unknown means no class, unless its `class_key` was `chosen` by name.
    """
    no_class = _NO_CLASS - set(chosen) | {NO_CALL}
    names = {cell: whole_number(tidy(cell)) for cell, _ in cells.most_common()}
    empty = EMPTY if "+" in names.values() else EMPTY | {"-", "--", "---"}
    names = {cell: name for cell, name in names.items() if fold(name) not in empty}
    warnings = []
    if words := {cell: name for cell, name in names.items() if fold(name) in no_class}:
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
