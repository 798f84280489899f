"""How well each sample fits its place in the design, and which are swapped or outlying."""

from typing import NamedTuple

import numpy as np

from sfl._numerics.layout import Layout
from sfl._numerics.membership.abundance import mean_levels
from sfl._numerics.rows import thin
from sfl._numerics.sample_peers import Peers, exchange_gains, lengths

OUTLYING = 2.5  # The misfit past which a sample is an outlier.
# A swap must remove this many usual squared distances, and bring both samples this much closer.
_SWAP_GAIN, _SWAP_CLOSER = 2.5, 0.9
_ADJACENT = 0.25  # Sound samples of adjacent times often overlap, so their gain counts for less.
_ALIKE = 0.5  # Swapping samples this close, as a share of their course's spread, does no harm.
# Times vouch for their neighbours only in a course this smooth, as a share of its spread.
_SMOOTH = 0.7
_SHUFFLES, _BY_CHANCE = 99, 0.05
_MANY_GENES, _CHANGING_GENES, FEWEST_GENES = 2000, 50, 30
_MOST_VALUES, _MOST_SUSPECTS = 1_000_000, 12
MOST_SAMPLES = 500  # The work grows with the cube of their number.


class SampleFit(NamedTuple):
    misfit: np.ndarray  # The distance from the peers over the one expected; NaN if unknown.
    swapped: list[tuple[int, int]]
    outlying: list[int]

    @property
    def suspects(self) -> list[int]:
        return [*(sample for pair in self.swapped for sample in pair), *self.outlying]


def fit_samples(values: np.ndarray, layout: Layout) -> SampleFit:
    """Mend the worst fault and look again, because one bad sample makes its peers look bad."""
    if values.shape[1] > MOST_SAMPLES:
        return SampleFit(np.full(values.shape[1], np.nan), [], [])
    peers, genes = Peers(layout), strong_genes(values)
    # A swap shows best in the genes that change, and noise in all the others.
    views = np.stack([_squared_distances(part) for part in (_changing(genes, peers), genes)])
    places = samples = np.arange(values.shape[1])  # Sample samples[i] stands at places[i].
    fit = SampleFit(np.full(len(samples), np.nan), [], [])
    sound = np.ones(len(samples), dtype=bool)
    # Faults are told from the sound samples, so those must be most.
    while len(genes) >= FEWEST_GENES and (~sound).sum() <= min(len(sound) / 4, _MOST_SUSPECTS):
        current, free = views[:, samples][:, :, samples], sound[samples]
        misfit = np.where(free, np.fmax(*(_misfit(peers, view) for view in current)), np.nan)
        fit.misfit[samples[free]] = misfit[free]
        pair = _best_swap(peers, current[0], free)
        if pair and _follow_their_design(peers, genes[:, samples], pair):
            fit.swapped.append((int(samples[pair[0]]), int(samples[pair[1]])))
            sound[samples[pair]] = False
            samples = _exchanged(samples, pair)
        elif (misfit > OUTLYING).any():
            worst = _culprit(peers, current[1], int(np.nanargmax(misfit)))
            fit.outlying.append(int(samples[worst]))
            sound[samples[worst]] = False
            places, samples = np.delete(places, worst), np.delete(samples, worst)
            peers = Peers(Layout(layout.times[places], layout.courses[places]))
        else:
            break
    return fit


def relative_distances(genes: np.ndarray, layout: Layout) -> np.ndarray:
    """Each sample's distance from its peers, over the usual one in its course; or NaN."""
    peers, squared = Peers(layout), _squared_distances(genes)
    usual = peers.usual_distances(squared)
    return peers.distances(squared) / np.where(usual > 0, usual, np.nan)


def side_by_side(fits: list[tuple[np.ndarray, SampleFit]], originals: np.ndarray) -> SampleFit:
    """One fit from those of some columns each. Column i repeats the column `originals[i]`."""
    misfit = np.full(len(originals), np.nan)
    swapped, outlying = [], []
    for columns, fit in fits:
        misfit[columns] = fit.misfit
        swapped += [(int(columns[a]), int(columns[b])) for a, b in fit.swapped]
        outlying += columns[fit.outlying].tolist()
    return SampleFit(misfit[originals], swapped, outlying)


