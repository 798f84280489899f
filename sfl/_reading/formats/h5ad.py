"""AnnData files, in either orientation, dense or sparse."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
from anndata.io import read_elem
from scipy import sparse

from sfl._errors import InputError
from sfl._files.text import MAX_BYTES, check_size
from sfl._reading import headings
from sfl._reading.formats.source import Matrix, Source, check_shape
from sfl._reading.request import Request
from sfl._reading.samples.courses import MIN_TIMES
from sfl._reading.samples.sample_names import read_names
from sfl._reading.samples.times import unit_of
from sfl._reading.samples.traits import Traits
from sfl._wording import examples, quoted, setting


def read_h5ad(path: Path, request: Request) -> Source:
    element = f"layers/{request.layer}" if request.layer else "X"
    with _opened(path) as file:
        if element not in file:
            layers = examples(list(file.get("layers", []))) or "there are none"
            raise InputError(
                f"{path}: has no matrix {quoted(element)}. Check that it is an h5ad file, and set "
                f"{setting('layer')} to one of its layers: {layers}."
            )
        stored = file[element]
        shape = tuple(map(int, stored.shape if hasattr(stored, "shape") else stored.attrs["shape"]))
        check_shape(str(path), max(shape), min(shape))
        for part in ("obs", "var", element):
            _check_stored_size(path, file[part])
        obs, var = read_elem(file["obs"]), read_elem(file["var"])
        if shape != (len(obs), len(var)):
            raise ValueError("the matrix does not match obs and var")
        unit = read_elem(file["uns/time_unit"]) if "uns/time_unit" in file else ""
    in_rows = _genes_are_rows(path, obs, var, request)
    genes, samples = (obs, var) if in_rows else (var, obs)
    check_shape(str(path), len(genes), len(samples))
    request.notes.append(f"Values are from {element}, with genes in {'obs' if in_rows else 'var'}.")

    def load(positions: list[int]) -> Matrix:
        with _opened(path) as file:
            matrix = read_elem(file[element])
            if sparse.issparse(matrix):
                matrix.check_format(full_check=True)
            matrix = (matrix if in_rows else matrix.T)[:, positions]
            values = matrix.toarray() if sparse.issparse(matrix) else matrix
            values = np.ascontiguousarray(values, dtype=float)
        header = [str(heading) for heading in genes.columns]
        gene, at = headings.gene_and_label(str(path), header, request)
        names = _texts(genes.index if gene is None else genes.iloc[:, gene])
        labels = None if at is None else list(zip(names, _texts(genes.iloc[:, at]), strict=True))
        return Matrix(names, values, labels)

    names = [headings.tidy(name) for name in _texts(samples.index)]
    unit = unit_of(unit.lower()) if isinstance(unit, str) else ""
    return Source(str(path), "h5ad", names, load, _traits(samples), time_unit=unit)


def _genes_are_rows(path: Path, obs: pd.DataFrame, var: pd.DataFrame, request: Request) -> bool:
    """The samples are on the side that has times: in a column, or else in its names."""
    if request.orientation:
        return request.orientation == "genes_by_samples"

    def has_column(frame: pd.DataFrame) -> bool:
        header = [str(heading) for heading in frame.columns]
        wanted = request.time_column
        return bool(
            headings.named(header, wanted) if wanted else headings.ranked(header, headings.TIME)
        )

    def has_names(frame: pd.DataFrame) -> bool:
        names = _texts(frame.index[:200])
        if names == [str(i) for i in range(len(names))]:  # what anndata gives to unnamed rows
            return False
        times = {reading.time for reading in read_names(names, []) if reading.certain}
        return len(times) >= MIN_TIMES

    def is_listed(frame: pd.DataFrame) -> bool:
        if isinstance(request.times, list):
            return len(frame) == len(request.times)
        return not set(request.times or ()).isdisjoint(_texts(frame.index))

    for has_times in (is_listed, has_column, has_names):
        if has_times(obs) != has_times(var):
            return has_times(var)
    if max(len(obs), len(var)) >= 10 * min(len(obs), len(var)):
        return len(obs) > len(var)
    raise InputError(
        f"{path}: it is not clear whether the genes are in obs or in var. Add a time column to "
        f"the samples, or set {setting('orientation')} to genes_by_samples or samples_by_genes."
    )


def _texts(column: pd.Series | pd.Index) -> list[str]:
    if column.dtype == np.float32:  # 0.1, not 0.10000000149
        return ["" if np.isnan(value) else str(value) for value in column.to_numpy()]
    return ["" if gap else str(cell) for cell, gap in zip(column, column.isna(), strict=True)]


def _traits(samples: pd.DataFrame) -> Traits:
    return {
        str(heading): [*map(headings.tidy, _texts(column))] for heading, column in samples.items()
    }


def _check_stored_size(path: Path, node: h5py.Group | h5py.Dataset) -> None:
    """HDF5 compresses too, and a small file can declare arrays of any size."""
    if isinstance(node, h5py.Dataset):
        if node.nbytes > MAX_BYTES:
            check_size(path, node.nbytes)
    else:
        for child in node.values():
            _check_stored_size(path, child)


@contextmanager
def _opened(path: Path) -> Iterator[h5py.File]:
    # Damage surfaces as almost any error of h5py, anndata or scipy.
    try:
        with warnings.catch_warnings(action="ignore"), h5py.File(path, "r", locking=False) as file:
            yield file
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"{path}: the h5ad file is damaged, cut off, or not written by a recent anndata "
            f"({error}). Copy it again, or write it again with anndata."
        ) from error
