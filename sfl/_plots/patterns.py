"""A scan's lead figure: a row for each pattern, with its genes, its curves and its names."""

import re
import textwrap
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from anndata import AnnData
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from sfl import _fields as fields
from sfl._numerics.layout import Layout
from sfl._numerics.rows import thin
from sfl._plots import palette
from sfl._plots.lineup import quantiles
from sfl._plots.style import SMALL, notice, round_ticks, short
from sfl._plots.time_axis import TimeAxis
from sfl._scan.gene_summary import change_headline
from sfl._scan.patterns import changes_from_start
from sfl._scan.tables import OVER_TIME, Kind, pattern_members
from sfl._wording import count

_COLORS = colormaps["RdBu_r"].with_extremes(bad="0.85")
# In inches. The whole is a journal's full width, and at most about its height.
WIDTH, _MOST_HEIGHT, _ROW, _GAP = 7.2, 8.2, 0.8, 0.07
_TITLE, _TOP, _BOTTOM = 0.3, 0.6, 1.05
_LEAST_ROW, _LINE, _LETTER = 0.5, 0.118, 0.055
_MOST_STRIPES, _MOST_IN_BAND = 60, 2000
_MOST_IN_KEY, _LONGEST_NAME = 60, 16
FEW_COURSES = 4  # With more, the heat maps are wider and the curves have no bands.


class Rows(NamedTuple):
    """The patterns of one kind, as a figure shows them."""

    kind: Kind
    quantity: str
    curves_of: Callable[[AnnData, np.ndarray], np.ndarray]  # For some of a pattern's rows.


class _Columns(NamedTuple):
    """Left edges, and widths."""

    heat: tuple[float, float]
    curves: tuple[float, float]
    text: float


_USUAL, _WIDE = _Columns((0.2, 1.95), (2.5, 1.95), 4.55), _Columns((0.2, 3), (3.5, 1.3), 4.9)


def draw_patterns(canvas: Figure, data: AnnData) -> None:
    if fields.uns_of(data)["patterns"].empty:
        notice(canvas, f"No pattern to show.\n{textwrap.fill(change_headline(data), 90)}")
    else:
        draw_rows(canvas, data, Rows(OVER_TIME, "Log2 change", changes_from_start))


def draw_rows(canvas: Figure, data: AnnData, rows: Rows, above: float = 0) -> None:
    """Size the figure for a row for each pattern, below `above` inches that are left free."""
    patterns, stored = data.uns[rows.kind.table], data.uns[rows.kind.curves]
    layout = Layout.of(stored["times"], stored["courses"])
    courses = list(layout.columns())
    columns = _USUAL if len(courses) <= FEW_COURSES else _WIDE
    row = float(np.clip((_MOST_HEIGHT - above) / len(patterns), _LEAST_ROW, _ROW))
    axis = TimeAxis.of(data, even=True, layout=layout)
    upright = axis.upright_inches(columns.heat[1])
    top = above + max(_TOP, _TITLE + upright + 0.1)
    key = _key_inches(courses) if columns is _WIDE else 0
    resize(canvas, top + row * len(patterns) + _BOTTOM + key)

    members = (pattern_members(data, name, rows.kind).index for name in patterns["pattern"])
    genes = [
        rows.curves_of(data, thin(data.obs_names.get_indexer(own), _MOST_IN_BAND))
        for own in members
    ]
    bands = np.array([quantiles(own, [0.25, 0.75]) for own in genes])
    drawn = np.r_[0, bands.ravel(), stored["means"].ravel()]
    limits = np.nanmin(drawn), np.nanmax(drawn)
    # The strongest pattern may saturate, or it would leave all the others white.
    full_color = np.quantile(np.nanmax(np.abs(bands), axis=(1, 2)), 0.75)
    overlaid = TimeAxis.overlaid(data, layout)

    for number, pattern in enumerate(patterns.to_dict("records")):
        bottom, is_last = (
            canvas.get_figheight() - top - row * (number + 1),
            number == len(patterns) - 1,
        )
        heat = place(canvas, *columns.heat, bottom, row - _GAP)
        edges = (-0.5, len(axis.layout.times) - 0.5, 0, 1)
        scale = {"cmap": _COLORS, "vmin": -full_color, "vmax": full_color}
        stripes = thin(genes[number], _MOST_STRIPES)
        image = heat.imshow(stripes, aspect="auto", interpolation="none", extent=edges, **scale)
        axis.dress(heat, ticks=is_last, names=number == 0 and not upright)
        if number == 0 and upright:
            axis.name_upright(heat)
        heat.yaxis.set_visible(False)
        heat.spines[:].set_visible(False)

        curves = place(canvas, *columns.curves, bottom, row - _GAP)
        overlaid[0].dress(curves, ticks=is_last, names=False)
        band = bands[number] if columns is _USUAL else None
        _draw_curves(curves, data, layout, overlaid[1], stored["means"][number], band)
        _dress_curves(curves, limits, with_times=is_last)
        if number == 0:
            curves.set_title(rows.quantity, pad=3, **SMALL)
        corner = columns.text, bottom + row - _GAP
        _write_names(canvas, pattern, corner, int((row - 0.02) / _LINE))

    scale_axes = place(canvas, 0.4, 1.55, key + 0.33, 0.08)
    bar = canvas.colorbar(
        image, scale_axes, orientation="horizontal", extend="both", ticks=round_ticks(4)
    )
    bar.set_label(rows.quantity, labelpad=1, **SMALL)
    if len(courses) > 1:
        _name_courses(canvas, data, courses, (_USUAL.curves[0], key + 0.45))


