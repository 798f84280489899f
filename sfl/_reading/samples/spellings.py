"""What a number in a name means, given how its neighbours are spelt: -1h, 0_5h, 2-4h, 05h, 2.1."""

import re
from dataclasses import dataclass, replace

from sfl._reading.samples.sample import course_name, grouped
from sfl._reading.times import TIME_WORD, Number, Time, unit_of

_NUMBER = r"\d+(?:\.\d+)?"
_JOIN = r"(?: ?(?:[-~]|to) ?|[_/.])"
_BEFORE = re.compile(rf"(?<![^\W_])(?<!\d\.)(?:({_NUMBER})({_JOIN}))+$")
_AFTER = re.compile(rf"(?:{_JOIN}{_NUMBER}(?![^\W_]))+")
_SIGN = re.compile(r"(?<![/+])[-+]$|(?<=^[Xx])\.$")  # R spells -10 as X.10.


@dataclass(frozen=True)
class Pick:
    """A name, and the number in it that is taken as the time."""

    text: str
    number: Number
    reading: float | None = None  # Where that is not what the digits say.
    spent: tuple[int, int] = (0, 0)  # Characters before and after that belong to the time too.
    kept: str = ""  # A part of the time that also names the course.
    doubt: str = ""
    blank: bool = False  # The doubt leaves no guess.
    caveat: str = ""

    @property
    def value(self) -> float:
        return float(self.number.digits.replace(",", ".")) if self.reading is None else self.reading

    @property
    def time(self) -> Time | None:
        return None if self.blank or abs(self.value) >= 1e15 else Time(self.value, self.number.unit)

    @property
    def sides(self) -> tuple[str, str]:
        """The text before and after the digits."""
        start = self.number.start
        return self.text[:start], self.text[start + len(self.number.digits) :]

    @property
    def rest(self) -> str:
        """The name with \\0 for the time."""
        start = min(self.number.span[0], self.number.start - self.spent[0])
        end = max(self.number.span[1], len(self.text) - len(self.sides[1]) + self.spent[1])
        head = re.sub(r"(?i)^x\.?$|(?<![a-z])time[ _.:]*(point)?[ _.:]*$", "", self.text[:start])
        return f"{head}{self.kept}\0{self.text[end:]}"


def bare_words(text: str) -> str:
    """A name without its numbers and single letters."""
    return course_name(re.sub(r"\d+([.,]\d+)?|(?<![^\W\d_])[^\W\d_](?![^\W\d_])", "\0", text))


def undot(texts: list[str]) -> list[str]:
    """Undo what R does to names. A word and number that head three times (MCF7.2h) are a name."""
    texts = [re.sub(r"(?i)^((?:x|t|zt|ct)?\d+\.\d+)\.\d$", r"\1", text) for text in texts]
    texts = [re.sub(r"(?i)(?<![a-z])(?:minus|neg)[_ ]?(?=\d)", "_-", text) for text in texts]
    dotted = re.compile(r"(?i)(?<![a-z])([a-z]{2,})(\d+)\.(\d+)")
    endings = grouped(
        {found.groups() for found in map(dotted.search, texts) if found}, lambda g: g[:2]
    )

    def split(found: re.Match[str]) -> str:
        is_time = unit_of(found[1].lower()) or TIME_WORD.fullmatch(found[1].lower())
        is_name = len(endings.get(found.groups()[:2], ())) > 2 and not is_time
        return found[0].replace(".", "_") if is_name else found[0]

    return [dotted.sub(split, text) for text in texts]


def settle_spelling(picks: dict[int, Pick]) -> dict[int, Pick]:
    """Each step looks at the names that have the same words, and returns what it changes."""

    def stem(i: int) -> str:
        pick = picks[i]
        return bare_words(replace(pick, spent=(bool(_SIGN.search(pick.sides[0])), 0)).rest).lower()

    picks = picks | _repeats(picks)
    for group in grouped(picks, stem).values():
        for step in (_joined, _signs, _unclear, _origins):
            picks |= step({i: picks[i] for i in group if not picks[i].doubt})
    return picks


def _repeats(picks: dict[int, Pick]) -> dict[int, Pick]:
    """R and pandas turn the repeated names 2, 2, 6, 6 into 2, 2.1, 6, 6.1."""
    last = {i: p.number.digits.partition(".")[::2] for i, p in picks.items() if not p.sides[1]}
    parts = {
        w: {f for _, f in pairs} for w, pairs in grouped(last.values(), lambda p: p[0]).items()
    }
    runs = {w: sorted(f - ({""} if "4" in f else {"", "25", "5", "75"})) for w, f in parts.items()}
    runs = {whole: run for whole, run in runs.items() if run}
    if (
        any(run != list("12345678")[: len(run)] for run in runs.values())
        or not any(len(run) > 1 or "" in parts[whole] for whole, run in runs.items())
        or (len(runs) == 1 and "5" in parts[min(runs)])  # 0.1, 0.2, 0.5
    ):
        return {}
    repeats = len(runs) > 1
    caveat = (
        "may be a replicate that R or pandas renamed, or a time of its own, and was read as "
        + ("a replicate" if repeats else "a time")
    )
    return {
        i: replace(picks[i], reading=float(whole) if repeats else None, caveat=caveat)
        for i, (whole, fraction) in last.items()
        if fraction in runs.get(whole, ())
    }


