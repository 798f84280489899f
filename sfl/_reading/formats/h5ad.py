"""AnnData files, of which only the frames and one matrix are read."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import h5py
import pandas as pd
from anndata.io import read_elem, sparse_dataset
from scipy import sparse

from sfl._errors import InputError
from sfl._files.text import MAX_BYTES, check_size
from sfl._reading.cells.matrix import Stored
from sfl._reading.cells.stored import gather
from sfl._reading.formats.frames import no_matrix, read_cells, read_frames
from sfl._reading.options import FormatOptions
from sfl._reading.roles import ROLES
from sfl._reading.table.source import Source, check_shape
from sfl._wording import examples

_USEFUL = ("time_unit", "quantity", "log1p", ROLES)  # Of uns.
_MISMATCH = "the matrix does not match obs and var"


def read_h5ad(path: Path, options: FormatOptions) -> Source:
    with _opened(path) as file:
        for part in ("obs", "var"):
            _check_stored_size(path, file[part])
        (obs, lost), (var, more_lost) = _frame(file["obs"]), _frame(file["var"])
        uns = {key: read_elem(file["uns"][key]) for key in _USEFUL if key in file.get("uns", ())}
    stored = partial(_stored_cells, path, obs, var, uns)
    source = read_cells("h5ad", obs, var, uns, stored, options)
    source = source or _read_samples(path, obs, var, uns, options)
    if lost := lost + more_lost:
        source.remarks.warnings.append(
            f"{path.name} does not hold the values of {examples(lost)}: a slash in a column's name "
            "can make anndata overwrite it. If that matters, rename the column and save again."
        )
    return source


def _read_samples(
    path: Path, obs: pd.DataFrame, var: pd.DataFrame, uns: dict[str, Any], options: FormatOptions
) -> Source:
    element = f"layers/{options.layer}" if options.layer else "X"
    with _opened(path) as file:
        if element not in file:
            raise no_matrix(str(path), options, list(file.get("layers", [])))
        shape = _shape(file[element])
        check_shape(str(path), max(shape), min(shape))
        _check_stored_size(path, file[element])
        if shape != (len(obs), len(var)):
            raise ValueError(_MISMATCH)

    def read_matrix() -> Any:
        with _opened(path) as file:
            if sparse.issparse(matrix := read_elem(file[element])):
                matrix.check_format(full_check=True)
            return matrix

    return read_frames(str(path), "h5ad", obs, var, uns, read_matrix, options)


def _stored_cells(
    path: Path, obs: pd.DataFrame, var: pd.DataFrame, uns: dict[str, Any], *, transposed: bool
) -> Stored:
    @contextmanager
    def opened(element: str, n_columns: int) -> Iterator[Any]:
        with _opened(path) as file:
            node = file[element]
            if _shape(node) != (len(obs), n_columns):
                raise ValueError(_MISMATCH)
            yield node if isinstance(node, h5py.Dataset) else sparse_dataset(node)

    with _opened(path) as file:
        elements = {"X": "X"} if "X" in file else {}
        elements |= {name: f"layers/{name}" for name in file.get("layers", [])}
        raw = None
        if "raw/X" in file:
            _check_stored_size(path, file["raw/var"])
            raw_var, _ = _frame(file["raw/var"])
            raw = raw_var, partial(opened, "raw/X", len(raw_var))
    openers = {name: partial(opened, element, len(var)) for name, element in elements.items()}
    return gather(str(path), obs, var, openers, raw, uns.get("log1p"), transposed=transposed)


def _shape(node: h5py.Group | h5py.Dataset) -> tuple[int, ...]:
    return tuple(map(int, node.shape if isinstance(node, h5py.Dataset) else node.attrs["shape"]))


def _frame(group: h5py.Group) -> tuple[pd.DataFrame, list[str]]:
    """obs or var, and the columns such as p/q that writing a column p has destroyed."""
    listed = [*map(str, group.attrs.get("column-order", []))]
    if not (lost := [name for name in listed if "/" in name and name not in group]):
        return read_elem(group), []
    columns = {name: read_elem(group[name]) for name in listed if name not in lost}
    return pd.DataFrame(columns, index=read_elem(group[group.attrs["_index"]])), lost


def _check_stored_size(path: Path, node: h5py.Group | h5py.Dataset) -> None:
    """HDF5 compresses too, and a small file can declare arrays of any size."""
    if isinstance(node, h5py.Group):
        for child in node.values():
            _check_stored_size(path, child)
    elif node.nbytes > MAX_BYTES:
        check_size(path, node.nbytes)


@contextmanager
def _opened(path: Path) -> Iterator[h5py.File]:
    # Through a stream, HDF5 takes no lock, and does not mind that the file is open already.
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            path.open("rb") as raw,
            h5py.File(raw) as file,
        ):
            yield file
    except (InputError, MemoryError):
        raise
    except Exception as error:  # Damage surfaces as almost any error of h5py, anndata or scipy.
        raise InputError(
            f"{path}: the h5ad file is damaged, cut off, or not written by a recent anndata "
            f"({error}). Copy it again, or write it again with anndata."
        ) from error
