"""Put joined experiments on one footing, since each has a level and a scale of its own."""

import numpy as np
from anndata import AnnData

from sfl._fields import COURSE, EXPERIMENT
from sfl._numerics.layout import Layout
from sfl._numerics.membership.abundance import mean_levels


def experiment_columns(data: AnnData, layout: Layout) -> list[np.ndarray]:
    """The columns of `layout` that each experiment has. Data from one table are one experiment."""
    if EXPERIMENT not in data.var:
        return [np.arange(len(layout.times))]
    courses = data.var.groupby(EXPERIMENT, observed=True, sort=False)[COURSE]
    return [np.flatnonzero(np.isin(layout.courses, list(own))) for _, own in courses]


def centred(curves: np.ndarray, experiments: list[np.ndarray]) -> np.ndarray:
    """Each curve minus its mean in each experiment."""
    result = np.empty(curves.shape)
    for columns in experiments:
        result[:, columns] = curves[:, columns] - mean_levels(curves[:, columns])[:, None]
    return result


def swings(curves: np.ndarray, experiments: list[np.ndarray]) -> np.ndarray:
    """In the shape of `curves`: each one's root mean square in the column's experiment."""
    result = np.empty(curves.shape)
    for columns in experiments:
        result[:, columns] = np.sqrt(mean_levels(curves[:, columns] ** 2))[:, None]
    return result


def typical_swings(data: AnnData, layout: Layout, curves: np.ndarray) -> np.ndarray:
    """For each column, the median swing of the centred `curves` in its experiment."""
    typical = np.ones(curves.shape[1])
    experiments = experiment_columns(data, layout)
    each = swings(curves, experiments)
    for columns in experiments:
        own = each[:, columns[0]]
        if (own > 0).any():
            typical[columns] = np.median(own[own > 0])
    return typical
