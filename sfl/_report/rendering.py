"""Fill a template, with its pictures, styles and scripts inside it."""

import base64
from datetime import date
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from sfl import __version__
from sfl._files.atomic import write_text
from sfl._location import WORKFLOW_DIR
from sfl._plots.catalog import DPI
from sfl._report.provenance import versions
from sfl._wording import count

_PIXELS_PER_INCH = 115


def write_page(path: Path, template: str, **content: Any) -> None:
    environment = Environment(
        loader=PackageLoader("sfl._report", "assets"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        optimized=False,  # Each template runs once, so folding its constants only costs time.
    )
    environment.globals.update(picture=_picture, caption=_caption, asset=_asset, count=count)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    page = environment.get_template(template).render(
        versions=versions(), version=__version__, today=date.today().isoformat(), **content
    )
    write_text(path, page)


def _picture(path: Path) -> dict[str, Any]:
    """A PNG as an address, and the width that gives its text the same size in every figure."""
    png = path.read_bytes()
    return {
        "address": "data:image/png;base64," + base64.b64encode(png).decode(),
        "width": int.from_bytes(png[16:20]) * _PIXELS_PER_INCH // DPI,
    }


def _asset(name: str) -> str:
    return (Path(__file__).parent / "assets" / name).read_text("utf-8")


def _caption(stem: str) -> str:
    return (WORKFLOW_DIR / "workflow" / "report" / f"{stem}.rst").read_text("utf-8").strip()
