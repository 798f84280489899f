"""Tell from a table's values what they are."""

from collections.abc import Callable

import numpy as np

COUNTS, LINEAR, RATIOS, LOGS, OTHER, NONE = "counts", "linear", "ratios", "logs", "other", "none"
DESCRIPTIONS = {
    COUNTS: "counts",
    LINEAR: "linear intensities or TPM",
    RATIOS: "unlogged ratios",
    LOGS: "logs",
    OTHER: "measurements that need no logs",
}
FEW_GENES = 20  # Fewer say little about a table, or about a sample's depth.
# The largest share of negative values. Subtracting an array's background leaves some.
MOST_NEGATIVE = {COUNTS: 0, RATIOS: 0.01, LINEAR: 0.4}

_HIGHEST_LOG = 40  # 2**40 is beyond any instrument.
_HIGHEST_TOY = 100  # A handful of genes must be plainly large to pass for amounts.
_ARRAY_GENES, _ARRAY_BACKGROUND = 1000, 5


def thinned(rows: np.ndarray, most: int = 10_000) -> np.ndarray:
    return rows[:: -(-len(rows) // most) or 1]


def recognise(values: np.ndarray) -> str:
    """The kind of genes x samples, in which NaN is missing. Stray values do not decide it.

    Amounts on a linear scale have a long upper tail, which logs and other measurements lack.
    """
    negative = (values < 0).sum() / max((~np.isnan(values)).sum(), 1)
    values = thinned(values)
    nonzero = values[(values != 0) & ~np.isnan(values)]
    if not nonzero.size:
        return OTHER
    low, middle, high = np.quantile(nonzero, [0.01, 0.5, 0.99])
    lopsided = (high - middle) / (middle - low) if middle > low else np.inf
    zeros = (values == 0).sum() / (~np.isnan(values)).sum()
    is_many = len(values) >= FEW_GENES
    is_large = high > (_HIGHEST_LOG if is_many else _HIGHEST_TOY)
    as_they_are = OTHER if high > _HIGHEST_LOG else LOGS

    if negative > MOST_NEGATIVE[LINEAR if is_large else RATIOS] or not (is_many or is_large):
        return as_they_are
    if not negative and (nonzero % 1 == 0).all():
        if lopsided > 3 and _is_an_array(values):
            return LINEAR
        is_counted = high > 3 * low if is_large else zeros and lopsided > 2
        return COUNTS if is_counted else as_they_are
    if zeros < 0.01 and 2 / 3 < middle < 3 / 2 and lopsided > 1.25 and _are_ratios(values):
        return RATIOS
    # Shares of a total are small, but far more lopsided than any logs.
    if lopsided > (3 if is_large else 10 if high < 1 else 100):
        is_counted = zeros and not negative and _are_estimated_counts(values, nonzero)
        return COUNTS if is_counted else LINEAR
    return as_they_are


def _is_an_array(whole_numbers: np.ndarray) -> bool:
    """Among a genome's counts some are tiny, while an array never reads below its background."""
    return (
        len(whole_numbers) >= _ARRAY_GENES
        and np.nanquantile(whole_numbers, 0.001) > _ARRAY_BACKGROUND
        and _spread(np.nanmedian, whole_numbers) < 1.5
    )


def _are_ratios(values: np.ndarray) -> bool:
    """A gene's ratios vary about as much as they differ from 1, while its log10 level does not."""
    logs = np.log(np.where(values > 0, values, np.nan)[(values > 0).any(axis=1)])
    return bool(np.median(np.abs(np.nanmean(logs, 1))) < 3 * np.median(np.nanstd(logs, 1)))


def _are_estimated_counts(values: np.ndarray, nonzero: np.ndarray) -> bool:
    """A quantifier splits only some reads, and a gene that it sees has about one read or more.

    TPM and its kin are rarely whole, are often below one, and have equal totals.
    """
    small = nonzero[nonzero < 100]  # Larger values may be whole from rounding.
    if small.size and (small % 1 == 0).mean() > 0.2:
        return True
    return (nonzero < 0.5).mean() < 0.02 and _spread(np.nanmean, values) > 1.05


def _spread(average: Callable[..., np.ndarray], values: np.ndarray) -> float:
    """The highest sample's average over the lowest's."""
    averages = average(values[:, (values > 0).any(axis=0)], axis=0)
    return float(averages.max() / averages.min())
