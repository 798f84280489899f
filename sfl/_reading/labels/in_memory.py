"""Labels given in Python, as a Series, a dict or a DataFrame."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from sfl._errors import InputError
from sfl._reading.genes.columns import whole_number
from sfl._reading.labels.listing import Listing
from sfl._reading.table import headings
from sfl._wording import columns, quoted, setting

_PLACE = "`labels`"


def read_frame(frame: pd.DataFrame, gene_column: str | None, label_column: str | None) -> Listing:
    """The genes are in a column, or else the index."""
    header = [str(heading) for heading in frame.columns]
    label = headings.find(_PLACE, header, headings.LOOSE_LABEL, label_column, "label_column")
    if label is None:
        raise InputError(
            f"{_PLACE}: has no column label. Set {setting('label_column')} to one of "
            f"{columns(header)}."
        )
    genes = headings.named(header, gene_column or "") or headings.ranked(header, headings.GENE)
    return read_mapping(
        frame.iloc[:, label].set_axis(frame.iloc[:, genes[0]] if genes else frame.index)
    )


def read_mapping(labels: Mapping[Any, Any] | pd.Series) -> Listing:
    """From gene to class, or from class to genes."""
    items = list(labels.items())
    lists = [isinstance(value, Iterable) and not isinstance(value, str) for _, value in items]
    if items and all(lists):
        sets = [(_class(name), [*map(_text, genes)]) for name, genes in items]
        return Listing.of_sets(_PLACE, sets)
    if any(lists):
        raise InputError(
            f"{_PLACE}: some values are lists and some are not. Map each gene to a class, or each "
            "class to a list of genes."
        )
    order = getattr(getattr(labels, "dtype", None), "categories", ())
    pairs = [(_text(gene), _class(label)) for gene, label in items]
    return Listing.of_pairs(_PLACE, pairs, [*map(_class, order)])


def read_sets(sets: Mapping[Any, Any]) -> Listing:
    """A collection, from each set's name to its genes."""
    for name, genes in sets.items():
        if isinstance(genes, str) or not isinstance(genes, Iterable):
            raise InputError(
                f"`sets`: {quoted(name)} has no list of genes. Map each set's name to a list."
            )
    return Listing.of_sets("`sets`", ((_text(name), _names(sets[name])) for name in sets))


def _names(genes: Iterable[Any]) -> list[str]:
    """Text is tidied later, once for each distinct name."""
    return [gene if type(gene) is str else _text(gene) for gene in genes]


def _text(value: Any) -> str:
    return "" if pd.isna(value) is True else whole_number(headings.tidy(str(value)))


def _class(value: Any) -> str:
    """-1 is scikit-learn's mark for unlabeled."""
    return "" if (text := _text(value)) == "-1" else text
