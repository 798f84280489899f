"""F tests of a hypothesis for many rows, and the ways to combine their p-values."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc
from scipy.stats import false_discovery_control

from sfl._numerics.change.effects import Effect, Hypothesis, Squares, Stratum
from sfl._numerics.change.moderation import Raised, Variances, moderate, moderate_ratio, noisiest
from sfl._numerics.rows import blocks
from sfl._threads import in_threads

_ROUNDING = 1e-20  # The share of a row's sum of squares below which nothing is left of it.
# A p-value of nearly 1 would cancel a small one, as when a pulse has no slope.
_LARGEST_P, _SMALLEST_P = 0.99, 1e-300


class FTest(NamedTuple):
    """One alternative, for each row. All are NaN for a row whose values cannot test it."""

    p: np.ndarray
    noise: Variances


class Sums:
    """Each row's sums of squares under a hypothesis."""

    def __init__(self, values: np.ndarray, hypothesis: Hypothesis) -> None:
        models = hypothesis.models

        def fit(block: slice) -> np.ndarray:
            observed = hypothesis.units.observe(values[block])
            floor = _ROUNDING * np.nansum(observed**2, axis=1)
            fits = (model.fit(observed) for model in models)
            return np.array([(np.maximum(each.squares, floor), each.df) for each in fits])

        left = np.concatenate(list(in_threads(fit, blocks(*values.shape))), axis=2)
        self._left = dict(zip(models, left, strict=True))

    def of(self, squares: Squares) -> tuple[np.ndarray, np.ndarray]:
        """The sum of squares, and its degrees of freedom."""
        added, taken = (np.sum([self._left[model] for model in part], axis=0) for part in squares)
        total, df = added - taken
        return total.clip(0), df

    def mean(self, squares: Squares) -> Variances:
        """The mean square, or NaN where there is none."""
        total, df = self.of(squares)
        df = np.where((df > 0) & (total > 0), df, np.nan)
        return Variances(total / df, df)

    def test(self, effects: Sequence[Effect], noises: Sequence[Variances]) -> FTest:
        """Test the effects together, each in units of its own noise."""
        explained, tested_df = np.transpose([self.of(each.signal) for each in effects], (1, 0, 2))
        variances, df = np.transpose(noises, (1, 0, 2))
        is_tested = (tested_df > 0) & ~np.isnan(variances)
        n_tested = np.where(is_tested.any(axis=0), tested_df.sum(axis=0, where=is_tested), np.nan)

        def per_df(parts: np.ndarray) -> np.ndarray:
            return parts.sum(axis=0, where=is_tested) / n_tested

        noise = Variances(per_df(tested_df * variances), 1 / per_df(tested_df / df))
        return FTest(fdtrc(n_tested, noise.df, per_df(explained / variances)), noise)


def f_tests(
    values: np.ndarray,
    hypothesis: Hypothesis,
    abundance: np.ndarray | None = None,
    *,
    moderated: bool = True,
    teachers: slice = slice(None),
) -> list[FTest]:
    """One for each alternative. Rows that are `moderated` borrow from each other's variances.

    The others borrow only how much subjects add to the noise, and from the rows `teachers`.
    """
    if not hypothesis.alternatives or not len(values):
        return []
    sums = Sums(values, hypothesis)

    @cache
    def variance(squares: Squares) -> Variances:
        return moderate(sums.mean(squares), abundance) if moderated else sums.mean(squares)

    def in_stratum(effect: Effect, stratum: Stratum) -> Raised:
        own, rest = sums.mean(stratum.squares), variance(effect.residual.less(stratum.squares))
        found, expected = moderate_ratio(
            own, rest, abundance, share=stratum.share, teachers=None if moderated else teachers
        )
        is_all_noise = np.isnan(rest.values) & ~np.isnan(own.values)
        whole = variance(effect.residual)
        whole = Variances(stratum.share * whole.values, whole.df)
        found = Variances(*np.where(is_all_noise, whole, found))
        return Raised(found, np.where(is_all_noise, whole.values, expected))

    @cache
    def noise(effect: Effect) -> Variances:
        unknown = Variances(*np.full((2, len(values)), np.nan))
        otherwise = unknown if effect.needs_strata else variance(effect.residual)
        return noisiest((in_stratum(effect, each) for each in effect.strata), otherwise)

    return [sums.test(effects, list(map(noise, effects))) for effects in hypothesis.alternatives]


def p_values(
    values: np.ndarray,
    hypothesis: Hypothesis,
    abundance: np.ndarray | None = None,
    *,
    moderated: bool = True,
    teachers: slice = slice(None),
) -> np.ndarray:
    """For each row, of all the alternatives together."""
    tests = f_tests(values, hypothesis, abundance, moderated=moderated, teachers=teachers)
    return combine([test.p for test in tests]) if tests else np.full(len(values), np.nan)


def combine(tests: Sequence[np.ndarray], weights: Sequence[np.ndarray] | None = None) -> np.ndarray:
    """Cauchy's rule (Liu and Xie 2020), which holds for dependent tests. NaN is skipped."""
    p = np.array(tests)
    if len(p) == 1:
        return p[0]
    terms = 1 / np.tan(np.pi * p.clip(_SMALLEST_P, _LARGEST_P))
    shares = np.where(np.isnan(terms), 0, 1 if weights is None else np.array(weights))
    total = shares.sum(axis=0)
    combined = np.arctan2(total, np.nansum(shares * terms, axis=0)) / np.pi
    return np.where(total > 0, combined, np.nan)


def q_values(p: np.ndarray) -> np.ndarray:
    """Benjamini and Hochberg's allowance for many tests. Those that are NaN were not made."""
    q, tested = np.full(len(p), np.nan), ~np.isnan(p)
    q[tested] = false_discovery_control(p[tested])
    return q
