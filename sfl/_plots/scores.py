"""Scores against label ratio."""

from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sfl._paper.methods import METHODS, method_title
from sfl._paper.summary import interval_half_width
from sfl._plots.style import SMALL, figure, frame, short, text_width
from sfl._wording import count

_AXIS_TITLES = {"accuracy": "Precision (share classified correctly)", "error": "Test error"}


def draw_scheme(
    summary: pd.DataFrame, folder: Path, name: str, paper_ratios: list[float], *, synthetic: bool
) -> None:
    """Write the figures precision, error, methods and gain."""
    sizes = summary.iloc[0]
    splits, genes = count(sizes["repeats"], "split"), count(sizes["n_test"], "test gene")
    title = f"{short(name, 48)}: {splits}, {genes}"
    paper = summary[summary["label_ratio"].isin(paper_ratios)]
    for stem, score in [("precision", "accuracy"), ("error", "error")]:
        with figure(folder / stem, title, synthetic=synthetic) as canvas:
            _by_criterion(canvas, paper, score)
    with figure(folder / "methods", title, 4.2, synthetic=synthetic) as canvas:
        all_methods(canvas, summary, "accuracy")
    with figure(folder / "gain", title, synthetic=synthetic) as canvas:
        _gain(canvas, summary)


def _frame(canvas: Figure, right: float = 0.2, top: float = 0.4) -> None:
    """Keep the figure's size, with room for a footnote beneath the axes."""
    (width, height), left, bottom = canvas.get_size_inches(), 0.8, 0.85
    inside = width - left - right, height - top - bottom
    frame(canvas, *inside, left=left, right=right, top=top, bottom=bottom)


def _line(axes: Axes, rows: pd.DataFrame, score: str, label: str, *, band: bool = True) -> None:
    name = rows["method"].iloc[0]
    method, percent = METHODS[name], 100 * rows["label_ratio"]
    # SFLDA is wide and hollow, FLDA thin and dashed, so both show where they coincide.
    under = name == "sflda"
    axes.plot(
        percent,
        rows[score],
        color=method.color,
        marker=method.marker,
        markersize=8 if under else 4.5,
        markerfacecolor="white" if under else method.color,
        linewidth=3 if under else 1.4,
        linestyle="--" if name in ("flda", "adaptive_flda") else "-",
        label=label,
    )
    if band:
        half = interval_half_width(rows[f"{score}_se"], rows["repeats"], rows["overlap"])
        least = -1 if score == "gain" else 0
        bounds = (rows[score] - half).clip(lower=least), (rows[score] + half).clip(upper=1)
        axes.fill_between(percent, *bounds, color=method.color, alpha=0.12, linewidth=0)
    axes.set_xticks(percent, [f"{value:.3g}" for value in percent])
    axes.set_xlabel("Labeled share of the training set (%)")
    axes.grid(visible=True, axis="y", color="0.92")


def _bands(summary: pd.DataFrame) -> str:
    if summary["overlap"].any():
        return "Bands: 95% intervals for new genes like these, allowing for shared test genes."
    return "Bands: 95% intervals over independent repeats."


def _footnote(canvas: Figure, summary: pd.DataFrame, text: str) -> None:
    if {"flda", "sflda"} <= set(summary["method"]):
        text += "\nSFLDA as printed equals FLDA: its EM step starts at the optimum and stays there."
    canvas.text(0.5, 0.08 / canvas.get_figheight(), text, ha="center", va="bottom", **SMALL)


def _by_criterion(canvas: Figure, summary: pd.DataFrame, score: str) -> None:
    paper = summary[summary["criterion"] != ""]
    if paper.empty:
        all_methods(canvas, summary, score)
        return
    criteria = sorted(set(paper["criterion"]), reverse=True)
    _frame(canvas, top=0.6)
    spacing = {"wspace": 0.06}
    panels = canvas.subplots(1, len(criteria), sharey=True, squeeze=False, gridspec_kw=spacing)[0]
    for axes, criterion in zip(panels, criteria, strict=True):
        for name, rows in paper[paper["criterion"] == criterion].groupby("method", sort=False):
            _line(axes, rows, score, METHODS[name].title)
        axes.set_title(criterion.upper())
    panels[0].set_ylabel(_AXIS_TITLES[score])
    panels[-1].legend(handlelength=3)
    _footnote(canvas, paper, _bands(paper))


def _one_criterion(summary: pd.DataFrame) -> pd.DataFrame:
    """Drop the GIC lines when the GBIC ones are there; the paper's figures show both."""
    return (
        summary[summary["criterion"] != "gic"] if "gbic" in set(summary["criterion"]) else summary
    )


def all_methods(canvas: Figure, summary: pd.DataFrame, score: str) -> None:
    lines = _one_criterion(summary).groupby(["method", "criterion"], sort=False)
    _frame(canvas, right=text_width([method_title(*key) for key, _ in lines], 9) + 0.8)
    axes = canvas.subplots()
    few = len(lines) <= 5
    for key, rows in lines:
        _line(axes, rows, score, method_title(*key), band=few)
    axes.set_ylabel(_AXIS_TITLES[score])
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), handlelength=3)
    _footnote(canvas, summary, _bands(summary) if few else "Standard errors are in summary.tsv.")


def _gain(canvas: Figure, summary: pd.DataFrame) -> None:
    _frame(canvas)
    axes = canvas.subplots()
    axes.axhline(0, color="0.4", linewidth=0.8)
    shown = _one_criterion(summary)
    # As in summary.tsv, a paired interval is not widened for overlap.
    shown = shown.assign(gain=-shown["difference"], gain_se=shown["difference_se"], overlap=0.0)
    for (name, criterion), rows in shown.groupby(["method", "criterion"], sort=False):
        twin = METHODS[name].twin
        if twin and twin in set(summary["method"]):
            _line(axes, rows, "gain", f"{method_title(name, criterion)} over {METHODS[twin].title}")
    axes.set_ylabel("Precision gained from the unlabeled genes")
    if len(axes.lines) > 1:
        axes.legend(handlelength=3)
    else:
        axes.set_title("No method ran beside its supervised twin")
    _footnote(
        canvas,
        summary,
        "Bands: paired 95% intervals over splits of these genes. Above zero is a gain.",
    )
