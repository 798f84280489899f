"""The random choices of a fit. None follows the order of the rows or the names of the classes."""

import numpy as np

from sfl._numerics.adaptive.rows import blocks, sort_keys
from sfl._numerics.layout import Layout

_DECOYS = 300
_DECOY_SPREAD = 1.5  # Of the log of a decoy's size.


def shuffle(
    curves: np.ndarray,
    layout: Layout,
    codes: np.ndarray,
    genes: np.ndarray | None,
    rng: np.random.Generator,
) -> tuple[np.ndarray, np.ndarray]:
    """A random order of the rows, and each row's gene, numbered in that order.

    Where genes are given the order rests on them, so that it outlasts a change in the values.
    """
    parts = [sort_keys(layout.average(curves[block])) for block in blocks(*curves.shape)]
    keys = [codes, np.concatenate(parts)]
    order = rng.permutation(np.lexsort(keys if genes is None else [*keys, genes]))
    if genes is None:
        return order, order.argsort()
    first = np.unique(genes[order], return_index=True)[1]
    return order, first.argsort().argsort()[genes]


def deal(known: np.ndarray, folds: int) -> np.ndarray:
    """A fold for each gene. Dealing out the classes in turn spreads even the smallest."""
    firsts = known.argmax(axis=0)[known.argmax(axis=1)]
    turns = np.argsort(np.where(known.any(axis=1), firsts, len(known)), kind="stable")
    return turns.argsort() % folds


def make_decoys(sample: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Curves with their times shuffled and their size changed, which belong to no class.

    A table of members alone does not show what lies around the classes, so scores would stay high
    there and limits low. Among thousands of real genes these few change little.
    """
    curves = np.ma.masked_invalid(sample[np.arange(_DECOYS) % len(sample)])
    levels = curves.mean(axis=1, keepdims=True)
    shuffled = rng.permuted((curves - levels).filled(np.nan), axis=1)
    return levels.filled(np.nan) + shuffled * rng.lognormal(0, _DECOY_SPREAD, levels.shape)
