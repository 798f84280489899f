"""Where each class's list of candidates ends, and which known genes would have been on it.

If the known genes are a fair sample of the members, a list that holds h of them among n genes has
a recall proportional to h and a precision proportional to h / n, however many members there are.
"""

from typing import NamedTuple

import numpy as np

# A few known genes need the most resamples, and can afford them.
_DRAWS, _RESAMPLES = 200_000, (200, 2000)
_MAX_LENGTHS = 1000
# At the peak of h^2 / n, the last genes of a list hold known ones at half the rate of the whole.
# The peak is flat, and averaging resamples errs on the short side, so lists go a little further.
_LEAST_RATE = 0.45
_ROUNDING = 1e-9
_MAX_SLACK = 0.5  # How far a limit may lie below the last gene of its list, in points of score.


class Limit(NamedTuple):
    score: float
    hits: float  # How many known genes pass a limit chosen without them.


class _Ranking(NamedTuple):
    """One class's genes, best first, and its possible lists: one ends at each known gene."""

    scores: np.ndarray
    known_ranks: np.ndarray  # From 1.
    draws: np.ndarray  # Resamples x known genes: how often each is drawn.
    lengths: np.ndarray
    hits: np.ndarray  # Resamples x lengths: the known genes in the list.


def best_limits(
    scores: np.ndarray,
    known: np.ndarray,
    decoys: np.ndarray,
    rng: np.random.Generator,
    counted: np.ndarray | None = None,
) -> list[Limit]:
    """The limits that make precision times recall greatest, over all classes together.

    `scores` and `known` are genes x classes, and `decoys` are more rows of scores. A few known
    genes choose erratically, so the choices of bootstrap resamples are averaged. If some of
    `known` are only presumed members, `counted` marks the others, which alone count as hits.
    """
    if not known.size:
        return []
    counted = known if counted is None else counted
    is_counted = [
        marks[members][np.argsort(-column[members])]
        for column, members, marks in zip(scores.T, known.T, counted.T, strict=True)
    ]
    scores = np.vstack([scores, decoys])
    known = np.vstack([known, np.zeros(decoys.shape, dtype=bool)])
    labeled = known.any(axis=1)
    n_resamples = np.clip(_DRAWS // labeled.sum(), *_RESAMPLES)
    draws = rng.poisson(1, (n_resamples, labeled.sum())).astype(np.int8)
    rankings = [
        _rank(column, members, draws[:, members[labeled]])
        for column, members in zip(scores.T, known.T, strict=True)
    ]
    together = _lengths_together(rankings, hit_rate=known.mean())
    # A class may be poor in known genes only because few were given. So it keeps the list that
    # it would choose alone, up to the mean length of the lists.
    alone = np.minimum([_lengths_alone(ranking) for ranking in rankings], together.mean(axis=0))
    return list(map(_average, rankings, np.maximum(together, alone), is_counted))


def recall_limit(scores: np.ndarray, known: np.ndarray, recall: float) -> Limit:
    """The limit that a share `recall` of one class's new members pass."""
    own = np.sort(scores[known])
    # A new member is as likely to fall in any of the gaps between them, the two ends included.
    place = (1 - recall) * (len(own) + 1) - 1
    if place >= 0:
        score = np.interp(place, np.arange(len(own)), own)
    else:
        # Too few are known to reach so low: go part of the way from their list to all genes.
        share_listed = np.mean(scores >= own[0])
        score = np.quantile(scores, 1 - share_listed ** (1 + place))
    # Without one gene, the limit lies this far up the others.
    place_without = (1 - recall) * len(own) - 0.5
    return Limit(float(score), int((np.arange(len(own)) > place_without).sum()))


def _rank(scores: np.ndarray, known: np.ndarray, draws: np.ndarray) -> _Ranking:
    ranked = np.sort(scores)[::-1]
    known_ranks = np.searchsorted(-ranked, np.sort(-scores[known]), side="right")
    ends = np.unique(np.linspace(0, len(known_ranks) - 1, _MAX_LENGTHS).astype(int))
    hits = draws.cumsum(axis=1, dtype=np.int32)[:, ends]
    # A class keeps its weight, or leaving a gene out would shorten the list that judges it.
    hits = hits * len(known_ranks) / hits[:, -1:].clip(1)
    empty_list = np.zeros((len(draws), 1))
    lengths = np.r_[0, known_ranks[ends]]
    return _Ranking(ranked, known_ranks, draws, lengths, np.hstack([empty_list, hits]))


def _lengths_together(rankings: list[_Ranking], hit_rate: float) -> np.ndarray:
    """Classes x resamples. `hit_rate` is the share of all genes that are known.

    Each round cuts all lists where hits fall below one rate, until they no longer change.
    """
    least_rate = np.full(len(rankings[0].draws), _LEAST_RATE * hit_rate)
    earlier = np.empty(0)
    while True:
        hits, lengths = np.stack([_cut(ranking, least_rate) for ranking in rankings], axis=1)
        if np.array_equal(lengths, earlier):
            return lengths
        rate = hits.sum(axis=0) / lengths.sum(axis=0).clip(1)
        least_rate, earlier = np.maximum(least_rate, _LEAST_RATE * rate), lengths


def _cut(ranking: _Ranking, least_rate: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each resample, the hits and length of the list that ends where hits fall to that rate."""
    surplus = ranking.hits - least_rate[:, None] * ranking.lengths
    best = surplus.argmax(axis=1)
    return ranking.hits[np.arange(len(best)), best], ranking.lengths[best]


def _lengths_alone(ranking: _Ranking) -> np.ndarray:
    # The known genes count once more, or one lucky gene at the top would be the list.
    merits = ranking.hits**2 / (ranking.lengths + len(ranking.known_ranks))
    return ranking.lengths[merits.argmax(axis=1)]


def _average(ranking: _Ranking, lengths: np.ndarray, is_counted: np.ndarray) -> Limit:
    """The geometric mean of the resamples' lengths. Each gene is judged by those that lack it."""
    n_known = len(ranking.known_ranks)
    logs = np.log(lengths + n_known)  # The offset keeps an empty list from counting for too much.
    is_absent = ranking.draws == 0
    means = np.r_[logs.mean(), logs @ is_absent / is_absent.sum(axis=0)]
    mean_lengths = np.exp(means) - n_known
    # Each resample stops at a known gene, but members go on for a part of the way to the next.
    n_hits = np.searchsorted(ranking.known_ranks, mean_lengths[0], side="right")
    wanted = np.rint(mean_lengths * (1 + 0.5 / max(n_hits, 1))).astype(int).clip(1)
    distinct, which = np.unique(wanted, return_inverse=True)
    length, *held_out = np.array([_extend_to_gap(ranking.scores, n) for n in distinct])[which]

    # Halfway to the next gene, but a wide gap is unknown ground, and new curves may fall in it.
    last_and_next = ranking.scores[length - 1 : length + 1]
    score = max(last_and_next.mean(), last_and_next[0] - _MAX_SLACK)

    # A gene near the limit counts in part, as often as the spread of the resamples lets it pass.
    # Counted whole, it would switch a doubtful class's list on and off.
    shortfalls = np.log((ranking.known_ranks + n_known) / (np.array(held_out) + n_known))
    passes = is_absent & (logs[:, None] >= means[1:] + shortfalls - _ROUNDING)
    hits = passes.sum(axis=0) / is_absent.sum(axis=0)
    return Limit(float(score), float(hits[is_counted].sum()))


def _extend_to_gap(scores: np.ndarray, length: int) -> int:
    """A class that stands clear of the rest is taken whole, though its last members are unknown.

    So the list goes on to a gap that is wider than the fall to it, unless that would double it.
    """
    tail = scores[length - 1 : 2 * length]
    gaps, falls = -np.diff(tail), tail[0] - tail[:-1]
    return length + int(np.flatnonzero(gaps > falls).max(initial=0))
