"""The look of every figure, and how one is saved."""

import warnings
import zlib
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
from anndata import AnnData
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, fontManager
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.ticker import MaxNLocator

from sfl._fields import uns_of
from sfl._files.atomic import atomic_path
from sfl._plots.catalog import DPI
from sfl._plots.lineup import ShownClass

SMALL: dict[str, Any] = {"size": 8, "color": "0.3"}  # For text of lesser weight.
_WIDER_FONTS = ["Noto Sans CJK JP", "Arial Unicode MS", "Microsoft YaHei"]
_HELVETICA: Any = {"pdf.use14corefonts": True, "font.family": "Helvetica", "font.weight": "medium"}
_LEGEND_ROWS = 15
_STYLE: Any = {
    "savefig.dpi": DPI,
    # A user's matplotlibrc must not lay out again what `frame` has placed.
    "savefig.bbox": None,
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
    "font.size": 9,
    "text.hinting": "no_hinting",  # At this resolution it only costs time.
    "axes.titlesize": 10,
    "figure.titlesize": 11,
    "figure.labelsize": 9,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titley": 1,  # Placing titles automatically measures every tick, at every save.
    "legend.frameon": False,
    "lines.linewidth": 1.5,
    "axes.axisbelow": True,
    "pdf.fonttype": 42,
    # Names from users' files are text, even with a $ or a backslash in them.
    "text.parse_math": False,
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
    "axes.unicode_minus": False,  # Helvetica has none.
}


@contextmanager
def figure(stem: Path, title: str, height: float = 3.8, *, synthetic: bool) -> Iterator[Figure]:
    """Yield an empty figure, then write it as `stem`.png and `stem`.pdf."""
    installed = {font.name for font in fontManager.ttflist}
    fonts = ["DejaVu Sans", *(name for name in _WIDER_FONTS if name in installed)]
    with mpl.rc_context(_STYLE | {"font.family": fonts}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        canvas = Figure(figsize=(7.2, height), layout="constrained")
        canvas.suptitle(title + (" (synthetic data)" if synthetic else ""))
        yield canvas
        with atomic_path(stem.with_suffix(".png")) as scratch:
            # Run lengths alone pack a drawing about as well, in half the time.
            packing = {"compress_type": zlib.Z_RLE}
            canvas.savefig(scratch, metadata={"Title": canvas.get_suptitle()}, pil_kwargs=packing)
        canvas.set_layout_engine(None)  # Already laid out.
        _prefer_helvetica(canvas)
        with atomic_path(stem.with_suffix(".pdf")) as scratch:
            canvas.savefig(scratch, metadata={"CreationDate": None})


def dataset_figure(data: AnnData, stem: Path, subject: str) -> AbstractContextManager[Figure]:
    """A figure that bears the user's title, or else the name of the data."""
    uns = uns_of(data)
    name = short(uns["title"], 48) if "title" in uns else short(uns["name"])
    return figure(stem, f"{name}: {subject}", synthetic=uns["synthetic"])


def _prefer_helvetica(canvas: Figure) -> None:
    """Every PDF reader has it, and embedding another font takes longer than the drawing."""
    texts = list(_shown_texts(canvas))
    try:
        "".join(text.get_text() for text in texts).encode("cp1252")
    except UnicodeEncodeError:
        return
    mpl.rcParams.update(_HELVETICA)
    for text in texts:
        weight = "bold" if text.get_fontweight() == "bold" else "medium"
        text.set(fontfamily="Helvetica", fontweight=weight)


def _shown_texts(artist: Artist) -> Iterator[Text]:
    """Unlike `findobj`, this spares a hidden axis from making its ticks."""
    if isinstance(artist, Text):
        yield artist
    for child in artist.get_children():
        if child.get_visible():
            yield from _shown_texts(child)


def frame(
    canvas: Figure,
    width: float,
    height: float,
    *,
    left: float = 0.7,
    right: float = 0.2,
    top: float = 0.55,
    bottom: float = 0.5,
) -> None:
    """Size the figure around its axes, in inches. This is far quicker than automatic layout."""
    title = canvas.get_suptitle()
    spare = max(text_width([title], 11) + 0.3 - (left + width + right), 0) / 2
    total_width, total_height = left + width + right + 2 * spare, top + height + bottom
    canvas.set_layout_engine(None)
    canvas.set_size_inches(total_width, total_height)
    canvas.subplots_adjust(
        (left + spare) / total_width,
        bottom / total_height,
        1 - (right + spare) / total_width,
        1 - top / total_height,
    )
    canvas.suptitle(title, y=1 - 0.08 / total_height)


def axes_with_legend(canvas: Figure, classes: list[ShownClass], width: float, top: float) -> Axes:
    """Axes with the classes' lines explained on their right."""
    names = [short(shown.title, 32) for shown in classes]
    columns = -(-len(names) // _LEGEND_ROWS)
    frame(canvas, width, 2.8, left=0.8, right=columns * (text_width(names, 8) + 0.6) + 0.2, top=top)
    axes = canvas.subplots()
    lines = [Line2D([], [], **line_style(shown)) for shown in classes]
    # The space keeps matplotlib from hiding a class whose name starts with an underscore.
    labels = [f" {name}" for name in names]
    options = {"ncols": columns, "fontsize": 8, "handletextpad": 0.3, "columnspacing": 1}
    axes.legend(lines, labels, loc="center left", bbox_to_anchor=(1, 0.5), **options)
    return axes


def line_style(shown: ShownClass) -> dict[str, Any]:
    return {"color": shown.color, "linestyle": shown.dashes}


def round_ticks(most: int) -> MaxNLocator:
    return MaxNLocator(most, steps=[1, 2, 5, 10])


def notice(canvas: Figure, text: str) -> None:
    """Say why there is nothing to draw."""
    frame(canvas, 5, 0.1)
    canvas.text(0.5, 0.35, text, ha="center", **SMALL)


def axes_width(axes: Axes) -> float:
    """In inches."""
    return axes.bbox.width / axes.figure.dpi


def text_width(texts: list[str], size: float) -> float:
    """The inches that the widest line takes."""
    font, measure = FontProperties(size=size), text_to_path.get_text_width_height_descent
    lines = {line for text in texts for line in text.splitlines()}
    return max((measure(line, font, ismath=False)[0] for line in lines), default=0) / 72


def short(name: object, width: int = 24) -> str:
    """A name on one line, cut to fit. The middle goes, as long names often differ at the end."""
    text = "".join(c if c.isprintable() else " " for c in str(name))
    tail = width // 3
    return text if len(text) <= width else f"{text[: width - tail - 1]}…{text[len(text) - tail :]}"
