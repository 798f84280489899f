"""Read an expression table, with its times and labels, into AnnData."""

import json
import shlex
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl._errors import InputError
from sfl._fields import BLOCK, COURSE, SHARED, TIME, Quantity, Uns
from sfl._files.download import file_sha256
from sfl._options import OF_SEVERAL_COLUMNS
from sfl._reading import checks
from sfl._reading.cells.times import is_pseudotime
from sfl._reading.formats.file_sheet import open_sample_files
from sfl._reading.formats.readers import open_source
from sfl._reading.genes.columns import names_genes
from sfl._reading.genes.gene_rows import gene_rows
from sfl._reading.labels.identify import identify, label_paths
from sfl._reading.locate import local, locate
from sfl._reading.options import FormatOptions
from sfl._reading.refusals import NEED_GUIDANCE, refuse_unread
from sfl._reading.sample_files import is_file, storable
from sfl._reading.samples import design
from sfl._reading.samples.choice import EACH
from sfl._reading.samples.kept_columns import for_var
from sfl._reading.samples.lanes import merge_lanes
from sfl._reading.samples.sheet import Sheet, read_sheet
from sfl._reading.table.headings import listed, make_unique, parted, tidy
from sfl._reading.table.source import Loaded, Source
from sfl._reading.transcripts import sum_to_genes
from sfl._wording import count, examples, setting

Labels: TypeAlias = (
    str | Path | Collection[str | Path] | Mapping[str, Any] | pd.Series | pd.DataFrame
)