def principal_components(genes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The samples on their first two components, and each component's share of the variance."""
    squared_distances = _squared_distances(genes - mean_levels(genes)[:, None])
    centring = np.eye(len(squared_distances)) - 1 / len(squared_distances)
    variances, directions = np.linalg.eigh(-centring @ squared_distances @ centring / 2)
    variances = variances[::-1].clip(0)
    positions = directions[:, ::-1][:, :2] * np.sqrt(variances[:2])
    return positions, variances[:2] / (variances.sum() or 1)


def strong_genes(values: np.ndarray) -> np.ndarray:
    """Centred genes. Of many, the weaker half is left out, as it varies by counting noise."""
    genes = values[thin(np.arange(len(values)), max(_MOST_VALUES // values.shape[1], _MANY_GENES))]
    level = np.nanmean(genes, axis=1, keepdims=True)
    floor = np.median(level) if len(genes) > _MANY_GENES else -np.inf
    return (genes - level)[level[:, 0] >= floor]


def _changing(genes: np.ndarray, peers: Peers) -> np.ndarray:
    """The genes that vary most for how little they differ between peers.

    This choice flatters the given design, the more so the fewer the samples, so then more are kept.
    """
    filled = np.nan_to_num(genes)
    noise = ((filled @ peers.contrasts.T) ** 2).mean(axis=1)
    clarity = (filled**2).mean(axis=1) / (noise + np.median(noise)).clip(1e-12)
    return genes[np.argsort(-clarity)[: max(2 * len(genes) // genes.shape[1], _CHANGING_GENES)]]


def _squared_distances(genes: np.ndarray) -> np.ndarray:
    """For each two samples, the mean squared difference over the genes that both have."""
    seen, filled = np.isfinite(genes).astype(float), np.nan_to_num(genes)
    squares, shared = (filled**2).T @ seen, seen.T @ seen
    squared = (squares + squares.T - 2 * filled.T @ filled).clip(0) / shared.clip(1)
    # Samples with too little in common to be compared are taken to be a median distance apart.
    scant = shared < min(len(genes), FEWEST_GENES) / 3
    squared[scant] = np.median(squared[~scant]) if not scant.all() else 0
    np.fill_diagonal(squared, 0)
    return squared


def _misfit(peers: Peers, squared: np.ndarray) -> np.ndarray:
    # However tight the other replicates, an outlier is further off than other times usually are.
    harmless = peers.spreads(squared) / OUTLYING
    expected = np.max([peers.usual_distances(squared), peers.changes(squared), harmless], axis=0)
    return peers.distances(squared) / np.where(expected > 0, expected, np.nan)


def _best_swap(peers: Peers, squared: np.ndarray, free: np.ndarray) -> list[int]:
    """The two places whose samples clearly fit better the other way round, if there are such."""
    spreads = peers.spreads(squared)
    matters = squared / 2 > (_ALIKE * np.minimum.outer(spreads, spreads)) ** 2
    gains = exchange_gains(peers.contrasts, squared) * np.where(peers.adjacent, _ADJACENT, 1)
    gains[~(matters & np.outer(free, free) & peers.exchangeable)] = 0
    # With two replicates, two exchanges give the same sets; the times around them decide.
    best = gains >= gains.max() * (1 - 1e-6)
    order = np.where(best, exchange_gains(peers.from_neighbours, squared), -np.inf)
    pair = sorted(map(int, np.unravel_index(order.argmax(), order.shape)))
    samples = _exchanged(np.arange(len(squared)), pair)
    mended = squared[np.ix_(samples, samples)]
    usual = peers.usual_distances(mended)
    clear = (
        gains.max() > _SWAP_GAIN * usual[pair].max() ** 2
        and (peers.replicated | (usual < _SMOOTH * spreads))[pair].all()
        and (peers.distances(mended) < _SWAP_CLOSER * peers.distances(squared))[pair].all()
        and (_misfit(peers, mended)[pair] < OUTLYING).all()
    )
    return pair if clear else []


def _follow_their_design(peers: Peers, genes: np.ndarray, pair: list[int]) -> bool:
    """Whether the samples fit their places better than shuffled ones, given one swap in each case.

    If nothing changes, any order is as good as another, and some swap will always seem to help.
    """
    # Every gene counts alike. Choosing those that change would flatter the given order.
    squared = _squared_distances(
        genes / np.sqrt(np.nanmean(genes**2, axis=1, keepdims=True)).clip(1e-12)
    )

    def misfit(order: np.ndarray) -> float:
        placed = squared[np.ix_(order, order)]
        gain = exchange_gains(peers.contrasts, placed)[peers.exchangeable].max()
        return (peers.distances(placed) ** 2).sum() - max(gain, 0)

    rng, order = np.random.default_rng(0), np.arange(len(squared))
    # A difference between courses is no evidence for a swap within one.
    own = next((course for course in peers.courses if set(pair) <= set(course)), order.copy())
    given, n_as_good = misfit(order), 0
    for _ in range(_SHUFFLES):
        order[own] = rng.permutation(own)
        n_as_good += misfit(order) <= given * (1 + 1e-9)
    return (1 + n_as_good) / (1 + _SHUFFLES) <= _BY_CHANCE


def _culprit(peers: Peers, squared: np.ndarray, place: int) -> int:
    """Two replicates are equally far from each other, so the times around them decide."""
    pair = [place, *np.flatnonzero(peers.replicates[place])]
    return pair[lengths(peers.from_neighbours[pair], squared).argmax()] if len(pair) == 2 else place


def _exchanged(samples: np.ndarray, pair: list[int]) -> np.ndarray:
    exchanged = samples.copy()
    exchanged[pair] = samples[pair[::-1]]
    return exchanged
