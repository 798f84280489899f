"""AnnData, in either orientation, dense or sparse."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from anndata import AnnData
from scipy import sparse

from sfl._errors import InputError
from sfl._fields import COURSE, OWN_VAR, TIME, Quantity
from sfl._reading import tools
from sfl._reading.cells import recognise
from sfl._reading.cells.matrix import Stored
from sfl._reading.cells.stored import in_memory
from sfl._reading.cells.summing import Pseudobulk
from sfl._reading.options import GENES_IN_ROWS, SAMPLES_IN_ROWS, FormatOptions
from sfl._reading.remarks import Remarks
from sfl._reading.roles import ROLES, Roles
from sfl._reading.table import headings
from sfl._reading.table.records import as_records, as_texts
from sfl._reading.table.source import Aside, Loaded, Rows, Source, Wanted, check_shape, set_aside
from sfl._reading.times import time_in, unit_of
from sfl._wording import examples, quoted, setting


def read_anndata(data: AnnData, options: FormatOptions) -> Source:
    place = "the AnnData"
    stored = partial(in_memory, place, data)
    if source := read_cells("AnnData", data.obs, data.var, data.uns, stored, options):
        return source
    matrix = data.layers.get(options.layer) if options.layer else data.X
    if matrix is None:
        raise no_matrix(place, options, list(filter(None, data.layers)))
    return read_frames(place, "AnnData", data.obs, data.var, data.uns, lambda: matrix, options)


def read_cells(
    format: str,
    obs: pd.DataFrame,
    var: pd.DataFrame,
    uns: Mapping[str, Any],
    gather: Callable[..., Stored],
    options: FormatOptions,
) -> Source | None:
    """Single cells, summed into samples. None if these are no single cells."""
    answer = recognise.users_answer(options)
    transposed = recognise.genes_are_rows(obs, var, options)
    n_cells = len(var if transposed else obs)
    may_be_cells = n_cells >= recognise.FEWEST_CELLS and "time_unit" not in uns  # Not sfl's own.
    if answer is False or not (answer or may_be_cells):
        return None
    stored, remarks = gather(transposed=transposed), Remarks()
    if not answer:
        if not (sign := recognise.sign_of_cells(stored, options)):
            return None
        remarks.notes.append(
            f"The {n_cells:,} rows of {'var' if transposed else 'obs'} were taken for single "
            f"cells, as {sign}. If they are samples, set {setting('cells')} to no."
        )
    summed = Pseudobulk.of(stored, options)
    groups = summed.groups.table

    def load(positions: list[int], wanted: Wanted) -> Loaded:
        return _rows(stored.place, summed.genes, wanted, options), summed.sums(positions), Remarks()

    return Source(
        stored.place,
        f"{format} of single cells",
        groups["name"].tolist(),
        load,
        remarks + summed.remarks,
        {heading: groups[heading].tolist() for heading in (TIME, COURSE, "replicate")},
        time_unit=summed.groups.unit,
        has_names=False,
        cells=groups["cells"].tolist(),
        replicate_column=summed.groups.replicate_column,
        pseudotime=summed.groups.pseudotime,
        left_out={i: why for i, why in enumerate(groups["left_out"]) if why},
        quantities=dict.fromkeys(range(len(groups)), tools.COUNTS),
        aside=Aside(summed.groups.records, summed.groups.roles, (TIME, COURSE, "replicate")),
    )


def no_matrix(place: str, options: FormatOptions, layers: list[str]) -> InputError:
    return InputError(
        f"{place}: has no matrix {quoted(options.layer or 'X')}. Set {setting('layer')} to one of "
        f"its layers: {examples(layers) or 'there are none'}."
    )


def read_frames(
    place: str,
    format: str,
    obs: pd.DataFrame,
    var: pd.DataFrame,
    uns: Mapping[str, Any],
    read_matrix: Callable[[], Any],
    options: FormatOptions,
) -> Source:
    in_rows = _genes_are_rows(place, obs, var, options)
    genes, samples = (obs, var) if in_rows else (var, obs)
    check_shape(place, len(genes), len(samples))

    def load(positions: list[int], wanted: Wanted) -> Loaded:
        matrix: Any = read_matrix()
        matrix = matrix.to_memory() if hasattr(matrix, "to_memory") else matrix
        matrix = matrix if sparse.issparse(matrix) else np.asarray(matrix)
        if matrix.dtype.kind not in "biuf":
            raise InputError(f"{place}: its matrix holds {matrix.dtype}. Convert it to float.")
        matrix = matrix if in_rows else matrix.T
        chosen = (
            matrix.tocsc()[:, positions].toarray("C")
            if sparse.issparse(matrix)
            else matrix.take(positions, axis=1)
        )
        rows = _rows(place, genes, wanted, options)
        return rows, np.asarray(chosen, dtype=float, order="C"), Remarks()

    unit = uns.get("time_unit")
    quantity: Any = uns.get("quantity")
    records, aside = as_records(samples), Aside()
    if unit is not None:  # sfl wrote it, and any samples that it pooled stay pooled.
        records.setdefault(COURSE, [""] * len(samples))
        records, aside = set_aside(records, Roles.from_lists(uns.get(ROLES, {})), OWN_VAR)
    clocks = headings.listed([*aside.records], [options.time_column or ""])
    has_unit = isinstance(unit, str) and set(clocks) <= set(aside.roles.time)
    note = f"Values are from {options.layer or 'X'}, with genes in {'obs' if in_rows else 'var'}."
    if len(samples) >= recognise.FEWEST_CELLS and unit is None:
        note += (
            f" Its {len(samples):,} samples were not taken for single cells. If they are, set "
            f"{setting('cells')} to yes."
        )
    is_quantity = isinstance(quantity, Mapping) and quantity.keys() == Quantity.__required_keys__
    return Source(
        place,
        format,
        [*map(headings.tidy, as_texts(samples.index))],
        load,
        Remarks([note]),
        records,
        time_unit=unit_of(str(unit).lower()) if has_unit else "",
        pseudotime=unit is not None and bool(uns.get("pseudotime")),
        quantities=dict.fromkeys(range(len(samples)), quantity) if is_quantity else {},
        aside=aside,
    )


def _rows(place: str, genes: pd.DataFrame, wanted: Wanted, options: FormatOptions) -> Rows:
    header = [*map(str, genes.columns)]
    gene, label = headings.gene_and_label(place, header, options)
    names = as_texts(genes.index if gene is None else genes.iloc[:, gene])
    columns = {
        h: as_texts(genes.iloc[:, i])
        for i, h in enumerate(header)
        if wanted(h) and i not in (gene, label)
    }
    rows = Rows(place, names, "" if gene is None else header[gene], columns)
    if label is not None:
        column = genes.iloc[:, label]
        rows.labels.extend(zip(names, as_texts(without_minus_one(column)), strict=True))
        rows.class_order.extend(
            as_texts(column.cat.categories) if column.dtype == "category" else []
        )
    return rows


def without_minus_one(labels: pd.Series) -> pd.Series:
    """scikit-learn marks the unlabeled with -1."""
    return labels.mask(labels.astype(str).isin(["-1", "-1.0"]))


def _genes_are_rows(
    place: str, obs: pd.DataFrame, var: pd.DataFrame, options: FormatOptions
) -> bool:
    """The samples are on the side that has times: given, in a column, or else in its names."""
    if options.orientation:
        return options.orientation == GENES_IN_ROWS

    def is_listed(frame: pd.DataFrame) -> bool:
        return len(frame) == options.n_times or frame.index.isin(options.listed).any()

    def has_column(frame: pd.DataFrame) -> bool:
        header, wanted = [*map(str, frame.columns)], options.time_column
        return bool(
            headings.named(header, wanted) if wanted else headings.ranked(header, headings.TIME)
        )

    def shows_times(frame: pd.DataFrame) -> bool:
        names = as_texts(frame.index[:200])
        unnamed = names == [str(i) for i in range(len(names))]  # What anndata fills in.
        return not unnamed and len({*map(time_in, names)} - {None}) > 2

    def is_described(frame: pd.DataFrame) -> bool:
        return bool(headings.listed([*map(str, frame.columns)], options.described_by))

    for has_times in (is_listed, has_column, shows_times, is_described):
        if has_times(obs) != has_times(var):
            return has_times(var)
    if max(len(obs), len(var)) >= 10 * min(len(obs), len(var)):
        return len(obs) > len(var)
    raise InputError(
        f"{place}: it is not clear whether the genes are in obs or in var. Add a time column to "
        f"the samples, or set {setting('orientation')} to {GENES_IN_ROWS} or {SAMPLES_IN_ROWS}."
    )
