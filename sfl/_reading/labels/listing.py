"""What one source of labels says, whatever its form."""

import sys
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from sfl._reading.remarks import Remarks


@dataclass
class Listing:
    place: str  # For messages.
    members: dict[str, list[str]]  # The names under each label, and under "" those with none.
    ordered: bool = False  # Whether the source gives its classes an order.
    are_sets: bool = False  # Gene sets come in large collections.
    symbols: dict[str, str] = field(default_factory=dict)  # By name.
    remarks: Remarks = field(default_factory=Remarks)
    descriptions: dict[str, str] = field(default_factory=dict)  # By label.
    is_table: bool = False  # Whether it came in the plain form, of genes and their sets.

    @classmethod
    def of_pairs(
        cls, place: str, pairs: Iterable[tuple[str, str]], order: Sequence[str] = ()
    ) -> "Listing":
        """From names and their labels."""
        members: dict[str, list[str]] = defaultdict(list, {label: [] for label in order})
        for name, label in pairs:
            if name:
                members[label].append(name)
        return cls(place, {label: names for label, names in members.items() if names}, bool(order))

    @classmethod
    def of_sets(
        cls, place: str, sets: Iterable[tuple[str, list[str]]], notes: Sequence[str] = ()
    ) -> "Listing":
        members: dict[str, list[str]] = defaultdict(list)
        for label, names in sets:
            # A collection names each gene hundreds of times, and one copy is enough.
            members[label].extend(map(sys.intern, filter(str.strip, names)))
        return cls(place, dict(members), ordered=True, are_sets=True, remarks=Remarks([*notes]))
