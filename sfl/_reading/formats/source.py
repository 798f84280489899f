"""What the reader of every format returns, and the limits on its size."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress

import numpy as np

from sfl._errors import InputError
from sfl._reading.headings import make_unique
from sfl._reading.remarks import Remarks
from sfl._wording import setting

MAX_GENES = 5_000_000
MAX_SAMPLES = 20_000
MAX_VALUES = 250_000_000
MAX_COLUMNS = 200_000
MAX_ROWS = 50_000_000

Records = dict[str, list[str]]  # A text for each sample under each heading, such as time or strain.
Wanted = Callable[[str], bool]  # Whether a column about the genes is of use, by its heading.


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
        return replace(self, names=[*compress(self.names, kept)], columns=columns)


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

    @cached_property
    def unique_samples(self) -> list[str]:
        return make_unique([name or f"sample {i + 1}" for i, name in enumerate(self.samples)])


def check_shape(name: str, n_genes: int, n_samples: int) -> None:
    if n_genes > MAX_GENES or n_samples > MAX_SAMPLES or n_genes * n_samples > MAX_VALUES:
        raise InputError(
            f"{name}: {n_genes:,} genes x {n_samples:,} samples is past the limit of "
            f"{MAX_GENES:,} genes, {MAX_SAMPLES:,} samples or {MAX_VALUES:,} values. "
            f"Keep fewer; or, if they are the other way round, set {setting('orientation')}."
        )
