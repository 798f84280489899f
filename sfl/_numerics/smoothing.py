"""Penalised smoothing of many curves at once, each with its own zeta chosen by GIC.

Phi'Phi and the roughness penalty are diagonalised together, once for each pattern of missing
values. In those coordinates every zeta is a rescaling, and GIC's trace needs no solve.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sfl._numerics.basis import GaussianBasis
from sfl._threads import in_processes

_BLOCK_CELLS = 300_000  # Keeps a block's arrays near the processor's cache.
_UNSEEN = 1e-13  # Share of a direction's norm below which the data say nothing about it.
_MAX_ITERATIONS = 1000


class Smoothed(NamedTuple):
    """A row or an entry for each curve."""

    coefficients: np.ndarray
    zeta: np.ndarray
    variance: np.ndarray
    gic: np.ndarray
    converged: np.ndarray


def smooth(
    basis: GaussianBasis,
    times: np.ndarray,
    values: np.ndarray,
    zetas: np.ndarray,
    advance: Callable[[int], object] = lambda n_curves: None,
) -> Smoothed:
    """Smooth the rows of `values` (NaN for missing), each with its best of the rising `zetas`."""
    n = len(values)
    zeta, variance, gic = np.empty((3, n))
    result = Smoothed(np.empty((n, basis.size)), zeta, variance, gic, np.empty(n, dtype=bool))
    design, roughness = basis(times), basis.roughness()
    # Sorting puts equal patterns in one block, where they share a decomposition.
    order = np.argsort(_pattern_keys(np.isnan(values)), kind="stable")
    size = max(1, _BLOCK_CELLS // (len(times) * max(basis.size, len(zetas))))
    groups = [order[start : start + size] for start in range(0, n, size)]

    def smoothed(rows: np.ndarray) -> Smoothed:
        return _smooth_block(design, roughness, _fill_lone(times, values[rows]), zetas)

    for rows, block in zip(groups, in_processes(smoothed, groups), strict=True):
        for whole, part in zip(result, block, strict=True):
            whole[rows] = part
        advance(len(rows))
    return result


def _pattern_keys(mask: np.ndarray) -> np.ndarray:
    packed = np.ascontiguousarray(np.packbits(mask, axis=1))
    return packed.view(f"V{packed.shape[1]}").ravel()


def _fill_lone(times: np.ndarray, values: np.ndarray) -> np.ndarray:
    """A curve seen at fewer than two times has no slope: make it flat, at zero if never seen."""
    seen = ~np.isnan(values)
    lone = np.where(seen, times, np.inf).min(axis=1) >= np.where(seen, times, -np.inf).max(axis=1)
    values[lone] = (np.nansum(values[lone], axis=1) / seen[lone].sum(axis=1).clip(1))[:, None]
    return values


def _diagonalize(
    design: np.ndarray, roughness: np.ndarray, seen: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Per pattern: T with T'(Phi'Phi + K)T = I, then Phi T, and the diagonal of T'Phi'Phi T."""
    visible = seen[:, :, None] * design
    inverse_root = np.linalg.inv(np.linalg.cholesky(visible.mT @ visible + roughness))
    whitened = visible @ inverse_root.mT
    fit, rotation = np.linalg.eigh(whitened.mT @ whitened)
    fit[fit < _UNSEEN] = 0
    fit[:, -2:] = 1  # Straight lines carry no penalty; rounding must not give them one.
    return inverse_root.mT @ rotation, whitened @ rotation, fit


def _apply(vectors: np.ndarray, matrices: np.ndarray) -> np.ndarray:
    """Curves x k x a times a matrix a x b, either one for each curve or one for all."""
    if len(matrices) > 1:
        return vectors @ matrices
    return (vectors.reshape(-1, vectors.shape[-1]) @ matrices[0]).reshape(*vectors.shape[:2], -1)


