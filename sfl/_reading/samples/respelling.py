"""Names rewritten so that each number in them is a plain one, before any is taken as the time."""

import re
from collections import Counter
from collections.abc import Sequence

from sfl._reading.samples.replicates import without_marks
from sfl._reading.samples.sample import grouped
from sfl._reading.times import DIGITS, simplify, unit_of

_DOTTED = re.compile(r"(?i)(?<![a-z])(?!time|point|tp)([a-z]{2,})(\d+)\.(\d+)")
_GLUED = re.compile(r"(?i)(?<=[a-z])(?:\d*\.)?\d+(?=\D*$)")
_INTERVAL = re.compile(rf"(?i)(?<![\d.])({DIGITS})(?: ?(?:-|~|to) ?|[_.])({DIGITS})")
_DASHED = re.compile(rf"(?i)(?<![a-ce-su-z\d.])({DIGITS}) ?(?:-|~|to) ?({DIGITS})")


def respell(names: Sequence[str]) -> tuple[list[str], list[str]]:
    """The names without their replicate marks, and for each any doubt that its spelling raises."""
    plain = without_marks([simplify(name[:500]) for name in names])
    texts, fractions = _undo_r(plain), _possible_fractions(plain)
    if any(re.search(r"\d [Dd]\d", text) for text in texts):  # Beside 3 D0, 3 D-2 is day -2.
        texts = [re.sub(r"(?<=\d) (?=[Dd][-+]\d)", "_", text) for text in texts]
    points = _midpoints(texts)
    # To R, Dox+_2h and Dox-_2h are Dox._2h and its repeat, Dox._2h.1.
    merged = {f"{name}.1" for name in names if re.search(r"\._|_\.(?!\d)", name)}

    def doubt(name: str, spelt: str, text: str, point: str) -> str:
        if spelt in fractions:
            return "the dot may or may not be a decimal point"
        if name in merged:
            return "R may have turned signs such as + and - into dots"
        return "an interval is no single time" if point != text else ""

    return points, [*map(doubt, names, plain, texts, points)]


def _possible_fractions(texts: list[str]) -> set[str]:
    """The T.5 of T0, T.5, T1: only some have the dot, and as a fraction it falls into place."""
    numbers = [found for found in map(_GLUED.search, dict.fromkeys(texts)) if found]
    fractions = set[str]()
    for alike in grouped(numbers, lambda found: found.string[: found.start()]).values():
        dotted = {found.string for found in alike if found[0].startswith(".")}
        values = list(dict.fromkeys(float(found[0]) for found in alike))
        if values == sorted(values) and values[0] == 0 and values[-1] >= 1:
            fractions |= dotted
    return fractions


def _undo_r(texts: list[str]) -> list[str]:
    """R spells -10 as X.10, a second 0.5 as X0.5.1, and MCF7-2h as MCF7.2h."""
    texts = [re.sub(r"(?i)^((?:x|t|zt|ct)?\d+\.\d+)\.\d$", r"\1", text) for text in texts]
    texts = [re.sub(r"(?i)(?:^x\.|(?<![a-z])(?:minus|neg)[_ ]?)(?=\d)", "_-", t) for t in texts]
    parts = {found.groups() for found in map(_DOTTED.search, texts) if found}
    endings = Counter(part[:2] for part in parts if not unit_of(part[0].lower()))

    def split(found: re.Match[str]) -> str:  # A word and number that head three times are a name.
        return found[0].replace(".", "_") if endings[found.groups()[:2]] > 2 else found[0]

    return [_DOTTED.sub(split, text) for text in texts]


def _midpoints(texts: list[str]) -> list[str]:
    """2-4h and 4-8h are intervals. In 1-4h, 2-4h, 1-8h and 2-8h the first number only counts."""

    def ends(found: re.Match[str]) -> tuple[float, float]:
        return float(found[1].replace(",", ".")), float(found[2].replace(",", "."))

    for pattern in (_DASHED, _INTERVAL):
        pairs = {ends(found) for found in map(pattern.search, texts) if found}
        spans = dict(pairs)
        # Less plain spellings, such as em2-4h and 2_4h, count if each starts where one ends.
        chained = len(pairs) > 2 and len(set(spans.values()) - set(spans)) == 1
        distinct = len(pairs) == len(set(spans.values())) > 1
        if (chained or pattern is _DASHED) and distinct and all(a < b for a, b in pairs):
            return [pattern.sub(lambda f: f"{sum(ends(f)) / 2:g}", text, 1) for text in texts]
    return texts
