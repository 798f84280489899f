"""The samples of an AnnData, as the numerical code takes them."""

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl._fields import ADJUSTED, BLOCK, COURSE, SCALED, SHARED, TIME, WEIGHT, ExperimentUns, Uns
from sfl._numerics.change.design import Design, indicators
from sfl._numerics.layout import Layout
from sfl._reading.roles import Roles


def sample_layout(data: AnnData) -> Layout:
    return Layout.of(data.var[TIME], data.var.get(COURSE))


def scaled_values(data: AnnData) -> np.ndarray:
    """Rows x samples: the values on one scale, which the fit and the tests take."""
    return np.asarray(data.layers.get(SCALED, data.X))


def adjusted_values(data: AnnData) -> np.ndarray:
    """Rows x samples of fitted data: the values, clear of blocks and covariates."""
    return np.asarray(data.layers.get(ADJUSTED, scaled_values(data)))


def distinct_samples(var: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """The first column of each sample, and each column's sample: a shared start has several."""
    shared = var[SHARED] if SHARED in var else [""] * len(var)
    names = np.array([name or column for column, name in enumerate(shared)], dtype=object)
    samples = pd.factorize(names)[0]
    return np.unique(samples, return_index=True)[1], samples


def roles_of(uns: Uns | ExperimentUns) -> Roles:
    """What one experiment's columns of `var` are for."""
    return Roles.from_lists(uns.get("roles", {}))


def block_columns(var: pd.DataFrame, roles: Roles) -> list[str]:
    """The columns of one experiment's `var` that hold its blocks. The first is always `block`."""
    return [BLOCK, *roles.blocks[1:]] if BLOCK in var and (var[BLOCK] != "").any() else []


def weights_of(var: pd.DataFrame) -> np.ndarray:
    return var[WEIGHT].fillna(1).to_numpy(float) if WEIGHT in var else np.ones(len(var))


def sample_design(var: pd.DataFrame, roles: Roles, *, is_centred: bool = False) -> Design:
    """The design of one experiment's columns."""
    covariates = [covariate_columns(var[heading]) for heading in roles.covariates]
    return Design(
        *Layout.of(var[TIME], var.get(COURSE)),
        samples=distinct_samples(var)[1],
        blocks=tuple(pd.factorize(var[heading])[0] for heading in block_columns(var, roles)),
        covariates=np.hstack([np.empty((len(var), 0)), *covariates]),
        weights=weights_of(var),
        is_centred=is_centred,
    )


def as_numbers(covariate: pd.Series) -> np.ndarray | None:
    """None for one of categories. Joining experiments may have turned numbers into text."""
    numbers = pd.to_numeric(covariate.astype(object), errors="coerce")
    return None if numbers.hasnans else numbers.to_numpy(float)


def covariate_columns(covariate: pd.Series) -> np.ndarray:
    """Samples x its standardised numbers, or an indicator for each category but the first."""
    if (numbers := as_numbers(covariate)) is None:
        return indicators(covariate.to_numpy())[:, 1:].astype(float)
    return (numbers[:, None] - numbers.mean()) / (numbers.std() or 1)
