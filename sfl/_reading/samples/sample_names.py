"""Work out each sample's time and course from the names of all the samples together."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from sfl._reading.samples.times import Time, plain_time, simplify, unit_of

_FILE_ENDING = re.compile(
    r"([._]?aligned)?([._](sortedbycoord|sorted|out|markdup|dedup))*\.(bam|sam|cel|txt|fastq|fq"
    r"|counts?|sf|tab)(\.gz)?$"
)
_SERIAL = re.compile(
    r"(?<![a-z\d])(?:(?:gsm|[sed]r[rxs])\d+|s\d+_l\d{3}(?:_r[12]_001)?|\d{4}-\d\d-\d\d"
    r"|\d\d?[/.]\d\d?[/.]\d{4})(?!\d)"
)
_REPLICATE = re.compile(
    r"(?:(?<![a-z])|(?<=\dh)|(?<=\dmin))(?:(?:bio|tech)[a-z]*[ _.-]?)?"
    r"(?:rep(?:l|licate|eat)?[ _.#-]*(?:\d+|[a-h](?![a-z]))|b?r\d+"
    r"|(?:mouse|animal|sample)[ _.#-]*\d+(?![.,]?\d| ?(?:h|min|d(?:ays?)?(?![a-z]))))"
)
_TOKEN = re.compile(r"\d+(?:[.,]\d+)?|[^\W\d_]+|(?<=\d)'", re.UNICODE)
_TIME_WORDS = re.compile("time|timepoint|point|tp|t")
_SERIAL_WORDS = re.compile(
    "s|v|c|col|column|array|chip|lib|library|run|lane|id|no|subject|patient|donor|well|var|unnamed"
)


@dataclass
class Reading:
    """What one name says. `certain` times have a unit or a word such as ZT beside them."""

    time: Time | None = None
    course: str = ""
    certain: bool = False


@dataclass
class _Name:
    text: str
    tokens: list[re.Match[str]] = field(init=False)
    at: int | None = None  # the token that is the time
    unit: str = ""
    unclear: bool = False
    spent: set[int] = field(default_factory=set)  # tokens that are no part of the course

    def __post_init__(self) -> None:
        self.tokens = list(_TOKEN.finditer(self.text))

    def word(self, i: int) -> str:
        return self.tokens[i][0] if 0 <= i < len(self.tokens) else ""

    def gap(self, i: int) -> str:
        """What stands between token `i` and the one before it."""
        return self.text[self.tokens[i - 1].end() if i else 0 : self.tokens[i].start()]

    def glued(self, i: int) -> bool:
        return i > 0 and not self.gap(i) and not self.word(i - 1)[0].isdigit()

    def numbers(self) -> list[int]:
        return [i for i in range(len(self.tokens)) if self.word(i)[0] in "0123456789"]

    def marks(self, i: int) -> tuple[int, str, set[int]]:
        """How surely number `i` is a time, its unit, and the tokens that say so."""
        before, after = self.word(i - 1), self.word(i + 1)
        lead = {i - 1} if _TIME_WORDS.fullmatch(before) else set()
        if before in ("zt", "ct"):
            return 4, "h", {i + 1} if unit_of(after) == "h" else set()
        starts_next = i + 2 in self.numbers() and self.glued(i + 2) and bool(self.gap(i + 1))
        if (unit := unit_of(after)) and after not in ("zt", "ct") and not starts_next:
            if len(after) > 1 or after in "h'":
                return 4, unit, {i + 1} | lead
            if self.gap(i + 1) in ("", " "):
                return 2, unit, {i + 1} | lead
        if (unit := unit_of(before)) and (len(before) > 1 or (before == "d" and self.glued(i))):
            return 3 if len(before) > 1 else 1, unit, {i - 1}
        return (3 if len(before) > 1 else 1) if lead else 0, "", lead


def read_names(names: Sequence[str], warnings: list[str]) -> list[Reading]:
    """Read names such as `10`, `X10`, `cdc15_10`, `ZT04_rep2` or `WT 90 min`.

    >>> [(r.course, r.time.value) for r in read_names(["WT_2h_a", "KO_4h_b"], [])]
    [('wt', 2.0), ('ko', 4.0)]
    """
    parsed = [_Name(text) for text in _undot([_strip(name) for name in names])]
    _choose_marked(parsed)
    certain = [name.at is not None for name in parsed]
    families = defaultdict(list)
    for name in parsed:
        name.unclear |= bool(re.fullmatch(r"[1-9]\d*,\d{3}", name.text))  # 1,440
        if name.at is None and not name.unclear:
            families[tuple(re.sub(r"^\d.*", "0", token[0]) for token in name.tokens)].append(name)
    for family in families.values():
        _choose_unmarked(family)
    _doubt_dots(parsed)
    timed = [name for name in parsed if name.at is not None]
    _spend_replicates(timed)
    repeats = _repeat_suffixes(timed, warnings)
    dashes = defaultdict(set)
    for name in timed:
        dashes[_course(name)].add(name.gap(name.at or 0)[-1:])
    readings = []
    for original, name, sure in zip(names, parsed, certain, strict=True):
        if name.at is None:
            time = None if name.unclear else plain_time(original)
            readings.append(Reading(time, "", time is not None))
            continue
        course = _course(name)
        gap, number = name.gap(name.at), name.word(name.at).replace(",", ".")
        whole = number in repeats
        time = Time(float(number.split(".")[0] if whole else number), name.unit)
        if _is_minus(name, gap, dashes[course]):
            time = Time(-time.value, time.unit)
        if not whole and (plain := plain_time(original)):
            readings.append(Reading(plain, "", True))
            continue
        readings.append(
            Reading(time if abs(time.value) < 1e15 else None, course, sure or not course)
        )
    return readings


def _strip(name: str) -> str:
    text = _FILE_ENDING.sub("", simplify(name[:500]))
    text = re.sub(r"(?<=[ _])\.(?=\d)", "0.", text)
    text = _REPLICATE.sub("_", _SERIAL.sub("_", text))
    text = re.sub(r"\.\.\.\d+$", "", text)  # readr's mark on a repeated name
    text = re.sub(r"^((?:x|t|zt|ct)?\d+\.\d+)\.\d$", r"\1", text)  # R's, on a repeated 0.5
    return re.sub(r"(?<![a-z])(?:minus|neg)[_ ]?(?=\d)", "_-", text)


def _undot(texts: list[str]) -> list[str]:
    """R writes MCF7-2h as MCF7.2h. A word and number that head three times are a name."""
    glued = re.compile(r"(?<![a-z])([a-z]{2,})(\d+)\.(\d+)")
    endings = defaultdict(set)
    for found in filter(None, map(glued.search, texts)):
        if not (unit_of(found[1]) or _TIME_WORDS.fullmatch(found[1])):
            endings[found[1], found[2]].add(found[3])

    def split(found: re.Match[str]) -> str:
        return found[0].replace(".", "_") if len(endings[found[1], found[2]]) > 2 else found[0]

    return [glued.sub(split, text) for text in texts]


def _doubt_dots(names: list[_Name]) -> None:
    """Where dots separate words, WT.1.2h may be 1.2 h or replicate 1 at 2 h."""
    timed = [(name, name.tokens[name.at]) for name in names if name.at is not None]
    dotted = (
        "." in token[0] and "." in (name.text[: token.start()][-1:], name.text[token.end() :][:1])
        for name, token in timed
    )
    if all(dotted):
        for name, _ in timed:
            name.at, name.unclear = None, True


def _choose_marked(names: list[_Name]) -> None:
    marked = [{i: mark for i in name.numbers() if (mark := name.marks(i))[0]} for name in names]
    # An age or a cell line that every name shares (8wk, T47D) is not the time.
    said = [
        {(name.word(i), unit) for i, (_, unit, _) in marks.items()}
        for name, marks in zip(names, marked, strict=True)
        if marks
    ]
    shared = set.intersection(*said) if len(said) > 2 else set()
    for name, marks in zip(names, marked, strict=True):
        open_ = [i for i in marks if (name.word(i), marks[i][1]) not in shared]
        if open_:
            name.at = max(open_, key=lambda i: (marks[i][0], i))
            _, name.unit, name.spent = marks[name.at]
    # 1_5h and 05h beside 2h may mean one and a half and one half; 2-4h is a span.
    timed = [(name, name.at) for name in names if name.at is not None]
    split = [
        name
        for name, at in timed
        if at - 1 in name.numbers() and not name.glued(at - 1) and name.gap(at) in "_-/."
    ]
    padded = [name for name, at in timed if re.fullmatch(r"0\d+", name.word(at))]
    unpadded = any(re.fullmatch("[1-9]", name.word(at)) for name, at in timed)
    spans = any(name.word(at - 1) == "0" and name.gap(at) == "-" for name, at in timed)
    unclear = (split if spans or len(split) < len(timed) else []) + (padded if unpadded else [])
    for name in unclear:
        name.at, name.unclear = None, True


def _choose_unmarked(family: list[_Name]) -> None:
    """In names that differ only in their numbers, find the one number that can be the time."""
    model = family[0]
    numbers = model.numbers()
    bare = not any(token[0] != "x" for i, token in enumerate(model.tokens) if i not in numbers)
    candidates = []
    for i in numbers:
        values = {name.word(i) for name in family}
        if bare and len(numbers) == 1:
            candidates.append(i)
        elif _SERIAL_WORDS.fullmatch(model.word(i - 1)) and (model.glued(i) or len(numbers) == 1):
            for name in family:
                name.spent |= {i - 1, i} if len(values) > 2 else set()
        elif values == {"0"} and len(numbers) == 1:
            candidates.append(i)  # the start of a course whose other times have a unit
        elif len(values) > 1 and not _counts_up(values):
            candidates.append(i)
    if len(candidates) > 1:
        candidates = [i for i in candidates if not model.glued(i)]
    if len(candidates) == 1:
        for name in family:
            name.at = candidates[0]
            if name.word(name.at - 1) == "x":
                name.spent.add(name.at - 1)


def _counts_up(values: Collection[str]) -> bool:
    """1, 2, 3 or 101, 102, 103 number the samples; 0, 1, 2 are times."""
    if not all(value.isdecimal() for value in values):
        return False
    numbers = {int(value) for value in values}
    if min(numbers) == 1 and len(numbers) > 3:
        return len(numbers) >= 0.85 * max(numbers)  # a sample or two may have been dropped
    return min(numbers) > 0 and max(numbers) - min(numbers) == len(numbers) - 1


def _spend_replicates(names: list[_Name]) -> None:
    """Free numbers that count up from 1, and letters from A after the time, are replicates."""
    slots = defaultdict(list)
    for name in names:
        at = name.at or 0
        rest = [i for i in range(len(name.tokens)) if i != at and i not in name.spent]
        free = [i for i in rest if i in name.numbers() and not name.glued(i)]
        free = [i for i in free if i + 1 not in rest or name.gap(i + 1)]
        letters = [i for i in rest if i > at and re.fullmatch("[a-z]", name.word(i))]
        for kind, found in (("number", free), ("letter", letters)):
            for order, i in enumerate(reversed(found)):
                slots[kind, order].append((name, i))
        for i in rest:
            if name.word(i) == "s" and i + 1 in name.numbers() and name.glued(i + 1):
                slots["serial", 0].append((name, i + 1))
    for (kind, _), members in slots.items():
        words = [name.word(i) for name, i in members]
        values = {str(ord(word) - 96) if kind == "letter" else word for word in words}
        serial = len(set(words)) == len(names) > 2 and kind != "letter"
        if serial or (kind != "serial" and _counts_up(values) and min(map(int, values)) == 1):
            for name, i in members:
                name.spent |= {i - 1, i} if kind == "serial" else {i}


def _repeat_suffixes(names: list[_Name], warnings: list[str]) -> set[str]:
    """The numbers, as in 2, 2.1, 6, 6.1, that R or pandas made from a repeated name."""
    fractions = defaultdict(set)
    for name in names:
        at = name.at or 0
        whole, _, fraction = name.word(at).partition(".")
        if at == len(name.tokens) - 1:
            fractions[whole].add(fraction)
    suffixed = {}
    for whole, parts in fractions.items():
        run = sorted(parts - ({""} if "4" in parts else {"", "25", "5", "75"}))
        if run != list("12345678")[: len(run)]:
            return set()
        if run:
            suffixed[whole] = run
    if not any(len(run) > 1 or "" in fractions[whole] for whole, run in suffixed.items()):
        return set()
    if len(suffixed) == 1 and any("5" in fractions[whole] for whole in suffixed):
        return set()  # 0.1, 0.2, 0.5
    whole = next(iter(suffixed))
    repeats = len(suffixed) > 1
    warnings.append(
        f"A column such as {whole}.1 may be a replicate of time {whole}, renamed by R or pandas, "
        f"or a time of its own. It was read as {'a replicate' if repeats else 'a time'}; "
        "if that is wrong, set `times` (--times)."
    )
    return {f"{whole}.{k}" for whole, run in suffixed.items() for k in run if repeats}


def _is_minus(name: _Name, gap: str, dashes: set[str]) -> bool:
    """A hyphen is a minus at the start of a word, or where other names do without it."""
    if gap == "." and name.word(0) == "x" and name.at == 1:  # R's spelling of -10
        return len(dashes) > 1
    return gap.endswith("-") and (len(dashes) > 1 or not name.at)


def _course(name: _Name) -> str:
    course = ""
    for i, token in enumerate(name.tokens):
        if i != name.at and i not in name.spent and token[0] not in ("time", "point"):
            joined = not name.gap(i) and i - 1 != name.at and i - 1 not in name.spent
            course += token[0] if joined or not course else f"_{token[0]}"
    return course
