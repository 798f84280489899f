"""How large a change is, and how large one would have to be for the test to find it."""

import numpy as np
from scipy import sparse
from scipy.special import ndtri, stdtrit

from sfl._numerics.change.effects import Hypothesis
from sfl._numerics.change.f_tests import FTest

# What a p-value must reach for a q-value of 0.05, if one gene in a hundred is found.
_NEEDED_P = 0.05 / 100
_POWER = 0.8
_TWOFOLD, _FEWEST_DF = 1.0, 5
_ROUNDING = 1e-12  # What a fit leaves of a flat curve.


def signed_range(curves: np.ndarray) -> np.ndarray:
    """From lowest to highest; negative for a curve that goes further below its start than above.

    >>> signed_range(np.array([[0, 2, -1], [np.nan, 1, -2]]))
    array([ 3., -3.])
    """
    highest, lowest = np.fmax.reduce(curves, axis=1), np.fmin.reduce(curves, axis=1)
    starts = curves[np.arange(len(curves)), np.isnan(curves).argmin(axis=1)]
    ranges = np.where(starts - lowest > highest - starts, lowest - highest, highest - lowest)
    return np.where(np.abs(ranges) < _ROUNDING, 0, ranges)


def widest(changes: list[np.ndarray]) -> np.ndarray:
    """For each row, the change that is furthest from zero."""
    stacked = np.array(changes)
    return stacked[
        np.nan_to_num(np.abs(stacked), nan=-1).argmax(axis=0), np.arange(stacked.shape[1])
    ]


def detectable_change(hypothesis: Hypothesis, tests: list[FTest]) -> float:
    """The steady change from first to last that a gene of median noise would most often show.

    It is NaN if nothing could be tested.
    """
    if hypothesis.ramp is None or not tests or np.isnan(tests[0].p).all():
        return np.nan
    # What a coarse curve leaves over holds change too.
    variance = np.nanmedian(np.fmin.reduce([test.noise.values for test in tests]))
    df = np.nanmedian(tests[0].noise.df)
    needed_t = -stdtrit(df, _NEEDED_P / len(tests) / 2) + ndtri(_POWER)
    ramp = sparse.csr_array(hypothesis.units.observe(hypothesis.ramp[None]).T)
    signal = hypothesis.alternatives[0][0].signal
    squares = signal.mean_square(ramp) * signal.df if signal.df else 0
    return float(needed_t * np.sqrt(variance / squares)) if squares > _ROUNDING else np.nan


def is_decisive(detectable: float, hypothesis: Hypothesis) -> bool:
    """Whether finding nothing means no change: a twofold one would show, in well-known noise."""
    return detectable <= _TWOFOLD and hypothesis.noise_df >= _FEWEST_DF
