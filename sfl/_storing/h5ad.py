"""Write an AnnData, in a way that survives a full disk and every version of pandas."""

import io
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import IO, Any

import h5py
import pandas as pd
from anndata import AnnData
from anndata.io import write_elem

# HDF5 takes / for a folder, and a course such as 10 mg/kg names columns of obs.
SLASH = "\N{DIVISION SLASH}"
_PARTS = ("X", "obs", "var", "obsm", "varm", "obsp", "varp", "layers", "uns")


def write_h5ad(data: AnnData, path: Path) -> None:
    with path.open("w+b", buffering=0) as raw:
        target = _ForgivingFile(raw)
        with h5py.File(target, "w") as file:
            file.attrs.update({"encoding-type": "anndata", "encoding-version": "0.1.0"})
            parts = {part: _plain(getattr(data, part)) for part in _PARTS}
            parts["obs"].columns = [name.replace("/", SLASH) for name in data.obs.columns]
            for part, content in parts.items():
                write_elem(file, part, content)
        if target.failure:
            raise target.failure


class _ForgivingFile:
    """HDF5 can crash when a write fails. This goes on in memory, and keeps the error for later."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self.failure: OSError | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._file, name)

    def write(self, content: Any) -> int:
        rest = whole = memoryview(content).cast("B")
        while rest:  # A nearly full disk takes only a part.
            rest = rest[self._attempt(lambda file, part=rest: file.write(part)) :]
        return len(whole)

    def truncate(self, size: int) -> int:
        return self._attempt(lambda file: file.truncate(size))

    def _attempt(self, change: Callable[..., int]) -> int:
        place = self._file.tell()
        try:
            return change(self._file)
        except OSError as error:
            self._file.seek(0)
            self._file, self.failure = io.BytesIO(self._file.read()), error
            self._file.seek(place)
            return change(self._file)


def _plain(value: Any) -> Any:
    """With all text as Python objects: some versions of anndata refuse pandas 3's own type."""
    if isinstance(value, Mapping):
        # From anndata 0.13, X is among the layers too, under the key None.
        return {key: _plain(item) for key, item in value.items() if key is not None}
    if not isinstance(value, pd.DataFrame):
        return value
    index = _plain_index(value.index)
    columns = {name: _plain_column(column.set_axis(index)) for name, column in value.items()}
    return pd.DataFrame(columns, index)


def _plain_column(column: pd.Series) -> pd.Series:
    if isinstance(column.dtype, pd.CategoricalDtype):
        kind = pd.CategoricalDtype(_plain_index(column.cat.categories), column.cat.ordered)
        return pd.Series(pd.Categorical.from_codes(column.cat.codes, dtype=kind), column.index)
    return column.astype(object) if isinstance(column.dtype, pd.StringDtype) else column


def _plain_index(index: pd.Index) -> pd.Index:
    return index.astype(object) if isinstance(index.dtype, pd.StringDtype) else index
