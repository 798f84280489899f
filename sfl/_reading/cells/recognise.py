"""Tell single cells from samples."""

import re

import numpy as np
import pandas as pd

from sfl._errors import InputError
from sfl._reading.cells.groups import SMALLEST_GROUP
from sfl._reading.cells.matrix import Matrix, Stored
from sfl._reading.cells.times import PSEUDOTIME, is_continuous
from sfl._reading.options import GENES_IN_ROWS, FormatOptions
from sfl._reading.table import headings
from sfl._reading.table.source import MAX_SAMPLES
from sfl._reading.times import time_in
from sfl._wording import quoted, setting

FEWEST_CELLS = 100  # Fewer rows than this are taken for samples, unless the user says otherwise.
_SURELY_CELLS = 1000
_MOST_ZEROS = 0.6  # That bulk samples have, among the genes that any of them detects.
_FEWEST_ZEROS = 0.2  # That cells have, even if they were sequenced deeply.
_BARCODE = re.compile("[ACGT]{12}")
# Columns of obs that only cells have; and those that scanpy and Seurat add to bulk samples too.
_OF_CELLS = (*PSEUDOTIME, "\\w*doublet\\w*|cell_(barcode|id)|suspension_type")
_OF_TOOLS = (
    "n_genes(_by_counts)?|n_?gene|n_?umis?|n(count|feature)_rna|(pct_counts|percent)_(mt|mito)",
    "(leiden|louvain)\\w*|seurat_clusters",
)
_ANSWERS = {"yes": True, "true": True, "no": False, "false": False, "auto": None}


def users_answer(options: FormatOptions) -> bool | None:
    """Whether the options say that the data are cells; None if they leave it open."""
    said = (options.cells or "auto").lower()
    if said not in _ANSWERS:
        raise InputError(f"{setting('cells')} must be yes, no or auto, not {quoted(said)}.")
    summing = [name for name in ("sample_column", "bins") if getattr(options, name)]
    if summing and _ANSWERS[said] is False:
        raise InputError(
            f"{setting(summing[0])} says how to sum single cells, but {setting('cells')} is no. "
            "Leave out one of the two."
        )
    return True if summing else _ANSWERS[said]


def genes_are_rows(obs: pd.DataFrame, var: pd.DataFrame, options: FormatOptions) -> bool:
    """Scanpy keeps cells in obs. The genes are there only if var plainly holds the times."""
    if options.orientation:
        return options.orientation == GENES_IN_ROWS
    if _is_listed(var, options):
        return True
    names = [*map(str, var.index[:200])]
    is_numbered = names == [str(i) for i in range(len(names))]  # What anndata fills in.
    show_times = not is_numbered and 2 * sum(bool(time_in(name)) for name in names) > len(names)
    if _time_column(obs, options) is None:
        return show_times or _time_column(var, options) is not None
    # Genes too may have a column such as t or day, but only samples are so few.
    return _time_column(var, options) is not None and len(var) < FEWEST_CELLS


def sign_of_cells(stored: Stored, options: FormatOptions) -> str:
    """Why the rows seem to be single cells, or an empty string."""
    cells = stored.cells
    if _is_listed(cells, options):  # The user has given each row a time, as for samples.
        return ""
    if all(_BARCODE.search(str(name)) for name in cells.index[:FEWEST_CELLS]):
        return "their names are barcodes"
    if found := [name for name in cells if headings.is_a(str(name), _OF_CELLS)]:
        return f"they have the column {quoted(found[0])}"
    time = _time_column(cells, options)
    if time is not None and _are_told_apart(cells, time, options):
        return ""
    if time is not None and len(cells) >= FEWEST_CELLS * len(cells[time].unique()):
        return f"there are {FEWEST_CELLS} or more for each time"
    of_tools = [name for name in cells if headings.is_a(str(name), _OF_TOOLS)]
    # Without a time, many rows beside a few columns are more likely genes beside samples.
    few_genes = bool(stored.matrices) and len(stored.matrices[0].genes) < FEWEST_CELLS
    if not stored.matrices or (time is None and few_genes and not of_tools):
        return ""
    if len(cells) > MAX_SAMPLES:
        return "they are too many for samples"
    zeros = max(map(_share_of_zeros, stored.matrices if of_tools else stored.matrices[:1]))
    if zeros > _MOST_ZEROS:
        return "most of their values are zero"
    if of_tools and len(cells) >= _SURELY_CELLS:
        return f"they have the column {quoted(of_tools[0])}"
    if time is not None and zeros > _FEWEST_ZEROS and _can_be_summed(cells, time, options):
        return f"each course has {SMALLEST_GROUP} or more at a time, with many zeros"
    if of_tools:
        raise InputError(
            f"{stored.place}: its {len(cells):,} rows have the column {quoted(of_tools[0])}, as "
            f"single cells do, but few zeros, as bulk samples do. Set {setting('cells')} to no to "
            "keep them apart, or to yes to sum them."
        )
    return ""


def _share_of_zeros(matrix: Matrix) -> float:
    entries = matrix.sample()
    n_detected = len(np.unique(entries.cells)) * len(np.unique(entries.genes))
    return 1 - len(entries.values) / min(n_detected, entries.size) if n_detected else 0


def _are_told_apart(rows: pd.DataFrame, time: str, options: FormatOptions) -> bool:
    """Whether the user's conditions and blocks give each row of a time a place of its own."""
    rows, named = rows.rename(columns=str), (*options.course_column, *options.block_column)
    stated = headings.listed([*rows], named)
    has_repeats = 2 * rows[str(time)].nunique() <= len(rows)  # Unlike a pseudotime.
    return bool(stated) and has_repeats and not rows.duplicated([str(time), *stated]).any()


def _can_be_summed(rows: pd.DataFrame, time: str, options: FormatOptions) -> bool:
    """Whether `course_column` leaves groups as large as those of cells."""
    rows = rows.rename(columns=str)
    if not (factors := headings.listed([*rows], options.course_column)):
        return False
    keys = factors if is_continuous(rows[str(time)]) else [*factors, str(time)]
    return bool(rows.groupby(keys, observed=True).size().median() >= SMALLEST_GROUP)


def _is_listed(frame: pd.DataFrame, options: FormatOptions) -> bool:
    return len(frame) == options.n_times or bool(frame.index.isin(options.listed).any())


def _time_column(frame: pd.DataFrame, options: FormatOptions) -> str | None:
    header = [*map(str, frame.columns)]
    if options.time_column:
        found = headings.named(header, options.time_column)
    else:
        found = headings.ranked(header, (*headings.TIME, *PSEUDOTIME))
    return frame.columns[found[0]] if found else None
