"""Whether the labels of loaded data make classes that can be learned."""

from pathlib import Path

import pandas as pd
from anndata import AnnData

from sfl._errors import InputError
from sfl._fields import GENE, LABEL, known_members, of_labeled_gene, uns_of
from sfl._reading.labels.classes import MAX_CLASSES
from sfl._request import DatasetSpec
from sfl._wording import count, setting

_TINY_CLASS = 5


def class_sizes(data: AnnData) -> pd.Series:
    """In genes, not rows. A gene of several classes counts for each."""
    genes, names = data.obs[GENE], data.obs[LABEL].cat.categories
    return pd.Series([genes[rows].nunique() for rows in known_members(data).T], names, dtype=int)


def has_labels(data: AnnData) -> bool:
    return bool(of_labeled_gene(data).any())


def check_classes(data: AnnData, dataset: DatasetSpec) -> None:
    counts, place = class_sizes(data), _place_of_labels(dataset)
    if counts.sum() < 2:
        problem = (
            f"{place}: {count(counts.sum(), 'usable gene')} with a label, and at least two are "
            "needed. Add a `label` column to the table, or give a file of known genes as "
            f"{setting('labels')}."
        )
        if not counts.sum():
            problem += (
                " If you have no genes of your own, `sfl scan` needs none: it finds the genes that "
                "change and, given the Gene Ontology, the processes."
            )
        raise InputError("\n".join([problem, *uns_of(data)["warnings"]]))
    if len(counts) > MAX_CLASSES:
        raise InputError(
            f"{place}: {len(counts):,} different labels, past the limit of {MAX_CLASSES} classes. "
            f"Choose some with {setting('classes')}, or check that {setting('label_column')} "
            "names the column of classes."
        )
    if tiny := [f"{name} ({size})" for name, size in counts.items() if size < _TINY_CLASS]:
        uns_of(data)["warnings"].append(
            f"Classes with fewer than {_TINY_CLASS} labeled genes are learned and scored "
            f"unreliably: {', '.join(tiny)}. Label more genes, or merge those classes."
        )


def _place_of_labels(dataset: DatasetSpec) -> str:
    """Their files, or else the table that should hold them."""
    given = dataset.reading.get("labels")
    items = given if isinstance(given, list | tuple) else [given]
    files = [str(item) for item in items if isinstance(item, str | Path)]
    return ", ".join(files) or (dataset.name if dataset.is_list else dataset.place)
