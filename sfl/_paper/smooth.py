"""Smooth every gene, and keep the result in the AnnData."""

from collections.abc import Iterator

import numpy as np
from anndata import AnnData

from sfl._fields import COEFFICIENTS
from sfl._numerics.basis import JoinedBasis
from sfl._numerics.smoothing import Smoothed
from sfl._numerics.smoothing_courses import CoursePlans
from sfl._preprocessing.samples import sample_layout
from sfl._progress import progress
from sfl._wording import count


def add_coefficients(data: AnnData, n_basis: int | str, zeta: float | str) -> None:
    """Each course is smoothed on its own. With several, per-gene figures go to `obsm`."""
    values = np.asarray(data.X)
    plans = CoursePlans.choose(sample_layout(data), values, n_basis, zeta)
    sizes = [basis.size for basis in plans.basis.bases.values()]
    with progress("Smoothing", data.n_obs * len(sizes)) as bar:
        smoothed = plans.smooth(values, bar.update)
    data.obsm[COEFFICIENTS] = smoothed.coefficients
    per_gene = data.obs if len(sizes) == 1 else data.obsm
    per_gene["zeta"] = smoothed.zeta
    per_gene["noise_variance"] = smoothed.variance
    per_gene["smoothing_gic"] = smoothed.gic
    data.uns["smoothing"] = {
        "n_basis": sum(sizes),
        "sizes": np.array(sizes),
        "capped": bool(plans.capped.any()),
        "zetas": plans.zetas[0] if len(sizes) == 1 else plans.zetas,
    }
    data.uns["notes"] = [*data.uns.get("notes", []), *_remarks(plans, smoothed)]


def _remarks(plans: CoursePlans, smoothed: Smoothed) -> Iterator[str]:
    if plans.capped.any():
        yield (
            "Smoothing stopped at its cap on the number of basis functions. That is usual, because "
            "its criterion (GIC) keeps falling until the curves pass through every point."
        )
    zeta = smoothed.zeta.reshape(-1, len(plans.zetas))
    at_edge = (zeta == plans.zetas[:, 0]) | (zeta == plans.zetas[:, -1])
    if plans.zetas.shape[1] > 1 and at_edge.any():
        yield (
            f"{at_edge.sum():,} of {count(zeta.size, 'curve')} got the lightest or the heaviest "
            "smoothing on offer."
        )
    if failed := (~smoothed.converged).sum():
        yield f"Smoothing did not converge for {count(failed, 'curve')}."


def stored_bases(data: AnnData) -> JoinedBasis:
    stored = data.uns["smoothing"]
    # Format 1 had one course, and no `sizes`.
    return JoinedBasis.spanning(sample_layout(data), stored.get("sizes", [stored["n_basis"]]))


def stored_coefficients(data: AnnData, rows: np.ndarray | slice) -> np.ndarray:
    """The coefficients of `rows`; NaN in any of several courses that a gene lacks altogether."""
    coefficients, values = np.asarray(data.obsm[COEFFICIENTS])[rows], np.asarray(data.X)[rows]
    return stored_bases(data).with_gaps(coefficients, values, sample_layout(data))
