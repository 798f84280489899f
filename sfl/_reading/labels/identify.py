"""Give every row of an expression table its gene, its symbol and its label."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from sfl._fields import GENE, LABEL, LIST_SEPARATOR, LISTED_IN, OTHER_IDS, SYMBOL
from sfl._reading.genes.annotation import read_annotation
from sfl._reading.genes.naming import Naming, ids_in_names, own_ids
from sfl._reading.genes.other_ids import naming_of, stored_naming
from sfl._reading.labels.in_memory import read_frame, read_mapping
from sfl._reading.labels.label_files import paths_of, read_label_files
from sfl._reading.labels.labeling import label_rows
from sfl._reading.labels.listing import Listing
from sfl._reading.labels.obs import describe_rows, report_genes
from sfl._reading.labels.products import with_genes_for_products
from sfl._reading.labels.table_columns import AskedColumns
from sfl._reading.remarks import Remarks
from sfl._reading.table import headings
from sfl._reading.table.source import Rows


class Identified(NamedTuple):
    obs: pd.DataFrame
    remarks: Remarks
    classes_ordered: bool
    descriptions: dict[str, str]  # Of the classes that have one.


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
    """The options are those of `read_timecourse`. docs/labels-and-sets.md has the rules."""
    naming, remarks = _name_rows(rows, annotation, encoding)
    in_table = bool(gene_column and headings.named([rows.heading], gene_column))
    wanted = AskedColumns(gene_column, label_column, in_table)
    if labels is None:
        listings = [_own_labels(rows)]
    else:
        listings = _read_labels(labels, naming, wanted, encoding, ontology)
        listings = with_genes_for_products(listings, naming, [annotation])
    labeling = label_rows(listings, classes, naming, given=labels is not None)
    obs, about_labels = describe_rows(naming, labeling)
    remarks += labeling.remarks + report_genes(obs, naming) + about_labels
    return Identified(obs, remarks, labeling.ordered, labeling.descriptions)


def identify_again(
    obs: pd.DataFrame,
    *,
    labels: Any = None,
    classes: Any = None,
    annotation: str | Path | None = None,
    ontology: Path | None = None,
    gene_column: str | None = None,
    label_column: str | None = None,
    encoding: str | None = None,
) -> Identified:
    """Label rows that were read before. Without `labels`, those in `obs` are the table's own."""
    naming = naming_of(obs)
    if labels is None:
        names = list(naming.names)
        own = [(n, label) for n, label in zip(names, obs[LABEL], strict=True) if pd.notna(label)]
        listed = {LISTED_IN: obs[LISTED_IN].tolist()}
        listings = [_own_labels(Rows("the tables", names, columns=listed, labels=own))]
    else:
        wanted = AskedColumns(gene_column, label_column, gene_found_elsewhere=True)
        listings = _read_labels(labels, naming, wanted, encoding, ontology)
        listings = with_genes_for_products(listings, naming, [annotation])
    labeling = label_rows(listings, classes, naming, given=labels is not None)
    labeled, about_labels = describe_rows(naming, labeling)
    return Identified(
        labeled.set_axis(obs.index),
        labeling.remarks + about_labels,
        labeling.ordered,
        labeling.descriptions,
    )


def _name_rows(rows: Rows, annotation: Path | None, encoding: str | None) -> tuple[Naming, Remarks]:
    names = [*map(headings.tidy, rows.names)]
    columns = {
        heading: [*map(headings.tidy, cells)]
        for heading, cells in rows.columns.items()
        if heading not in (LISTED_IN, OTHER_IDS)
    }
    naming, remarks = Naming(names), Remarks()
    if annotation is not None:
        table, remarks = read_annotation(annotation, names, encoding)
        naming.add(table)
    elif rows.columns.keys() >= {GENE, SYMBOL, OTHER_IDS}:
        # A file that sfl wrote remembers the annotation that it was read with.
        genes, symbols = columns.pop(GENE), columns.pop(SYMBOL)
        naming = stored_naming(names, genes, symbols, rows.columns[OTHER_IDS])
    naming.add(own_ids(rows.heading, names, columns))
    naming.add(ids_in_names(names))
    return naming, remarks


def _read_labels(
    labels: Any, naming: Naming, wanted: AskedColumns, encoding: str | None, ontology: Path | None
) -> list[Listing]:
    if isinstance(labels, pd.DataFrame):
        return [read_frame(labels, wanted.gene, wanted.label)]
    if isinstance(labels, Mapping | pd.Series):
        return [read_mapping(labels)]
    return read_label_files(label_paths(labels), naming, wanted, encoding, ontology)


def label_paths(labels: Any) -> list[Path]:
    """The files that the option `labels` names, if any."""
    if labels is None or isinstance(labels, Mapping | pd.Series | pd.DataFrame):
        return []
    return paths_of(labels, "labels")


def _own_labels(rows: Rows) -> Listing:
    pairs = list(rows.labels)
    # A file that sfl wrote remembers the genes that were given several classes.
    for name, cell in zip(rows.names, rows.columns.get(LISTED_IN, ()), strict=False):
        if LIST_SEPARATOR in cell:
            pairs += [(name, label) for label in cell.split(LIST_SEPARATOR)]
    listing = Listing.of_pairs(rows.place, [pair for pair in pairs if pair[1]], rows.class_order)
    listing.are_sets = len(pairs) > len(rows.labels)
    return listing
