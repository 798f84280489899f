"""Pull each gene's variance toward that of genes of like abundance (Smyth 2004), as limma does."""

from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq
from scipy.special import digamma, polygamma

_GENES_FOR_KNOTS = (3, 6, 30)  # At each, the trend gains a knot: from a line to a natural spline.
_MOST_DF = 1e6  # Stands for infinity, where the variances differ by chance alone.


class Variances(NamedTuple):
    values: np.ndarray
    df: np.ndarray


def moderate(own: Variances, abundance: np.ndarray | None) -> Variances:
    """The posterior variances, or NaN where `own` is. Without `abundance` all share one prior."""
    known = ~np.isnan(own.values)
    values, df = np.full((2, len(known)), np.nan)
    values[known], df[known] = _posterior(
        Variances(own.values[known], own.df[known]), None if abundance is None else abundance[known]
    )
    return Variances(values, df)


def _posterior(own: Variances, abundance: np.ndarray | None) -> Variances:
    if len(own.values) < 2:
        return own
    half = own.df / 2
    logs = np.log(own.values.clip(1e-5 * (np.median(own.values) or 1))) - digamma(half)
    logs += np.log(half)
    trend = _trend_basis(abundance, len(logs))
    coefficients, _, rank, _ = np.linalg.lstsq(trend, logs)
    expected = trend @ coefficients
    # How much more the logs vary than their own few degrees of freedom would explain.
    halves, counts = np.unique(half, return_counts=True)
    by_chance = np.average(polygamma(1, halves), weights=counts)
    prior_df = _prior_df(((logs - expected) ** 2).sum() / (len(logs) - rank) - by_chance)

    prior = np.exp(expected + digamma(prior_df / 2) - np.log(prior_df / 2))
    df = own.df + prior_df
    return Variances((own.df * own.values + prior_df * prior) / df, df.clip(max=own.df.sum()))


def _trend_basis(abundance: np.ndarray | None, n_genes: int) -> np.ndarray:
    n_knots = 1 + sum(n_genes >= fewest for fewest in _GENES_FOR_KNOTS)
    if abundance is None or n_knots == 1 or np.ptp(abundance) < 1e-6:
        return np.ones((n_genes, 1))
    knots = np.unique(np.quantile(abundance, np.linspace(0, 1, n_knots)))
    return CubicSpline(knots, np.eye(len(knots)), bc_type="natural")(abundance)


def _prior_df(excess: float) -> float:
    def surplus(df: float) -> float:
        return polygamma(1, df / 2) - excess

    return _MOST_DF if surplus(_MOST_DF) >= 0 else brentq(surplus, 1e-3, _MOST_DF)