def _joined(picks: dict[int, Pick]) -> dict[int, Pick]:
    """A number joined to the time may count replicates, or be part of it: 0_5h, 1/2h, 2-4h."""
    changed = {}
    for side, find in enumerate((_BEFORE.search, _AFTER.match)):
        chains = {i: found[0] if (found := find(p.sides[side])) else "" for i, p in picks.items()}
        numbers = {i: [*map(float, re.findall(_NUMBER, chain))] for i, chain in chains.items()}
        near = {i: found[side - 1] for i, found in numbers.items() if found}
        spans = {(picks[i].value, n) if side else (n, picks[i].value) for i, n in near.items()}
        starts, ends = {a for a, _ in spans}, {b for _, b in spans}
        dashed = all(re.search("[-~]|to", chains[i]) for i in near) or len(ends - starts) == 1
        is_span = dashed and len(spans) == len(starts) == len(ends) > 1
        is_span = is_span and all(start < end for start, end in spans)
        fewest = min(map(len, numbers.values()), default=0)
        odd = [i for i in near if is_span or len(numbers[i]) > fewest]
        if side and not is_span and {near[i] for i in odd} <= set(range(1, len(odd) + 1)):
            odd = [] if 1 in {near[i] for i in odd} else odd  # T0, T0_1, T4, T4_1
        for i in odd:
            spent = (0, len(chains[i])) if side else (len(chains[i]), 0)
            middle = (near[i] + picks[i].value) / 2
            doubt = "an interval is no single time" if is_span else "two numbers make up the time"
            changed[i] = replace(
                picks[i], spent=spent, reading=middle, doubt=doubt, blank=not is_span
            )
    return changed


def _signs(picks: dict[int, Pick]) -> dict[int, Pick]:
    """A + or - before the number is its sign, a hyphen, or the end of a name such as Dox+."""
    signs = {i: found[0] if (found := _SIGN.search(p.sides[0])) else "" for i, p in picks.items()}
    at_zero = {signs[i] for i, pick in picks.items() if not pick.value}
    varies = len(set(signs.values())) > 1
    if at_zero & {"-", "."} or len(at_zero) > 1:
        if (
            not varies
            or not at_zero & {"-", "+"}
            or all(p.sides[0].endswith("-") for p in picks.values())
        ):
            return {}
        return {
            i: replace(p, spent=(1, 0), kept=f"{signs[i]}_") for i, p in picks.items() if signs[i]
        }
    joins = {i for i, p in picks.items() if signs[i] and p.sides[0][-2:-1].isalnum()}
    minus = {i for i in picks if signs[i] in ("-", ".") and (varies or i not in joins)}
    changed = {
        i: replace(pick, spent=(1, 0), reading=-pick.value if i in minus else pick.reading)
        for i, pick in picks.items()
        if signs[i] and (varies or i not in joins)
    }
    values = list(
        dict.fromkeys(Time(p.value, p.number.unit).seconds for p in (picks | changed).values())
    )
    for i in minus & joins if values != sorted(values) else ():
        if picks[i].number.span[0] == picks[i].number.start and signs[i] == "-":
            changed[i] = replace(changed[i], doubt="the hyphen may be a minus sign", blank=True)
    return changed


def _unclear(picks: dict[int, Pick]) -> dict[int, Pick]:
    """05h beside 2h may be half an hour, WT.1.2h replicate 1 at 2 h, and 1,440 either."""
    short = any(re.fullmatch("[1-9]", pick.number.digits) for pick in picks.values())
    unclear = re.compile(r"[1-9]\d*,\d{3}" + (r"|0+[1-9]\d*" if short else ""))
    dotted = all(
        "." in pick.number.digits and "." in pick.sides[0][-1:] + pick.sides[1][:1]
        for pick in picks.values()
    )
    return {
        i: replace(pick, doubt="the number can be read in two ways", blank=True)
        for i, pick in picks.items()
        if dotted or unclear.fullmatch(pick.number.digits)
    }


def _origins(picks: dict[int, Pick]) -> dict[int, Pick]:
    """ZT and CT, or dpc and dpp, count from different starts, unless one runs on from the other."""
    origins = {
        i: found[1] or found[2]
        for i, pick in picks.items()
        if (found := re.fullmatch("([zc]t)|[mhdw]p([a-z])", pick.number.mark))
    }
    times = [
        *dict.fromkeys(
            (Time(picks[i].value, picks[i].number.unit).seconds, o) for i, o in origins.items()
        )
    ]
    if len(set(origins.values())) < 2 or [t for t, _ in times] == sorted({t for t, _ in times}):
        return {}
    return {
        i: replace(picks[i], kept="_" + (o if o[1:] else f"p{o}").upper())
        for i, o in origins.items()
    }
