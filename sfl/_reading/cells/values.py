"""Choose the matrix that is nearest to raw counts, and say how its values become reads again."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from sfl._errors import InputError
from sfl._reading.cells.matrix import Entries, Matrix, Stored
from sfl._reading.remarks import Remarks
from sfl._reading.table import headings
from sfl._wording import examples, quoted, setting

COUNTS, LINEAR, LOGS, SCALED = "raw counts", "normalised counts", "log-normalised", "scaled"
X, RAW = "X", "raw"
_NAMED_COUNTS = ("(raw_?)?(umi_?)?counts?(_raw)?|umis?",)
_COUNTS_LAYER = ("\\w*(counts?|umis?|raw)\\w*",)
# Layers with a part of the reads, or with a model's output, are read only if they are asked for.
_PARTIAL_LAYER = (
    "\\w*(spliced|ambiguous|nascent|mature|velocity|imputed|binary|ambient|soup)\\w*",
    "new|old|m[su]|fit_\\w+",
)
_HIGHEST_LOG = 25  # Above log2 of any cell's depth.
_BASES = (np.e, 2.0, 10.0)


class CellValues(NamedTuple):
    matrix: Matrix
    kind: str
    log_base: float | None = None  # None if they are no logs.
    one_read: float = 1.0  # What a single read is worth, once any log is undone.
    base_is_assumed: bool = False

    def reads(self, values: np.ndarray) -> np.ndarray:
        return _unlogged(values, self.log_base) / self.one_read


def choose_values(stored: Stored, layer: str | None) -> tuple[CellValues, Remarks]:
    names = [matrix.name for matrix in stored.matrices]
    if layer and layer not in names:
        raise InputError(
            f"{stored.place}: has no matrix {quoted(layer)}. Set {setting('layer')} to one of "
            f"{examples(names, 12)}."
        )
    offered = [matrix for matrix in stored.matrices if matrix.name == layer] or sorted(
        (matrix for matrix in stored.matrices if not headings.is_a(matrix.name, _PARTIAL_LAYER)),
        key=_preference,
    )
    usable: list[CellValues] = []
    for matrix in offered:
        values = _examine(matrix, stored.log_base)
        is_named = headings.is_a(matrix.name, _NAMED_COUNTS)
        if values.kind == COUNTS or (is_named and values.kind == LINEAR):
            return values, _remarks(values, [] if layer else usable)
        if values.kind != SCALED:
            usable.append(values)
    if usable:
        return usable[0], _remarks(usable[0], [])
    raise cannot_be_summed(stored, [matrix.name for matrix in offered])


def cannot_be_summed(stored: Stored, tried: list[str]) -> InputError:
    others = [matrix.name for matrix in stored.matrices if matrix.name not in tried]
    remedy = (
        'Save the counts in a layer before scaling, as in adata.layers["counts"] = adata.X.copy().'
    )
    if others:
        remedy += f" Or set {setting('layer')} to one of {examples(others, 12)}."
    problem = "has no matrix of counts"
    if tried:
        problem = (
            f"the values in {examples(tried)} are scaled, negative or missing, and summing cells "
            "needs counts or log-normalised values"
        )
    return InputError(f"{stored.place}: {problem}. {remedy}")


def _preference(matrix: Matrix) -> tuple[int, bool, bool, bool]:
    """The most genes first, since X and the layers are often cut down to the variable ones."""
    is_named = headings.is_a(matrix.name, _NAMED_COUNTS)
    is_like_counts = matrix.name != RAW and headings.is_a(matrix.name, _COUNTS_LAYER)
    return -len(matrix.genes), not is_named, not is_like_counts, matrix.name not in (X, RAW)


def _examine(matrix: Matrix, recorded_base: float | None) -> CellValues:
    entries = matrix.sample()
    values = entries.values
    if not (np.isfinite(values) & (values > 0)).all():
        return CellValues(matrix, SCALED)
    if (values == np.round(values)).all():
        return CellValues(matrix, COUNTS)
    may_be_logs = values.max() <= _HIGHEST_LOG
    shown = _bases_that_show_reads(_two_smallest(entries), _BASES if may_be_logs else ())
    if not shown and matrix.name == X and "std" in matrix.genes:  # Scaled, though not centred.
        return CellValues(matrix, SCALED)

    is_assumed = False
    if not may_be_logs:
        base = None
    elif recorded_base and (matrix.name in (X, RAW) or not shown):  # The record is of X.
        base = recorded_base
    elif shown:
        base = shown[0]
    elif headings.is_a(matrix.name, _NAMED_COUNTS):
        base = None
    else:
        base, is_assumed = np.e, True
    # Most of a cell's values are single reads.
    one_read = float(_unlogged(np.quantile(values, 0.1), base))
    return CellValues(matrix, LOGS if base else LINEAR, base, one_read, is_assumed)


def _two_smallest(entries: Entries) -> np.ndarray:
    """For each cell that has two different values, its smallest and its second smallest."""
    values = pd.Series(entries.values)
    first = values.groupby(entries.cells).min()
    larger = entries.values > first[entries.cells].to_numpy()
    second = values[larger].groupby(entries.cells[larger]).min()
    return np.column_stack([first[second.index], second])


def _bases_that_show_reads(smallest: np.ndarray, bases: tuple[float, ...]) -> list[float | None]:
    """Those whose undoing makes many cells' smallest values one read and two, the closest first.

    None stands for no log. In deep cells the values are so small that every base comes near.
    """
    errors = {}
    for base in (None, *bases) if len(smallest) else ():
        first, second = _unlogged(smallest, base).T
        errors[base] = np.quantile(np.abs(second / (2 * first) - 1), 0.25, method="higher")
    return sorted((base for base in errors if errors[base] <= 1e-3), key=errors.__getitem__)


def _unlogged(values: np.ndarray, base: float | None) -> np.ndarray:
    return values if base is None else np.expm1(values * np.log(base))


def _remarks(values: CellValues, passed_over: list[CellValues]) -> Remarks:
    name, n_genes = values.matrix.name, len(values.matrix.genes)
    where = name if name in (X, RAW) else f"the layer {quoted(name)}"
    note = f"Values are from {where}, and are {values.kind}."
    if values.log_base:
        base = "e" if values.log_base == np.e else f"{values.log_base:g}"
        note += f" The logs (base {base}) were undone before summing."
    remarks = Remarks([note])
    if values.base_is_assumed:
        remarks.warnings.append(
            f"The values in {where} were taken for natural logs of value + 1, as scanpy makes "
            "them. If they are not, save the counts in a layer, or the base as "
            'uns["log1p"]["base"].'
        )
    if larger := [other.matrix for other in passed_over if len(other.matrix.genes) > n_genes]:
        remarks.warnings.append(
            f"The counts in {where} cover {n_genes:,} genes, while {larger[0].name} has "
            f"{len(larger[0].genes):,}, normalised. To read those, set {setting('layer')} to "
            f"{larger[0].name}."
        )
    return remarks
