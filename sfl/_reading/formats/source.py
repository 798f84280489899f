"""What the reader of every format returns, and the limits on its size."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from sfl._errors import InputError

MAX_GENES = 5_000_000
MAX_SAMPLES = 20_000
MAX_VALUES = 250_000_000
MAX_COLUMNS = 200_000
MAX_ROWS = 50_000_000


@dataclass
class Matrix:
    """Genes x chosen samples. Names and labels are as the file has them."""

    genes: list[str]
    values: np.ndarray
    labels: list[tuple[str, str]] | None = None  # gene, label


@dataclass
class Source:
    """An opened file. Its values are loaded only once the samples have been chosen."""

    name: str  # for messages
    format: str
    samples: list[str]
    load: Callable[[list[int]], Matrix]
    # A text per sample under each heading, such as time or genotype.
    traits: dict[str, list[str]] = field(default_factory=dict)
    # Samples that show no numbers in the first rows: text columns and spacers.
    doubtful: set[int] = field(default_factory=set)
    time_unit: str = ""


def check_shape(name: str, n_genes: int, n_samples: int) -> None:
    if n_genes > MAX_GENES or n_samples > MAX_SAMPLES or n_genes * n_samples > MAX_VALUES:
        raise InputError(
            f"{name}: {n_genes:,} genes x {n_samples:,} samples is past the limit of "
            f"{MAX_GENES:,} genes, {MAX_SAMPLES:,} samples or {MAX_VALUES:,} values. "
            "Keep one course, or fewer genes."
        )
