"""Read times and courses from the names of all the samples together.

A name is a time, replicate marks, and the rest, which is its course.
"""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from sfl._reading.samples.replicates import counts_up, says_replicates, without_counters
from sfl._reading.samples.respelling import respell
from sfl._reading.samples.sample import Sample, bare_words, course_name, grouped, words
from sfl._reading.samples.spellings import Name, settle_spelling
from sfl._reading.times import DIGITS, Number, Time, numbers_in, plain_time, unit_of

_WORD = re.compile(r"[^\W\d_]+")
_SERIAL_WORD = re.compile(
    "s|v|c|col|column|array|hyb|chip|slide|lib|library|run|lane|id|no|subject|patient|donor|well|var"
    "|unnamed"
)


def read_names(names: Sequence[str]) -> list[Sample]:
    """Read names such as `10`, `X10`, `cdc15_10`, `ZT04_rep2` or `WT 90 min`.

    >>> [(s.course, s.time.value) for s in read_names(["Dox+_2h_a", "Dox-_4h_b"])]
    [('Dox+', 2.0), ('Dox-', 4.0)]
    """
    texts, doubts = respell(names)
    numbers = _numbers(texts)
    cuts = _marked(texts, numbers)
    rest = sorted(set(range(len(names))) - {cut.position for cut in cuts})
    for family in grouped(rest, lambda i: words(re.sub(f"-?{DIGITS}", "_0", texts[i]))).values():
        cuts += _unmarked(family, texts, numbers)
    cuts = settle_spelling(sorted(cuts, key=lambda cut: cut.position))
    rests = [f"{cut.head}\0{cut.tail}" for cut in cuts]
    courses = without_counters(rests, replicated=says_replicates(names))
    timed = {c.position: replace(c, course=text) for c, text in zip(cuts, courses, strict=True)}

    samples, spellings = [], dict[tuple[str, ...], str]()
    for i, name in enumerate(names):
        sample = timed.get(i) or Sample(i, course=bare_words(texts[i]))
        whole = plain_time(name)
        if whole and not whole.unit and len(numbers[i]) > 1:  # 1e3 or 1 000
            sample = Sample(i, time=whole)
        sample = replace(sample, doubt=doubts[i]) if doubts[i] else sample
        course = spellings.setdefault(words(sample.course), course_name(sample.course))
        marked = sample.marked or not course
        samples.append(replace(sample, said=name, course=course, marked=marked, from_name=True))
    return samples


def _numbers(texts: list[str]) -> list[list[Number]]:
    """The H of 8_H is no unit where names that end alike have A, B and C in its place."""

    def slot(text: str, letter: re.Match[str]) -> str:
        before, after = (
            _WORD.sub("a", re.sub(DIGITS, "0", part))
            for part in (text[: letter.start()], text[letter.end() :])
        )
        return f"{before[-2:]}*{after}"

    slots = [
        {slot(text, word): word for word in _WORD.finditer(text) if len(word[0]) == 1}
        for text in texts
    ]
    counting = {
        place
        for letters in slots
        for place, letter in letters.items()
        if not unit_of(letter[0].lower()) and letter[0] not in "tT"
    }
    return [
        list(numbers_in(text, {letters[place].start() for place in counting & set(letters)}))
        for text, letters in zip(texts, slots, strict=True)
    ]


def _cut(position: int, text: str, number: Number) -> Name:
    (first, last), start = number.span, number.start
    head = re.sub(r"(?i)^x$|(?<![a-z])time[ _.:]*(point)?[ _.:]*$", "", text[:first])
    head += _WORD.sub("\0", text[first:start])
    tail = text[last:] if last == start + len(number.digits) else f"\0{text[last:]}"
    name = Name(position, marked=number.sureness > 0, head=head, digits=number.digits, tail=tail)
    return replace(name, time=Time(name.value, number.unit))


def _marked(texts: list[str], numbers: list[list[Number]]) -> list[Name]:
    """Each name's surest time. An age or a cell line that all share (8wk, T47D) is none."""
    marked = [[number for number in some if number.sureness] for some in numbers]
    uses = Counter(use for some in marked for use in {n.said for n in some})
    everyone = max(sum(map(bool, marked)), 3)
    best = {
        i: max(rivals, key=lambda n: (n.sureness, -uses[n.said], n.start))
        for i, some in enumerate(marked)
        if (rivals := [n for n in some if uses[n.said] < everyone])
    }
    texts = _without_echoes(texts, marked, best)
    cuts = [_cut(i, texts[i], number) for i, number in best.items()]
    if len({number.origin for number in best.values()} - {""}) > 1:  # ZT and CT, or dpc and dpp
        return [replace(cut, head=f"{best[cut.position].origin}_{cut.head}") for cut in cuts]
    return cuts


def _without_echoes(
    texts: list[str], marked: list[list[Number]], times: dict[int, Number]
) -> list[str]:
    """Blank what only says the time again, as in the path 2h/WT_2h.bam, or numbers it: T3_2h."""
    echoes = {
        i: [n for n in marked[i] if n is not time and (not n.unit or n.said == time.said)]
        for i, time in times.items()
    }
    pairs = {(tuple(n.said for n in echoes[i]), time.said) for i, time in times.items()}
    if not len(pairs) == len(dict(pairs)) == len({time for _, time in pairs}) > 2:
        return texts
    texts = list(texts)
    for i, numbers in echoes.items():
        for start, end in (number.span for number in numbers):
            texts[i] = texts[i][:start].ljust(end, "_") + texts[i][end:]
    return texts


def _unmarked(family: list[int], texts: list[str], numbers: list[list[Number]]) -> list[Name]:
    """In names that differ only in their numbers, the one number that can be the time."""
    bare = re.fullmatch(rf"[xX]?[\W_]*{DIGITS}[\W_]*", texts[family[0]])
    slots = []
    for slot in zip(*(numbers[i] for i in family), strict=False):
        values, alone = {number.digits for number in slot}, len(numbers[family[0]]) == 1
        serial = _SERIAL_WORD.fullmatch(slot[0].before) and (slot[0].glued or alone)
        varies = (alone and values == {"0"}) or (len(values) > 1 and not counts_up(values))
        if bare or (varies and not serial):
            slots.append(slot)
    if len(slots) > 1:
        slots = [slot for slot in slots if not slot[0].glued]
    if len(slots) != 1:
        return []
    cuts = [_cut(i, texts[i], number) for i, number in zip(family, slots[0], strict=True)]
    if (bare and min(cut.value for cut in cuts) < 1000) or _is_schedule(cuts):
        return cuts
    return [cut.unread("the number may be a time, or a slide's or an animal's") for cut in cuts]


def _is_schedule(names: list[Name]) -> bool:
    """Times start near zero or come in round steps, as serial numbers do not."""
    values = list(dict.fromkeys(name.value for name in names))
    if len(values) > 1000 or re.fullmatch(r"\d{6,}", names[0].digits):  # They number genes.
        return False
    if 0 in values or len(values) < 3 or re.search(r"\d[^\W\d_]+$", names[0].head):  # k310n57
        return 0 in values
    if not all(value.is_integer() for value in values):
        return True
    origin = min(values) if len(values) > 3 else 0
    rising = values in (sorted(values), sorted(values, key=str))
    step = math.gcd(*(int(value - origin) for value in values))
    return step > 1 or (rising and min(values) <= min(12, max(values) / 2))
