"""The parts of a sample's name that only tell replicates apart."""

import re
import string
from collections import defaultdict
from collections.abc import Collection, Sequence

from sfl._reading.table import headings
from sfl._reading.times import numbers_in

_FILE_ENDING = (
    r"([._]?aligned)?([._](sortedbycoord|sorted|out|markdup|dedup))*\.(bam|sam|cel|txt|fastq|fq"
    r"|counts?|sf|tab)(\.gz)?$"
)
LANE = r"(?<![a-z])(?:l00\d|lane[ _.-]?0*\d)(?!\d)"
_SERIAL = (
    rf"{LANE}|"
    r"(?<![a-z\d])(?:(?:gsm|[sed]r[rxs])\d+|s\d+_l\d{3}(?:_r[12]_001)?|\d{4}-\d\d-\d\d"
    r"|\d\d?[/.]\d\d?[/.]\d{4})(?!\d)|\.\.\.\d+$"  # The last is readr's, on a repeated name.
)
_REPLICATE = (
    r"(?:(?<![a-z])|(?<=\dh)|(?<=\dmin))(?:(?:bio|tech)[a-z]*[ _.-]?)?"
    r"(?:rep(?:l|licate|eat)?[ _.#-]*(?:\d+|[a-h](?![a-z]))|br\d\d?(?!\d)"
    r"|(?:mouse|animal|sample)[ _.#-]*\d+(?![.,]?\d| ?(?:h|min|d(?:ays?)?(?![a-z]))))"
)
_LETTER_R = r"(?:(?<![a-z])|(?<=\dh)|(?<=\dmin))(?:(?:bio|tech)[a-z]*[ _.-]?)?r(\d\d?)(?!\d)"
_WORDED_MARKS, _MARKS = (
    re.compile(rf"(?:(?<=\w)-)?(?:{_FILE_ENDING}|{_SERIAL}|{marks})-?", re.IGNORECASE)
    for marks in (_REPLICATE, f"{_REPLICATE}|{_LETTER_R}")
)
_SAID_REPLICATE = re.compile(r"(?i)(?<![a-z])(?<!tech.)(?<!technical.)(bio)?rep[a-z]*[ _.#-]*\d+")
# A number before a word may be an amount, as in 1 mM.
_AMOUNT = r"(?! ?%|.?(?:[munpμ][mgl]|gy|moi|fold|percent)(?![a-z]))"
_ALLELE = re.compile(r"(?<![A-Za-z\d])[a-z]{3}(?:[A-Z]|\d+)-$")
_OTHER_LETTERS = string.ascii_lowercase.replace("r", "")
_ROMAN = {"i": "1", "ii": "2", "iii": "3", "iv": "4", "v": "5", "vi": "6"}
_COUNTERS = {
    "number": rf"(?<![^\W_])(?<!\d[.,])\d+(?![^\W_]|[.,]\d){_AMOUNT}",
    "library": r"(?<![a-z])s\d+(?![^\W_]|[.,]\d)",
    "glued": r"(?<=[a-z])\d+(?![^\W_]|[.,]\d)",
    "roman": rf"(?<![^\W\d_])(?:{'|'.join(_ROMAN)})(?![^\W_])(?![^\0]*\0)",
    "letter": r"(?<![^\W\d_])[a-z](?![^\W\d_])(?![^\0]*\0)",  # Only after the time.
}


def without_marks(names: Sequence[str]) -> list[str]:
    """Names without what says that they count, such as rep2, an accession or a file's ending."""
    plain = [_WORDED_MARKS.sub("_", name).strip("_ ") for name in names]
    if not _r_marks_replicates(plain):
        return plain
    return [_MARKS.sub("_", name).strip("_ ") for name in names]


