"""What a number in a name means, given how its neighbours are spelt: -1h, 0_5h, 05h, 2.1."""

import math
import re
from dataclasses import dataclass, replace

from sfl._reading.samples.sample import Sample, bare_words, grouped, times_of
from sfl._reading.times import DIGITS, Time

_JOINED = re.compile(rf"(?<![^\W_])(?<!\d\.)(?:{DIGITS}[-_/.])+(?=-?$)")
_TRAILING = re.compile(rf"(?:[-_/.]{DIGITS}(?![^\W_]))*")
_FRACTION = re.compile(rf"(?i)(?:[-_/\u2044]|pt){DIGITS}(?:h|min)")
_SIGN = re.compile(r"(?<![/+])[-+]?$")


@dataclass(frozen=True)
class Name(Sample):
    """A name, cut at the number that is taken as its time. \\0 stands for a word such as ZT."""

    head: str = ""
    digits: str = ""
    tail: str = ""

    @property
    def value(self) -> float:
        return float(self.digits.replace(",", "."))

    @property
    def sign(self) -> str:
        return found[0] if (found := _SIGN.search(self.head)) else ""

    def at(self, value: float) -> "Name":
        return replace(self, time=self.time and Time(value, self.time.unit))

    def unread(self, doubt: str) -> "Name":
        return replace(self, time=None, doubt=doubt)


def settle_spelling(names: list[Name]) -> list[Name]:
    """Each step compares the names that have the same words."""

    def stem(name: Name) -> str:
        return bare_words(f"{name.head.removesuffix(name.sign)}\0{name.tail}").lower()

    groups = grouped(_repeats(names), stem).values()
    return [name for group in groups for name in _unclear(_signs(_split_numbers(group)))]


def _repeats(names: list[Name]) -> list[Name]:
    """R and pandas turn the repeated names 2, 2, 6, 6 into 2, 2.1, 6, 6.1."""
    parts = [name.digits.partition(".")[::2] for name in names if not name.tail]
    runs = {}
    for whole, pairs in grouped(parts, lambda pair: pair[0]).items():
        fractions = {fraction for _, fraction in pairs}
        run = sorted(fractions - ({""} if "4" in fractions else {"", "25", "5", "75"}))
        if run != list("12345678")[: len(run)]:
            return names
        if run:
            runs[whole] = run
    if not any(len(run) > 1 or (whole, "") in parts for whole, run in runs.items()):
        return names
    if len(runs) == 1 and (min(runs), "5") in parts:  # 0.1, 0.2, 0.5
        return names
    suffixed = {f"{whole}.{fraction}" for whole, run in runs.items() for fraction in run}
    reading = "a replicate that R or pandas renamed" if len(runs) > 1 else "a time, not a replicate"
    return [
        replace(name.at(name.value // 1) if len(runs) > 1 else name, caveat=f"read as {reading}")
        if name.digits in suffixed and not name.tail
        else name
        for name in names
    ]


def _split_numbers(names: list[Name]) -> list[Name]:
    """A number joined to the time in only some of the names is part of it: 0_5h, 1/2h, D1_5."""
    if any(re.match(r".1(?!\d)", name.tail) for name in names):  # T0, T0_1, T4, T4_1
        cuts = [(name, _JOINED.sub("", name.head), name.tail) for name in names]
    else:
        cuts = [(n, _JOINED.sub("", n.head), _TRAILING.sub("", n.tail, count=1)) for n in names]
    sizes = [_n_numbers(name.head, name.tail) - _n_numbers(*rest) for name, *rest in cuts]
    halves = all(not name.marked and _FRACTION.match(name.tail) for name in names)  # 0_5h, 1_5h
    fewest, doubt = min(sizes), "two numbers seem to make up the time"
    return [
        replace(name, head=head, tail=tail).unread(doubt) if size > fewest or halves else name
        for (name, head, tail), size in zip(cuts, sizes, strict=True)
    ]


def _n_numbers(*texts: str) -> int:
    return len(re.findall(DIGITS, " ".join(texts)))


def _signs(names: list[Name]) -> list[Name]:
    """A + or - before the number is a hyphen, the end of a name such as Dox+, or its sign."""
    joins = any(not name.value or re.search(r"[^\s_]-$", name.head) for name in names)
    if joins and all(name.sign == "-" for name in names):
        names = [replace(name, head=name.head[:-1]) for name in names]
    signs, at_zero = {name.sign for name in names}, {name.sign for name in names if not name.value}
    if "-" in at_zero or len(at_zero) > 1 or (joins and len(signs) == 1) or signs == {"+"}:
        return [replace(name, head=f"{name.head}_") if name.sign else name for name in names]
    signed = [name.at(-name.value) if name.sign == "-" else name for name in names]
    if (times := times_of(signed)) != sorted(times):
        doubt = "the hyphen may or may not be a minus sign"
        signed = [n.unread(doubt) if re.search(r"[^\W_]-$", n.head) else n for n in signed]
    return [replace(name, head=name.head.removesuffix(name.sign)) for name in signed]


def _unclear(names: list[Name]) -> list[Name]:
    """05h beside 2h may be half an hour, WT.1.2h replicate 1 at 2 h, and 1,440 a day or not."""
    unpadded = any(re.fullmatch("[1-9]", name.digits) for name in names)
    unclear = re.compile(r"[1-9]\d*,\d{3}|\d{15}.*" + (r"|0+[1-9]\d*" if unpadded else ""))
    dotted = all("." in n.digits and "." in n.head[-1:] + n.tail[:1] for n in names)
    doubt = "the number can be read in two ways"
    every = dotted or _may_be_clock([name.digits for name in names])
    return [n.unread(doubt) if every or unclear.fullmatch(n.digits) else n for n in names]


def _may_be_clock(digits: list[str]) -> bool:
    """0800, 0830, 0900 come in rounder steps as hours and minutes than as plain numbers."""
    if not all(re.fullmatch(r"([01]\d|2[0-4])[0-5]\d", number) for number in digits):
        return False
    minutes = (60 * int(number[:2]) + int(number[2:]) for number in digits)
    return math.gcd(*minutes) > math.gcd(*map(int, digits))
