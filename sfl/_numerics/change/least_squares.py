"""Fit one linear model to many rows, each on the values that it has."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from sfl._numerics.rows import blocks

_RIDGE = 1e-12  # Lets a system be solved even if the gaps leave a part of the model unseen.
_NEGLIGIBLE = 1e-9  # An eigenvalue below this stands for such a part.
_MANY_GROUPS = 16  # For each of a term's columns. From here on, sweeping is the quicker way.


class Term(NamedTuple):
    """Columns of which each group has its own copy, such as a level for each donor."""

    groups: np.ndarray  # A number from 0 for each sample.
    columns: np.ndarray

    @property
    def n_groups(self) -> int:
        return int(self.groups.max()) + 1

    def spelled_out(self) -> np.ndarray:
        """Samples x (groups x columns), with zeros outside each group."""
        return self.by_group().toarray()

    def by_group(self) -> sparse.csr_array:
        n_samples, width = self.columns.shape
        places = self.groups[:, None] * width + np.arange(width)
        starts = np.arange(n_samples + 1) * width
        shape = n_samples, self.n_groups * width
        return sparse.csr_array((self.columns.ravel(), places.ravel(), starts), shape)


class Solution(NamedTuple):
    residuals: np.ndarray  # Rows x samples, and zero in the gaps.
    df: np.ndarray  # Each row's residual degrees of freedom.
    coordinates: np.ndarray  # In the model's orthonormal basis.

    @property
    def squares(self) -> np.ndarray:
        return np.einsum("nt,nt->n", self.residuals, self.residuals)


class Model:
    """A linear model of `columns` and `terms`, which may be redundant.

    A term with many groups is swept out group by group, and never spelled out. The work then grows
    in line with the number of donors, and not with its square.
    """

    def __init__(self, columns: np.ndarray, terms: Sequence[Term] = ()) -> None:
        self.n_samples, n_columns = columns.shape
        large = [term for term in terms if term.n_groups > _MANY_GROUPS * term.columns.shape[1]]
        self._swept = max(large, key=lambda term: term.n_groups, default=None)
        others = [term.spelled_out() for term in terms if term is not self._swept]
        columns = np.hstack([columns, *others], dtype=float)

        self._complete = _Sweep(self._swept, np.ones((1, self.n_samples), dtype=bool))
        left, lengths, right = np.linalg.svd(self._complete(columns.T).T, full_matrices=False)
        kept = lengths > _NEGLIGIBLE * np.linalg.norm(columns)
        self._basis = left[:, kept]
        self._to_columns = right[kept, :n_columns] / lengths[kept, None]
        self.rank = int(kept.sum() + self._complete.ranks[0])

    @property
    def df(self) -> int:
        """The residual degrees of freedom of a row without gaps."""
        return self.n_samples - self.rank

    def leaves(self, columns: sparse.csr_array) -> float:
        """The sum of the squared residuals of `columns`, which have a row for each sample."""
        explained = ((columns.T @ self._basis) ** 2).sum() + self._complete.takes(columns)
        return float((columns.data**2).sum() - explained)

    def fit(self, values: np.ndarray) -> Solution:
        """Least squares for each row of `values`, which is rows x samples with NaN for a gap."""
        seen = ~np.isnan(values)
        residuals, df = np.where(seen, values, 0), seen.sum(axis=1)
        coordinates = np.empty((len(values), self._basis.shape[1]))
        for rows, sweep in self._batches(seen):
            swept = sweep(residuals[rows])
            coordinates[rows], ranks = self._solve(swept @ self._basis, sweep)
            residuals[rows] = swept - self._in_samples(coordinates[rows], sweep)
            df[rows] -= ranks
        return Solution(residuals, df, coordinates)

    def coefficients(self, solution: Solution) -> np.ndarray:
        """Rows x `columns`. Of equally good coefficients, these are the smallest."""
        return solution.coordinates @ self._to_columns

    def influences(self, contrasts: np.ndarray, seen: np.ndarray) -> np.ndarray:
        """Rows x samples: the weight of each value in that row's contrast of the first columns."""
        products = contrasts @ self._to_columns[:, : contrasts.shape[1]].T
        influences = np.empty(seen.shape)
        for rows, sweep in self._batches(seen):
            influences[rows] = self._in_samples(self._solve(products[rows], sweep)[0], sweep)
        return influences

    def _batches(self, seen: np.ndarray) -> Iterator[tuple[np.ndarray | slice, "_Sweep"]]:
        """The rows in batches that are solved alike, each with the sweep for its gaps."""
        n_gaps, width = (~seen).sum(axis=1), self._basis.shape[1]
        yield np.flatnonzero(n_gaps == 0) if n_gaps.any() else slice(None), self._complete
        if self._swept:
            batches = [(n_gaps > 0, max(width, self._swept.n_groups))]
        else:
            batches = [(n_gaps == count, count) for count in np.unique(n_gaps[n_gaps > 0])]
        for chosen, height in batches:
            rows = np.flatnonzero(chosen)
            for block in blocks(len(rows), height * width):
                yield rows[block], _Sweep(self._swept, seen[rows[block]])

    def _solve(self, products: np.ndarray, sweep: "_Sweep") -> tuple[np.ndarray, np.ndarray | int]:
        """Solve each row's normal equations. Returns the coordinates, and the model's rank."""
        if sweep is self._complete:
            return products, self.rank
        if self._swept:
            solved, n_lost = _solve_systems(sweep.gram(self._basis), products[:, :, None])
        else:
            gaps = np.nonzero(~sweep.seen)[1].reshape(len(products), -1)
            solved, n_lost = _solve_without(self._basis[gaps], products[:, :, None])
        return solved[:, :, 0], sweep.ranks + self._basis.shape[1] - n_lost

    def _in_samples(self, coordinates: np.ndarray, sweep: "_Sweep") -> np.ndarray:
        fitted = coordinates @ self._basis.T
        return fitted if sweep is self._complete else sweep(fitted * sweep.seen)


