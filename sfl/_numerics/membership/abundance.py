"""A gene's level, and the strata of genes that are alike in it.

In counts and intensities the level is an abundance. Known genes are mostly abundant ones, and noise
follows abundance, so a set must be compared with genes of like abundance. Scanpy's `score_genes`
matches its control genes in the same way.
"""

import numpy as np

# A gene's log ratios lie about as far from zero as they vary. Its log amounts lie much further.
_FAR_FROM_ZERO = 3
_STRATA, _SMALLEST_STRATUM = 40, 50


def mean_levels(values: np.ndarray) -> np.ndarray:
    """Each row's mean, or NaN. Unlike `np.nanmean`, this neither warns nor copies the table."""
    seen = ~np.isnan(values)
    with np.errstate(invalid="ignore"):
        return values.sum(axis=1, where=seen) / seen.sum(axis=1)


def are_amounts(logs: np.ndarray) -> bool:
    """Whether genes x samples look like logs of amounts, rather than of ratios to a reference."""
    logs = logs[~np.isnan(logs).all(axis=1)]
    if not logs.size:
        return False
    if not (logs < 0).any():  # As in log(value + 1), where most genes may lie near zero.
        return True
    distance_from_zero = np.median(np.abs(mean_levels(logs)))
    with np.errstate(over="ignore"):
        variation = np.median(np.nanstd(logs, axis=1))
    return bool(distance_from_zero > _FAR_FROM_ZERO * variation)


def stratify(
    abundance: np.ndarray, measured: np.ndarray, background: np.ndarray | None = None
) -> np.ndarray:
    """A stratum for each gene, counted from 0, with equally many `background` genes in each.

    `abundance` is NaN where the level is a response. `measured` is genes x courses: well-known
    genes are on more platforms, so genes must also be alike in the courses that they have.
    """
    levels = abundance if background is None else abundance[background]
    levels = levels[~np.isnan(levels)]
    bins = np.zeros(len(abundance), dtype=int)
    if len(levels):
        n_bins = np.clip(len(levels) // _SMALLEST_STRATUM, 1, _STRATA)
        edges = np.quantile(levels, np.arange(1, n_bins) / n_bins)
        bins = np.where(np.isnan(abundance), n_bins, np.searchsorted(edges, abundance))
    strata = bins
    for in_course in measured.T:
        strata = np.unique(2 * strata + in_course, return_inverse=True)[1]
    return strata
