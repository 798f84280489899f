"""Bring a table of very many times down to as many as can be modelled.

A fit holds a covariance between all times of all courses, so its cost grows with their cube.
"""

import numpy as np
from anndata import AnnData

from sfl._errors import InputError
from sfl._fields import TIME, uns_of
from sfl._numerics.layout import Layout
from sfl._preprocessing.samples import sample_layout
from sfl._wording import setting

MAX_TIMES, _COARSE_TIMES = 1000, 200  # In all courses together.
MAX_COURSES = 1000


def coarsen_times(data: AnnData, place: str) -> None:
    """If there are too many times, move each sample to the nearest of fewer, as a replicate."""
    layout = sample_layout(data)
    courses, n_times = layout.columns(), len(layout.distinct().times)
    if n_times <= MAX_TIMES:
        return
    if len(courses) > MAX_COURSES:
        raise InputError(
            f"{place}: {len(courses):,} courses are past the limit of {MAX_COURSES}. Choose some "
            f"with {setting('course')}; or, if they are replicates, pool them with --course '*'."
        )
    times = layout.times.copy()
    for columns in courses.values():
        own = np.unique(times[columns])
        n_kept = max(_COARSE_TIMES * len(own) // n_times, 3)
        kept = np.unique(np.quantile(own, np.linspace(0, 1, n_kept), method="nearest"))
        times[columns] = _nearest(kept, times[columns])
    data.var[TIME] = times
    uns_of(data)["warnings"].append(
        f"The {n_times:,} times are more than a model can hold, so neighbouring samples were "
        f"averaged into {len(sample_layout(data).distinct().times)} times. To choose the groups "
        f"yourself, give their samples one time in a sample sheet, {setting('samples')}."
    )


def coarsen_like(data: AnnData, new: Layout, fitted: Layout) -> Layout:
    """Repeat the averaging of a fit for a new table. `new` is its layout in the model's terms."""
    if len(fitted.times) <= MAX_TIMES:
        return new
    times, own_times, known = new.times.copy(), data.var[TIME].to_numpy(copy=True), fitted.columns()
    for course, columns in new.columns().items():
        kept = np.unique(fitted.times[known[course]])
        given, first = np.unique(times[columns], return_index=True)
        if len(given) > len(kept):
            times[columns] = _nearest(kept, times[columns])
            # The table may count time in another unit than the model.
            own_times[columns] = np.interp(times[columns], given, own_times[columns][first])
    data.var[TIME] = own_times
    return Layout(times, new.courses)


def _nearest(kept: np.ndarray, times: np.ndarray) -> np.ndarray:
    halfway = (kept[1:] + kept[:-1]) / 2
    return kept[np.searchsorted(halfway, times)]
