"""Median-of-ratios size factors (Anders and Huber, Genome Biology 2010, 11:R106)."""

import numpy as np

from sfl._preprocessing.kinds import FEW_GENES

_SPARSE_GENES = 500
_STEPS = 10


def reference_rows(values: np.ndarray) -> np.ndarray:
    """The genes that are positive in every sample; if those are few, in the most samples."""
    positive = values > 0
    n_positive = positive.sum(axis=1)
    needed = positive.any(axis=0).sum()
    if (n_positive == needed).sum() < FEW_GENES:
        needed = np.sort(n_positive)[-_SPARSE_GENES:][0]
    return np.flatnonzero(n_positive >= max(needed, 2))


def reference_levels(values: np.ndarray) -> np.ndarray:
    """Each gene's geometric mean, over the samples in which it is positive."""
    # Evening out the totals changes nothing for a gene that is in every sample. For the others,
    # it keeps the mean from depending on how deep their samples happen to be.
    totals = _logs(values.sum(axis=0, where=values > 0))
    return np.exp(np.nanmean(_logs(values) - (totals - np.nanmean(totals)), axis=1))


def size_factors(values: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """Each sample's median ratio to `levels`; 1 for a sample that has none of these genes."""
    ratios = _logs(values / levels[:, None])
    ratios[:, np.isnan(ratios).all(axis=0)] = 0
    return np.exp(np.nanmedian(ratios, axis=0))


def are_the_source(values: np.ndarray, levels: np.ndarray) -> bool:
    """Whether `levels` were computed from these very samples."""
    whole = (values > 0).all(axis=1)
    means = np.log(values[whole]).mean(axis=1)
    return bool(whole.any()) and np.allclose(means, np.log(levels[whole]), rtol=0, atol=1e-9)


def one_read(counts: np.ndarray) -> float:
    """What one read is worth: 1, unless the samples were multiplied up after counting."""

    def step(sample: np.ndarray) -> float:
        lowest = np.unique(sample[sample > 0])[:_STEPS]
        if len(lowest) < _STEPS:
            return 1.0
        size = lowest[-1] / _STEPS
        is_ladder = np.abs(lowest - size * np.arange(1, _STEPS + 1)).max() < 1  # Rounding aside.
        return max(size, 1.0) if is_ladder and lowest[0] < 1.5 * size else 1.0

    return float(np.exp(np.mean([np.log(step(sample)) for sample in counts.T])))


def _logs(values: np.ndarray) -> np.ndarray:
    return np.log(values, out=np.full(values.shape, np.nan), where=values > 0)
