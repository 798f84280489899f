"""What a mean curve does, in words: such as "rises by 6 h in activated"."""

from typing import NamedTuple

import numpy as np
from anndata import AnnData

from sfl import _fields as fields
from sfl._numerics.change.sizes import signed_range
from sfl._numerics.membership.abundance import mean_levels
from sfl._numerics.membership.columns import Columns

_MOST_NAMED = 3  # Courses.


class Movement(NamedTuple):
    words: str
    size: float  # As a gene's log2 change.
    in_time: tuple[int, float, float]  # Its experiment, when it is half done, and its centre.


def start_of(curve: np.ndarray, columns: Columns) -> np.ndarray:
    """For each column, the curve's mean at the first time of that column's experiment."""
    starts = np.zeros(len(curve))
    for experiment in np.unique(columns.experiments):
        own = (columns.experiments == experiment) & ~np.isnan(curve)
        if own.any():
            first = own & (columns.layout.times == columns.layout.times[own].min())
            starts[columns.experiments == experiment] = mean_levels(curve[None, first])[0]
    return starts


def main_movement(data: AnnData, curve: np.ndarray, columns: Columns) -> Movement:
    """`curve` is a change from the start. The course that moves most speaks for those like it."""
    places = columns.layout.columns()
    departures = {name: _departures(curve, columns, own) for name, own in places.items()}
    furthest = {name: own[np.abs(own).argmax()] for name, own in departures.items()}
    course = max(furthest, key=lambda name: abs(furthest[name]))
    own = places[course]
    times, progress = columns.layout.times[own], departures[course] / furthest[course]
    peak, is_back = progress.argmax(), progress < 0.5
    halfway = times[np.flatnonzero(is_back[:peak]).max(initial=-1) + 1]

    def at(time: float) -> str:
        unit = fields.time_unit(data, course)
        if unit in ("", fields.PSEUDOTIME):
            return f"{unit or 'time'} {time:z.3g}"
        return f"{time:z.4g} {unit}"

    rises = furthest[course] > 0
    if is_back[peak:].any():
        words = f"{'peaks' if rises else 'dips'} at {at(times[peak])}"
    else:
        words = f"{'rises' if rises else 'falls'} by {at(halfway)}"
    # Another experiment has its own clock, so the time in these words cannot hold for it.
    experiments = {name: columns.experiments[places[name][0]] for name in places}
    beside = [name for name in furthest if experiments[name] == experiments[course]]
    alike = [name for name in beside if furthest[name] / furthest[course] >= 0.5]
    if len(alike) < len(furthest):
        words += f" in {', '.join(alike) if len(alike) <= _MOST_NAMED else f'{len(alike)} courses'}"

    weights = progress.clip(0) ** 2
    size = signed_range(np.r_[0, departures[course]][None])[0]
    in_time = int(experiments[course]), halfway, weights @ times / weights.sum()
    return Movement(words, float(size), in_time)


def _departures(curve: np.ndarray, columns: Columns, own: np.ndarray) -> np.ndarray:
    """One course, less its start. Without one, its experiment's start or reference serves."""
    times = columns.layout.times
    first = times[columns.experiments == columns.experiments[own[0]]].min()
    has_start = times[own[0]] == first if columns.is_abundance[own[0]] else times[own[0]] <= 0
    return np.nan_to_num(curve[own] - (np.nan_to_num(curve[own[0]]) if has_start else 0))
