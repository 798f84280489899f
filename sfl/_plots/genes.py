"""Figures of one dataset's curves and predictions."""

from pathlib import Path
from typing import Any

import numpy as np
from anndata import AnnData
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from sfl._fields import class_codes
from sfl._paper.smooth import smoothed_curves, stored_basis
from sfl._plots.style import class_style, figure, short

_MAX_CURVES, _MAX_HEAT_ROWS = 80, 2000


def draw_dataset(data: AnnData, folder: Path) -> None:
    """Write the figures smoothing, classes, coefficients, drivers, confusion and heatmap."""
    n_classes = len(_classes(data))
    drawings = {
        "smoothing": (_smoothing, "smoothing with Gaussian basis functions", 3.8),
        "classes": (_by_class, "smoothed curves of labeled genes", 0.9 + 1.7 * _grid(n_classes)[0]),
        "coefficients": (_coefficients, "FLDA's coefficient functions", 3.6 + n_classes / 25),
        "drivers": (_drivers, "times that drive Adaptive SFLDA", 3.6 + n_classes / 25),
        "confusion": (_confusion, "out-of-fold predictions", min(3.4 + n_classes / 6, 8)),
        "heatmap": (_heatmap, "called genes, by class and peak time", 5.2),
    }
    for stem, (draw, subject, height) in drawings.items():
        title = f"{short(data.uns['name'])}: {subject}"
        with figure(folder / stem, title, height, synthetic=data.uns["synthetic"]) as canvas:
            draw(canvas, data)


def _classes(data: AnnData) -> list[str]:
    return [short(name) for name in data.obs["label"].cat.categories]


def _time_title(data: AnnData) -> str:
    return f"Time ({data.uns['time_unit']})" if data.uns["time_unit"] else "Time"


def _spaced(rows: np.ndarray, most: int) -> np.ndarray:
    return rows[np.linspace(0, len(rows) - 1, min(most, len(rows))).astype(int)]