class _Sweep:
    """Takes a term out of rows, each within the samples that are `seen` in it."""

    def __init__(self, term: Term | None, seen: np.ndarray) -> None:
        self.seen, self.ranks = seen, np.zeros(len(seen), dtype=int)
        self._directions: list[np.ndarray] = []  # Each of unit length within every group.
        if term is None:
            return
        self._groups = term.groups
        self._members = Term(term.groups, np.ones((len(term.groups), 1))).by_group()
        for column in term.columns.T:  # Gram and Schmidt's method, in all groups at once.
            direction = self(column * seen)
            squares = direction**2 @ self._members
            is_new = squares > _NEGLIGIBLE
            scales = is_new / np.sqrt(squares.clip(_NEGLIGIBLE))
            self._directions.append(direction * scales[:, self._groups])
            self.ranks += is_new.sum(axis=1)

    def __call__(self, values: np.ndarray) -> np.ndarray:
        for direction in self._directions:
            amounts = (values * direction) @ self._members
            values = values - amounts[:, self._groups] * direction
        return values

    def takes(self, columns: sparse.csr_array) -> float:
        """The sum of squares that it takes out of `columns`, if it is for one row."""
        amounts = (self._members.T @ (columns * direction.T) for direction in self._directions)
        return sum((each.data**2).sum() for each in amounts)

    def gram(self, basis: np.ndarray) -> np.ndarray:
        """For each row, the products of the columns of `basis` with each other, once swept."""
        seen, width = self.seen.astype(float), basis.shape[1]
        gram = np.empty((len(seen), width, width))
        for place, column in enumerate(basis.T):
            gram[:, place] = seen @ (basis * column[:, None])
        by_group = Term(self._groups, basis).by_group()
        for direction in self._directions:
            shares = (direction @ by_group).reshape(len(seen), self._members.shape[1], width)
            gram -= shares.mT @ shares
        return gram


def _solve_without(unseen: np.ndarray, targets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Solve (I - U'U) b = `targets`, where U is the basis in a row's gaps; and the rank lost.

    With fewer gaps than coefficients, Woodbury's identity makes the system as small as the gaps.
    """
    n_gaps, rank = unseen.shape[1:]
    if n_gaps >= rank:
        return _solve_systems(np.eye(rank) - unseen.mT @ unseen, targets)
    solved, n_lost = _solve_systems(np.eye(n_gaps) - unseen @ unseen.mT, unseen @ targets)
    return targets + unseen.mT @ solved, n_lost


def _solve_systems(systems: np.ndarray, targets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Solve systems whose eigenvalues lie from 0 to 1, and count those that are 0."""
    systems = systems + _RIDGE * np.eye(systems.shape[1])
    n_lost, doubtful = np.zeros(len(systems), dtype=int), np.linalg.det(systems) < _NEGLIGIBLE
    n_lost[doubtful] = (np.linalg.eigvalsh(systems[doubtful]) < _NEGLIGIBLE).sum(axis=1)
    return np.linalg.solve(systems, targets), n_lost
