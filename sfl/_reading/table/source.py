"""What the reader of every format returns, and the limits on its size."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress
from pathlib import Path

import numpy as np

from sfl._errors import InputError
from sfl._fields import Quantity
from sfl._reading.remarks import Remarks
from sfl._reading.roles import Roles
from sfl._reading.table.headings import make_unique
from sfl._wording import setting

MAX_GENES = 5_000_000
MAX_SAMPLES = 20_000
MAX_VALUES = 250_000_000
MAX_COLUMNS = 200_000
MAX_ROWS = 50_000_000

Records = dict[str, list[str]]  # A text for each sample under each heading, such as time or strain.
Wanted = Callable[[str], bool]  # Whether a column about the genes is of use, by its heading.


@dataclass(frozen=True)
class Aside:
    """Columns about the samples that are kept, but that no guess may use.

    Either their roles were settled when sfl wrote the file, or the format itself rules them out.
    """

    records: Records = field(default_factory=dict)
    roles: Roles = field(default_factory=Roles)
    own: Collection[str] = ()  # The headings of sfl's own columns, which are made anew.


def set_aside(records: Records, roles: Roles, own: Collection[str] = ()) -> tuple[Records, Aside]:
    """The records that are left to guess from; and those that have `roles`."""
    taken = set(roles.headings) - set(own)
    left = {heading: texts for heading, texts in records.items() if heading not in taken}
    return left, Aside({h: texts for h, texts in records.items() if h in taken}, roles, own)


@dataclass(frozen=True)
class Rows:
    """What an expression table says of its own rows. Names and labels are as the file has them."""

    place: str
    names: list[str]
    heading: str = ""  # Of the names.
    columns: dict[str, list[str]] = field(default_factory=dict)  # The wanted ones, such as symbols.
    labels: list[tuple[str, str]] = field(default_factory=list)  # Name, label.
    class_order: list[str] = field(default_factory=list)

    def only(self, kept: np.ndarray) -> "Rows":
        columns = {heading: [*compress(cells, kept)] for heading, cells in self.columns.items()}
        names = [*compress(self.names, kept)]
        gone = set(self.names) - set(names)
        labels = [pair for pair in self.labels if pair[0] not in gone]
        return replace(self, names=names, columns=columns, labels=labels)


Loaded = tuple[Rows, np.ndarray, Remarks]  # The values are genes x chosen samples.


@dataclass
class Source:
    """An opened file. Its values are loaded only once the samples have been chosen."""

    name: str  # for messages
    format: str
    samples: list[str]
    load: Callable[[list[int], Wanted], Loaded]
    remarks: Remarks
    records: Records = field(default_factory=dict)
    # Samples that show no numbers in the first rows: text columns and spacers.
    textual: set[int] = field(default_factory=set)
    time_unit: str = ""
    has_names: bool = True  # Or they were made up from the records.
    may_be_transposed: bool = False
    cells: list[int] = field(default_factory=list)  # Of summed single cells: each sample's number.
    replicate_column: str = ""  # Of the cells: what their record `replicate` came from.
    pseudotime: bool = False
    # The next three are by position. Samples that are read only if they are asked for, and why:
    left_out: dict[int, str] = field(default_factory=dict)
    short_names: dict[int, str] = field(default_factory=dict)  # Without what a tool adds to them.
    quantities: dict[int, Quantity] = field(default_factory=dict)
    # With a file for each sample: its path as a sample sheet would give it, and the file.
    files: list[tuple[str, Path]] = field(default_factory=list)
    transcripts: bool = False  # Whether the rows are to be summed to genes.
    aside: Aside = field(default_factory=Aside)

    @cached_property
    def unique_samples(self) -> list[str]:
        return make_unique([name or f"sample {i + 1}" for i, name in enumerate(self.samples)])

    @cached_property
    def plain_samples(self) -> list[str]:
        return [self.short_names.get(i, name) for i, name in enumerate(self.samples)]


def check_shape(name: str, n_genes: int, n_samples: int) -> None:
    if n_genes > MAX_GENES or n_samples > MAX_SAMPLES or n_genes * n_samples > MAX_VALUES:
        raise InputError(
            f"{name}: {n_genes:,} genes x {n_samples:,} samples is past the limit of "
            f"{MAX_GENES:,} genes, {MAX_SAMPLES:,} samples or {MAX_VALUES:,} values. "
            f"Keep fewer; or, if they are the other way round, set {setting('orientation')}."
        )
