"""The classes as every figure and the report show them: one order, and one colour each."""

from typing import NamedTuple

import numpy as np
from anndata import AnnData

from sfl._fields import LABEL, class_codes, run
from sfl._numerics.adaptive.rows import thin
from sfl._plots import palette
from sfl._preparing.layout import sample_layout

_MOST_CURVES = 2000  # Enough for a class's quantiles.


class ShownClass(NamedTuple):
    code: int  # Its place in the data's own order.
    name: str
    color: str
    dashes: object
    known: np.ndarray  # Rows.
    candidates: np.ndarray  # Rows, the best first.


def lineup(data: AnnData) -> list[ShownClass]:
    """The classes in the user's order, or else in order of peak time."""
    names, codes, ranked = (
        data.obs[LABEL].cat.categories,
        class_codes(data),
        run(data)["candidates"],
    )
    known = [np.flatnonzero(codes == code) for code in range(len(names))]
    rows, listed_for = data.obs_names.get_indexer(ranked["row"]), ranked["class"].to_numpy()
    order = np.arange(len(names))
    if not run(data).get("classes_ordered"):
        medians = np.array([quantiles(centred_curves(data, part), [0.5])[0] for part in known])
        order = _by_peak(medians, list(sample_layout(data).distinct().columns().values()))
    return [
        ShownClass(
            int(code),
            names[code],
            palette.color(place),
            palette.dashes(place),
            known[code],
            rows[listed_for == names[code]],
        )
        for place, code in enumerate(order)
    ]


def centred_curves(data: AnnData, rows: np.ndarray) -> np.ndarray:
    """Replicate means minus each gene's own mean, for an even sample of `rows` if they are many."""
    means = sample_layout(data).average(np.asarray(data.X)[thin(rows, _MOST_CURVES)])
    return means - np.nanmean(means, axis=1, keepdims=True)


def quantiles(curves: np.ndarray, shares: list[float]) -> np.ndarray:
    """A row for each share; NaN at a time without any value."""
    found = np.full((len(shares), curves.shape[1]), np.nan)
    if (measured := np.isfinite(curves).any(axis=0)).any():
        found[:, measured] = np.nanquantile(curves[:, measured], shares, axis=0)
    return found


def _by_peak(curves: np.ndarray, courses: list[np.ndarray]) -> np.ndarray:
    """The order of the curves' peaks, in the course where they vary most."""
    curves = np.nan_to_num(curves)
    columns = max(courses, key=lambda columns: curves[:, columns].std(axis=1).sum())
    return np.argsort([first_peak(curve) for curve in curves[:, columns]], kind="stable")


def first_peak(curve: np.ndarray) -> float:
    """The middle, in steps, of the curve's first high stretch that is more than a blip.

    A rhythm has several peaks, and which of them is highest is chance. A high start may be only
    the tail of an earlier peak, so it counts only if nothing later is higher.

    >>> first_peak(np.array([9, 0, 7, 0, 9, 9, 0, 0, 10, 9]))
    4.5
    """
    heights = (curve - (curve.min() + 0.6 * np.ptp(curve))).clip(0)
    high = np.flatnonzero(heights)
    if not len(high):
        return 0.0
    stretches = np.split(high, np.flatnonzero(np.diff(high) > 1) + 1)
    if heights[0] and curve.argmax() not in stretches[0]:
        del stretches[0]
    areas = np.array([heights[stretch].sum() for stretch in stretches])
    first = stretches[np.argmax(areas >= areas.max() / 3)]
    return float(np.average(first, weights=heights[first]))
