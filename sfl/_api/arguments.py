"""What the public functions take as data."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd
from anndata import AnnData

from sfl._options import READING, pick

Table: TypeAlias = str | Path | AnnData | pd.DataFrame
Labels: TypeAlias = (
    str | Path | Sequence[str | Path] | Mapping[Any, Any] | pd.Series | pd.DataFrame | None
)
Samples: TypeAlias = str | Path | pd.DataFrame | None


def source_of(table: Table, settings: Mapping[str, Any]) -> dict[str, Any]:
    """The table and how to read it, as a dataset's entry in a config gives them."""
    return {"expression": table} | pick(settings, READING)
