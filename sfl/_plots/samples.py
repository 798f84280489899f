"""The samples, drawn so that a swapped or outlying one stands out."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
from anndata import AnnData
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from sfl._fields import Q_TIME, experiments, time_unit
from sfl._numerics.layout import Layout
from sfl._numerics.sample_fit import MOST_SAMPLES, OUTLYING, principal_components
from sfl._plots.lineup import ShownClass
from sfl._plots.scales import experiment_columns
from sfl._plots.style import frame, notice, round_ticks, short, text_width
from sfl._plots.time_axis import TimeAxis
from sfl._preprocessing.sample_check import check_samples
from sfl._preprocessing.samples import adjusted_values, sample_layout, weights_of

_ALARM = "#D55E00"
_TIE = {"arrowstyle": "-", "color": _ALARM, "linewidth": 0.5, "shrinkA": 0, "shrinkB": 6}
_SHAPES = "o^sDvP<X>*"
_OUTLINE: dict[str, Any] = {"linestyle": "", "markersize": 5.5, "mec": "0.2", "mew": 0.4}
_MOST_TIMES = 8  # In the legend.
_ROW_INCHES, _GAP_INCHES = 2.8, 0.9


def draw_samples(canvas: Figure, data: AnnData, _: Sequence[ShownClass] = ()) -> None:
    """A row of two panels and their legend for each experiment, as each is checked alone."""
    if data.n_vars > MOST_SAMPLES:
        notice(canvas, f"Only up to {MOST_SAMPLES} samples are checked.")
        return
    fit, whole, weights = check_samples(data), sample_layout(data), weights_of(data.var)
    genes = adjusted_values(data)
    if Q_TIME in data.obs and (is_tested := data.obs[Q_TIME].notna().to_numpy()).any():
        genes = genes[is_tested]
    parts, titles = experiment_columns(data, whole), list(experiments(data)) or [""]
    layouts = [Layout(whole.times[columns], whole.courses[columns]) for columns in parts]
    units = [time_unit(data, layout.courses[0]) for layout in layouts]
    time_axes = [
        TimeAxis(layout, dict.fromkeys(layout.columns(), unit))
        for layout, unit in zip(layouts, units, strict=True)
    ]
    legends = list(map(_legend, layouts, units))

    widths = [max(axis.inches(3) for axis in time_axes), 2.8]
    height = len(parts) * (_ROW_INCHES + _GAP_INCHES) - _GAP_INCHES
    legend_width = text_width([label for legend in legends for label in legend], 8) + 0.6
    frame(canvas, sum(widths) + 0.5, height, top=0.7, right=legend_width)
    spacing = {"wspace": 1 / sum(widths), "hspace": _GAP_INCHES / _ROW_INCHES}
    grid = canvas.subplots(len(parts), 2, width_ratios=widths, gridspec_kw=spacing, squeeze=False)
    for row, (along, plane) in enumerate(grid):
        columns, layout, legend = parts[row], layouts[row], legends[row]
        suspects = {
            place: _label(data.var_names[sample], weights[sample])
            for place, sample in enumerate(columns)
            if sample in fit.suspects
        }
        _draw_misfit(along, time_axes[row], layout, fit.misfit[columns], suspects)
        _draw_components(plane, layout, genes[:, columns], suspects)
        plane.set_title(short(titles[row], 32))
        options = {"fontsize": 8, "handletextpad": 0, "labelspacing": 0.25}
        plane.legend(legend.values(), legend, loc="center left", bbox_to_anchor=(1, 0.5), **options)


def _label(name: str, weight: float) -> str:
    return short(name) if weight == 1 else f"{short(name)} (weight {weight:.2g})"


def _draw_misfit(
    axes: Axes, axis: TimeAxis, layout: Layout, misfit: np.ndarray, suspects: dict[int, str]
) -> None:
    axis.dress(axes)
    axes.axhline(OUTLYING, color=_ALARM, linewidth=0.8, linestyle="--")
    _scatter(axes, np.column_stack([axis.positions(layout), misfit]), layout, suspects)
    axes.set_ylim(0, 1.15 * np.nanmax([OUTLYING, *misfit]))
    axes.yaxis.set_major_locator(round_ticks(5))
    axes.set_ylabel("Distance from peers / expected")


def _draw_components(
    axes: Axes, layout: Layout, genes: np.ndarray, suspects: dict[int, str]
) -> None:
    points, shares = principal_components(genes)
    centres, distinct = layout.average(points.T).T, layout.distinct()
    routes, spokes = [], []
    for name, places in distinct.columns().items():
        own = layout.courses == name
        routes.append(centres[places])
        steps = np.searchsorted(distinct.times[places], layout.times[own])
        spokes += list(np.stack([points[own], routes[-1][steps]], axis=1))
    axes.add_collection(LineCollection(routes, color="0.85", linewidth=1.5, zorder=0))
    axes.add_collection(LineCollection(spokes, color="0.4", linewidth=0.6, zorder=0))
    _scatter(axes, points, layout, suspects)
    axes.margins(0.1)
    axes.set(xticks=[], yticks=[])
    axes.set_xlabel(f"Principal component 1 ({shares[0]:.0%})")
    axes.set_ylabel(f"Principal component 2 ({shares[1]:.0%})")


def _colors(layout: Layout, times: np.ndarray) -> np.ndarray:
    distinct = np.unique(layout.times)
    return colormaps["viridis"](np.searchsorted(distinct, times) / max(len(distinct) - 1, 1))


def _legend(layout: Layout, unit: str) -> dict[str, Line2D]:
    """The colours of some times, from the first to the last, and the shapes of the courses."""
    times = np.unique(layout.times)
    places = np.linspace(0, len(times) - 1, min(len(times), _MOST_TIMES))
    times = times[places.round().astype(int)]
    # The space keeps matplotlib from hiding a name that starts with an underscore.
    keys = {}
    for time, color in zip(times, _colors(layout, times), strict=True):
        label = f" {time:z.4g} {short(unit, 12)}" if unit else f" time {time:z.4g}"
        keys[label] = Line2D([], [], marker="o", color=color, **_OUTLINE)
    if len(layout.columns()) > 1:
        for name, shape in zip(layout.columns(), _SHAPES, strict=False):
            keys[f" {short(name)}"] = Line2D([], [], marker=shape, color="white", **_OUTLINE)
    return keys


def _scatter(axes: Axes, points: np.ndarray, layout: Layout, suspects: dict[int, str]) -> None:
    """A colour for each time and a shape for each course; suspects are ringed and named."""
    for columns, shape in zip(layout.columns().values(), cycle(_SHAPES), strict=False):
        x, y = points[columns].T
        colors = _colors(layout, layout.times[columns])
        axes.scatter(x, y, 28, colors, marker=shape, edgecolors="0.2", lw=0.4)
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
        label.set_bbox({"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.5})
