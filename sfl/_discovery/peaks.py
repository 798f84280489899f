"""When each gene is highest, and by how much it moves."""

import numpy as np
from anndata import AnnData

from sfl import _fields as fields
from sfl._numerics.adaptive.rows import blocks
from sfl._numerics.layout import Layout


def add_peaks(data: AnnData, layout: Layout) -> None:
    """From the means of replicates, in the course where the gene's range is widest."""
    values, distinct = np.asarray(data.X), layout.distinct()
    peaks, ranges = np.full(data.n_obs, np.nan), np.zeros(data.n_obs)
    for block in blocks(*values.shape):
        means = layout.average(values[block])
        for columns in distinct.columns().values():
            course = means[:, columns]
            span = np.fmax.reduce(course, axis=1) - np.fmin.reduce(course, axis=1)
            peak = distinct.times[columns][np.nan_to_num(course, nan=-np.inf).argmax(axis=1)]
            peaks[block] = np.where(span > ranges[block], peak, peaks[block])
            ranges[block] = np.fmax(span, ranges[block])
    data.obs[fields.PEAK_TIME] = peaks
    data.obs[fields.AMPLITUDE] = ranges / 2
