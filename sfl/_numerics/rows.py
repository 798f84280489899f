"""Many curves in bounded memory and time: blocks of rows, and samples that ignore row order."""

from collections.abc import Iterator

import numpy as np

_BLOCK_VALUES = 2**19


def blocks(n_rows: int, width: int) -> Iterator[slice]:
    """Slices that cover the rows, each a few megabytes at `width` numbers a row."""
    step = max(1, _BLOCK_VALUES // max(width, 1))
    return (slice(start, start + step) for start in range(0, n_rows, step))


def sort_keys(curves: np.ndarray) -> np.ndarray:
    """A number for each curve. Sorting by it gives one order, whatever the input's was."""
    # Weights with no rational relation keep rounded values from tying.
    weights = np.cos(np.arange(1, curves.shape[1] + 1))
    return (np.nan_to_num(curves) * weights).sum(axis=1)


def thin(rows: np.ndarray, limit: int) -> np.ndarray:
    """At most `limit` of the rows, evenly spaced."""
    if len(rows) <= limit:
        return rows
    return rows[(2 * np.arange(limit) + 1) * len(rows) // (2 * limit)]


def thin_classes(codes: np.ndarray, limit: int) -> np.ndarray:
    """About `limit` row numbers, with the classes in proportion and none lost."""
    members = (np.flatnonzero(codes == code) for code in np.unique(codes))
    kept = [thin(rows, -(-len(rows) * limit // len(codes))) for rows in members]
    return np.sort(np.concatenate(kept))


def varies(curves: np.ndarray) -> np.ndarray:
    """Whether a curve has two different values, and so a shape."""
    return np.fmax.reduce(curves, axis=1) > np.fmin.reduce(curves, axis=1)