def read_timecourse(
    path: str | Path | AnnData | pd.DataFrame,
    labels: Labels | None = None,
    samples: str | Path | pd.DataFrame | None = None,
    *,
    course: str | Iterable[str] | None = None,
    times: Iterable[float | str] | Mapping[str, float | str] | None = None,
    classes: str | Iterable[str] | None = None,
    annotation: str | Path | None = None,
    ontology: str | Path | None = None,
    sheet: str | None = None,
    gene_column: str | None = None,
    label_column: str | None = None,
    time_column: str | None = None,
    value_column: str | None = None,
    layer: str | None = None,
    cells: str | bool | None = None,
    sample_column: str | None = None,
    course_column: str | Iterable[str] | None = None,
    bins: int | None = None,
    orientation: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sha256: str | None = None,
    block_column: str | Iterable[str] | None = None,
    covariates: str | Iterable[str] | None = None,
    binning: str | None = None,
) -> AnnData:
    """Read a time course. docs/input-formats.md describes the formats.

    Parameters
    ----------
    path
        A table, workbook, PCL, GCT, h5ad or GEO file; a GEO accession; an http(s) address, with
        `sha256`; a folder or a sample sheet with a file for each sample; a DataFrame laid out like
        a table; or an AnnData in either orientation.
    labels
        A table of genes and labels, a GMT file, gene lists, a Series or a dict. Without it,
        labels come from a `label` column, if any.
    samples
        A file or DataFrame of samples and times. Without it, times come from the table itself.
    course
        "each" for every course, or the names of some. A pattern such as `WT*`, or a list of
        columns, reads those samples as one course. Without it, several courses are refused.
    times
        A time for each chosen column, or a mapping from column to time, such as 90 or "90 min".
    classes
        The classes to keep, in order.
    annotation
        A table, GTF or GFF3 file that gives each probe's or transcript's gene, or a GEO platform's
        accession.
    ontology
        The OBO file that goes with `labels` in a GO annotation file.
    sheet
        The worksheet that holds the expression table.
    gene_column, label_column, time_column, value_column
        Headings, where they are not the usual ones. In a known tool's output, `value_column` names
        the quantity to read, such as "iBAQ".
    layer
        The layer of an AnnData to read in place of X.
    cells
        Whether an AnnData holds single cells, where it does not show that.
    sample_column, bins, binning
        How cells are summed: the column of `obs` that names their replicate, the number of bins of
        pseudotime, and whether those are "shared" by the courses or "separate" for each.
    orientation
        "genes_by_samples" or "samples_by_genes", where the file does not show it.
    decimal
        "." or ",", where the numbers do not show it.
    encoding
        The code page of text files that are not Unicode.
    sha256
        The hash that the file at `path` must have.
    course_column
        The samples' column of conditions, or several crossed ones. Each combination of their
        values is a course, and all are read; "none" makes one course. This and the next two take
        a list, or names parted by commas.
    block_column
        The columns of subjects or batches, where they are not headed donor, batch or the like; or
        "none" to ignore any.
    covariates
        Further columns to allow for, of numbers or of categories.

    Returns
    -------
    AnnData
        Every row (obs) by the samples (var) in order of time, and with `course="each"` course by
        course. NaN marks missing values, and in `obs["label"]` unlabeled genes. `var["time"]` is
        in `uns["time_unit"]`. A sample that starts several courses has a column in each, marked in
        `var["shared"]`. `var["block"]` names any subjects or batches. The sheet's own columns
        follow, and `uns["roles"]` says what each is for. `uns["design"]` accounts for every column
        of the table. `uns` also has the `format`, `notes` on what was understood, and `warnings`.

    Raises
    ------
    InputError
        For any fault in a file or an option, and for a design that is in doubt.
    """
    shown = {
        "sheet": sheet,
        "gene_column": gene_column,
        "label_column": label_column,
        "time_column": time_column,
        "block_column": _names(block_column),
        "covariates": _names(covariates),
        "value_column": value_column,
        "layer": layer,
        "cells": cells,
        "sample_column": sample_column,
        "course_column": _names(course_column),
        "bins": bins,
        "binning": binning,
        "orientation": orientation,
        "decimal": decimal,
        "encoding": encoding,
    }
    way_out = _way_out(path, samples, times, shown | {"sha256": sha256}, label_paths(labels))
    table, annotation_file, remarks = locate(path, sha256, annotation)
    draft = draft_design(table, labels, samples, course, times, annotation_file, **shown)
    settled = design.settle(draft, course is not None or bool(shown["course_column"]), way_out)
    source, kept = draft.source, settled.kept

    rows, values, about_values = _load(source, list(kept.index))
    quantity = _quantity(source, kept)
    are_counts = quantity is not None and "counts" in quantity["kind"]
    kept, values, about_lanes = merge_lanes(kept, values, are_counts)
    about_values += about_lanes
    if source.transcripts:
        rows, values, about_sums = sum_to_genes(rows, values, annotation_file, encoding)
        about_values += about_sums
    rows, values, about_rows = gene_rows(rows, values)
    ontology_file = None if ontology is None else local(ontology)
    genes = identify(
        rows,
        labels=labels,
        classes=classes,
        annotation=annotation_file,
        ontology=ontology_file,
        gene_column=_text(gene_column),
        label_column=_text(label_column),
        encoding=encoding,
    )
    remarks += source.remarks + settled.remarks + about_values + about_rows + genes.remarks
    checks.check_no_p_values(source.name, values, kept["course"])
    remarks.warnings += checks.check_rows_per_gene(source.name, genes.obs)
    remarks.warnings += _gaps(values, list(kept["sample"]))

    inputs = [(table, "expression"), (annotation_file, "annotation"), (ontology_file, "ontology")]
    inputs += [(file, "labels") for file in label_paths(labels)]
    inputs += [(local(samples), "samples")] if isinstance(samples, str | Path) else []
    files = {f"{f.name} ({role})": f for f, role in inputs if isinstance(f, Path)}
    files |= {f"{name} (sample)": file for name, file in source.files}
    hashes = {title: file_sha256(file) for title, file in files.items() if is_file(file)}
    uns: Uns = {
        "format": source.format,
        "time_unit": kept["unit"].iloc[0],
        "design": settled.table.assign(source=_storable(settled.table["source"])),
        "classes_ordered": genes.classes_ordered,
        "inputs": json.dumps(hashes),
        "notes": _storable(remarks.notes),
        "warnings": _storable(remarks.warnings),
    }
    if quantity:
        uns["quantity"] = quantity.copy()
    if genes.descriptions:
        uns["descriptions"] = json.dumps(genes.descriptions)
    if source.pseudotime or is_pseudotime(str(time_column)):
        uns["pseudotime"] = True
    var = _var(kept, source)
    columns, roles = for_var(settled.sheet, kept["position"], var.index, draft.stated.place)
    uns["roles"] = roles.as_lists()
    if roles.blocks:
        uns["block_column"] = settled.sheet.roles.blocks[0]
    elif draft.stated.blocks_are_given:
        uns["block_column"] = ""
    return AnnData(values, obs=genes.obs, var=var.join(columns), uns=dict(uns))


def _load(source: Source, columns: list[int]) -> Loaded:
    """A column that starts several courses is read once, and repeated."""
    places, distinct = pd.factorize(np.array(columns))
    rows, values, remarks = source.load(distinct.tolist(), names_genes)
    return rows, values if len(distinct) == len(columns) else values.take(places, axis=1), remarks


def _quantity(source: Source, kept: pd.DataFrame) -> Quantity | None:
    """What the tool says that the values are, if it says the same of all."""
    quantity, *others = (source.quantities.get(column) for column in kept.index)
    return quantity if all(other == quantity for other in others) else None


