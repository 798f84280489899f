"""The samples, drawn so that a swapped or outlying one stands out."""

from itertools import cycle

import numpy as np
from anndata import AnnData
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from sfl._discovery.sample_check import check_samples
from sfl._fields import run
from sfl._numerics.layout import Layout
from sfl._numerics.sample_fit import MOST_SAMPLES, OUTLYING, principal_components
from sfl._plots.lineup import ShownClass
from sfl._plots.style import frame, notice, round_ticks, short
from sfl._plots.time_axis import TimeAxis
from sfl._preparing.layout import sample_layout

_ALARM = "#D55E00"
_TIE = {"arrowstyle": "-", "color": _ALARM, "linewidth": 0.5, "shrinkA": 0, "shrinkB": 6}


def draw_samples(canvas: Figure, data: AnnData, _: list[ShownClass]) -> None:
    """The two panels share colours and shapes, so that the first is the second's key."""
    if data.n_vars > MOST_SAMPLES:
        notice(canvas, f"Only up to {MOST_SAMPLES} samples are checked.")
        return
    fit, layout = check_samples(data), sample_layout(data)
    axis = TimeAxis(layout, run(data)["time_unit"])
    widths = [axis.inches(3.2), 3]
    frame(canvas, sum(widths) + 0.7, 2.8, top=0.6)
    spacing = {"wspace": 1.4 / sum(widths)}
    along, plane = canvas.subplots(1, 2, width_ratios=widths, gridspec_kw=spacing)
    suspects = {sample: short(data.var_names[sample]) for sample in fit.suspects}

    axis.dress(along)
    along.axhline(OUTLYING, color=_ALARM, linewidth=0.8, linestyle="--")
    _scatter(along, np.column_stack([axis.positions(layout), fit.misfit]), layout, suspects)
    along.set_ylim(0, 1.15 * np.nanmax([OUTLYING, *fit.misfit]))
    along.yaxis.set_major_locator(round_ticks(5))
    along.set_ylabel("Distance from peers / expected")

    points, shares = principal_components(fit.squared_distances)
    centres = layout.average(points.T).T
    routes, spokes = [], []
    for name, places in axis.layout.columns().items():
        own = layout.courses == name
        routes.append(centres[places])
        steps = np.searchsorted(axis.layout.times[places], layout.times[own])
        spokes += list(np.stack([points[own], routes[-1][steps]], axis=1))
    plane.add_collection(LineCollection(routes, color="0.85", linewidth=1.5, zorder=0))
    plane.add_collection(LineCollection(spokes, color="0.4", linewidth=0.6, zorder=0))
    _scatter(plane, points, layout, suspects)
    plane.margins(0.1)
    plane.set(xticks=[], yticks=[])
    plane.set_xlabel(f"Principal component 1 ({shares[0]:.0%})")
    plane.set_ylabel(f"Principal component 2 ({shares[1]:.0%})")


def _scatter(axes: Axes, points: np.ndarray, layout: Layout, suspects: dict[int, str]) -> None:
    """A colour for each time and a shape for each course; suspects are ringed and named."""
    for columns, marker in zip(layout.columns().values(), cycle("o^sDvP<X>*"), strict=False):
        steps = np.unique(layout.times[columns], return_inverse=True)[1]
        colors = colormaps["viridis"](steps / max(steps.max(), 1))
        axes.scatter(
            points[columns, 0],
            points[columns, 1],
            28,
            colors,
            marker=marker,
            edgecolors="0.2",
            lw=0.4,
        )
    middle = (np.fmin.reduce(points) + np.fmax.reduce(points)) / 2
    for place, (sample, name) in enumerate(suspects.items()):
        axes.plot(*points[sample], "o", markersize=12, mfc="none", color=_ALARM)
        # Toward the middle, where there is room, and at two heights to keep neighbours apart.
        inward = np.where(points[sample] > middle, -1, 1)
        offset = tuple(inward * [6, 13 + 11 * (place % 2)])
        label = axes.annotate(
            name, points[sample], offset, textcoords="offset points", arrowprops=_TIE
        )
        label.set(ha="left" if inward[0] > 0 else "right", va="center", size=8, color=_ALARM)
