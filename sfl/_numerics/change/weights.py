"""Let a sample with much noise of its own count for less.

Its distance from its replicates would not do. Sound samples differ along shared axes, such as
growth rate, and to drop whichever lies apart leaves two that agree by chance: their shared noise
then passes for change. So only what no mixture of the other samples explains is held against a
sample, and no weight is raised above 1.
"""

import numpy as np
import pandas as pd

from sfl._numerics.change.design import Design, Units, numbered
from sfl._numerics.change.fit import CurveModel, Curves
from sfl._numerics.change.moderation import moderate
from sfl._numerics.membership.abundance import mean_levels

NOISY = 3.0  # A sample's variance, over the usual one.
_REFITS = 10
_ROUNDS = 2  # In the first, a bad sample still swells every gene's noise.


def sample_weights(genes: np.ndarray, design: Design, may_be_bad: np.ndarray) -> np.ndarray:
    """For each column, 1; or for a noisy one among `may_be_bad`, the inverse of its variance."""
    weights = np.ones(len(design.times))
    for _ in range(_ROUNDS):
        variances = _variances(genes, design._replace(weights=weights))
        is_bad = may_be_bad & (variances > NOISY) & ~_lacks_a_witness(variances, design)
        if not is_bad.any():
            break
        weights = 1 / np.where(is_bad, variances, 1)
    return weights


def _lacks_a_witness(variances: np.ndarray, design: Design) -> np.ndarray:
    """Beside far worse replicates, a sample's real response looks like noise of its own."""
    at_its_place = pd.Series(variances).groupby(design.layout.places())
    is_best = variances == at_its_place.transform("min").to_numpy()
    return is_best & (NOISY * variances < at_its_place.transform("max").to_numpy())


def _variances(genes: np.ndarray, design: Design) -> np.ndarray:
    """For each column, 1 plus how much more the others leave unexplained than is usual; or NaN.

    Each gene counts in units of its own noise, so quiet genes count most. They are the ones that a
    bad sample would make false findings of.
    """
    model, samples = CurveModel(design), numbered(design.samples)
    curves = model.fit(genes)
    filled = _filled(genes, model, curves)[:, np.unique(samples, return_index=True)[1]]
    scaled = filled / np.sqrt(moderate(curves.noise, None).values.clip(1e-12))[:, None]
    scaled = scaled[~np.isnan(scaled).all(axis=1)]
    if len(scaled) < 2 * scaled.shape[1]:
        return np.full(len(samples), np.nan)
    centred = scaled - scaled.mean(axis=1, keepdims=True)
    # The diagonal of the inverse holds the precision of each sample's regression on the others.
    precisions = np.linalg.pinv(centred.T @ centred, hermitian=True).diagonal()
    own = _discounts(model) / (len(centred) * precisions.clip(1e-300))
    return (1 + own - np.median(own))[samples]


def _discounts(model: CurveModel) -> np.ndarray:
    """Below 1 for a sample that the design explains little of, such as a subject's only one."""
    design = model.design
    units = Units(numbered(design.samples), np.ones(len(design.times)))
    whole = units.model(np.c_[model.columns, design.covariates], design.blocks)
    freedom = whole.fit(np.eye(whole.n_samples)).residuals.diagonal()
    return (freedom / max(np.quantile(freedom, 0.75), 1e-6)).clip(0, 1)


def _filled(genes: np.ndarray, model: CurveModel, curves: Curves) -> np.ndarray:
    """The genes with their fitted values in the gaps. Those of blocks are found by refitting."""
    gaps = np.isnan(genes)
    filled = np.where(gaps, curves.means[:, model.places], genes)
    filled = np.where(np.isnan(filled), mean_levels(genes)[:, None], filled)
    for _ in range(_REFITS if model.design.adjusts and gaps.any() else 0):
        curves = model.fit(filled)
        filled -= gaps * (curves.adjusted - curves.fitted[:, model.places])
    return filled
