"""A sample's peers: its replicates or, without any, the samples just before and after it.

Every function of the data here takes the matrix of squared distances between the samples.
"""

import numpy as np

from sfl._numerics.layout import Layout


class Peers:
    """For each place in a design, weights that give its sample's difference from its peers."""

    def __init__(self, layout: Layout) -> None:
        self.courses = list(layout.columns().values())
        step = np.empty(len(layout.times))
        for columns in self.courses:
            step[columns] = np.unique(layout.times[columns], return_inverse=True)[1]
        ahead = np.where(layout.courses == layout.courses[:, None], step - step[:, None], np.nan)
        self.replicates = (ahead == 0) & ~np.eye(len(step), dtype=bool)
        self.replicated = self.replicates.any(axis=1)
        self.adjacent = np.abs(ahead) == 1
        before, after = _shares(ahead == -1), _shares(ahead == 1)
        self._inner = np.logical_and(before.any(axis=1), after.any(axis=1))
        self._across = after - before
        self.from_neighbours = _contrasts(before + after)
        self.contrasts = np.where(
            self.replicated[:, None], _contrasts(self.replicates), self.from_neighbours
        )
        same_course = ~np.isnan(ahead)
        # Samples of the same course and kind whose own distances this one does not affect.
        alike = (
            same_course & (self.replicated == self.replicated[:, None]) & (self.contrasts.T == 0)
        )
        self._witnesses = np.where(alike.sum(axis=1, keepdims=True) > 1, alike, same_course)
        # Without replicates to go by, another course offers too many places that fit by chance.
        self.exchangeable = ~self.replicates & (
            same_course
            | np.outer(self.replicated, self.replicated)
            | (layout.times == layout.times[:, None])
        )

    def distances(self, squared: np.ndarray) -> np.ndarray:
        return lengths(self.contrasts, squared)

    def usual_distances(self, squared: np.ndarray) -> np.ndarray:
        """For each sample, the median of `distances` among its witnesses."""
        distances = self.distances(squared)
        return np.array([np.median(distances[witnesses]) for witnesses in self._witnesses])

    def spreads(self, squared: np.ndarray) -> np.ndarray:
        """The median distance between two samples of each sample's course."""
        spreads = np.zeros(len(squared))
        for columns in self.courses:
            spreads[columns] = np.median(squared[np.ix_(columns, columns)])
        return np.sqrt(spreads / 2)

    def changes(self, squared: np.ndarray) -> np.ndarray:
        """How far real change may set a sample without replicates from its peers.

        That is the change across it or, at an end of its course, the greatest among the others.
        """
        changes = lengths(self._across * self._inner[:, None], squared)
        for columns in self.courses:
            for end in columns[~self._inner[columns]]:
                others = columns[columns != end]
                changes[end] = np.sqrt(squared[np.ix_(others, others)].max(initial=0))
        return np.where(self.replicated, 0, changes / 2)


def lengths(contrasts: np.ndarray, squared: np.ndarray) -> np.ndarray:
    """The length of each weighted sum of samples, for rows of weights that add up to zero."""
    return np.sqrt((-(contrasts @ squared * contrasts).sum(axis=1) / 2).clip(0))


def exchange_gains(contrasts: np.ndarray, squared: np.ndarray) -> np.ndarray:
    """How much the sum of the squared `lengths` falls if samples i and j change places."""
    roughness = contrasts.T @ contrasts
    return -_pair_sums(roughness) * squared - _pair_sums(roughness @ squared)


def _pair_sums(matrix: np.ndarray) -> np.ndarray:
    return matrix.diagonal() + matrix.diagonal()[:, None] - matrix - matrix.T


def _shares(weights: np.ndarray) -> np.ndarray:
    return weights / weights.sum(axis=1, keepdims=True).clip(1)


def _contrasts(peers: np.ndarray) -> np.ndarray:
    """Each sample minus its peers' mean, at unit length so that noise weighs alike in all."""
    contrasts = np.diag(peers.any(axis=1)) - _shares(peers)
    return contrasts / np.linalg.norm(contrasts, axis=1, keepdims=True).clip(1)
