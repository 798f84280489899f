"""Give every row of an expression table its gene, its symbol and its label."""

import os
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from sfl._errors import InputError
from sfl._fields import LIST_SEPARATOR, LISTED_IN
from sfl._reading import headings
from sfl._reading.formats.source import Rows
from sfl._reading.genes.annotation import read_annotation
from sfl._reading.genes.in_memory import read_frame, read_mapping
from sfl._reading.genes.label_files import read_label_files
from sfl._reading.genes.label_table import AskedColumns
from sfl._reading.genes.labeling import label_rows
from sfl._reading.genes.listing import Listing
from sfl._reading.genes.naming import Naming, own_ids
from sfl._reading.genes.obs import describe_rows
from sfl._reading.locate import local
from sfl._reading.remarks import Remarks
from sfl._wording import setting


class Identified(NamedTuple):
    obs: pd.DataFrame
    remarks: Remarks
    classes_ordered: bool


def identify(
    rows: Rows,
    *,
    labels: Any = None,
    classes: Any = None,
    annotation: Path | None = None,
    ontology: Path | None = None,
    gene_column: str | None = None,
    label_column: str | None = None,
    encoding: str | None = None,
) -> Identified:
    """The options are those of `read_timecourse`. docs/labels.md has the rules."""
    names = [*map(headings.tidy, rows.names)]
    columns = {heading: [*map(headings.tidy, cells)] for heading, cells in rows.columns.items()}
    columns.pop(LISTED_IN, None)
    tables, remarks = [own_ids(rows.heading, names, columns)], Remarks()
    if annotation is not None:
        table, remarks = read_annotation(annotation, names, encoding)
        tables.insert(0, table)
    naming = Naming.of(names, tables)

    if labels is None:
        listings = [_own_labels(rows)]
    elif isinstance(labels, pd.DataFrame):
        listings = [read_frame(labels, gene_column, label_column)]
    elif isinstance(labels, Mapping | pd.Series):
        listings = [read_mapping(labels)]
    else:
        in_table = bool(gene_column and headings.named([rows.heading], gene_column))
        wanted = AskedColumns(gene_column, label_column, in_table)
        listings = read_label_files(label_paths(labels), naming, wanted, encoding)
    labeling = label_rows(listings, classes, naming, given=labels is not None)

    obs, about_rows = describe_rows(naming, labeling)
    return Identified(obs, remarks + labeling.remarks + about_rows, labeling.ordered)


def label_paths(labels: Any) -> list[Path]:
    """The files that the option `labels` names, if any."""
    if labels is None or isinstance(labels, Mapping | pd.Series | pd.DataFrame):
        return []
    paths = [labels] if isinstance(labels, str | os.PathLike) else labels
    if not isinstance(paths, Collection) or not len(paths):
        raise InputError(
            f"{setting('labels')} must be a file, a list of files, a Series or a dict, "
            f"not this {type(labels).__name__}."
        )
    return [local(path) for path in paths]


def _own_labels(rows: Rows) -> Listing:
    pairs = list(rows.labels)
    # A file that sfl wrote remembers the genes that were given several classes.
    for name, cell in zip(rows.names, rows.columns.get(LISTED_IN, ()), strict=False):
        if LIST_SEPARATOR in cell:
            pairs += [(name, label) for label in cell.split(LIST_SEPARATOR)]
    return Listing.of_pairs(rows.place, [pair for pair in pairs if pair[1]], rows.class_order)
