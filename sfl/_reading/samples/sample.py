"""What is known about one column of a table."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import lru_cache
from typing import TypeVar

from sfl._reading.table.headings import fold
from sfl._reading.times import DIGITS, Time
from sfl._wording import count

# A hyphen or slash between two words only separates them. Elsewhere it is a sign, as in Dox-.
_SEPARATORS = re.compile(r"(?:[\s_,;:()\[\]{}|#=\0]|(?<!\d)\.|\.(?!\d))+")
_HYPHEN = re.compile(r"(?<=[^\W_]|\0)[-/](?=[^\W_]|\0)|(?<= )[-/](?= )")
_Item = TypeVar("_Item")
_Key = TypeVar("_Key")


class LeftOut(StrEnum):
    """A sample sheet may also give a reason of its own."""

    TEXT = "not measurements"
    ABOUT_GENES = "about the genes"
    OTHER_QUANTITY = "another quantity"
    NO_COURSE = "in no course"
    NOT_LISTED = "given no time"
    NOT_CHOSEN = "not chosen"


@dataclass(frozen=True)
class Sample:
    position: int  # Its column's. The copies of a shared start come after the last column.
    name: str = ""
    said: str = ""  # The text that should hold its time.
    time: Time | None = None
    course: str = ""
    left_out: str = ""
    source: str = ""  # Of its time.
    from_name: bool = False
    marked: bool = True  # As a time, by a unit or a word such as ZT.
    doubt: str = ""  # Makes a question: "for WT_05h, ..."
    caveat: str = ""  # Makes a warning: "WT_2.1 was ..."
    rival_clock: str = ""  # The record whose times are not those of its name.
    copy_of: int | None = None  # The column that it repeats, to start a further course.
    clock: str = ""  # The heading of its time, if that is from a record.
    levels: tuple[str, ...] = ()  # Of the factors that make its course, if the user named those.
    record: Mapping[str, str] = field(default_factory=dict, compare=False)  # Its row of the sheet.

    @property
    def column(self) -> int:
        return self.position if self.copy_of is None else self.copy_of


def with_caveat(samples: list[Sample], caveat: str) -> list[Sample]:
    return [replace(sample, caveat=sample.caveat or caveat) for sample in samples]


def grouped(items: Iterable[_Item], by: Callable[[_Item], _Key]) -> dict[_Key, list[_Item]]:
    groups = defaultdict(list)
    for item in items:
        groups[by(item)].append(item)
    return dict(groups)


def by_course(samples: Iterable[Sample]) -> dict[str, list[Sample]]:
    return grouped((s for s in samples if not s.left_out), lambda sample: sample.course)


def times_of(samples: Iterable[Sample]) -> list[float]:
    """The different times, in order of first appearance."""
    return list(dict.fromkeys(sample.time.seconds for sample in samples if sample.time))


def full_courses(samples: Iterable[Sample]) -> dict[str, list[Sample]]:
    """The courses that have more than one time."""
    return {name: group for name, group in by_course(samples).items() if len(times_of(group)) > 1}


def describe(courses: dict[str, list[Sample]]) -> str:
    shown = [f"{name or '(unnamed)'} ({count(len(s), 'sample')})" for name, s in courses.items()]
    return ", ".join(shown[:20]) + (", ..." if len(shown) > 20 else "")


def course_name(text: str) -> str:
    """Text with underscores for its separators, and for any \\0 that stands for a removed part.

    >>> course_name("Abc1-/- (wild-type), 0.5 mM")
    'Abc1-/-_wild_type_0.5_mM'
    """
    return _SEPARATORS.sub("_", _HYPHEN.sub("_", text)).strip("_")


def bare_words(text: str) -> str:
    """A name without its numbers and single letters."""
    return course_name(re.sub(rf"{DIGITS}|(?<![^\W\d_])[^\W\d_](?![^\W\d_])", "\0", text))


@lru_cache(4096)
def words(text: str) -> tuple[str, ...]:
    """The words, numbers and signs of a name, by which names are compared."""
    return tuple(re.findall(r"\d+(?:\.\d+)?|[^\W\d_]+|[^\w]+", course_name(fold(text))))


def holds(name: str, part: str) -> bool:
    """Whether a name has all the words of another."""
    return all(word in words(name) for word in words(part))
