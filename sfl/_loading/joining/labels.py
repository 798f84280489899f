"""Name and label the genes of joined experiments."""

from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from sfl._fields import GENE, LABEL, LIST_SEPARATOR, LISTED_IN, OTHER_IDS, SYMBOL
from sfl._options import LABELING, TableReading, pick
from sfl._reading.genes.naming import Naming
from sfl._reading.genes.other_ids import naming_of, other_ids
from sfl._reading.labels.identify import Identified, identify_again, label_paths
from sfl._reading.locate import local


def label_genes(
    tables: Mapping[str, pd.DataFrame], genes: Mapping[str, np.ndarray], reading: TableReading
) -> Identified:
    """One row for each gene, named as in the first experiment that has it.

    `tables` holds each experiment's `obs`, and `genes` the number of each row's gene.
    """
    rows = pd.concat(obs.astype(object).set_axis(genes[name]) for name, obs in tables.items())
    obs = rows[[GENE, SYMBOL]].replace("", None).groupby(level=0).first().fillna("")
    names = obs[GENE].to_numpy()
    naming = Naming(list(names))
    for experiment, table in tables.items():
        _add_ids(naming, experiment, table, names[genes[experiment]])
    obs[OTHER_IDS] = other_ids(naming)
    obs[LABEL], obs[LISTED_IN] = _own_labels(rows, len(obs))

    options = pick(reading, (*LABELING, "annotation", "gene_column", "encoding"))
    if "ontology" in options:
        options["ontology"] = local(options["ontology"])
    return identify_again(obs.set_axis(names), **options)


def _add_ids(naming: Naming, experiment: str, obs: pd.DataFrame, joined_names: np.ndarray) -> None:
    """Whatever names a gene in one experiment names the joined gene too."""
    for row, gene, joined in zip(obs.index, obs[GENE], joined_names, strict=True):
        if gene != joined:
            naming.add_id(f"the genes of {experiment}", gene, joined)
        if row != gene:
            naming.add_id(f"the rows of {experiment}", row, joined)
    joined_name = dict(zip(obs[GENE], joined_names, strict=True))
    for kind, ids in naming_of(obs).ids.items():
        for name, genes in ids.items():
            for gene in filter(joined_name.__contains__, genes):
                naming.add_id(kind, name, joined_name[gene])


def _own_labels(rows: pd.DataFrame, n_genes: int) -> tuple[np.ndarray, np.ndarray]:
    """From the tables' own columns: each gene's label, or else the classes that list it."""
    classes = defaultdict(set)
    for gene, label in rows[LABEL].dropna().items():
        classes[gene].add(label)
    for gene, listed in rows.loc[rows[LISTED_IN] != "", LISTED_IN].items():
        classes[gene].update(listed.split(LIST_SEPARATOR))
    labels, listed_in = np.full(n_genes, None), np.full(n_genes, "", dtype=object)
    for gene, found in classes.items():
        column = labels if len(found) == 1 else listed_in
        column[gene] = LIST_SEPARATOR.join(sorted(found))
    return labels, listed_in


def label_inputs(reading: TableReading) -> dict[str, list[Path]]:
    """The files behind the labels, by role."""
    return {role: label_paths(reading.get(role)) for role in ("labels", "ontology")}
