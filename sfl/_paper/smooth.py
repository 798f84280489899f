"""Smooth every gene, and keep the result in the AnnData."""

import numpy as np
from anndata import AnnData

from sfl._numerics.basis import GaussianBasis
from sfl._numerics.smoothing import smooth
from sfl._numerics.smoothing_plan import plan_smoothing
from sfl._progress import progress


def add_coefficients(data: AnnData, n_basis: int | str, zeta: float | str) -> None:
    times, values = data.var["time"].to_numpy(), np.asarray(data.X)
    basis, zetas, capped = plan_smoothing(times, values, n_basis, zeta)
    with progress("Smoothing", data.n_obs) as bar:
        smoothed = smooth(basis, times, values, zetas, bar.update)
    data.obsm["coefficients"] = smoothed.coefficients
    data.obs["zeta"] = smoothed.zeta
    data.obs["noise_variance"] = smoothed.variance
    data.obs["smoothing_gic"] = smoothed.gic
    data.uns["smoothing"] = {"n_basis": basis.size, "capped": capped, "zetas": zetas}

    warnings = data.uns["warnings"]
    if capped:
        warnings.append(
            f"Smoothing stopped at its cap of {basis.size} basis functions. That is usual, because "
            "GIC keeps falling until the curves pass through every point."
        )
    if len(zetas) > 1 and (at_edge := np.isin(smoothed.zeta, zetas[[0, -1]]).sum()):
        warnings.append(
            f"For {at_edge:,} of {data.n_obs:,} genes GIC chose the lightest or the heaviest "
            "smoothing on its grid."
        )
    if failed := (~smoothed.converged).sum():
        warnings.append(f"Smoothing did not converge for {failed:,} genes.")


def smoothed_curves(
    data: AnnData, rows: np.ndarray, n_points: int
) -> tuple[np.ndarray, np.ndarray]:
    """Evenly spaced times, and the smooth curves of `rows` at them."""
    basis = stored_basis(data)
    grid = np.linspace(basis.start, basis.stop, n_points)
    return grid, np.asarray(data.obsm["coefficients"])[rows] @ basis(grid).T


def stored_basis(data: AnnData) -> GaussianBasis:
    times = data.var["time"]
    return GaussianBasis(int(data.uns["smoothing"]["n_basis"]), times.min(), times.max())