def _smooth_block(
    design: np.ndarray, roughness: np.ndarray, values: np.ndarray, zetas: np.ndarray
) -> Smoothed:
    seen = ~np.isnan(values)
    _, first, pattern = np.unique(_pattern_keys(seen), return_index=True, return_inverse=True)
    transform, modes, fit = _diagonalize(design, roughness, seen[first])
    if len(first) > 1:
        transform, modes = transform[pattern], modes[pattern]
    fit, count = fit[pattern], seen.sum(axis=1)
    values = np.where(seen, values, 0)[:, None]

    projection = np.where(fit > 0, _apply(values, modes)[:, 0], 0)
    unpenalized = projection / np.where(fit > 0, fit, 1)
    leftover = ((values - _apply(unpenalized[:, None], modes.mT)) ** 2).sum(axis=(1, 2))
    # An exact fit has no finite likelihood, so the variance stops just above zero.
    floor = np.maximum(1e-14 * (values**2).sum(axis=(1, 2)) / count, 1e-100)
    variance, converged = _variances(fit, projection * unpenalized, leftover, count, floor, zetas)

    stiffness = (count[:, None] * zetas * variance)[:, :, None] * (1 - fit)[:, None]
    shrink = 1 / (fit[:, None] + stiffness)
    weights = projection[:, None] * shrink
    gic = _gic(values, modes, weights, stiffness, shrink, variance, count)

    # GIC rewards interpolation. A curve with gaps gets no more degrees of freedom for each
    # point than a complete one, or else the stiffest zeta.
    freedom = np.einsum("nm,nzm->nz", fit, shrink)
    allowed = freedom <= (design.shape[1] * count / len(design))[:, None] + 1e-9
    allowed[:, -1] = True
    best = np.where(allowed, gic, np.inf).argmin(axis=1)
    chosen = np.arange(len(best)), best
    coefficients = _apply(weights[chosen][:, None], transform.mT)[:, 0]
    return Smoothed(coefficients, zetas[best], variance[chosen], gic[chosen], converged[chosen])


def _variances(
    fit: np.ndarray,
    energy: np.ndarray,
    leftover: np.ndarray,
    count: np.ndarray,
    floor: np.ndarray,
    zetas: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Iterate sigma^2 = RSS(sigma^2) / N from the least-squares variance, for every zeta."""
    result = np.empty((len(fit), len(zetas)))
    converged = np.ones(result.shape, dtype=bool)
    # The fixed point rises with zeta, so each zeta may start from the one before.
    variance = np.maximum(leftover / count, floor)
    # With no residual left, least squares would stay at zero: come down from a straight line.
    exact = count <= (fit > 0).sum(axis=1)
    straight = np.maximum(energy[:, :-2].sum(axis=1) / count, floor)
    # Straight lines lose nothing. Curves run along the last axis, where NumPy is quickest.
    fit, energy = fit[:, :-2].T.copy(), energy[:, :-2].T.copy()
    for column, zeta in enumerate(zetas):
        variance[exact] = straight[exact]
        rows, kept, held = np.arange(len(count)), fit, energy
        for _ in range(_MAX_ITERATIONS):
            current, n = variance[rows], count[rows]
            stiffness = n * zeta * current * (1 - kept)
            removed = stiffness / (kept + stiffness)
            lost = held * removed * removed
            total = lost.sum(axis=0)
            step = np.maximum((leftover[rows] + total) / n, floor[rows]) - current
            slope = 2 * (total - np.einsum("mn,mn->n", lost, removed)) / (n * current)
            # Newton's step only once close: from afar it could jump to another fixed point.
            close = np.abs(step) < 0.01 * current
            variance[rows] = current + np.where(close, step / np.maximum(1 - slope, 0.05), step)
            moving = np.flatnonzero(np.abs(step) > 1e-9 * current)
            rows, kept, held = rows[moving], kept.take(moving, 1), held.take(moving, 1)
            if not len(rows):
                break
        converged[rows, column] = False
        result[:, column] = variance
    return result, converged


def _gic(
    values: np.ndarray,
    modes: np.ndarray,
    weights: np.ndarray,
    stiffness: np.ndarray,
    shrink: np.ndarray,
    variance: np.ndarray,
    count: np.ndarray,
) -> np.ndarray:
    """Curves x zetas. R is diagonal plus one border, so tr(Q R^-1) has a closed form."""
    count, deviation = count[:, None], np.sqrt(variance)[:, :, None]
    border = stiffness * weights / deviation
    solved = border * shrink
    schur = np.maximum(count / 2 - np.einsum("nzm,nzm->nz", border, solved), 1e-12)
    # In place, because these have a number for every curve, zeta and sample.
    residuals = _apply(weights, modes.mT)
    np.subtract(values, residuals, out=residuals)
    residuals /= deviation
    cross = _apply(2 * solved, modes.mT)
    cross -= residuals
    cross *= residuals
    residuals *= residuals
    trace = np.einsum("nzm,nzm->nz", _apply(residuals, modes**2), shrink)
    trace += np.einsum("nzt,nzt->nz", cross, cross) / (4 * schur) - 0.5
    return count * (np.log(2 * np.pi * variance) + 1) + 2 * trace
