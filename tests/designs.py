"""Designs as the numerical code takes them, and noise that follows each."""

import numpy as np

from sfl._numerics.change.design import Design


def design(times, courses="", blocks=(), samples=None, covariates=(), weights=1.0):
    """`blocks` and `covariates` are one array, or a list of several."""
    times, courses, weights = np.broadcast_arrays(np.asarray(times, float), courses, weights)
    blocks, covariates = (np.reshape(each, (-1, len(times))) for each in (blocks, covariates))
    samples = np.arange(len(times)) if samples is None else samples
    return Design(times, courses, samples, tuple(blocks.astype(int)), covariates.T, weights)


def two_courses(n_times=6, n_replicates=2, blocks=(), **more):
    times = np.tile(np.repeat(np.arange(n_times), n_replicates), 2)
    return design(times, np.repeat(["a", "b"], n_times * n_replicates), blocks, **more)


def nested(n_times, n_subjects):
    """For `two_courses`: each course has its own subjects."""
    own = np.tile(np.arange(n_subjects), n_times)
    return np.r_[own, own + n_subjects]


def noise_of(own, n_rows, share_missing=0.05, seed=0):
    """Flat genes, with large effects of every block and covariate, and unequal variances."""
    rng = np.random.default_rng(seed)
    noise = rng.normal(size=(n_rows, own.samples.max() + 1))
    noise[rng.uniform(size=noise.shape) < share_missing] = np.nan
    values = noise[:, own.samples] / np.sqrt(own.weights)
    for blocks in own.blocks:
        values += 2 * rng.normal(size=(n_rows, blocks.max() + 1))[:, blocks]
    values += 2 * rng.normal(size=(n_rows, own.covariates.shape[1])) @ own.covariates.T
    return values * np.sqrt(5 / rng.chisquare(5, (n_rows, 1)))


_rng = np.random.default_rng(1)
_TIMES = two_courses(6, 3).times
SHARED_START = design(
    [0, 0, 1, 1, 2, 2, 3, 3] * 2, np.repeat(["a", "b"], 8), samples=np.r_[0:8, 0, 1, 8:14]
)
DESIGNS = {
    "replicates": two_courses(),
    "none": two_courses(10, 1),
    "crossed donors": two_courses(blocks=np.tile([0, 1], 12)),
    "nested donors": two_courses(blocks=nested(6, 2)),
    "a batch for each time": two_courses(8, 2, np.tile(np.repeat(range(8), 2), 2)),
    "other times": design([*range(0, 20, 2), *range(1, 21, 2)], np.repeat(["a", "b"], 10)),
    "shared start": SHARED_START,
    "donors and a late batch": two_courses(
        6, 3, [np.tile(range(3), 12), _TIMES + _rng.integers(0, 4, 36) > 4]
    ),
    "a covariate that drifts": two_courses(6, 3, covariates=_TIMES / 2 + _rng.normal(size=36)),
    "the same without replicates": two_courses(
        12, 1, covariates=np.tile(range(12), 2) / 4 + _rng.normal(size=24)
    ),
    "nested donors of two sexes": two_courses(
        4, 4, nested(4, 4), covariates=np.isin(nested(4, 4), [0, 1, 2, 4])
    ),
    "mice in cages": two_courses(3, 6, [nested(3, 6), nested(3, 6) // 2]),
    "many nested donors": two_courses(3, 30, nested(3, 30), covariates=_rng.normal(size=180)),
    "unequal weights": two_courses(6, 3, np.tile(range(3), 12), weights=_rng.uniform(0.1, 1, 36)),
}
