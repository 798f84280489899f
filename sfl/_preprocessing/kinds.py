"""Tell from a table's values what they are."""

from collections.abc import Callable

import numpy as np

from sfl._reading import tools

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
_LOWEST_INTENSITY = 10_000  # Of a mass spectrometer. No table of counts starts so high.
_FEWEST_GENES = 5  # For a slope and its error.
_SURE = 2  # Standard errors.
_FAR = 3  # Levels this many times apart are plainly different.
_ABOUT_ONE = 1.5  # The median of ratios lies within this factor of 1.


def thinned(rows: np.ndarray, most: int = 10_000) -> np.ndarray:
    return rows[:: -(-len(rows) // most) or 1]


def kind_of(values: np.ndarray, by_tool: str | None) -> str:
    """The kind that a tool writes, unless the values show that someone has changed them since."""
    looked = recognise(values)
    if by_tool == tools.INTENSITIES["kind"]:
        return LINEAR if looked in (COUNTS, OTHER) and not (values < 0).any() else looked
    if by_tool is None or (values < 0).any():
        return looked
    if by_tool == tools.COUNTS["kind"]:
        return looked if (thinned(values) % 1 > 0).any() else COUNTS
    return COUNTS if by_tool == tools.ESTIMATED_COUNTS["kind"] else LINEAR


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
        if lopsided > 3 and (low > _LOWEST_INTENSITY or _is_an_array(values)):
            return LINEAR
        is_counted = high > 3 * low if is_large else zeros and lopsided > 2
        return COUNTS if is_counted else as_they_are
    if lopsided > 1.25 and _are_ratios(values):
        return RATIOS
    # Shares of a total are small, but far more lopsided than any logs.
    if lopsided > (3 if is_large else 10 if high < 1 else 100):
        is_counted = zeros and not negative and _are_estimated_counts(values, nonzero)
        return COUNTS if is_counted else LINEAR
    if high > _HIGHEST_LOG and _proportionality(values) > _SURE and _levels_differ(values):
        return LINEAR
    return as_they_are


def rival(values: np.ndarray, kind: str) -> str | None:
    """Another kind that values recognised as `kind` may well be, if there is one."""
    values = thinned(values)
    if kind == RATIOS:
        return None if _proportionality(values) > _SURE or _are_centred(values) else LOGS
    if kind not in (LOGS, OTHER) or (values < 0).any():
        return None
    if _are_ratios(values):
        return RATIOS
    # Many genes must hint at a linear scale, while a few need only fail to rule it out.
    needed = _SURE / 2 if len(values) >= FEW_GENES else -_SURE
    return LINEAR if _proportionality(values) > needed and _levels_differ(values) else None


def _is_an_array(whole_numbers: np.ndarray) -> bool:
    """Among a genome's counts some are tiny, while an array never reads below its background."""
    return (
        len(whole_numbers) >= _ARRAY_GENES
        and np.nanquantile(whole_numbers, 0.001) > _ARRAY_BACKGROUND
        and _spread(np.nanmedian, whole_numbers) < 1.5
    )


def _are_ratios(values: np.ndarray) -> bool:
    """Values near 1 that are not logs, and whose genes do not differ as much as amounts do."""
    seen = values[~np.isnan(values)]
    if not seen.size or (seen == 0).mean() >= 0.01:
        return False
    if not 1 / _ABOUT_ONE < np.median(seen) < _ABOUT_ONE:
        return False
    if (evidence := _proportionality(values)) > _SURE and np.quantile(seen, 0.75) < _FAR:
        return True
    return _are_centred(values, 1 if evidence < -_SURE else 3)


def _are_centred(values: np.ndarray, reach: float = 1) -> bool:
    """A gene's ratios vary about as much as they differ from 1, while its log10 level does not."""
    logs = np.log(np.where(values > 0, values, np.nan)[(values > 0).any(axis=1)])
    return bool(np.median(np.abs(np.nanmean(logs, 1))) < reach * np.median(np.nanstd(logs, 1)))


def _levels_differ(values: np.ndarray) -> bool:
    """Where all genes lie at one level, as heights do, logs would change little."""
    levels = np.nanmean(_varying(values), axis=1)
    return bool(levels.size and np.quantile(levels, 0.99) > _FAR * np.quantile(levels, 0.25))


def _proportionality(values: np.ndarray) -> float:
    """The evidence, in standard errors, that a gene varies in proportion to its level; or NaN.

    The slope of log spread on log level is about 1 before logs, and about 0 after. Only the
    highest genes count, because log(value + 1) leaves the lowest nearly linear.
    """
    values = _varying(values)
    levels = np.nanmean(values, axis=1)
    top = np.argsort(-levels)[: max(len(levels) // 4, FEW_GENES)]
    x, y = np.log(levels[top]), np.log(np.nanstd(values[top], axis=1))
    if len(top) < _FEWEST_GENES or np.ptp(x) < 1e-6:
        return np.nan
    (slope, _), covariance = np.polyfit(x - x.mean(), y, 1, cov=True)
    return float((slope - 0.5) / np.sqrt(covariance[0, 0] + 1e-12))


def _varying(values: np.ndarray) -> np.ndarray:
    """The genes that move, about a positive level."""
    moves = np.fmax.reduce(values, axis=1) > np.fmin.reduce(values, axis=1)
    return values[moves & (np.nansum(values, axis=1) > 0)]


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
