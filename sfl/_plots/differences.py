"""How many genes lie above and below the reference at each time, and the patterns of difference."""

from typing import Any

import numpy as np
import pandas as pd
from anndata import AnnData
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sfl import _fields as fields
from sfl._numerics.layout import Layout
from sfl._plots.patterns import WIDTH, Rows, draw_rows, place, resize
from sfl._plots.style import SMALL, notice, short
from sfl._plots.time_axis import TimeAxis
from sfl._scan.differences import differences
from sfl._scan.tables import OF_DIFFERENCE

_UP, _DOWN = "#B2182B", "#2166AC"  # The two ends of the heat maps' colours.
_TITLE, _BARS, _BELOW, _LEFT, _RIGHT = 0.45, 1.35, 0.5, 0.75, 0.25  # Inches.
_MOST_LABELED = 20  # Bars.


def draw_differences(canvas: Figure, data: AnnData) -> None:
    """Where no courses are compared, the bars are of each time against the start."""
    uns = fields.uns_of(data)
    counts, references = uns["contrasts"], list(uns["gene_scan"]["references"])
    is_between = counts["course"].astype(str) != counts["reference"].astype(str)
    counts = counts[is_between] if is_between.any() else counts
    if counts.empty:
        notice(canvas, "No two times or courses could be compared.")
        return
    reference = short(references[0], 16) if len(references) == 1 else "the reference"
    axis = TimeAxis.of(data, even=True, layout=Layout.of(counts["time"], counts["course"]))
    top = _TITLE + (axis.upright_inches(WIDTH - _LEFT - _RIGHT) or axis.name_inches) + 0.2

    if uns["difference_patterns"].empty:
        resize(canvas, top + _BARS + _BELOW + 0.1)
    else:
        rows = Rows(OF_DIFFERENCE, f"Log2 over {reference}", _differences_of)
        draw_rows(canvas, data, rows, above=top + _BARS + _BELOW - 0.25)
    _draw_counts(canvas, axis, counts, top)
    heading = _heading(data, counts, reference if is_between.any() else "the start")
    canvas.text(0.5, 1 - _TITLE / canvas.get_figheight(), heading, ha="center", **SMALL)


def _differences_of(data: AnnData, rows: np.ndarray) -> np.ndarray:
    curves = data.obsm[fields.SMOOTHED if fields.SMOOTHED in data.obsm else fields.MEANS]
    return differences(data, np.asarray(curves)[rows])[0]


def _heading(data: AnnData, counts: pd.DataFrame, reference: str) -> str:
    scan = fields.uns_of(data)["gene_scan"]
    fold = f"{2 ** scan['min_lfc']:.3g}-fold" if scan["min_lfc"] else ""
    rule = ", and ".join(filter(None, [f"q up to {scan['fdr']:g}", fold]))
    if not counts["tested"].any():
        rule = f"found overall, and {fold or 'twofold'} on the smooth curve"
    courses = counts["course"].unique()
    whose = f" of {short(courses[0])}" if len(courses) == 1 and courses[0] else ""
    return f"Genes{whose} above and below {reference} ({rule})"


def _draw_counts(canvas: Figure, axis: TimeAxis, counts: pd.DataFrame, top: float) -> None:
    width = WIDTH - _LEFT - _RIGHT
    axes = place(canvas, _LEFT, width, canvas.get_figheight() - top - _BARS, _BARS)
    upright, places = axis.upright_inches(width), np.arange(len(counts))
    most = max(counts["up"].max(), counts["down"].max(), 1)
    for sizes, sign, color in [(counts["up"], 1, _UP), (counts["down"], -1, _DOWN)]:
        axes.bar(places, sign * sizes, 0.7, color=color, linewidth=0)
        style: dict[str, Any] = {"ha": "center", "va": "bottom" if sign > 0 else "top", "size": 6.5}
        for number, size in enumerate(sizes) if len(sizes) <= _MOST_LABELED else ():
            axes.text(number, sign * (size + 0.03 * most), f"{size:,}", **style)
    axes.axhline(0, color="0.3", linewidth=0.6)
    axis.dress(axes, names=not upright, gaps=False)
    if upright:
        axis.name_upright(axes)
    axes.set_ylim(-1.25 * most, 1.25 * most)
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10], integer=True))
    axes.yaxis.set_major_formatter(lambda size, _: f"{abs(size):,.0f}")
    axes.set_ylabel("Down            Up")
