"""How well the known genes are found and classified when their labels are hidden."""

import numpy as np
from anndata import AnnData
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from sfl._fields import of_labeled_gene, uns_of
from sfl._plots.lineup import ShownClass
from sfl._plots.style import (
    SMALL,
    axes_with_legend,
    frame,
    line_style,
    notice,
    short,
    text_width,
)

ONE_CLASS = "There is only one class."
NO_OWN_GENES = "Too few classes have a known gene that is in no other class."


def draw_recall(canvas: Figure, data: AnnData, classes: list[ShownClass]) -> None:
    curves, figures = uns_of(data)["recall_curves"], uns_of(data)["classes"]
    lengths = curves["lengths"]
    if of_labeled_gene(data).all():
        notice(canvas, "There are no unlabeled genes to rank.")
        return
    axes = axes_with_legend(canvas, classes, 5, top=0.45)
    axes.set_xscale("log")
    axes.minorticks_off()
    axes.text(0.02, 0.98, "Faint lines: chance", va="top", transform=axes.transAxes, **SMALL)
    for shown in classes:
        axes.plot(lengths, curves["chance"][shown.code], lw=0.8, alpha=0.45, **line_style(shown))
        axes.plot(lengths, curves["recall"][shown.code], **line_style(shown))
        if (row := figures.iloc[shown.code])["candidates"]:
            bounds = [row["recall_low"], row["recall_high"]]
            axes.plot([row["candidates"]] * 2, bounds, color=shown.color, linewidth=0.8)
            axes.plot(row["candidates"], row["recall"], "o", color=shown.color, mec="white")
    axes.xaxis.set_major_formatter("{x:,.0f}")
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.set(
        xlim=(1, max(lengths[-1], 2)),
        ylim=(0, 1.02),
        xlabel="Length of the list (unlabeled genes, best first)",
        ylabel="Held-out known genes found (recall)",
    )


def draw_confusion(canvas: Figure, data: AnnData, classes: list[ShownClass]) -> None:
    if len(classes) == 1 or not uns_of(data)["prediction"]["confusion"].any():
        notice(canvas, ONE_CLASS if len(classes) == 1 else NO_OWN_GENES)
        return
    codes, names = [shown.code for shown in classes], [short(shown.title, 32) for shown in classes]
    counts = uns_of(data)["prediction"]["confusion"][np.ix_(codes, codes)]
    shares = counts / counts.sum(axis=1, keepdims=True).clip(1)
    cell = float(np.clip(3 / len(names), 0.17, 0.7))
    side, size, margin = cell * len(names), min(9, 36 * cell), text_width(names, 8)
    upright = margin > cell
    frame(canvas, side, side, left=margin + 0.5, top=0.45, bottom=0.5 + margin * upright)
    axes = canvas.subplots()
    axes.imshow(shares, cmap="Blues", vmin=0, vmax=1, interpolation="none")
    for row, column in np.argwhere(counts >= (len(names) > 8)):
        color = "white" if shares[row, column] > 0.55 else "black"
        axes.text(column, row, counts[row, column], ha="center", va="center", c=color, size=size)
    axes.set_xticks(range(len(names)), names, rotation=90 * upright)
    axes.set_yticks(range(len(names)), names)
    axes.set(xlabel="Predicted class", ylabel="Given label")
