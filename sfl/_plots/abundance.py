"""The known genes' abundance beside that of all genes, which the other figures subtract."""

import numpy as np
from anndata import AnnData
from matplotlib.figure import Figure

from sfl import _fields as fields
from sfl._numerics.rows import thin
from sfl._plots.lineup import ShownClass
from sfl._plots.style import SMALL, frame, notice, round_ticks, short, text_width

_MOST_DOTS, _BINS = 300, 60
_HISTOGRAM_ROWS = 3  # Its height, in rows of dots.


def draw_abundance(canvas: Figure, data: AnnData, classes: list[ShownClass]) -> None:
    abundance = data.obs[fields.ABUNDANCE].to_numpy()
    measured = np.isfinite(abundance)
    if not measured.any():
        notice(canvas, "In these values a gene's level is its response, and not its abundance.")
        return
    names = ["All genes", *(short(shown.title, 32) for shown in classes)]
    row_height = float(np.clip(3 / len(classes), 0.16, 0.32))
    height = row_height * (len(classes) + _HISTOGRAM_ROWS + 0.5)
    frame(canvas, 4.6, height, left=text_width(names, 8) + 0.3, right=1.5, top=0.45)
    axes = canvas.subplots()

    counts, edges = np.histogram(abundance[measured], _BINS)
    axes.stairs(-_HISTOGRAM_ROWS * counts / counts.max(), edges, fill=True, color="0.8")
    axes.axvline(np.median(abundance[measured]), color="0.4", linewidth=0.8, linestyle="--")
    percentiles = fields.uns_of(data)["classes"]["abundance_percentile"]
    rng = np.random.default_rng(0)
    for row, shown in enumerate(classes, 1):
        own = abundance[shown.known[measured[shown.known]]]
        if not len(own):
            continue
        dots = thin(np.sort(own), _MOST_DOTS)
        heights = row + rng.uniform(-0.28, 0.28, len(dots))
        axes.plot(dots, heights, "o", color=shown.color, markersize=3, mew=0, alpha=0.6)
        axes.plot([np.median(own)] * 2, [row - 0.42, row + 0.42], color="black")
        text = f"above {min(percentiles.iloc[shown.code], 99):.0f}% of genes"
        axes.text(1.02, row, text, va="center", transform=axes.get_yaxis_transform(), **SMALL)

    axes.set_yticks([-1, *range(1, len(classes) + 1)], names)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    axes.xaxis.set_major_locator(round_ticks(8))
    axes.set_ylim(len(classes) + 0.6, -_HISTOGRAM_ROWS)
    relative = ", less the median gene's" if fields.experiments(data) else ""
    axes.set_xlabel(f"Abundance (mean normalised value{relative})")
