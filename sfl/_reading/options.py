"""The options that tell the reader of a format what a file does not show."""

from dataclasses import dataclass

from sfl._errors import InputError
from sfl._wording import setting

GENES_IN_ROWS, SAMPLES_IN_ROWS = "genes_by_samples", "samples_by_genes"
SHARED_BINS, SEPARATE_BINS = "shared", "separate"
NONE = "none"  # In place of the columns of conditions, of blocks or of covariates.


@dataclass(frozen=True)
class FormatOptions:
    sheet: str | None = None
    gene_column: str | None = None
    label_column: str | None = None
    time_column: str | None = None
    # Each text of these three is a heading, or several parted by commas.
    course_column: tuple[str, ...] = ()
    block_column: tuple[str, ...] = ()
    covariates: tuple[str, ...] = ()
    value_column: str | None = None
    layer: str | None = None
    cells: str | None = None
    sample_column: str | None = None
    bins: str | None = None
    binning: str | None = None
    orientation: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    has_labels: bool = False  # From elsewhere, so that the columns' names may refer to those.
    has_sheet: bool = False
    # What the user gave times for, which shows on which side the samples are.
    listed: frozenset[str] = frozenset()
    n_times: int = 0
    # The columns that those three name, and that no sample sheet has: the table must.
    described_by: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name, (a, b) in {
            "orientation": (GENES_IN_ROWS, SAMPLES_IN_ROWS),
            "binning": (SHARED_BINS, SEPARATE_BINS),
            "decimal": (".", ","),
        }.items():
            if (value := getattr(self, name)) not in (None, a, b):
                raise InputError(f"{setting(name)} must be {a!r} or {b!r}, not {value!r}.")
