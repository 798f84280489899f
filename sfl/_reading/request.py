"""What the user asked for, and what there is to tell them afterwards."""

from dataclasses import dataclass, field
from typing import Any

ORIENTATIONS = ("genes_by_samples", "samples_by_genes")


@dataclass
class Request:
    """The options of `read_timecourse`, with the notes and warnings gathered so far."""

    course: Any = None
    times: Any = None
    sheet: str | None = None
    gene_column: str | None = None
    label_column: str | None = None
    time_column: str | None = None
    value_column: str | None = None
    layer: str | None = None
    orientation: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    has_label_file: bool = False
    table_has_gene_column: bool = False
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