def _var(kept: pd.DataFrame, source: Source) -> pd.DataFrame:
    samples, courses = kept["sample"], kept["course"]
    names = np.where(kept.index.duplicated(), samples + " (" + courses + ")", samples)
    var = pd.DataFrame(
        {
            TIME: kept["time"].to_numpy(),
            COURSE: pd.Categorical(courses, categories=courses.unique()),
        },
        make_unique(names.tolist()),
    )
    if (is_shared := kept.index.duplicated(keep=False)).any():
        var[SHARED] = np.where(is_shared, samples, "")
    elif SHARED in source.records and COURSE in source.records:  # sfl wrote this AnnData.
        var[SHARED] = [source.records[SHARED][column] for column in kept.index]
    if BLOCK in kept:
        var[BLOCK] = kept[BLOCK].to_numpy()
    return var


def draft_design(
    table: Path | AnnData | pd.DataFrame,
    labels: object = None,
    samples: str | Path | pd.DataFrame | None = None,
    course: Any = None,
    times: Any = None,
    annotation: Path | None = None,
    **format_options: Any,
) -> design.Draft:
    """Open a table and guess its design. The arguments are those of `read_timecourse`."""
    texts: dict[str, Any] = {
        name: _names(value) if name in OF_SEVERAL_COLUMNS else _text(value)
        for name, value in format_options.items()
    }
    options = FormatOptions(**texts)
    given = _given_times(samples, times, options)
    course = (_texts(course) or None) if _is_list(course) else _text(course)
    header = [*given.records, *given.aside.records] if isinstance(given, Sheet) else []
    named = (*options.course_column, *options.block_column, *options.covariates)
    named = tuple(parted(header, named)) if header else named
    options = replace(
        options,
        described_by=tuple(name for name in named if not listed(header, [name])),
        has_labels=labels is not None,
        has_sheet=isinstance(given, Sheet),
        listed=given.names if isinstance(given, Sheet) else frozenset(),
        n_times=len(given) if isinstance(given, list) else 0,
    )
    is_guided = given is not None or course not in (None, EACH) or options.gene_column
    if isinstance(table, Path) and not is_guided:
        refuse_unread(table, NEED_GUIDANCE)
    other_inputs = [*label_paths(labels), *filter(None, [annotation])]
    opened = open_sample_files(table, given, options, other_inputs)
    source, given = opened or (open_source(table, options), given)
    checks.set_aside_p_values(source)
    checks.warn_of_idle_options(source, options)
    return design.draft(source, given, course, options)


def _given_times(samples: Any, times: Any, options: FormatOptions) -> Sheet | list[str] | None:
    if samples is not None and times is not None:
        raise InputError(f"Give either {setting('samples')} or {setting('times')}, not both.")
    if samples is not None:
        return read_sheet(samples if isinstance(samples, pd.DataFrame) else local(samples), options)
    if isinstance(times, Mapping):
        return Sheet(setting("times"), {"sample": _texts(times), "time": _texts(times.values())})
    return None if times is None else _texts(times if _is_list(times) else str(times).split(","))


def _way_out(
    path: object, samples: object, times: object, options: dict[str, Any], labels: list[Path]
) -> str:
    """How to settle any doubt about the design of this table."""
    ending = f"as {setting('samples')}" + (", without `times`." if times is not None else ".")
    if isinstance(path, AnnData | pd.DataFrame):
        return f"Give a table with the columns sample, course and time {ending}"
    options |= {"samples": samples if isinstance(samples, str | Path) else None}
    if labels and (options["gene_column"] or options["label_column"]):  # They may be its columns.
        options |= {"labels": labels[0]}
    options |= {name: ",".join(options[name]) for name in OF_SEVERAL_COLUMNS}
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items() if value]
    command = shlex.join(["sfl", "inspect", str(path), *flags, "--design"])
    return f"Save the output of `{command}`, correct that sheet, and give it {ending}"


def _gaps(values: np.ndarray, samples: list[str]) -> list[str]:
    warnings = []
    if blank := [samples[i] for i in np.flatnonzero(np.isnan(values).all(axis=0))]:
        warnings.append(
            f"{count(len(blank), 'sample')} without any value: {examples(blank)}. Check the file."
        )
    if (lowest := np.fmin.reduce(values, axis=None)) in (-99, -999, -9999, -99999):
        warnings.append(
            f"{lowest:g} was read as a number, in {count(int((values == lowest).sum()), 'cell')}. "
            "If it stands for a missing value, write NA instead."
        )
    return warnings


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)


def _text(value: object) -> str | None:
    return None if value is None else str(value)


def _names(value: Any) -> tuple[str, ...]:
    """Of an option that names one column or several."""
    if value is None:
        return ()
    return tuple(filter(None, _texts(value if _is_list(value) else [value])))


def _texts(values: Iterable[object]) -> list[str]:
    return [tidy(str(value)) for value in values]


def _storable(sentences: Iterable[str]) -> list[str]:
    return [*map(storable, sentences)]
