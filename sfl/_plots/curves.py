"""Each class's known genes beside its new candidates, as a heat map and as curves."""

import textwrap
from collections.abc import Iterator
from typing import Any

import numpy as np
from anndata import AnnData
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from sfl._fields import experiments, uns_of
from sfl._numerics.rows import thin
from sfl._plots.lineup import ShownClass, centred_curves, quantiles
from sfl._plots.scales import experiment_columns, swings, typical_swings
from sfl._plots.style import SMALL, axes_width, frame, round_ticks, short, text_width
from sfl._plots.time_axis import TimeAxis

_MOST_LINES, _MOST_HEAT_ROWS = 30, 150


def draw_heatmap(canvas: Figure, data: AnnData, classes: list[ShownClass]) -> None:
    axis = TimeAxis.of(data, even=True)
    courses = list(axis.layout.columns().values())
    parts = experiment_columns(data, axis.layout)
    scale = ScalarMappable(Normalize(-2, 2), colormaps["RdBu_r"].with_extremes(bad="0.7"))
    for _, panels in _grid(canvas, data, classes, axis, left=0.12, bottom=1.05):
        typical = np.nan_to_num(_standardised(panels[0][1], parts)).mean(axis=0)
        for axes, curves in panels:
            heat = _standardised(curves, parts)
            heat = heat[thin(np.argsort(delays(heat, typical, courses)), _MOST_HEAT_ROWS)]
            extent = (*axes.get_xlim(), 1, 0)
            pixels = scale.to_rgba(heat, bytes=True)
            axes.imshow(pixels, aspect="auto", interpolation="none", extent=extent)
            axes.spines[:].set_visible(False)
    width, height = canvas.get_size_inches()
    middle = (canvas.subplotpars.left + canvas.subplotpars.right) / 2
    key = canvas.add_axes((middle - 0.9 / width, 0.42 / height, 1.8 / width, 0.09 / height))
    bar = canvas.colorbar(scale, key, orientation="horizontal", ticks=[-2, 0, 2])
    bar.set_label("Standard deviations from the gene's mean", size=8)


def draw_curves(canvas: Figure, data: AnnData, classes: list[ShownClass]) -> None:
    axis, label, unit = TimeAxis.of(data), "Change from the gene's mean", np.ones(1)
    if experiments(data):
        label += ", in typical swings"
        unit = typical_swings(data, axis.layout, centred_curves(data, np.arange(data.n_obs)))
    for shown, unscaled in _grid(canvas, data, classes, axis, left=0.45, bottom=0.5):
        panels = [(axes, curves / unit) for axes, curves in unscaled]
        # Quantiles over the genes set the limits, so that a few wild ones cannot.
        bounds = np.vstack([quantiles(curves, [0.1, 0.9]) for _, curves in panels])
        low, high = np.nanmin(bounds), np.nanmax(bounds)
        margin = 0.2 * (high - low) or 1
        for axes, curves in panels:
            lines = LineCollection(list(axis.lines(thin(curves, _MOST_LINES))))
            lines.set(color=shown.color, alpha=0.4, linewidth=0.6)
            axes.add_collection(lines, autolim=False)
            axes.plot(*axis.lines(quantiles(curves, [0.5])[0]).T, color="black", linewidth=1.2)
            axes.set_ylim(low - margin, high + margin)
        panels[0][0].yaxis.set(visible=True, major_locator=round_ticks(3))
    middle = (canvas.subplotpars.bottom + canvas.subplotpars.top) / 2
    canvas.text(1 - 0.2 / canvas.get_figwidth(), middle, label, rotation=90, va="center", size=8)


def delays(curves: np.ndarray, typical: np.ndarray, courses: list[np.ndarray]) -> np.ndarray:
    """How far each curve lags behind the typical one, as an angle.

    A lag adds the negative slope to a curve. All peaks count, so no rhythm is split by its highest.
    """
    slope = np.concatenate([np.gradient(typical[columns]) for columns in courses])
    slope -= typical * (slope @ typical) / (typical @ typical or 1)
    filled = np.nan_to_num(curves)
    along, behind = (filled @ part / (np.linalg.norm(part) or 1) for part in (typical, -slope))
    return np.arctan2(behind, along)


def _standardised(curves: np.ndarray, parts: list[np.ndarray]) -> np.ndarray:
    return curves / swings(curves, parts).clip(1e-300)


def _grid(
    canvas: Figure,
    data: AnnData,
    classes: list[ShownClass],
    axis: TimeAxis,
    left: float,
    bottom: float,
) -> Iterator[tuple[ShownClass, list[tuple[Axes, np.ndarray]]]]:
    """Lay out a row for each class, and yield its panels that have genes, with their curves."""
    found_any = any(len(shown.candidates) for shown in classes)
    titles = ["Known genes", "New candidates"][: 1 + found_any]
    row_height = float(np.clip(6 / len(classes), 0.45, 1.5))
    labels = [_row_label(shown, data, 1 + (row_height > 0.6)) for shown in classes]
    frame(
        canvas,
        axis.inches(2.8) * 2 if found_any else axis.inches(5),
        row_height * len(classes),
        left=text_width(labels, 8) + left + 0.25,
        right=0.3,
        top=0.65 + axis.name_inches,
        bottom=bottom,
    )
    spacing = {"hspace": 0.1 / row_height, "wspace": 0.05}
    grid = canvas.subplots(len(classes), len(titles), squeeze=False, gridspec_kw=spacing)
    for axes, title in zip(grid[0], titles, strict=True):
        axes.set_title(title, pad=5 + 72 * axis.name_inches)
    for shown, label, row in zip(classes, labels, grid, strict=True):
        _name_row(row[0], label, shown.color, left)
        panels = []
        for axes, rows in zip(row, (shown.known, shown.candidates), strict=False):
            axis.dress(axes, ticks=shown is classes[-1], names=shown is classes[0])
            axes.yaxis.set_visible(False)
            if len(rows):
                panels.append((axes, centred_curves(data, rows)))
            else:
                axes.spines[:].set_visible(False)
                text = axes.text(0.5, 0.5, "No candidates", transform=axes.transAxes, **SMALL)
                text.set(ha="center", va="center", backgroundcolor="white")
        yield shown, panels


def _row_label(shown: ShownClass, data: AnnData, name_lines: int) -> str:
    figures = uns_of(data)["classes"].iloc[shown.code]
    name = textwrap.fill(short(shown.title, 22 * name_lines), 26)
    return f"{name}\n{figures['known']:,} known, {figures['candidates']:,} new"


def _name_row(axes: Axes, label: str, color: str, offset: float) -> None:
    """A stripe of the class's colour, `offset` inches left of the axes, and the label before it."""
    inch = 1 / axes_width(axes)
    place: dict[str, Any] = {"transform": axes.transAxes, "clip_on": False}
    axes.plot([-offset * inch] * 2, [0, 1], color=color, lw=4, solid_capstyle="butt", **place)
    axes.text(-(offset + 0.1) * inch, 0.5, label, ha="right", va="center", size=8, **place)
