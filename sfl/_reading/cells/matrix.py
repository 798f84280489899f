"""A matrix of cells by genes, in memory or on disk, that is only ever read in pieces."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from sfl._errors import InputError

_PIECE = 5_000_000  # Values, zeros included.
_SAMPLED_PIECES = 3


class Entries(NamedTuple):
    """Values that are not zero, each with the number of its cell and of its gene."""

    cells: np.ndarray
    genes: np.ndarray
    values: np.ndarray
    size: int  # Of the pieces that they come from, zeros included.


class Matrix(NamedTuple):
    place: str
    name: str  # X, raw, or a layer's.
    genes: pd.DataFrame
    # Gives something that can be sliced: an array, a sparse matrix, or either of them on disk.
    opened: Callable[[], AbstractContextManager[Any]]
    transposed: bool = False  # Whether the genes are its rows.

    def pieces(self, most: int | None = None) -> Iterator[Entries]:
        """All of the matrix, or at `most` so many pieces, evenly spread."""
        with self.opened() as stored:
            if stored.dtype.kind not in "biuf":
                raise InputError(
                    f"{self.place}: its matrix holds {stored.dtype}. Convert it to float."
                )
            # A sparse matrix is quick to slice only along the axis that it is compressed on.
            axis = int(getattr(stored, "format", "") == "csc")
            step = max(1, _PIECE // max(1, stored.shape[1 - axis]))
            starts = np.arange(0, stored.shape[axis], step)
            if most and len(starts) > most:
                starts = starts[np.linspace(0, len(starts) - 1, most).astype(int)]
            for start in starts.tolist():
                part = slice(start, min(start + step, stored.shape[axis]))
                yield self._entries(stored[:, part] if axis else stored[part], axis, start)

    def sample(self) -> Entries:
        """Enough of the matrix to show what its values are."""
        *arrays, sizes = zip(*self.pieces(_SAMPLED_PIECES), strict=True)
        cells, genes, values = map(np.concatenate, arrays)
        return Entries(cells, genes, values, sum(sizes))

    def _entries(self, piece: Any, axis: int, start: int) -> Entries:
        if sparse.issparse(piece):
            piece.check_format(full_check=True)  # Damaged indices would crash SciPy.
        else:
            piece = np.asarray(piece, dtype=float)
        listed = sparse.coo_array(piece)
        kept = listed.data != 0
        places = [listed.row[kept].astype(np.int64), listed.col[kept].astype(np.int64)]
        places[axis] += start
        cells, genes = reversed(places) if self.transposed else places
        return Entries(cells, genes, listed.data[kept].astype(float), np.prod(piece.shape))


class Stored(NamedTuple):
    """The parts of an AnnData that summing needs."""

    place: str
    cells: pd.DataFrame
    matrices: list[Matrix]  # X, raw and the layers, as far as it has them.
    log_base: float | None  # As scanpy's log1p records it.
