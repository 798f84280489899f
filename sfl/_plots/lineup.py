"""The classes as every figure and the report show them: one order, and one colour each."""

from typing import NamedTuple

import numpy as np
from anndata import AnnData

from sfl import _fields as fields
from sfl._classify.tables import class_titles
from sfl._numerics.rows import thin
from sfl._plots import palette
from sfl._plots.scales import centred, experiment_columns
from sfl._preprocessing.samples import sample_layout
from sfl._results.fit import fitted_means

_MOST_CURVES = 2000  # Enough for a class's quantiles.


class ShownClass(NamedTuple):
    code: int  # Its place in the data's own order.
    name: str
    title: str  # Its description if its name is an id, and else its name.
    color: str
    dashes: object
    known: np.ndarray  # Rows.
    candidates: np.ndarray  # Rows, the best first.


def lineup(data: AnnData) -> list[ShownClass]:
    """The classes in the order of the terminal and of classes.tsv."""
    names, members = fields.class_names(data), fields.known_members(data)
    titles = class_titles(data)
    ranked = fields.uns_of(data)["candidates"]
    rows, listed_for = data.obs_names.get_indexer(ranked["row"]), ranked["class"].to_numpy()
    return [
        ShownClass(
            int(code),
            names[code],
            titles[code],
            palette.color(place),
            palette.dashes(place),
            np.flatnonzero(members[:, code]),
            rows[listed_for == names[code]],
        )
        for place, code in enumerate(fields.shown_order(data))
    ]


def centred_curves(data: AnnData, rows: np.ndarray) -> np.ndarray:
    """The fitted means less each gene's level, for an even sample of `rows` if they are many."""
    layout = sample_layout(data)
    means = fitted_means(data)[thin(rows, _MOST_CURVES)]
    return centred(means, experiment_columns(data, layout.distinct()))


def quantiles(curves: np.ndarray, shares: list[float]) -> np.ndarray:
    """A row for each share; NaN at a time without any value."""
    found = np.full((len(shares), curves.shape[1]), np.nan)
    if (measured := np.isfinite(curves).any(axis=0)).any():
        found[:, measured] = np.nanquantile(curves[:, measured], shares, axis=0)
    return found