def resize(canvas: Figure, height: float) -> None:
    canvas.set_layout_engine(None)
    canvas.set_size_inches(WIDTH, height)
    canvas.suptitle(canvas.get_suptitle(), y=1 - 0.08 / height)


def place(canvas: Figure, left: float, width: float, bottom: float, height: float) -> Axes:
    """Axes at a place that is given in inches."""
    inches = canvas.get_figheight()
    return canvas.add_axes((left / WIDTH, bottom / inches, width / WIDTH, height / inches))


def course_style(data: AnnData, name: str) -> dict[str, Any]:
    """A course looks the same in both figures."""
    number = data.var[fields.COURSE].unique().tolist().index(name)
    return {"color": palette.color(number), "linestyle": palette.dashes(number)}


def _draw_curves(
    axes: Axes,
    data: AnnData,
    layout: Layout,
    places: np.ndarray,
    mean: np.ndarray,
    band: np.ndarray | None,
) -> None:
    """The courses of one experiment lie over each other, and experiments side by side."""
    axes.axhline(0, color="0.8", linewidth=0.6)
    for name, own in layout.columns().items():
        style = course_style(data, name)
        if band is not None:
            axes.fill_between(
                places[own], *band[:, own], color=style["color"], alpha=0.2, linewidth=0
            )
        width, marker = 0.8 if band is None else 1.2, "." if len(own) == 1 else ""
        axes.plot(places[own], mean[own], linewidth=width, marker=marker, **style)


def _dress_curves(axes: Axes, limits: tuple[float, float], *, with_times: bool) -> None:
    margin = 0.04 * (limits[1] - limits[0])
    axes.set_ylim(limits[0] - margin, limits[1] + margin)
    axes.yaxis.set_major_locator(round_ticks(4))
    axes.tick_params(axis="y", labelsize=6.5, length=2, pad=1)
    axes.spines["bottom"].set_visible(with_times)


def _write_names(
    canvas: Figure, pattern: dict[str, Any], corner: tuple[float, float], n_lines: int
) -> None:
    """Its size and what it does; then its sets or, without any, its clearest genes."""
    left, top = corner
    letters = int((WIDTH - left) / _LETTER)
    heading = f"{pattern['pattern']}, {count(pattern['genes'], 'gene')}: {pattern['description']}"
    heading = re.sub(r"(?<=\d) (?=[^\W\d])", "\xa0", short(heading, 200))  # 2 h stays whole.
    wrapped = textwrap.wrap(heading, letters - 4, max_lines=n_lines - 1, placeholder="…")
    bold = [line.replace("\xa0", " ") for line in wrapped]
    named = pattern["name"] != pattern["description"]
    texts = pattern["name"].split("; ") if named else [pattern["clearest"]]
    texts = texts[: n_lines - len(bold)]
    plain: list[str] = []
    for number, text in enumerate(texts, 1):
        room = n_lines - len(bold) - len(plain) - (len(texts) - number)
        style: dict[str, Any] = {"max_lines": room, "placeholder": "…", "subsequent_indent": "   "}
        plain += textwrap.wrap(short(text, 200), letters - (0 if named else 8), **style)
    for number, line in enumerate([*bold, *plain]):
        point = left / WIDTH, (top - number * _LINE) / canvas.get_figheight()
        canvas.text(*point, line, va="top", size=7, weight="bold" if number < len(bold) else None)


def _key_inches(courses: list[str]) -> float:
    """What the key to many courses needs beyond the usual margin."""
    return 0.14 * max(-(-len(courses[:_MOST_IN_KEY]) // _key_columns(courses)) - 3, 0)


def _key_columns(courses: list[str]) -> int:
    longest = min(max(map(len, courses)), _LONGEST_NAME)
    return int((WIDTH - _USUAL.curves[0]) / (0.45 + longest * 0.06))


def _name_courses(
    canvas: Figure, data: AnnData, courses: list[str], corner: tuple[float, float]
) -> None:
    shown = courses[:_MOST_IN_KEY]
    lines = [Line2D([], [], **course_style(data, name)) for name in shown]
    # The space keeps matplotlib from hiding a course whose name starts with an underscore.
    labels = [f" {short(name, _LONGEST_NAME)}" for name in shown]
    options: dict[str, Any] = {
        "fontsize": 7,
        "handletextpad": 0.2,
        "columnspacing": 1,
        "labelspacing": 0.3,
    }
    anchor = corner[0] / WIDTH, corner[1] / canvas.get_figheight()
    where: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": anchor, "borderaxespad": 0}
    canvas.legend(lines, labels, ncols=_key_columns(courses), **where, **options)
