"""Write the figures of a scan."""

from pathlib import Path
from typing import Any

import numpy as np
from anndata import AnnData
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sfl._numerics.layout import Layout
from sfl._plots.differences import draw_differences
from sfl._plots.groups import ShownGroup, found_responses, groups_in_time, shades
from sfl._plots.patterns import draw_patterns
from sfl._plots.samples import draw_samples
from sfl._plots.style import SMALL, axes_width, dataset_figure, frame, notice, short, text_width
from sfl._plots.time_axis import TimeAxis
from sfl._preprocessing.samples import sample_layout

COLORS = colormaps["RdBu_r"].with_extremes(bad="0.8")
FULL_SHADE = 1.15  # The very ends of the colours are too dark to tell apart.
_ROW_INCHES, _LONGEST_TITLE = 0.19, 58


def draw_scan(data: AnnData, folder: Path) -> None:
    """Write every figure of the scan, even if it found nothing."""
    with dataset_figure(data, folder / "patterns", "the patterns of the changing genes") as canvas:
        draw_patterns(canvas, data)
    with dataset_figure(data, folder / "differences", "what differs, and when") as canvas:
        draw_differences(canvas, data)
    if "sets" in data.uns:
        with dataset_figure(data, folder / "groups", "which gene sets move, and when") as canvas:
            draw_groups(canvas, data)
    with dataset_figure(data, folder / "samples", "samples") as canvas:
        draw_samples(canvas, data)


def draw_groups(canvas: Figure, data: AnnData) -> None:
    responses = found_responses(data)
    groups = groups_in_time(data, responses)
    if not groups:
        notice(canvas, "No set was found to follow time.")
        return
    # Each direction has a line for its heading.
    lines: list[ShownGroup | str] = []
    for falls, heading in [(False, "Rise"), (True, "Fall")]:
        if own := [group for group in groups if group.falls == falls]:
            lines += [heading, *own]

    axis, titles = (
        TimeAxis.of(data, even=True),
        [short(group.title, _LONGEST_TITLE) for group in groups],
    )
    left = max(text_width(titles, 8), 1) + 0.25
    when_width = text_width(["highest", *(group.when for group in groups)], 8) + 0.15
    margins = {"left": left, "right": when_width + 1, "top": 0.5 + axis.name_inches, "bottom": 1}
    frame(canvas, axis.inches(4), _ROW_INCHES * len(lines), **margins)
    axes = canvas.subplots()
    axis.dress(axes)
    axes.set_ylim(len(lines), 1)  # The first heading stands beside the courses' names.
    axes.yaxis.set_visible(False)
    axes.spines[:].set_visible(False)

    order, edges = _sample_edges(sample_layout(data))
    rows = shades(data, responses)[:, order]
    scale: dict[str, Any] = {"cmap": COLORS, "vmin": -FULL_SHADE, "vmax": FULL_SHADE, "zorder": 0}
    for place, line in enumerate(lines):
        if isinstance(line, str):
            cells = [line, "lowest" if line == "Fall" else "highest", "sets", "AUC"]
        else:
            heights = [place + 0.05, place + 0.95]
            mesh = axes.pcolormesh(edges, heights, rows[[line.leader]], **scale)
            cells = [
                short(line.title, _LONGEST_TITLE),
                line.when,
                f"{line.n_sets:,}",
                f"{line.auc:.2f}",
            ]
        _write_line(axes, place + 0.55, cells, when_width, is_heading=isinstance(line, str))

    width, height = canvas.get_size_inches()
    middle = (canvas.subplotpars.left + canvas.subplotpars.right) / 2
    key = canvas.add_axes((middle - 1 / width, 0.3 / height, 2 / width, 0.09 / height))
    bar = canvas.colorbar(mesh, key, orientation="horizontal")
    bar.set_ticks([-1, 0, 1], labels=["lower", "baseline", "higher"])


def _sample_edges(layout: Layout) -> tuple[list[int], list[float]]:
    """The samples from left to right, and their edges. Replicates share the width of their time."""
    order, edges = [], [-0.5]
    for place, (time, course) in enumerate(zip(*layout.distinct(), strict=True)):
        replicates = np.flatnonzero((layout.times == time) & (layout.courses == course))
        order += replicates.tolist()
        edges += np.linspace(place - 0.5, place + 0.5, len(replicates) + 1)[1:].tolist()
    return order, edges


def _write_line(
    axes: Axes, height: float, cells: list[str], when_width: float, *, is_heading: bool
) -> None:
    """A title on the left of the axes, and three figures on their right."""
    inch, (title, *figures) = 1 / axes_width(axes), cells
    place: dict[str, Any] = {"transform": axes.get_yaxis_transform(), "ha": "right", "va": "center"}
    axes.text(-0.08 * inch, height, title, size=8, weight="bold" if is_heading else None, **place)
    for offset, text in zip([0, 0.42, 0.84], figures, strict=True):
        axes.text(1 + (when_width + offset) * inch, height, text, **SMALL, **place)
