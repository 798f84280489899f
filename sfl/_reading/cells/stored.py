"""Gather an AnnData's matrices, from memory or from a file, without reading any of them."""

import math
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from numbers import Real
from typing import Any

import pandas as pd
from anndata import AnnData
from scipy import sparse

from sfl._reading.cells.matrix import Matrix, Stored
from sfl._reading.cells.values import RAW, X

Opener = Callable[[], AbstractContextManager[Any]]


def gather(
    place: str,
    obs: pd.DataFrame,
    var: pd.DataFrame,
    openers: Mapping[str, Opener],
    raw: tuple[pd.DataFrame, Opener] | None,
    log1p: object,
    *,
    transposed: bool,
) -> Stored:
    """`openers` are those of X and the layers, and `log1p` is scanpy's entry in uns."""
    cells, genes = (var, obs) if transposed else (obs, var)
    matrices = [Matrix(place, name, genes, opener, transposed) for name, opener in openers.items()]
    if raw and not transposed:
        name = f"{RAW}.X" if RAW in openers else RAW
        matrices.append(Matrix(place, name, _genes_of_raw(raw[0], var), raw[1]))
    return Stored(place, cells, matrices, _log_base(log1p))


def _log_base(log1p: object) -> float | None:
    """Scanpy records no base for natural logs."""
    if not isinstance(log1p, Mapping):
        return None
    base = log1p.get("base")
    return float(base) if isinstance(base, Real) and float(base) > 1 else math.e


def in_memory(place: str, data: AnnData, *, transposed: bool) -> Stored:
    arrays = {X: data.X} | {name: layer for name, layer in data.layers.items() if name}
    openers = {name: _opener(array) for name, array in arrays.items() if array is not None}
    raw = None if data.raw is None else (data.raw.var, _opener(data.raw.X))
    log1p = data.uns.get("log1p")
    return gather(place, data.obs, data.var, openers, raw, log1p, transposed=transposed)


def _opener(array: Any) -> Opener:
    if sparse.issparse(array) and array.format not in ("csr", "csc"):
        array = array.tocsr()
    return partial(nullcontext, array)


def _genes_of_raw(raw_var: pd.DataFrame, var: pd.DataFrame) -> pd.DataFrame:
    """With the columns, such as symbols and labels, that were added to var after raw was set."""
    if "_index" in raw_var:  # Where files that were converted from Seurat keep the names.
        raw_var = raw_var.set_index("_index")
    if not var.index.is_unique:
        return raw_var
    later = var[var.columns.difference(raw_var.columns, sort=False)]
    return pd.concat([raw_var, later.reindex(raw_var.index)], axis=1)
