"""Where each class's list of candidates ends, and which known genes would have been on it."""

import numpy as np

_RESAMPLES = 200


def best_limits(
    scores: np.ndarray, known: np.ndarray, rng: np.random.Generator
) -> tuple[np.ndarray, list[np.ndarray]]:
    limits, passed = [], []
    for column, members in zip(scores.T, known.T, strict=True):
        own, ranked = np.sort(column[members])[::-1], np.sort(column)
        lengths = len(ranked) - np.searchsorted(ranked, own)
        below = ranked[np.maximum(len(ranked) - lengths - 1, 0)]
        weights = rng.poisson(1, (_RESAMPLES, len(own)))
        best = np.argmax(weights.cumsum(axis=1) ** 2 / (lengths + len(own)), axis=1)
        chosen = (own + below)[best] / 2
        limits.append(chosen.mean())
        passed.append(own >= chosen @ (weights == 0) / (weights == 0).sum(axis=0))
    return np.array(limits), passed


def recall_limit(own: np.ndarray, recall: float) -> tuple[float, np.ndarray]:
    """The limit that a share `recall` of new members pass, from the known ones' scores.

    Also whether each of those passes the limit that the others would set.
    """
    own = np.sort(own)
    # A new member is as likely to fall in any of the gaps between them, ends included.
    place = (1 - recall) * (len(own) + 1) - 1
    return float(np.interp(place, np.arange(len(own)), own)), np.arange(len(own)) > place
