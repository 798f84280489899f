"""What a gene's mean level says: how abundant the gene is, or how it responded.

In counts and intensities the level is an abundance. Known genes are mostly abundant ones, so they
must be compared with genes of like abundance. In ratios to a reference the level is the response.
"""

import numpy as np

from sfl._fields import ABUNDANCE, RESPONSE
from sfl._preparing.kinds import COUNTS, LINEAR, LOGS, NONE, thinned
from sfl._preparing.normalizer import Normalizer

# A gene's log ratios lie about as far from zero as they vary. Its log amounts lie much further.
_FAR_FROM_ZERO = 3


def meaning_of_level(values: np.ndarray, normalizer: Normalizer) -> str:
    """ABUNDANCE or RESPONSE, for normalised values that are not yet centred."""
    kind = normalizer.looked if normalizer.kind == NONE else normalizer.kind
    if kind in (COUNTS, LINEAR):
        return ABUNDANCE
    if kind != LOGS:
        return RESPONSE
    values = thinned(values)
    distance_from_zero = np.median(np.abs(mean_levels(values)))
    variation = np.median(np.nanstd(values, axis=1))
    return ABUNDANCE if distance_from_zero > _FAR_FROM_ZERO * variation else RESPONSE


def mean_levels(values: np.ndarray) -> np.ndarray:
    """Each row's mean. Unlike `np.nanmean`, this makes no copy of the table."""
    seen = ~np.isnan(values)
    return values.sum(axis=1, where=seen) / seen.sum(axis=1)
