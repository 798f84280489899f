"""Gather the found sets into groups that share a pattern."""

import numpy as np

from sfl._numerics.membership.controls import Controls
from sfl._numerics.membership.scorer import Scorer
from sfl._numerics.rows import thin

MAX_GROUPS = 36
_ALIKE = 0.75  # The correlation at which two sets say the same thing.
_COMPARED_GENES = 2000


def group_sets(scorer: Scorer, controls: Controls) -> np.ndarray:
    """For each set, the number of the set that leads its group. The sets come best first.

    Two sets are alike if they score the same genes highly. Going down the sets, one that is like no
    leader so far becomes a leader. Every other set joins the leader above it that it is most like.
    """
    layout = scorer.bases[-1].features.layout
    scores = scorer.scores(controls.levelled(thin(controls.genes, _COMPARED_GENES)), layout)
    ratios = np.exp2(scores)  # On this scale the best genes decide, rather than the worst.
    centred = ratios - ratios.mean(axis=0)
    profiles = (centred / (np.linalg.norm(centred, axis=0) + 1e-9)).T

    threshold = _ALIKE
    while len(leaders := _choose_leaders(profiles, threshold)) > MAX_GROUPS:
        threshold -= 0.02
    is_above = leaders <= np.arange(len(profiles))[:, None]
    likeness = np.where(is_above, profiles @ profiles[leaders].T, -np.inf)
    leader_of = leaders[likeness.argmax(axis=1)]
    leader_of[leaders] = leaders
    return leader_of


def _choose_leaders(profiles: np.ndarray, threshold: float) -> np.ndarray:
    """It gives up once there are too many."""
    leaders: list[int] = []
    is_free = np.ones(len(profiles), dtype=bool)
    while is_free.any() and len(leaders) <= MAX_GROUPS:
        leaders.append(leader := int(is_free.argmax()))
        is_free &= profiles @ profiles[leader] < threshold
        is_free[leader] = False
    return np.array(leaders)
