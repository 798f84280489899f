"""What a step of reading has to tell the user. Each step returns its own."""

from dataclasses import dataclass, field


@dataclass
class Remarks:
    notes: list[str] = field(default_factory=list)  # What was understood.
    warnings: list[str] = field(default_factory=list)  # What to check, and how to change it.

    def __add__(self, other: "Remarks") -> "Remarks":
        return Remarks(self.notes + other.notes, self.warnings + other.warnings)
