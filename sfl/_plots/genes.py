"""Write the figures of one dataset."""

from collections.abc import Callable
from pathlib import Path

from anndata import AnnData
from matplotlib.figure import Figure

from sfl._plots import abundance, curves, functions, quality, samples
from sfl._plots.catalog import DATASET_FIGURES
from sfl._plots.lineup import ShownClass, lineup
from sfl._plots.style import dataset_figure
from sfl._progress import progress

_DRAWINGS: dict[str, tuple[Callable[[Figure, AnnData, list[ShownClass]], None], str]] = {
    "heatmap": (curves.draw_heatmap, "known genes and new candidates"),
    "classes": (curves.draw_curves, "curves by class"),
    "recall": (quality.draw_recall, "what a longer list finds"),
    "abundance": (abundance.draw_abundance, "abundance of the known genes"),
    "confusion": (quality.draw_confusion, "held-out predictions"),
    "samples": (samples.draw_samples, "samples"),
    "drivers": (functions.draw_drivers, "times that drive Adaptive SFLDA"),
    "coefficients": (functions.draw_coefficients, "FLDA's coefficient functions"),
    "smoothing": (functions.draw_smoothing, "smoothing with Gaussian basis functions"),
}


def draw_dataset(data: AnnData, folder: Path) -> None:
    """Write every figure of DATASET_FIGURES, even one that can only say why it is empty."""
    classes = lineup(data)
    for stem in progress("Drawing figures", items=DATASET_FIGURES):
        draw, subject = _DRAWINGS[stem]
        with dataset_figure(data, folder / stem, subject) as canvas:
            draw(canvas, data, classes)
