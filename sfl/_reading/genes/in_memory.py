"""Labels given in Python, as a Series or a dict."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from sfl._errors import InputError
from sfl._reading.genes.columns import whole_number
from sfl._reading.genes.listing import Listing
from sfl._reading.headings import tidy

_PLACE = "`labels`"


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
    return Listing(_PLACE, pairs, [*map(_class, order)])


def _text(value: Any) -> str:
    return "" if pd.isna(value) is True else whole_number(tidy(str(value)))


def _class(value: Any) -> str:
    """-1 is scikit-learn's mark for unlabeled."""
    return "" if (text := _text(value)) == "-1" else text
