"""Read times and courses from the names of all the samples together.

A name is a time, replicate marks, and the rest, which is its course.
"""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from sfl._reading.samples.replicates import counts_up, without_counters, without_marks
from sfl._reading.samples.sample import Sample, course_name, grouped, words
from sfl._reading.samples.spellings import Pick, bare_words, settle_spelling, undot
from sfl._reading.times import Number, numbers_in, plain_time, simplify, unit_of

_LETTER = re.compile(r"(?<![^\W\d_])[^\W\d_](?![^\W\d_])")
_SERIAL_WORD = re.compile(
    "s|v|c|col|column|array|chip|slide|lib|library|run|lane|id|no|subject|patient|donor|well|var"
    "|unnamed"
)


def read_names(names: Sequence[str]) -> list[Sample]:
    """Read names such as `10`, `X10`, `cdc15_10`, `ZT04_rep2` or `WT 90 min`.

    >>> [(s.course, s.time.value) for s in read_names(["Dox+_2h_a", "Dox-_4h_b"])]
    [('Dox+', 2.0), ('Dox-', 4.0)]
    """
    texts = undot([without_marks(simplify(name[:500])) for name in names])
    numbers = _numbers(texts)
    picks = {i: Pick(texts[i], number) for i, number in _marked(numbers).items()}
    rest = (i for i in range(len(names)) if i not in picks)
    for family in grouped(rest, lambda i: words(re.sub(r"\d+([.,]\d+)?", "0", texts[i]))).values():
        picks |= _unmarked(family, texts, numbers)
    picks = settle_spelling(dict(sorted(picks.items())))
    courses = dict(zip(picks, without_counters([p.rest for p in picks.values()]), strict=True))

    spellings: dict[tuple[str, ...], str] = {}
    samples = []
    for i, name in enumerate(names):
        course = course_name(courses[i]) if i in picks else bare_words(texts[i])
        course = spellings.setdefault(words(course), course)
        sample = Sample(i, name, name, course=course, from_name=True)
        pick = picks.get(i)
        if (time := plain_time(name)) and not (pick and (pick.doubt or pick.caveat)):
            sample = replace(sample, time=time, course=course if pick and time.unit else "")
        elif pick:
            sample = replace(sample, time=pick.time, doubt=pick.doubt, caveat=pick.caveat)
            sample = replace(sample, marked=bool(pick.number.sureness or not course))
        samples.append(sample)
    return samples


def _numbers(texts: list[str]) -> list[list[Number]]:
    """The H of 8_H is no unit where names of the same shape have A, B and C in its place."""
    letters = [list(_LETTER.finditer(text)) for text in texts]
    shapes = [re.sub(r"[^\W\d_]+", "a", re.sub(r"\d+([.,]\d+)?", "0", text)) for text in texts]

    def slot(i: int, letter: re.Match[str]) -> tuple[str, int]:
        return shapes[i], len(re.findall(r"[^\W\d_]+", texts[i][: letter.start()]))

    counting = {
        slot(i, letter)
        for i, found in enumerate(letters)
        for letter in found
        if not unit_of(letter[0].lower()) and letter[0] not in "tT"
    }
    return [
        list(numbers_in(text, {x.start() for x in letters[i] if slot(i, x) in counting}))
        for i, text in enumerate(texts)
    ]


def _marked(numbers: list[list[Number]]) -> dict[int, Number]:
    """Each name's surest time. An age or a cell line that all share (8wk, T47D) is none."""
    marked = {
        i: found for i, some in enumerate(numbers) if (found := [n for n in some if n.sureness])
    }
    uses = Counter(use for found in marked.values() for use in {(n.digits, n.unit) for n in found})
    return {
        i: max(open_, key=lambda n: (n.sureness, -uses[n.digits, n.unit], n.start))
        for i, found in marked.items()
        if (open_ := [n for n in found if uses[n.digits, n.unit] < max(len(marked), 3)])
    }


def _unmarked(family: list[int], texts: list[str], numbers: list[list[Number]]) -> dict[int, Pick]:
    """In names that differ only in their numbers, the one number that can be the time."""
    model = numbers[family[0]]
    if any(len(numbers[i]) != len(model) for i in family):
        return {}
    alone = len(model) == 1
    bare = alone and bare_words(texts[family[0]]) in ("", "-", "+") and model[0].before in ("", "x")
    slots = []
    for at, number in enumerate(model):
        values = {numbers[i][at].digits for i in family}
        serial = _SERIAL_WORD.fullmatch(number.before) and (number.glued or alone)
        varies = (alone and values == {"0"}) or (len(values) > 1 and not counts_up(values))
        if bare or (varies and not serial):
            slots.append(at)
    if len(slots := slots if len(slots) < 2 else [at for at in slots if not model[at].glued]) != 1:
        return {}
    picks = {i: Pick(texts[i], numbers[i][slots[0]]) for i in family}
    buried = re.search(r"\d[^\W\d_]+$", texts[family[0]][: model[slots[0]].start])  # k310n57
    values_seen = list(dict.fromkeys(pick.value for pick in picks.values()))
    if (bare and min(values_seen) < 1000) or _is_schedule(values_seen, bool(buried)):
        return picks
    doubt = "the number may be a time, or that of a slide or an animal"
    return {i: replace(pick, doubt=doubt, blank=True) for i, pick in picks.items()}


def _is_schedule(values: list[float], buried: bool) -> bool:
    """Times start near zero or come in round steps, as serial numbers do not."""
    if 0 in values or buried or len(values) < 3:
        return 0 in values
    if not all(value.is_integer() for value in values):
        return True
    origin = min(values) if len(values) > 3 else 0
    rising = values in (sorted(values), sorted(values, key=str))
    steps = math.gcd(*(int(value - origin) for value in values))
    return steps > 1 or (rising and min(values) <= min(10, max(values) / 4))
