"""The tab-separated tables that sfl writes."""

import re
from pathlib import Path

import pandas as pd

from sfl._files.atomic import atomic_path

# A spreadsheet runs text that starts like this. A lone sign or a plain number is harmless.
_FORMULA = re.compile(r"^(?![+-]?[\d.]*\Z)(?=\s*[=+\-@]|[\t\r])")


def _as_text(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def spreadsheet_safe(table: pd.DataFrame) -> pd.DataFrame:
    """`table` with an apostrophe before each text that a spreadsheet would take for a formula."""
    safe = table.rename(columns=_as_text)
    for place, kind in enumerate(safe.dtypes):
        if not pd.api.types.is_numeric_dtype(kind):
            safe.isetitem(place, safe.iloc[:, place].astype(object).map(_as_text))
    return safe


def write_table(table: pd.DataFrame, path: str | Path) -> None:
    with atomic_path(path) as scratch:
        spreadsheet_safe(table).to_csv(
            scratch, sep="\t", index=False, float_format="%.10g", lineterminator="\n"
        )


def read_table(path: str | Path) -> pd.DataFrame:
    """A table of scores, splits or summaries, in which only an empty number is missing."""
    text = dict.fromkeys(["gene", "criterion", "baseline"], str)
    table = pd.read_csv(path, sep="\t", dtype=text, keep_default_na=False, na_values=[""])
    return table.fillna(dict.fromkeys(text, ""))
