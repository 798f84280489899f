"""Pull each gene's variance toward that of genes of like abundance (Smyth 2004), as limma does."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq
from scipy.special import digamma, fdtrc, polygamma

_GENES_FOR_KNOTS = (3, 6, 30)  # At each, the trend gains a knot: from a line to a natural spline.
_UNLIKELY = 0.01
_FAR = 5  # In logs. The trend may not run further above the rows that it was learned from.
_MOST_DF = 1e6  # Stands for infinity, where the variances differ by chance alone.


class Variances(NamedTuple):
    values: np.ndarray
    df: np.ndarray


def moderate(own: Variances, abundance: np.ndarray | None) -> Variances:
    """The posterior variances, or NaN where `own` is. Without `abundance` all share one prior."""
    return posterior(own, learn_prior(own, abundance))


class Raised(NamedTuple):
    """A variance with what subjects add to it, and what it was expected to be."""

    found: Variances
    expected: np.ndarray


def moderate_ratio(
    own: Variances,
    rest: Variances,
    abundance: np.ndarray | None,
    *,
    share: float = 1,
    teachers: slice | None = None,
) -> Raised:
    """The subjects' `own` variance, as a moderated multiple of the `rest` of the noise.

    If subjects differ no more than samples do, all rows together show it, and a test loses nothing
    by having few subjects. What is theirs alone counts `share` times. If the prior is learned from
    `teachers`, the other rows are of another kind, such as sets.
    """
    ratios = Variances(own.values / rest.values, own.df)
    beside = None if teachers else np.log(rest.values)
    prior = learn_prior(ratios, abundance, beside=beside, teachers=teachers or slice(None))
    prior = Variances(prior.values.clip(1), np.minimum(prior.df, rest.df))
    if teachers:  # Genes tell what subjects add to a set only if they add little.
        prior = prior._replace(df=prior.df / prior.values**2)
    scale = rest.values * (1 + (share - 1) * (1 - 1 / prior.values))
    ratios = posterior(ratios, doubted(prior, ratios))
    return Raised(Variances(scale * ratios.values, ratios.df), scale * prior.values)


def noisiest(candidates: Iterable[Raised], otherwise: Variances) -> Variances:
    """For each row, the candidate that was expected to be largest; `otherwise` if all are NaN."""
    chosen, highest = otherwise, np.zeros(len(otherwise.values))
    for found, expected in candidates:
        chosen = Variances(*np.where(expected > highest, found, chosen))
        highest = np.fmax(highest, expected)
    return chosen


def posterior(own: Variances, prior: Variances) -> Variances:
    df = own.df + prior.df
    values = (own.df * own.values + prior.df * prior.values) / df
    return Variances(values, df.clip(max=np.nansum(own.df)))


def doubted(prior: Variances, own: Variances) -> Variances:
    """The prior, with fewer degrees of freedom for a row that is far noisier than it allows."""
    ratios, tail = own.values / prior.values, np.ones(len(own.values))
    high = ratios > 1
    tail[high] = fdtrc(own.df[high], prior.df[high].clip(1e-3), ratios[high])
    return Variances(prior.values, prior.df * (tail / _UNLIKELY).clip(max=1))


def learn_prior(
    own: Variances,
    abundance: np.ndarray | None,
    *,
    beside: np.ndarray | None = None,
    teachers: slice = slice(None),
) -> Variances:
    """Each row's prior, learned from the rows `teachers`. Its log is also linear in `beside`."""
    known, teaches = ~np.isnan(own.values), np.zeros(len(own.values), dtype=bool)
    teaches[teachers] = known[teachers]
    if teaches.sum() < 2:
        return Variances(own.values, np.zeros(len(known)))
    trend = _trend_basis(None if abundance is None else abundance[known], known.sum())
    if beside is not None and teaches.sum() >= _GENES_FOR_KNOTS[-1]:
        trend = np.c_[trend, beside[known]]

    variances, (codes, halves) = own.values[teaches], pd.factorize(own.df[teaches] / 2)
    logs = np.log(variances.clip(1e-5 * (np.median(variances) or 1)))
    logs += (np.log(halves) - digamma(halves))[codes]
    taught = trend[teaches[known]]
    coefficients, _, rank, _ = np.linalg.lstsq(taught.T @ taught, logs @ taught, rcond=1e-12)
    expected = np.full(len(known), np.nan)
    expected[known] = (trend @ coefficients).clip(max=logs.max() + _FAR)
    # How much more the logs vary than their own few degrees of freedom would explain.
    by_chance = np.average(polygamma(1, halves), weights=np.bincount(codes))
    df = _prior_df(((logs - expected[teaches]) ** 2).sum() / (len(logs) - rank) - by_chance)
    return Variances(np.exp(expected + digamma(df / 2) - np.log(df / 2)), np.full(len(known), df))


def _trend_basis(abundance: np.ndarray | None, n_genes: int) -> np.ndarray:
    n_knots = 1 + sum(n_genes >= fewest for fewest in _GENES_FOR_KNOTS)
    if abundance is None or n_knots == 1 or np.ptp(abundance) < 1e-6:
        return np.ones((n_genes, 1))
    return _spline(abundance.astype(float).tobytes(), n_knots)


@lru_cache(maxsize=2)  # One test moderates many variances of the same genes.
def _spline(packed: bytes, n_knots: int) -> np.ndarray:
    abundance = np.frombuffer(packed)
    knots = np.unique(np.quantile(abundance, np.linspace(0, 1, n_knots)))
    return CubicSpline(knots, np.eye(len(knots)), bc_type="natural")(abundance)


def _prior_df(excess: float) -> float:
    def surplus(df: float) -> float:
        return polygamma(1, df / 2) - excess

    return _MOST_DF if surplus(_MOST_DF) >= 0 else brentq(surplus, 1e-3, _MOST_DF)
