"""When each gene is highest, and by how much it moves."""

import numpy as np
from anndata import AnnData

from sfl import _fields as fields
from sfl._numerics.layout import Layout
from sfl._numerics.rows import blocks
from sfl._preprocessing.samples import sample_layout


def add_peaks(data: AnnData) -> None:
    """From the means of replicates, in the course where the gene's range is widest."""
    layout = sample_layout(data)
    values, distinct = np.asarray(data.X), layout.distinct()
    peaks, amplitudes = np.empty((2, data.n_obs))
    for block in blocks(*values.shape):
        by_course = peaks_by_course(layout.average(values[block]), distinct)
        peaks[block], amplitudes[block] = in_widest_course(*by_course)
    data.obs[fields.PEAK_TIME] = peaks
    data.obs[fields.AMPLITUDE] = amplitudes


def peaks_by_course(means: np.ndarray, distinct: Layout) -> tuple[np.ndarray, np.ndarray]:
    """Curves x courses of the time of the highest value, or NaN if flat; and of half the range."""
    peaks, amplitudes = [], []
    for columns in distinct.columns().values():
        course = means[:, columns]
        span = np.nan_to_num(np.fmax.reduce(course, axis=1) - np.fmin.reduce(course, axis=1))
        highest = np.nan_to_num(course, nan=-np.inf).argmax(axis=1)
        peaks.append(np.where(span > 0, distinct.times[columns][highest], np.nan))
        amplitudes.append(span / 2)
    return np.column_stack(peaks), np.column_stack(amplitudes)


def in_widest_course(peaks: np.ndarray, amplitudes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    widest = np.arange(len(peaks)), amplitudes.argmax(axis=1)
    return peaks[widest], amplitudes[widest]
