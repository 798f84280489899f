"""The random choices of a fit. None follows the order of the rows or the names of the classes."""

import numpy as np

from sfl._numerics.layout import Layout
from sfl._numerics.membership.columns import experiment_levels
from sfl._numerics.rows import blocks, sort_keys

_DECOYS = 350


def shuffle(
    curves: np.ndarray, layout: Layout, genes: np.ndarray | None, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """A random order of the rows, and each row's gene, numbered from 0 in that order.

    Where genes are given the order rests on them, so that it outlasts a change in the values.
    """
    parts = [sort_keys(layout.average(curves[block])) for block in blocks(*curves.shape)]
    keys = [np.concatenate(parts)]
    if genes is None:
        genes = np.arange(len(curves))
    else:
        keys.append(genes)
    order = rng.permutation(np.lexsort(keys))
    first_appearance = np.unique(genes[order], return_index=True)[1]
    return order, ranks_of(first_appearance)[genes]


def ranks_of(values: np.ndarray) -> np.ndarray:
    """Each value's place in a stable sort, from 0."""
    ranks = np.empty(len(values), dtype=int)
    ranks[np.argsort(values, kind="stable")] = np.arange(len(values))
    return ranks


def stratified_folds(known: np.ndarray, folds: int) -> np.ndarray:
    """A fold for each gene of `known`, which is genes x classes.

    The genes take the folds in turn, class after class, so that even the smallest is spread out.
    """
    first_gene_of_class = known.argmax(axis=0)
    turns = first_gene_of_class[known.argmax(axis=1)]
    turns[~known.any(axis=1)] = len(known)
    return ranks_of(turns) % folds


def make_decoys(
    sample: np.ndarray, experiments: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """Curves with their times shuffled, which belong to no class.

    A table of members alone does not show what lies around the classes, so scores would stay high
    there and limits low. Among thousands of real genes these few change little.
    """
    curves = sample[np.arange(_DECOYS) % len(sample)]
    levels = experiment_levels(curves, experiments)
    swings = curves - levels
    for experiment in np.unique(experiments):
        own = experiments == experiment
        swings[:, own] = rng.permuted(swings[:, own], axis=1)
    # Members are stronger than most genes, so decoys are made up to four times as strong.
    return levels + swings * 2 ** rng.uniform(0, 2, (_DECOYS, 1))
