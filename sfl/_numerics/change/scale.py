"""Put the samples on one scale, by the genes that do not change.

A total or a median over all genes moves with the genes that change, and then every flat gene seems
to go the other way. So the genes are tested, each sample is centred on the flat ones, and the genes
are tested again.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.stats import chi2

from sfl._numerics.change.design import Design
from sfl._numerics.change.effects import Hypothesis
from sfl._numerics.change.f_tests import combine, p_values
from sfl._numerics.change.hypotheses import overall_questions
from sfl._numerics.membership.abundance import mean_levels

FEWEST_FLAT = 100
_FLAT = 0.05  # A gene with a smaller p-value may change, and has no say in the scale.
_BY_CHANCE = 1e-3  # Shifts with a larger p-value may be noise alone, and are not made.
_MOST_ROUNDS, _SETTLED = 8, 0.7  # The second is in standard errors.


class Scale(NamedTuple):
    shifts: np.ndarray  # For each column, how far it lies above the others. Their mean is zero.
    n_flat: int


def find_scale(logs: np.ndarray, design: Design, abundance: np.ndarray | None) -> Scale:
    """The scale nearest to the given one. Nothing is shifted on fewer than FEWEST_FLAT genes."""
    hypotheses = [question(design) for question in overall_questions(design)]
    given = np.zeros(logs.shape[1])
    nearest = _settle(logs, given, hypotheses, abundance)
    if nearest.n_flat >= FEWEST_FLAT:
        return nearest
    # A strong drift leaves no gene flat until most of it is taken out.
    other = _settle(logs, median_shifts(logs), hypotheses, abundance)
    return other if other.n_flat >= FEWEST_FLAT else Scale(given, nearest.n_flat)


def median_shifts(logs: np.ndarray) -> np.ndarray:
    """How far each sample's median gene lies above its mean."""
    return _centres(logs).shifts


def _settle(
    logs: np.ndarray,
    shifts: np.ndarray,
    hypotheses: Sequence[Hypothesis],
    abundance: np.ndarray | None,
) -> Scale:
    for _ in range(_MOST_ROUNDS):
        moved = logs - shifts
        is_flat = ~(combine([p_values(moved, each, abundance) for each in hypotheses]) <= _FLAT)
        if is_flat.sum() < FEWEST_FLAT:
            return Scale(shifts, int(is_flat.sum()))
        step, errors = _centres(moved[is_flat])
        shifts = shifts + step
        if chi2.sf(((shifts / errors) ** 2).sum(), len(shifts)) > _BY_CHANCE:
            return Scale(np.zeros(len(shifts)), int(is_flat.sum()))
        if np.mean((step / errors) ** 2) < _SETTLED**2:
            break
    return Scale(shifts, int(is_flat.sum()))


class _Centres(NamedTuple):
    shifts: np.ndarray
    errors: np.ndarray


def _centres(logs: np.ndarray) -> _Centres:
    """Each sample's median departure from the genes' means, and its standard error."""
    departures = logs - mean_levels(logs)[:, None]
    departures[:, np.isnan(departures).all(axis=0)] = 0
    low, middle, high = np.nanquantile(departures, [0.25, 0.5, 0.75], axis=0)
    # In normal noise, a median's error is about the quartiles' distance over the root of n.
    errors = (high - low) / np.sqrt((~np.isnan(departures)).sum(axis=0))
    return _Centres(middle - middle.mean(), errors.clip(1e-6))
