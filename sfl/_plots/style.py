"""The look of every figure, and how one is saved."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager

from sfl._files.atomic import atomic_path

# Okabe and Ito's colours, which stay distinct with colour blindness.
_COLORS = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#D55E00", "#56B4E9", "#000000"]
_DASHES = ["-", "--", ":", "-."]
_WIDER_FONTS = ["Noto Sans CJK JP", "Arial Unicode MS", "Microsoft YaHei"]
_STYLE: Any = {
    "font.size": 9,
    "axes.titlesize": 10,
    "figure.titlesize": 11,
    "figure.labelsize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "lines.linewidth": 1.5,
    "axes.axisbelow": True,
    "pdf.fonttype": 42,
    # Names from users' files are text, even with a $ or a backslash in them.
    "text.parse_math": False,
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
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
            canvas.savefig(scratch, dpi=200, metadata={"Title": canvas.get_suptitle()})
        canvas.set_layout_engine("none")  # Already laid out.
        with atomic_path(stem.with_suffix(".pdf")) as scratch:
            canvas.savefig(scratch, metadata={"CreationDate": None})


def class_style(place: int) -> dict[str, Any]:
    cycle, color = divmod(place, len(_COLORS))
    return {"color": _COLORS[color], "linestyle": _DASHES[cycle % len(_DASHES)]}


def short(name: object, width: int = 24) -> str:
    """A name on one line, cut to fit."""
    text = "".join(c if c.isprintable() else " " for c in str(name))
    return text if len(text) <= width else text[: width - 1] + "…"
