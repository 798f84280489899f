"""Spellman's combined.txt, written out from the matrix in Bioconductor's yeastCC."""

import re
import warnings
from collections.abc import Iterator
from math import isnan
from pathlib import Path
from typing import Any


def as_combined(path: Path) -> bytes:
    """The table byte for byte, so that its hash vouches for this source too."""
    import rdata

    # rdata cannot convert the whole ExpressionSet, which holds a promise.
    parts = _arrays(rdata.parser.parse_file(path).object)
    with warnings.catch_warnings(action="ignore"):  # That the names declare no encoding.
        matrix = rdata.conversion.convert(max(parts, key=lambda part: part.value.size))
    genes, samples = (matrix[axis].values.tolist() for axis in matrix.dims)
    columns = list(_columns(samples))
    lines = [["", *(heading for heading, _ in columns)]]
    for gene, row in zip(genes, matrix.values.tolist(), strict=True):
        cells = ("" if at is None or isnan(row[at]) else f"{row[at]:g}" for _, at in columns)
        lines.append([gene, *cells])
    return "\n".join(map("\t".join, lines)).encode()


def _arrays(part: Any) -> Iterator[Any]:
    """The R objects under `part` that hold arrays."""
    value = getattr(part, "value", None)
    if hasattr(value, "size"):
        yield part
    inside = value if isinstance(value, list | tuple) else [getattr(value, "frame", None)]
    for child in (*inside, getattr(part, "attributes", None)):
        if child is not None:
            yield from _arrays(child)


def _columns(samples: list[str]) -> Iterator[tuple[str, int | None]]:
    """Each heading and its sample. An empty column opens every experiment but the first."""
    last = None
    for at, sample in enumerate(samples):
        experiment = re.sub(r"\.\d+$" if "." in sample else r"\d+$", "", sample)
        if last not in (None, experiment):
            yield experiment.replace("clb2", "clb"), None
        last = experiment
        yield sample.replace(".", "_" if experiment.startswith("cdc") else "-"), at
