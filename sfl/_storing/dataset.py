"""A dataset's files, as both the command and the workflow write them."""

from collections.abc import Callable, Iterable
from pathlib import Path

import pandas as pd
from anndata import AnnData

from sfl._discovery import tables
from sfl._fields import run
from sfl._files.atomic import write_bytes, write_text
from sfl._storing.curves import write_curves
from sfl._storing.names import CURVES, DATASET_FILES, MODEL
from sfl._storing.tables import write_table

Writer = Callable[[AnnData, Path], None]
_BREAKS = str.maketrans("\t\r\n", "   ")


def _table(make: Callable[[AnnData], pd.DataFrame]) -> Writer:
    return lambda data, path: write_table(make(data), path)


def _write_lines(lines: Iterable[list[str]], path: Path) -> None:
    """For enrichment tools, which know no quotes: a name cannot hold a tab or a line end."""
    rows = ("\t".join(name.translate(_BREAKS) for name in line) for line in lines)
    write_text(path, "".join(f"{row}\n" for row in rows))


def _write_gene_sets(data: AnnData, path: Path) -> None:
    sets = tables.gene_sets(data).items()
    _write_lines(([name, "called by sfl", *genes] for name, genes in sets), path)


_WRITERS: dict[str, Writer] = {
    "design.tsv": _table(lambda data: run(data)["design"]),
    "dropped.tsv": _table(lambda data: run(data)["dropped"]),
    "predictions.tsv": _table(tables.prediction_table),
    "classes.tsv": _table(tables.class_table),
    "candidates.tsv": _table(tables.candidate_table),
    "calls.gmt": _write_gene_sets,
    "background.txt": lambda data, path: _write_lines(([g] for g in tables.background(data)), path),
    CURVES: write_curves,
    MODEL: lambda data, path: write_bytes(path, run(data)["model"].tobytes()),
}


def write_dataset(data: AnnData, folder: str | Path, names: Iterable[str] = DATASET_FILES) -> None:
    for name in names:
        _WRITERS[name](data, Path(folder, name))
