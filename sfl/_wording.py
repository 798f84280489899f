"""Pieces that the reader's messages share."""

import math
import re
from collections.abc import Collection, Sequence
from itertools import islice

_ID = re.compile(r"\S*\d{3,}")  # Such as GO:0042254 or R-HSA-69306.


def quoted(text: object) -> str:
    text = str(text)
    return repr(text if len(text) <= 70 else f"{text[:30]}...{text[-37:]}")


def examples(items: Collection[object], most: int = 5) -> str:
    """A few of many.

    >>> examples(["a", "b", "c"], most=2)
    "'a', 'b' and 1 more"
    """
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(quoted, islice(items, most))) + rest


def columns(header: Collection[str]) -> str:
    """The headings that a user could choose from."""
    return examples([heading for heading in header if heading], 12)


def in_words(items: Sequence[str]) -> str:
    """A list, as a sentence has it.

    >>> in_words(["a", "b", "c"]), in_words(["a"])
    ('a, b and c', 'a')
    """
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def count(n: int, noun: str) -> str:
    ending = "es" if noun.endswith("s") else "s"
    return f"{n:,} {noun}{'' if n == 1 else ending}"


def setting(name: str) -> str:
    """An option under both of its names."""
    return f"`{name}` (--{name.replace('_', '-')})"


def time_title(unit: str) -> str:
    if unit == "pseudotime":
        return "Pseudotime"
    return f"Time ({unit})" if unit else "Time"


def q_text(q: float) -> str:
    """A q-value, to the digits that matter.

    >>> [q_text(q) for q in (0.0512, 3.2e-7, 0.0, float("nan"))]
    ['0.051', '3e-07', '<1e-99', '']
    """
    if math.isnan(q):
        return ""
    return "<1e-99" if q < 1e-99 else f"{q:.0e}" if q < 0.001 else f"{q:.2g}"


def set_title(name: str, description: str) -> str:
    """What a reader knows a set by.

    >>> set_title("GO:0006260", "DNA replication"), set_title("E2F_TARGETS", "From a review")
    ('DNA replication', 'E2F_TARGETS')
    """
    is_text = description and "://" not in description
    return description if is_text and _ID.fullmatch(name) else name
