"""The paper's kinds of figure: a smoothed gene, and the models' coefficient functions."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from anndata import AnnData
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from sfl._fields import SYMBOL, known_members
from sfl._numerics.layout import Layout
from sfl._numerics.rows import thin
from sfl._paper.smooth import stored_bases, stored_coefficients
from sfl._plots.lineup import ShownClass
from sfl._plots.quality import NO_OWN_GENES, ONE_CLASS
from sfl._plots.style import axes_with_legend, frame, line_style, notice, round_ticks, short
from sfl._plots.time_axis import TimeAxis
from sfl._preprocessing.samples import sample_layout


def draw_smoothing(canvas: Figure, data: AnnData, classes: list[ShownClass]) -> None:
    samples, bases = sample_layout(data), stored_bases(data)
    axis, grid = TimeAxis.of(data), bases.layout(150)
    basis, labeled = bases(grid), thin(np.flatnonzero(known_members(data).any(axis=1)), 1000)
    curves = stored_coefficients(data, labeled) @ basis.T
    # A strong gene shows the idea best, but not the single most extreme one.
    chosen = np.argsort(np.nan_to_num(curves.std(axis=1)))[int(0.9 * (len(labeled) - 1))]
    gene = data.obs.iloc[labeled[chosen]]
    own = next(shown for shown in classes if labeled[chosen] in shown.known)

    frame(canvas, axis.inches(6.3), 2.8, top=0.4 + axis.name_inches)
    top, bottom = canvas.subplots(2, height_ratios=[4, 1], gridspec_kw={"hspace": 0.08})
    top.plot(axis.positions(samples), np.asarray(data.X)[labeled[chosen]], "ko", mfc="none", ms=5)
    top.plot(*axis.lines(curves[chosen], grid).T, color=own.color)
    top.set_ylabel(f"{short(gene.get(SYMBOL) or gene.name, 20)} ({short(own.name, 12)})")
    top.yaxis.set_major_locator(round_ticks(5))
    bumps = axis.lines(np.where(basis > 1e-3, basis, np.nan).T, grid)
    bottom.add_collection(LineCollection(list(bumps), color="0.45", linewidth=0.8), autolim=False)
    bottom.set(ylabel="Basis", ylim=(0, 1.05), yticks=[])
    axis.dress(top, ticks=False)
    axis.dress(bottom, names=False)


def draw_coefficients(canvas: Figure, data: AnnData, classes: list[ShownClass]) -> None:
    if "flda" not in data.uns:
        notice(canvas, ONE_CLASS if len(classes) == 1 else NO_OWN_GENES)
        return
    stored = data.uns["flda"]
    *others, last = stored.get("codes", range(len(classes)))  # Older files had every class.
    reference = next(shown for shown in classes if shown.code == last)
    fitted = [shown for shown in classes if shown.code in others]
    functions = dict(zip(others, stored["coefficient_functions"], strict=False))
    _functions(
        canvas, data, stored, functions, fitted, f"Log-odds against {short(reference.title)}"
    )


def draw_drivers(canvas: Figure, data: AnnData, classes: list[ShownClass]) -> None:
    if len(classes) == 1:
        notice(canvas, ONE_CLASS)
        return
    stored = data.uns["prediction"]
    functions = dict(enumerate(stored["coefficient_functions"]))
    _functions(canvas, data, stored, functions, classes, "Weight toward the class")


def _functions(
    canvas: Figure,
    data: AnnData,
    stored: Mapping[str, Any],
    functions: dict[int, np.ndarray],
    classes: list[ShownClass],
    title: str,
) -> None:
    """`functions` are by class code, at the times and courses that `stored` gives."""
    axis, grid = TimeAxis.of(data), Layout.of(stored["times"], stored["courses"])
    axes = axes_with_legend(canvas, classes, axis.inches(5.2), top=0.4 + axis.name_inches)
    axes.axhline(0, color="0.6", linewidth=0.8)
    for shown in classes:
        axes.plot(*axis.lines(functions[shown.code], grid).T, **line_style(shown))
    axes.yaxis.set_major_locator(round_ticks(5))
    axes.set_ylabel(title)
    axis.dress(axes)
