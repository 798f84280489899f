"""Cross-validation over a grid for the comparison methods, on shared distances."""

import numpy as np
from sklearn.model_selection import StratifiedKFold

Folds = list[tuple[np.ndarray, np.ndarray]]


def stratified_folds(codes: np.ndarray, n_folds: int = 5) -> Folds:
    """Fewer folds when a class is small. A class of one is always trained on, never held out."""
    counts = np.bincount(codes)
    rows = np.flatnonzero(counts[codes] > 1)
    if not len(rows):
        return []
    splitter = StratifiedKFold(min(n_folds, int(counts[counts > 1].min())))
    held_out = [rows[test] for _, test in splitter.split(rows, codes[rows])]
    return [(np.setdiff1d(np.arange(len(codes)), test), test) for test in held_out]


def best_cell(hits: np.ndarray) -> tuple[int, ...]:
    """The grid cell with most hits. Few labels make many ties: take the most central."""
    cells = np.argwhere(hits == hits.max())
    off_center = ((cells - (np.array(hits.shape) - 1) / 2) ** 2).sum(axis=1)
    return tuple(cells[off_center.argmin()].tolist())


def typical_distance(squared_distances: np.ndarray) -> float:
    """The median squared distance, which puts kernel widths on the data's scale."""
    positive = squared_distances[squared_distances > 0]
    return float(np.median(positive)) if len(positive) else 1.0
