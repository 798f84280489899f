"""A scan's lead figure: a row for each pattern, with its genes, its curves and its names."""

import re
import textwrap
from typing import Any

import numpy as np
from anndata import AnnData
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from sfl import _fields as fields
from sfl._numerics.rows import thin
from sfl._plots import palette
from sfl._plots.lineup import quantiles
from sfl._plots.style import SMALL, notice, round_ticks, short
from sfl._plots.time_axis import TimeAxis
from sfl._scan.gene_summary import change_headline
from sfl._scan.patterns import changes_from_start
from sfl._scan.tables import pattern_members
from sfl._wording import count

_COLORS = colormaps["RdBu_r"].with_extremes(bad="0.85")
# In inches. The whole is a journal's full width, and at most about its height.
_WIDTH, _MOST_HEIGHT, _ROW, _GAP = 7.2, 8.2, 0.8, 0.07
_TITLE, _TOP, _BOTTOM = 0.3, 0.6, 1.05
_HEAT, _CURVES, _TEXT = (0.2, 1.95), (2.5, 1.95), 4.55  # Left edges, and widths.
_LEAST_ROW, _LINE, _LETTERS = 0.5, 0.118, 48
_MOST_STRIPES, _MOST_IN_BAND = 60, 2000


def draw_patterns(canvas: Figure, data: AnnData) -> None:
    patterns = fields.uns_of(data)["patterns"]
    if patterns.empty:
        notice(canvas, f"No pattern to show.\n{textwrap.fill(change_headline(data), 90)}")
        return
    row = float(np.clip(_MOST_HEIGHT / len(patterns), _LEAST_ROW, _ROW))
    axis, means = TimeAxis.of(data, even=True), fields.uns_of(data)["pattern_curves"]["means"]
    upright = axis.upright_inches(_HEAT[1])
    top = max(_TOP, _TITLE + upright)
    height = top + row * len(patterns) + _BOTTOM
    canvas.set_layout_engine(None)
    canvas.set_size_inches(_WIDTH, height)
    canvas.suptitle(canvas.get_suptitle(), y=1 - 0.08 / height)

    def place(left: float, width: float, bottom: float, inches: float) -> Axes:
        return canvas.add_axes((left / _WIDTH, bottom / height, width / _WIDTH, inches / height))

    rows = [
        data.obs_names.get_indexer(pattern_members(data, name).index)
        for name in patterns["pattern"]
    ]
    changes = [changes_from_start(data, thin(own, _MOST_IN_BAND)) for own in rows]
    bands = np.array([quantiles(own, [0.25, 0.75]) for own in changes])
    limits = min(np.nanmin(bands), 0), max(np.nanmax(bands), 0)
    # The strongest pattern may saturate, or it would leave all the others white.
    full_color = np.quantile(np.nanmax(np.abs(bands), axis=(1, 2)), 0.75)

    for number, pattern in enumerate(patterns.to_dict("records")):
        bottom, is_last = height - top - row * (number + 1), number == len(patterns) - 1
        heat = place(*_HEAT, bottom, row - _GAP)
        edges = (-0.5, len(axis.layout.times) - 0.5, 0, 1)
        scale = {"cmap": _COLORS, "vmin": -full_color, "vmax": full_color}
        stripes = thin(changes[number], _MOST_STRIPES)
        image = heat.imshow(stripes, aspect="auto", interpolation="none", extent=edges, **scale)
        axis.dress(heat, ticks=is_last, names=number == 0 and not upright)
        if number == 0 and upright:
            axis.name_upright(heat)
        heat.yaxis.set_visible(False)
        heat.spines[:].set_visible(False)

        curves = place(*_CURVES, bottom, row - _GAP)
        _draw_curves(curves, data, means[number], bands[number], limits, with_times=is_last)
        if number == 0:
            curves.set_title("Log2 change", pad=3, **SMALL)
        _write_names(canvas, pattern, bottom + row - _GAP, int((row - 0.02) / _LINE))

    key = place(_HEAT[0] + 0.2, _HEAT[1] - 0.4, 0.4, 0.08)
    bar = canvas.colorbar(image, key, orientation="horizontal", extend="both", ticks=round_ticks(4))
    bar.set_label("Log2 change", **SMALL)
    _name_courses(canvas, data, 0.5 / height)


def _draw_curves(
    axes: Axes,
    data: AnnData,
    mean: np.ndarray,
    band: np.ndarray,
    limits: tuple[float, float],
    *,
    with_times: bool,
) -> None:
    """The courses of one experiment lie over each other, and experiments side by side."""
    axis, places = TimeAxis.overlaid(data)
    axis.dress(axes, ticks=with_times, names=False)
    axes.axhline(0, color="0.8", linewidth=0.6)
    courses = TimeAxis.of(data).layout.columns().values()
    for number, own in enumerate(courses):
        color, dashes = palette.color(number), palette.dashes(number)
        axes.fill_between(places[own], *band[:, own], color=color, alpha=0.2, linewidth=0)
        axes.plot(places[own], mean[own], color=color, linestyle=dashes, linewidth=1.2)
    margin = 0.04 * (limits[1] - limits[0])
    axes.set_ylim(limits[0] - margin, limits[1] + margin)
    axes.yaxis.set_major_locator(round_ticks(4))
    axes.tick_params(axis="y", labelsize=6.5, length=2, pad=1)
    axes.spines["bottom"].set_visible(with_times)


def _write_names(canvas: Figure, pattern: dict[str, Any], top: float, n_lines: int) -> None:
    """Its size and what it does; then its sets or, without any, its clearest genes."""
    heading = f"{pattern['pattern']}, {count(pattern['genes'], 'gene')}: {pattern['description']}"
    heading = re.sub(r"(?<=\d) (?=[^\W\d])", "\xa0", short(heading, 200))  # 2 h stays whole.
    wrapped = textwrap.wrap(heading, _LETTERS - 4, max_lines=n_lines - 1, placeholder="…")
    bold = [line.replace("\xa0", " ") for line in wrapped]
    named = pattern["name"] != pattern["description"]
    texts = pattern["name"].split("; ") if named else [pattern["clearest"]]
    texts = texts[: n_lines - len(bold)]
    plain: list[str] = []
    for number, text in enumerate(texts, 1):
        room = n_lines - len(bold) - len(plain) - (len(texts) - number)
        style: dict[str, Any] = {"max_lines": room, "placeholder": "…", "subsequent_indent": "   "}
        plain += textwrap.wrap(short(text, 200), _LETTERS - (0 if named else 8), **style)
    for number, line in enumerate([*bold, *plain]):
        place = _TEXT / _WIDTH, (top - number * _LINE) / canvas.get_figheight()
        canvas.text(*place, line, va="top", size=7, weight="bold" if number < len(bold) else None)


def _name_courses(canvas: Figure, data: AnnData, top: float) -> None:
    names = list(TimeAxis.of(data).layout.columns())
    if len(names) == 1:
        return
    styles: list[dict[str, Any]] = [
        {"color": palette.color(n), "linestyle": palette.dashes(n)} for n in range(len(names))
    ]
    # The space keeps matplotlib from hiding a course whose name starts with an underscore.
    labels = [f" {short(name, 16)}" for name in names[:12]]
    options = {
        "ncols": 4,
        "fontsize": 7,
        "handletextpad": 0.2,
        "columnspacing": 1,
        "borderaxespad": 0,
    }
    corner = (_CURVES[0] / _WIDTH, top)
    lines = [Line2D([], [], **style) for style in styles[:12]]
    canvas.legend(lines, labels, loc="upper left", bbox_to_anchor=corner, **options)
