"""Read the collection, and choose the sets that can be tested."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from anndata import AnnData
from scipy import sparse

from sfl import _fields as fields
from sfl._errors import InputError
from sfl._loading.origin import add_inputs
from sfl._numerics.membership.pairs import Pairs
from sfl._reading.labels.collection import Collection, read_collection
from sfl._request import Request, ScanSettings
from sfl._wording import count, setting


class Sets(NamedTuple):
    names: np.ndarray
    descriptions: np.ndarray
    sizes: np.ndarray  # In measured genes, not rows.
    members: sparse.csc_array  # Rows x sets.

    def only(self, chosen: np.ndarray) -> "Sets":
        members = self.members[:, chosen]
        return Sets(self.names[chosen], self.descriptions[chosen], self.sizes[chosen], members)

    @property
    def named_rows(self) -> np.ndarray:
        """True for a row that some set holds."""
        return self.members.sum(axis=1) > 0


def read_sets(data: AnnData, request: Request) -> tuple[Sets, Sets]:
    """All the sets, and those to test: by name, so that the order of the file decides nothing."""
    collection = read_collection(
        request.scan.sets,
        data.obs,
        annotations=[each.reading.get("annotation") for each in request.dataset.experiments],
        ontology=request.scan.ontology,
        set_column=request.scan.set_column,
        member_column=request.scan.member_column,
        encoding=request.dataset.reading.get("encoding"),
    )
    add_inputs(data, collection.files, "sets")
    _add_symbols(data.obs, collection.symbols)
    fields.uns_of(data)["notes"] += collection.remarks.notes
    fields.uns_of(data)["warnings"] += collection.remarks.warnings
    every = Sets(
        np.array(collection.names, dtype=object),
        np.array(collection.descriptions, dtype=object),
        _set_sizes(data, collection.members),
        collection.members,
    )
    tested = _sets_to_test(collection, every.sizes, request.scan)
    return every, every.only(tested[every.names[tested].argsort()])


def _add_symbols(obs: pd.DataFrame, symbols: dict[str, str]) -> None:
    """To the rows that have none."""
    if symbols:
        rows = obs[[fields.GENE, fields.SYMBOL]].itertuples()
        obs[fields.SYMBOL] = [
            symbol or symbols.get(row) or symbols.get(gene, "") for row, gene, symbol in rows
        ]


def _set_sizes(data: AnnData, members: sparse.csc_array) -> np.ndarray:
    rows, sets = members.nonzero()
    genes = pd.factorize(data.obs[fields.GENE])[0]
    return Pairs.of(genes[rows], sets, members.shape[1]).sums()


def _sets_to_test(collection: Collection, sizes: np.ndarray, settings: ScanSettings) -> np.ndarray:
    min_size, max_size = settings.min_size, settings.max_size
    limits = f"{setting('min_size')} and {setting('max_size')}"
    if min_size > max_size:
        raise InputError(f"No set can have from {min_size} to {max_size} genes. Correct {limits}.")
    tested = np.flatnonzero((sizes >= min_size) & (sizes <= max_size))
    if not len(tested):
        place = ", ".join(map(str, collection.files)) or "The collection"
        raise InputError(
            f"{place}: of its {count(len(sizes), 'set')}, none has from {min_size} to {max_size} "
            f"measured genes; they have from {sizes.min():,} to {sizes.max():,}. Change {limits}."
        )
    return tested
