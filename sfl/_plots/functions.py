"""The paper's kinds of figure: a smoothed gene, and the models' coefficient functions."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from anndata import AnnData
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from sfl._fields import LABEL, SYMBOL, class_codes, run
from sfl._numerics.adaptive.rows import thin
from sfl._numerics.layout import Layout
from sfl._paper.smooth import stored_bases, stored_coefficients
from sfl._plots.lineup import ShownClass
from sfl._plots.quality import ONE_CLASS
from sfl._plots.style import axes_with_legend, frame, line_style, notice, round_ticks, short
from sfl._plots.time_axis import TimeAxis
from sfl._preparing.layout import sample_layout


def draw_smoothing(canvas: Figure, data: AnnData, classes: list[ShownClass]) -> None:
    samples, bases = sample_layout(data), stored_bases(data)
    axis, grid = TimeAxis(samples, run(data)["time_unit"]), bases.layout(150)
    basis, labeled = bases(grid), thin(np.flatnonzero(class_codes(data) >= 0), 1000)
    curves = stored_coefficients(data, labeled) @ basis.T
    # A strong gene shows the idea best, but not the single most extreme one.
    chosen = np.argsort(np.nan_to_num(curves.std(axis=1)))[int(0.9 * (len(labeled) - 1))]
    gene = data.obs.iloc[labeled[chosen]]
    color = next(shown.color for shown in classes if shown.name == gene[LABEL])

    frame(canvas, axis.inches(6.3), 2.8)
    top, bottom = canvas.subplots(2, height_ratios=[4, 1], gridspec_kw={"hspace": 0.08})
    top.plot(axis.positions(samples), np.asarray(data.X)[labeled[chosen]], "ko", mfc="none", ms=5)
    top.plot(*axis.lines(curves[chosen], grid).T, color=color)
    top.set_ylabel(f"{short(gene.get(SYMBOL) or gene.name, 20)} ({short(gene[LABEL], 12)})")
    top.yaxis.set_major_locator(round_ticks(5))
    bumps = axis.lines(np.where(basis > 1e-3, basis, np.nan).T, grid)
    bottom.add_collection(LineCollection(list(bumps), color="0.45", linewidth=0.8), autolim=False)
    bottom.set(ylabel="Basis", ylim=(0, 1.05), yticks=[])
    axis.dress(top, ticks=False)
    axis.dress(bottom, names=False)


def draw_coefficients(canvas: Figure, data: AnnData, classes: list[ShownClass]) -> None:
    reference = max(classes, key=lambda shown: shown.code)
    title = f"Log-odds against {short(reference.name)}"
    _functions(canvas, data, "flda", [shown for shown in classes if shown is not reference], title)


def draw_drivers(canvas: Figure, data: AnnData, classes: list[ShownClass]) -> None:
    _functions(canvas, data, "prediction", classes, "Weight toward the class")


def _functions(
    canvas: Figure, data: AnnData, key: str, classes: list[ShownClass], title: str
) -> None:
    if len(data.obs[LABEL].cat.categories) == 1:
        notice(canvas, ONE_CLASS)
        return
    stored: Mapping[str, Any] = data.uns[key]
    axis = TimeAxis(sample_layout(data), run(data)["time_unit"])
    grid = Layout.of(stored["times"], stored["courses"])
    axes = axes_with_legend(canvas, classes, axis.inches(5.2), top=0.55)
    axes.axhline(0, color="0.6", linewidth=0.8)
    for shown in classes:
        line = axis.lines(stored["coefficient_functions"][shown.code], grid)
        axes.plot(*line.T, **line_style(shown))
    axes.yaxis.set_major_locator(round_ticks(5))
    axes.set_ylabel(title)
    axis.dress(axes)
