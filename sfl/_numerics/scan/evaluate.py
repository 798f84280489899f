"""Test every set of a collection on its held-out genes."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from sfl._numerics.change.f_tests import q_values
from sfl._numerics.membership.controls import Controls
from sfl._numerics.membership.learning import Learned, learn
from sfl._numerics.membership.scorer import Scorer
from sfl._numerics.membership.trust import jeffreys_interval
from sfl._numerics.membership.universe import Universe
from sfl._progress import progress
from sfl._threads import in_processes

# Large sets are significant for a trifle, so a set must also stand out this far: as a whole, or
# by a part of its genes.
MIN_AUC, MIN_ENRICHMENT = 0.65, 3.0
TOP_SHARE = 0.05  # Enrichment is that of a list which holds this share of like genes.
_BATCH = 20_000  # Sets times bases. It bounds the memory.
_BACKGROUND_PER_SET = 10  # The named genes serve as controls if they would fill this many sets.


class SetTests(NamedTuple):
    """An entry for each set, or a column."""

    auc: np.ndarray
    auc_low: np.ndarray  # A cautious lower bound, by which sets are ordered.
    enrichment: np.ndarray
    p: np.ndarray
    course_weights: np.ndarray
    course_aucs: np.ndarray

    @property
    def q(self) -> np.ndarray:
        return q_values(self.p)

    @property
    def is_distinct(self) -> np.ndarray:
        """By the figures as they are shown, so that none seems to pass and yet fails."""
        return (self.auc.round(2) >= MIN_AUC) | (self.enrichment.round(1) >= MIN_ENRICHMENT)


def choose_controls(universe: Universe, is_named: np.ndarray, sizes: np.ndarray) -> Controls:
    """`is_named` marks the rows that any set names, and `sizes` are those of the tested sets.

    Genes that no set names are often silent or poorly measured, and any set would stand out from
    them. So the controls are named genes, unless the collection is too small to provide them.
    """
    named = np.zeros(len(universe.main_rows), dtype=bool)
    named[universe.genes[is_named]] = True
    are_enough = named.sum() >= _BACKGROUND_PER_SET * np.median(sizes)
    return Controls(universe, named if are_enough else None)


def evaluate_sets(
    universe: Universe, controls: Controls, members: sparse.csc_array, wanted: np.ndarray
) -> tuple[SetTests, Scorer]:
    """`members` is rows x sets. The scorer is of the `wanted` sets that are distinct, in order."""
    n_sets = members.shape[1]
    n_batches = -(-n_sets * len(universe.bases) // _BATCH)
    batches = np.array_split(np.arange(n_sets), min(n_batches, n_sets))

    def evaluate(batch: np.ndarray) -> tuple[SetTests, Scorer]:
        learned = learn(universe, controls, members[:, batch])
        figures = _figures(learned)
        return figures, learned.scorer.only(figures.is_distinct & wanted[batch])

    evaluated = progress("Testing sets", len(batches), in_processes(evaluate, batches))
    parts, scorers = zip(*evaluated, strict=True)
    tests = SetTests(*(np.concatenate(pieces, axis=-1) for pieces in zip(*parts, strict=True)))

    by_basis = zip(*(scorer.coefficients for scorer in scorers), strict=True)
    weights = np.hstack([scorer.weights for scorer in scorers])
    return tests, Scorer(universe.bases, [np.vstack(pieces) for pieces in by_basis], weights)


def _figures(learned: Learned) -> SetTests:
    sizes = learned.effective_sizes
    return SetTests(
        auc=learned.auc,
        auc_low=jeffreys_interval(learned.auc * sizes, sizes)[0],
        enrichment=learned.pairs.means(learned.shares <= TOP_SHARE) / TOP_SHARE,
        p=learned.p,
        course_weights=learned.scorer.weights,
        course_aucs=learned.auc_by_basis,
    )
