"""Each pattern in words of its own, such as "rises by 6 h in KO; falls by 2 h in WT"."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sfl._numerics.membership.columns import Columns
from sfl._numerics.patterns import unit
from sfl._reading.samples.sample import grouped
from sfl._scan.movement import Move
from sfl._wording import count

_ALIKE = 0.9  # The cosine from which two courses do the same.
_MOST_CLAUSES, _MOST_NAMED = 3, 6
_NOTABLE, _COMPLETE = 0.25, 0.9  # Shares of the main move.


class Described(NamedTuple):
    """A pattern's true moves, from the widest, and its whole mean curve."""

    moves: list[Move]
    curve: np.ndarray
    columns: Columns

    @property
    def courses(self) -> list[str]:
        return list(self.columns.layout.columns())


def describe(patterns: Sequence[Described]) -> list[str]:
    """A description for each pattern. Those that would share one get details until they differ."""
    clauses = [_clauses(pattern) for pattern in patterns]
    for detail in (_other_way, _ending, _highest_course, _fold):
        for twins in _sharing(clauses):
            added = [detail(patterns[place]) for place in twins]
            for place, words in zip(twins, added, strict=True):
                if words and len(set(added)) > 1:
                    clauses[place][0] += f", {words}"
    for twins in _sharing(clauses):
        for number, place in enumerate(twins, 1):
            clauses[place][-1] += f" (variant {number})"
    return ["; ".join(own) for own in clauses]


def _sharing(clauses: list[list[str]]) -> list[list[int]]:
    """The places of each description that stands more than once."""
    places = grouped(range(len(clauses)), lambda place: tuple(clauses[place])).values()
    return [twins for twins in places if len(twins) > 1]


def _clauses(pattern: Described) -> list[str]:
    """A clause for each way in which courses move. It names them, unless all do the same."""
    moves, courses = pattern.moves, pattern.courses
    lead, groups = moves[0], _alike_groups(moves)
    all_agree = len(groups[0]) == len(courses) and not any(_is_weak(m, lead) for m in moves)
    if all_agree or not lead.is_named:
        return [_verb_and_time(lead)]

    groups = _alike_groups([move for move in moves if move.is_named])
    # The widest move the other way comes second, so that both directions are told.
    opposite = next((group for group in groups if group[0].rises != lead.rises), None)
    groups.sort(key=lambda group: (group[0] is not lead, group is not opposite))
    clauses = [_clause(group, lead, courses) for group in groups[:_MOST_CLAUSES]]
    if others := [move for group in groups[_MOST_CLAUSES:] for move in group]:
        clauses.append(f"moves otherwise in {_names(others, courses)}")
    return clauses


def _alike_groups(moves: list[Move]) -> list[list[Move]]:
    """Each move with the first that it is like."""
    groups: list[list[Move]] = []
    for move in moves:
        if group := next((each for each in groups if _are_alike(each[0], move)), None):
            group.append(move)
        else:
            groups.append([move])
    return groups


def _are_alike(first: Move, other: Move) -> bool:
    if _verb_and_time(first) == _verb_and_time(other):
        return True
    if first.experiment != other.experiment:  # Another clock's times cannot hold for it.
        return False
    at_same_times = np.interp(first.times, other.times, other.departures)
    one, two = unit(np.array([first.departures, at_same_times]))
    return one @ two >= _ALIKE


def _is_weak(move: Move, beside: Move) -> bool:
    return move.experiment == beside.experiment and move.reach < abs(beside.size) / 2


def _clause(group: list[Move], lead: Move, courses: list[str]) -> str:
    first = group[0]
    weak = [move for move in group if _is_weak(move, first)]
    strong = [move for move in group if not _is_weak(move, first)]
    words = f"{_verb_and_time(first)} in {_names(strong, courses)}"
    if weak:
        words += f", less in {_names(weak, courses)}"
    return f"weakly {words}" if _is_weak(first, lead) else words


def _verb_and_time(move: Move) -> str:
    if _returns(move).size:
        return f"{'peaks' if move.rises else 'dips'} at {move.at(move.times[move.turn])}"
    return f"{'rises' if move.rises else 'falls'} by {move.at(move.halfway)}"


def _returns(move: Move) -> np.ndarray:
    """The times after its turn at which it is over halfway back."""
    return move.times[move.turn :][move.progress[move.turn :] < 0.5]


def _names(moves: list[Move], courses: list[str]) -> str:
    return course_list({move.course for move in moves}, courses)


def course_list(own: set[str], courses: list[str]) -> str:
    if len(own) > _MOST_NAMED:
        return f"{len(own)} of {count(len(courses), 'course')}"
    return ", ".join(name or "the unnamed course" for name in courses if name in own)


def _other_way(pattern: Described) -> str:
    """A move to the other side of its start, before or after the main one."""
    lead = pattern.moves[0]
    place = lead.progress.argmin()
    if lead.progress[place] > -_NOTABLE:
        return ""
    side = "low" if lead.rises else "high"
    return f"{side} at {lead.at(lead.times[place])}"


def _ending(pattern: Described) -> str:
    """When a passing move is over, or a lasting one complete."""
    lead = pattern.moves[0]
    if (returns := _returns(lead)).size:
        return f"back by {lead.at(returns[0])}"
    is_complete = (lead.progress >= _COMPLETE) & (lead.times >= lead.halfway)
    complete = lead.times[is_complete.argmax()]
    return "in one step" if complete == lead.halfway else f"complete by {lead.at(complete)}"


def _highest_course(pattern: Described) -> str:
    """A course that lies above the others of its experiment, on the whole."""
    lead, columns = pattern.moves[0], pattern.columns
    levels = {
        name: np.nan_to_num(pattern.curve[own]).mean()
        for name, own in columns.layout.columns().items()
        if columns.experiments[own[0]] == lead.experiment
    }
    first, *others = sorted(levels, key=levels.__getitem__, reverse=True)
    is_notable = others and levels[first] - levels[others[0]] > _NOTABLE * abs(lead.size)
    return f"higher in {first}" if is_notable else ""


def _fold(pattern: Described) -> str:
    return fold_words(abs(pattern.moves[0].size))


def fold_words(size: float) -> str:
    if size > 10:  # The values are then hardly logs.
        return f"a change of {size:,.0f}"
    return f"{2**size:,.{1 if 2**size < 10 else 0}f}-fold"
