"""Give every row of an expression table its gene, its symbol and its label."""

import os
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from sfl._errors import InputError
from sfl._fields import GENE, LABEL, LIST_SEPARATOR, LISTED_IN, SYMBOL
from sfl._reading import headings
from sfl._reading.genes.annotation import read_annotation
from sfl._reading.genes.classes import in_order
from sfl._reading.genes.in_memory import read_frame, read_mapping
from sfl._reading.genes.label_files import read_label_files
from sfl._reading.genes.label_table import Wanted
from sfl._reading.genes.labeling import Labeling, label_rows
from sfl._reading.genes.listing import Listing
from sfl._reading.genes.naming import Naming, own_ids
from sfl._reading.locate import local
from sfl._reading.remarks import Remarks
from sfl._wording import count, examples, setting


@dataclass(frozen=True)
class Rows:
    """What the expression table says of its own rows."""

    place: str
    names: Sequence[str]
    heading: str = ""  # Of the names.
    labels: Sequence[tuple[str, str]] = ()  # Name, label.
    columns: Mapping[str, Sequence[str]] = field(default_factory=dict)  # See `names_genes`.
    class_order: Sequence[str] = ()


class Identified(NamedTuple):
    obs: pd.DataFrame
    notes: list[str]
    warnings: list[str]
    classes_ordered: bool


def identify(
    rows: Rows,
    *,
    labels: Any = None,
    classes: Any = None,
    annotation: Path | None = None,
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
        wanted = Wanted(gene_column, label_column, in_table)
        listings = read_label_files(label_paths(labels), naming, wanted, encoding)
    labeling = label_rows(listings, classes, naming, given=labels is not None)

    obs = _describe_rows(naming, labeling)
    remarks += labeling.remarks + _report_genes(obs, naming) + _report_labels(obs, labeling)
    return Identified(obs, remarks.notes, remarks.warnings, labeling.ordered)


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


def _describe_rows(naming: Naming, labeling: Labeling) -> pd.DataFrame:
    gene_of = _one_gene_each(naming, labeling)
    listed = dict(labeling.of_row)
    for name in naming.exact_rows if labeling.of_gene else ():
        if each := [labeling.of_gene[g] for g in naming.genes_of(name) if g in labeling.of_gene]:
            listed[name] = listed.get(name, set()).union(*each)
    label_of = {name: next(iter(found)) for name, found in listed.items() if len(found) == 1}

    # The unlabeled probes of a known gene are listed too, so that it is not found as new.
    of_gene: dict[str, set[str]] = defaultdict(set)
    for name, found in listed.items():
        if name in label_of or len(naming.genes_of(name)) == 1:
            of_gene[gene_of.get(name, name)] |= found
    for name, gene in gene_of.items():
        if gene in of_gene:
            listed.setdefault(name, of_gene[gene])
    rank = {name: at for at, name in enumerate(labeling.classes)}
    listed_in = {
        name: LIST_SEPARATOR.join(sorted(found, key=rank.__getitem__))
        for name, found in listed.items()
        if name not in label_of
    }
    symbol_of = {
        name: " /// ".join(symbols)
        for name, symbols in (labeling.symbols | naming.symbols).items()
        if symbols != [name]
    }
    used = pd.Index(sorted(set(label_of.values()), key=rank.__getitem__), dtype=object)
    names = list(naming.names)
    return pd.DataFrame(
        {
            LABEL: pd.Categorical([*map(label_of.get, names)], categories=used),
            GENE: [gene_of.get(name, name) for name in names],
            SYMBOL: [symbol_of.get(name, "") for name in names],
            LISTED_IN: [listed_in.get(name, "") for name in names],
        },
        index=headings.make_unique(names),
    )


def _one_gene_each(naming: Naming, labeling: Labeling) -> dict[str, str]:
    """A probe of several genes goes with one: the labeled one, lest a fold part them."""
    alone = {genes[0] for genes in naming.genes.values() if len(genes) == 1}
    return {
        name: max(genes, key=lambda gene: (gene in labeling.of_gene, gene in alone))
        for name, genes in naming.genes.items()
    }


def _report_genes(obs: pd.DataFrame, naming: Naming) -> Remarks:
    remarks = Remarks()
    if len(naming.exact_rows) < len(obs):
        repeated = [name for name, n in Counter(naming.names).items() if n > 1]
        remarks.warnings.append(
            f"{count(len(repeated), 'gene name')} on more than one row (duplicates): "
            f"{examples(repeated)}. Each name's rows are kept as one gene, and later ones end in "
            "#2, #3 and so on. If they are different genes, rename them."
        )
    if any(genes != [name] for name, genes in naming.genes.items()):
        n_shared = sum(len(genes) > 1 for genes in naming.genes.values())
        n_alone = len(naming.exact_rows) - len(naming.genes)
        remarks.notes.append(
            f"The {count(len(obs), 'row')} measure {count(obs[GENE].nunique(), 'gene')}. Probes of "
            f"several genes, kept with one of them: {n_shared:,}. Probes with no gene, kept under "
            f"their own names: {n_alone:,}."
        )
    return remarks


def _report_labels(obs: pd.DataFrame, labeling: Labeling) -> Remarks:
    remarks = Remarks()
    known = set(obs.loc[obs[LABEL].notna(), GENE])
    listed = obs.loc[obs[LISTED_IN] != "", [GENE, LISTED_IN]]
    if torn := dict.fromkeys(
        f"{row if gene in known else gene}: {found.replace(LIST_SEPARATOR, ' or ')}"
        for row, gene, found in listed.itertuples()
        if LIST_SEPARATOR in found
    ):
        remarks.warnings.append(
            f"{count(len(torn), 'gene')} with conflicting labels, left unlabeled: {examples(torn)}."
            " A gene in several classes is not offered as new to them. To learn from it, leave it "
            "in one."
        )
    if empty := in_order(set(labeling.classes) - set(obs[LABEL].cat.categories), []):
        remarks.warnings.append(
            f"These classes have no gene of their own in the table, and were left out: "
            f"{examples(empty)}. Check their genes' names, or pick classes that overlap less."
        )
    return remarks
