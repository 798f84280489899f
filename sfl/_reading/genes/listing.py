"""What one source of labels says, whatever its form."""

from dataclasses import dataclass, field

from sfl._reading.remarks import Remarks


@dataclass
class Listing:
    place: str  # For messages.
    pairs: list[tuple[str, str]]  # A name, and its class or an empty string.
    order: list[str] = field(default_factory=list)  # The classes, if the source orders them.
    symbols: dict[str, str] = field(default_factory=dict)  # By name.
    remarks: Remarks = field(default_factory=Remarks)
    are_sets: bool = False  # Gene sets may overlap, and come in large collections.

    @classmethod
    def of_sets(
        cls, place: str, sets: list[tuple[str, list[str]]], remarks: Remarks | None = None
    ) -> "Listing":
        pairs = [(gene, name) for name, genes in sets for gene in genes if gene]
        order = [name for name, _ in sets]
        return cls(place, pairs, order, remarks=remarks or Remarks(), are_sets=True)
