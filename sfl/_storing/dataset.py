"""A dataset's files, as both the command and the workflow write them."""

import re
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

import pandas as pd
from anndata import AnnData

from sfl._classify import tables
from sfl._fields import GENE, uns_of
from sfl._files.atomic import write_bytes, write_text
from sfl._results.candidates import described_candidates
from sfl._results.gene_columns import gene_table
from sfl._scan.tables import OF_DIFFERENCE, OVER_TIME, Kind, pattern_members, set_curve_table
from sfl._storing.curves import write_curves
from sfl._storing.file_names import CONTRASTS, CURVES, DATASET_FILES, MODEL
from sfl._storing.tables import write_table

Writer = Callable[[AnnData, Path], None]
_BREAKS = re.compile(r"[\t\r\n]")


def _table(make: Callable[[AnnData], pd.DataFrame]) -> Writer:
    return lambda data, path: write_table(make(data), path)


def _joined(names: Iterable[str], separator: str) -> str:
    """For enrichment tools, which know no quotes: a name cannot hold a tab or a line end."""
    return separator.join(_BREAKS.sub(" ", name) for name in names) + "\n"


def _write_gene_sets(data: AnnData, path: Path) -> None:
    about = uns_of(data)["classes"].set_index("class")["description"]
    lines = (
        [name, f"{about[name]}, called by sfl".removeprefix(", "), *genes]
        for name, genes in tables.gene_sets(data).items()
    )
    write_text(path, "".join(_joined(line, "\t") for line in lines))


def _write_patterns(kind: Kind, data: AnnData, path: Path) -> None:
    lines = (
        [row.pattern, row.name, *pattern_members(data, row.pattern, kind)[GENE].unique()]
        for row in data.uns[kind.table].itertuples()
    )
    write_text(path, "".join(_joined(line, "\t") for line in lines))


def _write_background(data: AnnData, path: Path) -> None:
    """Every gene that could have been called."""
    write_text(path, _joined(sorted(set(data.obs[GENE])), "\n"))


_WRITERS: dict[str, Writer] = {
    "design.tsv": _table(lambda data: uns_of(data)["design"]),
    "dropped.tsv": _table(lambda data: uns_of(data)["dropped"]),
    "predictions.tsv": _table(tables.prediction_table),
    "classes.tsv": _table(tables.class_table),
    "candidates.tsv": _table(described_candidates),
    "sets.tsv": _table(lambda data: uns_of(data)["sets"]),
    "untested_sets.tsv": _table(lambda data: uns_of(data)["untested_sets"]),
    "genes.tsv": _table(gene_table),
    "patterns.tsv": _table(lambda data: uns_of(data)["patterns"]),
    "patterns.gmt": partial(_write_patterns, OVER_TIME),
    "difference_patterns.tsv": _table(lambda data: uns_of(data)["difference_patterns"]),
    "difference_patterns.gmt": partial(_write_patterns, OF_DIFFERENCE),
    CONTRASTS: _table(lambda data: uns_of(data)["contrasts"]),
    "set_curves.tsv": _table(set_curve_table),
    "calls.gmt": _write_gene_sets,
    "background.txt": _write_background,
    CURVES: write_curves,
    MODEL: lambda data, path: write_bytes(path, uns_of(data)["model"].tobytes()),
}


def write_dataset(data: AnnData, folder: str | Path, names: Iterable[str] = DATASET_FILES) -> None:
    for name in names:
        _WRITERS[name](data, Path(folder, name))
