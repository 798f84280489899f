"""What each column of a sample sheet is for, and how design.tsv and an AnnData record that."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

ROLES = "roles"  # The column of design.tsv, and the key of `uns`.


class Roles(NamedTuple):
    """The headings that have each role."""

    time: tuple[str, ...] = ()  # At most one.
    course: tuple[str, ...] = ()  # Only if the user stated them. Several are crossed factors.
    blocks: tuple[str, ...] = ()
    covariates: tuple[str, ...] = ()
    others: tuple[str, ...] = ()  # Kept, but not to be guessed at again.

    @property
    def headings(self) -> list[str]:
        return [heading for headings in self for heading in headings]

    def renamed(self, names: Mapping[str, str]) -> "Roles":
        return Roles(*(tuple(names.get(each, each) for each in headings) for headings in self))

    def as_text(self) -> str:
        """For a cell of design.tsv.

        >>> Roles(course=("genotype", "diet"), covariates=("age, in years",)).as_text()
        'course: genotype, diet; covariates: age in years'
        """
        lists = (", ".join(re.sub(" ?[,;] ?", " ", each) for each in own) for own in self)
        pairs = zip(self._fields, lists, strict=True)
        return "; ".join(f"{role}: {headings}" for role, headings in pairs if headings)

    def as_lists(self) -> dict[str, list[str]]:
        """For `uns`."""
        return {role: list(headings) for role, headings in self._asdict().items()}

    @classmethod
    def from_lists(cls, lists: Mapping[str, Any]) -> "Roles":
        return cls(*(tuple(map(str, lists.get(role, ()))) for role in cls._fields))


def listed_in(text: str) -> dict[str, list[str]]:
    """The names after each role, in a text that `Roles.as_text` wrote."""
    parts = (part.partition(":") for part in text.split(";") if part.strip())
    return {role.strip(): [*map(str.strip, names.split(","))] for role, _, names in parts}
