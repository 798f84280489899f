"""Where each class's list of candidates ends, and which known genes would have been on it.

If the known genes are a fair sample of the members, a list that holds h of them among n genes has
a recall proportional to h and a precision proportional to h / n, however many members there are.
"""

from typing import NamedTuple

import numpy as np

_RESAMPLES, _MAX_LENGTHS = 200, 1000
_STEPS = 10
_MAX_SLACK = 0.5


class Limit(NamedTuple):
    score: float
    hits: int  # The known genes that pass a limit chosen without them.


class _Ranking(NamedTuple):
    """One class's genes, best first, and its possible lists: one ends at each known gene."""

    scores: np.ndarray
    places: np.ndarray  # Of the known genes, from 1.
    draws: np.ndarray  # Resamples x known genes: how often each is drawn.
    lengths: np.ndarray
    hits: np.ndarray  # Resamples x lengths.


def best_limits(
    scores: np.ndarray, known: np.ndarray, decoys: np.ndarray, rng: np.random.Generator
) -> list[Limit]:
    """The limits that make precision times recall greatest, over all classes together.

    `scores` and `known` are genes x classes, and `decoys` are more rows of scores. A few known
    genes choose erratically, so the choices of resamples are averaged.
    """
    if not known.size:
        return []
    scores, known = np.r_[scores, decoys], np.pad(known, [(0, len(decoys)), (0, 0)])
    labeled = known.any(axis=1)
    draws = rng.poisson(1, (_RESAMPLES, labeled.sum())).astype(np.int8)
    rankings = [
        _rank(column, members, draws[:, members[labeled]])
        for column, members in zip(scores.T, known.T, strict=True)
    ]
    price = np.full(_RESAMPLES, known.sum() / scores.size)
    for _ in range(_STEPS):
        hits, lengths = np.stack([_list_at(ranking, price) for ranking in rankings], axis=1)
        # At the peak of h^2 / n, a list's last genes hold known ones at half the lists' rate.
        price = hits.sum(axis=0) / lengths.sum(axis=0).clip(1) / 2
    # A class may be poor in known genes only because few were given. So it keeps the list that
    # it would choose alone, up to the lists' mean length.
    cores = np.minimum([_alone(ranking) for ranking in rankings], lengths.mean(axis=0))
    return list(map(_average, rankings, np.maximum(lengths, cores)))


def recall_limit(scores: np.ndarray, known: np.ndarray, recall: float) -> Limit:
    """The limit that a share `recall` of one class's new members pass."""
    own = np.sort(scores[known])
    # A new member is as likely to fall in any of the gaps between them, the two ends included.
    place = (1 - recall) * (len(own) + 1) - 1
    if place >= 0:
        score = np.interp(place, np.arange(len(own)), own)
    else:
        # Too few are known to reach so low: go part of the way from their list to all genes.
        score = np.quantile(scores, 1 - np.mean(scores >= own[0]) ** (1 + place))
    # Without one gene, the limit lies this far up the others.
    return Limit(float(score), int((np.arange(len(own)) > (1 - recall) * len(own) - 0.5).sum()))


def _rank(scores: np.ndarray, known: np.ndarray, draws: np.ndarray) -> _Ranking:
    ranked = np.sort(scores)[::-1]
    places = np.searchsorted(-ranked, np.sort(-scores[known]), side="right")
    ends = np.unique(np.linspace(0, len(places) - 1, _MAX_LENGTHS).astype(int))
    hits = np.pad(draws.cumsum(axis=1, dtype=np.int32)[:, ends], [(0, 0), (1, 0)])
    # A class keeps its weight, or leaving a gene out would shorten the list that judges it.
    hits = hits * len(places) / hits[:, -1:].clip(1)
    return _Ranking(ranked, places, draws, np.r_[0, places[ends]], hits)


def _list_at(ranking: _Ranking, price: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each resample, the hits and length of the best list when a gene costs `price` hits."""
    best = (ranking.hits - price[:, None] * ranking.lengths).argmax(axis=1)
    return ranking.hits[np.arange(len(best)), best], ranking.lengths[best]


def _alone(ranking: _Ranking) -> np.ndarray:
    # The known genes count once more, or one lucky gene at the top would be the list.
    merits = ranking.hits**2 / (ranking.lengths + len(ranking.places))
    return ranking.lengths[merits.argmax(axis=1)]


def _average(ranking: _Ranking, lengths: np.ndarray) -> Limit:
    """The geometric mean of the resamples' lengths. Each gene is judged by those that lack it."""
    size, logs = len(ranking.places), np.log(lengths + len(ranking.places))
    absent = ranking.draws == 0
    means = np.r_[logs.mean(), logs @ absent / absent.sum(axis=0)]
    options, which = np.unique(np.rint(np.exp(means) - size).astype(int), return_inverse=True)
    length, *held_out = np.array([_to_gap(ranking.scores, max(n, 1)) for n in options])[which]
    # Halfway to the next gene, but a wide gap is unknown ground, and new curves may fall in it.
    ends = ranking.scores[length - 1 : length + 1]
    score = max(ends.mean(), ends[0] - _MAX_SLACK)
    return Limit(float(score), int((ranking.places <= held_out).sum()))


def _to_gap(scores: np.ndarray, length: int) -> int:
    """A class that stands clear of the rest is taken whole, though its last members are unknown.

    So the list goes on to a gap that is wider than the fall to it, unless that would double it.
    """
    tail = scores[length - 1 : 2 * length]
    clear = np.flatnonzero(-np.diff(tail) > tail[0] - tail[:-1])
    return length + int(clear.max(initial=0))
