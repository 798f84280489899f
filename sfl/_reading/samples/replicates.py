"""The parts of a sample's name that only tell replicates apart."""

import re
from collections import defaultdict
from collections.abc import Collection

from sfl._reading import headings

_FILE_ENDING = (
    r"([._]?aligned)?([._](sortedbycoord|sorted|out|markdup|dedup))*\.(bam|sam|cel|txt|fastq|fq"
    r"|counts?|sf|tab)(\.gz)?$"
)
_SERIAL = (
    r"(?<![a-z\d])(?:(?:gsm|[sed]r[rxs])\d+|s\d+_l\d{3}(?:_r[12]_001)?|\d{4}-\d\d-\d\d"
    r"|\d\d?[/.]\d\d?[/.]\d{4})(?!\d)|\.\.\.\d+$"  # The last is readr's, on a repeated name.
)
_REPLICATE = (
    r"(?:(?<![a-z])|(?<=\dh)|(?<=\dmin))(?:(?:bio|tech)[a-z]*[ _.-]?)?"
    r"(?:rep(?:l|licate|eat)?[ _.#-]*(?:\d+|[a-h](?![a-z]))|b?r\d\d?(?!\d)"
    r"|(?:mouse|animal|sample)[ _.#-]*\d+(?![.,]?\d| ?(?:h|min|d(?:ays?)?(?![a-z]))))"
)
_MARKS = re.compile(rf"(?:(?<=\w)-)?(?:{_FILE_ENDING}|{_SERIAL}|{_REPLICATE})-?", re.IGNORECASE)
# A number before a word may be an amount, as in 1 mM.
_AMOUNT = r"(?! ?%|.?(?:[munpμ][mgl]|gy|moi|fold|percent)(?![a-z]))"
_ROMAN = {"i": "1", "ii": "2", "iii": "3", "iv": "4", "v": "5", "vi": "6"}
_COUNTERS = {
    "number": rf"(?<![^\W_])(?<!\d[.,])\d+(?![^\W_]|[.,]\d){_AMOUNT}",
    "library": r"(?<![a-z])s\d+(?![^\W_]|[.,]\d)",
    "glued": r"(?<=[a-z])\d+(?![^\W_]|[.,]\d)",
    "roman": rf"(?<![^\W\d_])(?:{'|'.join(_ROMAN)})(?![^\W_])(?![^\0]*\0)",
    "letter": r"(?<![^\W\d_])[a-z](?![^\W\d_])(?![^\0]*\0)",  # Only after the time.
}


def without_marks(name: str) -> str:
    """A name without what says that it counts, such as rep2, an accession or a file's ending."""
    return _MARKS.sub("_", name).strip("_ ")


def without_counters(names: list[str]) -> list[str]:
    """Names, with \\0 for the time, without the numbers and letters that count through them."""
    slots = defaultdict(list)
    for i, name in enumerate(names):
        for kind, pattern in _COUNTERS.items():
            for from_end, found in enumerate(reversed([*re.finditer(pattern, name, re.I)])):
                word = [*re.findall(r"([^\W\d_]{2,})[ _.-]?$", name[: found.start()]), ""][0]
                if not headings.is_a(word, headings.CONDITION, headings.TIME):  # dose_1, day_1
                    slots[kind, from_end].append((i, found))
    spelt = [list(name) for name in names]
    for (kind, _), members in slots.items():
        marks = [found[0].lower() for _, found in members]
        values = {str(ord(m) - 96) if kind == "letter" else _ROMAN.get(m, m) for m in marks}
        counting = kind != "glued" and counts_up(values) and min(map(int, values)) == 1
        # One that no two names share cannot name a course.
        if counting or len(set(marks)) == len(names) > 2:
            for i, found in members:
                spelt[i][found.start() : found.end()] = "\0" * len(found[0])
    return ["".join(letters) for letters in spelt]


def counts_up(values: Collection[str]) -> bool:
    """1, 2, 3 or 101, 102, 103 number the samples; 0, 1, 2 are times."""
    if not all(value.isdecimal() for value in values):
        return False
    numbers = {int(value) for value in values}
    if min(numbers) == 1 and len(numbers) > 3:
        return len(numbers) >= 0.85 * max(numbers)  # A sample or two may have been dropped.
    return min(numbers) > 0 and max(numbers) - min(numbers) == len(numbers) - 1
