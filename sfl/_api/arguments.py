"""What the public functions take as data."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd
from anndata import AnnData

OneTable: TypeAlias = str | Path | AnnData | pd.DataFrame
# In a list, a dict holds a table as "expression", with its own "name" and options.
Tables: TypeAlias = OneTable | Sequence[OneTable | Mapping[str, Any]]
Labels: TypeAlias = (
    str | Path | Sequence[str | Path] | Mapping[Any, Any] | pd.Series | pd.DataFrame | None
)
Sheet: TypeAlias = str | Path | pd.DataFrame | None
Samples: TypeAlias = Sheet | Sequence[Sheet]