def _grid(n_panels: int) -> tuple[int, int]:
    columns = min(n_panels, 3 if n_panels <= 12 else 4)
    return -(-n_panels // columns), columns


def _smoothing(canvas: Figure, data: AnnData) -> None:
    labeled = np.flatnonzero(class_codes(data) >= 0)
    # A strong gene shows the idea best, but not the single most extreme one.
    spread = smoothed_curves(data, labeled, 30)[1].std(axis=1)
    row = labeled[np.argsort(spread)[int(0.9 * (len(labeled) - 1))]]
    grid, curve = smoothed_curves(data, row, 300)
    top, bottom = canvas.subplots(2, sharex=True, height_ratios=[4, 1])
    top.plot(data.var["time"], np.asarray(data.X)[row], "ko", mfc="none", label="Measured")
    top.plot(grid, curve, label="Smoothed", **class_style(0))
    top.set_ylabel("Value")
    top.set_title(
        f"{short(data.obs_names[row])} ({short(data.obs['label'].iloc[row])})", loc="left"
    )
    top.legend(ncols=2, loc="lower right", bbox_to_anchor=(1, 0.98))
    bottom.plot(grid, stored_basis(data)(grid), color="0.45", linewidth=0.9)
    bottom.set(xlabel=_time_title(data), ylabel="Basis")


def _by_class(canvas: Figure, data: AnnData) -> None:
    codes, names = class_codes(data), _classes(data)
    n_rows, n_columns = _grid(len(names))
    panels = canvas.subplots(n_rows, n_columns, sharex=True, sharey=True, squeeze=False).ravel()
    for code, (name, axes) in enumerate(zip(names, panels, strict=False)):
        grid, curves = smoothed_curves(data, np.flatnonzero(codes == code), 100)
        lines = [np.column_stack([grid, curve]) for curve in _spaced(curves, _MAX_CURVES)]
        color = class_style(code)["color"]
        axes.add_collection(LineCollection(lines, color=color, alpha=0.35, linewidth=0.6))
        axes.plot(grid, curves.mean(axis=0), color="black")
        axes.set_title(f"{short(name, 54 // n_columns)} (n = {len(curves):,})", fontsize=9)
        axes.tick_params(labelbottom=code + n_columns >= len(names))
    for axes in panels[len(names) :]:
        axes.remove()
    canvas.supxlabel(_time_title(data))
    canvas.supylabel("Value")


def _functions(canvas: Figure, data: AnnData, stored: Any, names: list[str], title: str) -> None:
    axes = canvas.subplots()
    axes.axhline(0, color="0.6", linewidth=0.8)
    functions = stored["coefficient_functions"]
    lines = [
        axes.plot(stored["times"], functions[code], **class_style(code))[0]
        for code in range(len(names))
    ]
    # The space keeps matplotlib from hiding a class whose name starts with an underscore.
    labels = [f" {name}" for name in names]
    axes.legend(
        lines, labels, loc="center left", bbox_to_anchor=(1, 0.5), ncols=len(names) // 21 + 1
    )
    axes.set(xlabel=_time_title(data), ylabel=title)


def _coefficients(canvas: Figure, data: AnnData) -> None:
    *names, reference = _classes(data)
    _functions(canvas, data, data.uns["flda"], names, f"β(t), log-odds against {reference}")


def _drivers(canvas: Figure, data: AnnData) -> None:
    _functions(canvas, data, data.uns["prediction"], _classes(data), "Weight toward the class")


def _confusion(canvas: Figure, data: AnnData) -> None:
    counts, names = data.uns["prediction"]["confusion"], _classes(data)
    shares = counts / counts.sum(axis=1, keepdims=True)
    axes, size = canvas.subplots(), min(9, 150 / len(names) + 2)
    image = axes.imshow(shares, cmap="Blues", vmin=0, vmax=1)
    for row, column in np.argwhere(counts >= (len(names) > 12)):
        color = "white" if shares[row, column] > 0.55 else "black"
        axes.text(
            column, row, counts[row, column], ha="center", va="center", color=color, size=size
        )
    axes.set_xticks(range(len(names)), names, rotation=35, ha="right", size=size)
    axes.set_yticks(range(len(names)), names, size=size)
    axes.set(xlabel="Predicted class", ylabel="Given label")
    canvas.colorbar(image, ax=axes, label="Share of the row", shrink=0.8)


def _heatmap(canvas: Figure, data: AnnData) -> None:
    axes, names = canvas.subplots(), _classes(data)
    calls = data.obs["call"].cat.codes.to_numpy()
    called = np.flatnonzero(calls < len(names))
    if not len(called):
        axes.text(0.5, 0.5, "No gene got a call.", ha="center")
        axes.set_axis_off()
        return
    rows = _spaced(called, _MAX_HEAT_ROWS)
    grid, curves = smoothed_curves(data, rows, 120)
    order = np.lexsort([curves.argmax(axis=1), calls[rows]])
    curves = curves[order] - curves[order].mean(axis=1, keepdims=True)
    curves /= curves.std(axis=1, keepdims=True).clip(1e-300)
    extent = (grid[0], grid[-1], len(rows), 0)
    image = axes.imshow(curves, cmap="RdBu_r", vmin=-2.5, vmax=2.5, aspect="auto", extent=extent)
    present, sizes = np.unique(calls[rows], return_counts=True)
    axes.hlines(sizes.cumsum()[:-1], grid[0], grid[-1], color="black", linewidth=0.8)
    axes.set_yticks(sizes.cumsum() - sizes / 2, [names[code] for code in present])
    sample = f"{len(rows):,} of " if len(rows) < len(called) else ""
    axes.set(xlabel=_time_title(data), ylabel=f"{sample}{len(called):,} called genes")
    canvas.colorbar(image, ax=axes, label="Standard deviations from the gene's mean", shrink=0.7)
