"""F tests of a hypothesis for many rows, and the ways to combine their p-values."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc
from scipy.stats import false_discovery_control

from sfl._numerics.change.hypotheses import Hypothesis
from sfl._numerics.change.moderation import Variances, moderate
from sfl._numerics.rows import blocks
from sfl._threads import in_threads

_ROUNDING = 1e-20  # The share of a row's sum of squares below which nothing is left of it.
# A p-value of nearly 1 would cancel a small one, as when a pulse has no slope.
_LARGEST_P, _SMALLEST_P = 0.99, 1e-300


class FTest(NamedTuple):
    """One alternative, for each row. All are NaN for a row whose values cannot test it."""

    p: np.ndarray
    noise: Variances


def f_tests(
    values: np.ndarray,
    hypothesis: Hypothesis,
    abundance: np.ndarray | None = None,
    *,
    moderated: bool = True,
) -> list[FTest]:
    """One for each alternative. Rows that are `moderated` borrow from each other's variances."""
    if not hypothesis.alternatives or not len(values):
        return []
    models = [hypothesis.null, *hypothesis.alternatives, *(hypothesis.strata or [])]

    def fit(block: slice) -> np.ndarray:
        observed = hypothesis.units.observe(values[block])
        floor = _ROUNDING * np.nansum(observed**2, axis=1)
        fits = (model.fit(observed) for model in models)
        return np.array([(np.maximum(each.squares, floor), each.df) for each in fits])

    # Models x (what each leaves, and its degrees of freedom) x rows.
    left = np.concatenate(list(in_threads(fit, blocks(*values.shape))), axis=2)
    null, alternatives, strata = np.split(left, [1, 1 + len(hypothesis.alternatives)])
    noises = alternatives - strata if hypothesis.strata else alternatives
    pairs = zip(null - alternatives, noises, strict=True)
    return [_f_test(*pair, abundance, moderated) for pair in pairs]


def _f_test(
    signal: np.ndarray, error: np.ndarray, abundance: np.ndarray | None, moderated: bool
) -> FTest:
    """Both `signal` and `error` are sums of squares, and their degrees of freedom."""
    (explained, tested_df), (squares, df) = signal, error
    df = np.where((df > 0) & (tested_df > 0) & (squares > 0), df, np.nan)
    noise = Variances(squares / df, df)
    if moderated:
        noise = moderate(noise, abundance)
    ratios = explained.clip(0) / noise.values / tested_df
    return FTest(fdtrc(tested_df, noise.df, ratios), noise)


def p_values(
    values: np.ndarray,
    hypothesis: Hypothesis,
    abundance: np.ndarray | None = None,
    *,
    moderated: bool = True,
) -> np.ndarray:
    """For each row, of all the alternatives together."""
    tests = f_tests(values, hypothesis, abundance, moderated=moderated)
    return combine([test.p for test in tests]) if tests else np.full(len(values), np.nan)


def combine(tests: Sequence[np.ndarray]) -> np.ndarray:
    """Cauchy's rule (Liu and Xie 2020), which holds for dependent tests. NaN is skipped."""
    p = np.array(tests)
    if len(p) == 1:
        return p[0]
    terms = 1 / np.tan(np.pi * p.clip(_SMALLEST_P, _LARGEST_P))
    n_tests = np.isfinite(terms).sum(axis=0)
    combined = np.arctan2(n_tests, np.nansum(terms, axis=0)) / np.pi
    return np.where(n_tests > 0, combined, np.nan)


def q_values(p: np.ndarray) -> np.ndarray:
    """Benjamini and Hochberg's allowance for many tests. Those that are NaN were not made."""
    q, tested = np.full(len(p), np.nan), ~np.isnan(p)
    q[tested] = false_discovery_control(p[tested])
    return q