def _r_marks_replicates(names: list[str]) -> bool:
    """R1, R2 and R3 count replicates. Not so R6 beside L6, or R0, R6 and R24 with no other time."""
    found = [mark for name in names if (mark := re.search(_LETTER_R, name, re.IGNORECASE))]
    known = {name.lower() for name in names}

    def has_twin(mark: re.Match[str]) -> bool:
        before, after = mark.string[: mark.start(1) - 1], mark.string[mark.start(1) :]
        return any(f"{before}{other}{after}".lower() in known for other in _OTHER_LETTERS)

    if 2 * sum(map(has_twin, found)) > len(found):
        return False
    numbers = {int(mark[1]) for mark in found}
    rests = [f"{mark.string[: mark.start()]}_{mark.string[mark.end() :]}" for mark in found]
    if counts_up([str(n + (0 in numbers)) for n in numbers] or ["1"]):
        return True
    others = [number for rest in rests for number in numbers_in(rest)]
    if any(number.sureness for number in others):
        return True
    return 0 not in numbers and not counts_up({number.digits for number in others} or {"1"})


def says_replicates(names: Sequence[str]) -> bool:
    """Whether some names differ only in a word for a biological replicate, such as rep2."""
    return len({_SAID_REPLICATE.sub("", name) for name in names}) < len(set(names))


def without_counters(names: list[str], *, replicated: bool = False) -> list[str]:
    """Names, with \\0 for the time, without the numbers and letters that count through them.

    If they are `replicated` already, a number before the time may name a clone, and stays.
    """
    slots = defaultdict(list)
    for i, name in enumerate(names):
        for kind, pattern in _COUNTERS.items():
            for from_end, found in enumerate(reversed([*re.finditer(pattern, name, re.I)])):
                if not _is_part_of_a_name(name[: found.start()]):
                    slots[kind, from_end].append((i, found))
    spelt = list(names)
    for (kind, _), members in slots.items():
        marks = [found[0].lower() for _, found in members]
        values = {str(ord(m) - 96) if kind == "letter" else _ROMAN.get(m, m) for m in marks}
        counting = kind != "glued" and counts_up(values) and min(map(int, values)) == 1
        if replicated and kind == "number":
            counting &= not any("\0" in found.string[found.end() :] for _, found in members)
        # One that no two names share cannot name a course.
        if counting or len(set(marks)) == len(names) > 2:
            for i, found in members:
                spelt[i] = (
                    spelt[i][: found.start()].ljust(found.end(), "\0") + spelt[i][found.end() :]
                )
    return spelt


def _is_part_of_a_name(before: str) -> bool:
    """Whether what follows this text says which, as in dose_1, day_1 and the allele phyB-1."""
    word = [*re.findall(r"([^\W\d_]{2,})[ _.-]?$", before), ""][0]
    return bool(_ALLELE.search(before)) or headings.is_a(word, headings.CONDITION, headings.TIME)


def without_numbering(names: list[str], times: Sequence[object]) -> list[str]:
    """WT1 and WT2 as WT, if every name has such a number and nothing else marks replicates."""
    if len(set(zip(names, times, strict=True))) < len(names):
        return names
    for slot in zip(*(re.finditer(_COUNTERS["glued"], n, re.I) for n in names), strict=False):
        values = {number[0] for number in slot}
        plain = [n.string[: n.start()] + n.string[n.end() :] for n in slot]
        counting = counts_up(values) and min(map(int, values)) % 100 == 1
        names_it = _is_part_of_a_name(names[0][: slot[0].start()])
        if counting and not names_it and len(set(plain)) < len(set(names)):
            return plain
    return names


def may_be_lettered(names: Collection[str]) -> bool:
    """Whether A, B and C stand beside another word, and may count replicates, as in A_wt."""
    letters = defaultdict(set)
    for name in names:
        for letter in re.finditer(r"(?i)(?<![^_])[a-z](?![^_])", name):
            before, after = name[: letter.start()], name[letter.end() :]
            if (before or after) and not _is_part_of_a_name(before):
                letters[before, after].add(letter[0].lower())
    runs = ("".join(sorted(some)) for some in letters.values())
    return any(len(run) > 1 and string.ascii_lowercase.startswith(run) for run in runs)


def counts_up(values: Collection[str]) -> bool:
    """1, 2, 3 or 101, 102, 103 number the samples; 0, 1, 2 are times."""
    if not all(value.isdecimal() for value in values):
        return False
    numbers = {int(value) for value in values}
    if min(numbers) == 1 and len(numbers) > 3:
        return len(numbers) >= 0.85 * max(numbers)  # A sample or two may have been dropped.
    return min(numbers) > 0 and max(numbers) - min(numbers) == len(numbers) - 1
