"""Read an expression table, with its times and labels, into AnnData."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl._errors import InputError
from sfl._files.download import fetch, file_sha256
from sfl._files.text import first_bytes
from sfl._reading.formats.readers import open_source
from sfl._reading.genes.label_file import read_label_file
from sfl._reading.genes.labels import assign_labels
from sfl._reading.genes.names import make_unique, tidy_genes, unique_genes
from sfl._reading.headings import tidy
from sfl._reading.request import ORIENTATIONS, Request
from sfl._reading.samples.design import find_design
from sfl._wording import count, examples, setting

_URL = re.compile("https?://", re.IGNORECASE)


def read_timecourse(
    path: str | Path,
    labels: str | Path | None = None,
    samples: str | Path | None = None,
    *,
    course: str | Iterable[str] | None = None,
    times: Iterable[float | str] | Mapping[str, float | str] | None = None,
    sheet: str | None = None,
    gene_column: str | None = None,
    label_column: str | None = None,
    time_column: str | None = None,
    value_column: str | None = None,
    layer: str | None = None,
    orientation: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sha256: str | None = None,
) -> AnnData:
    """Read a time course. docs/input-formats.md describes the formats.

    Parameters
    ----------
    path
        A wide or long table (CSV, TSV, xlsx), PCL, h5ad, GEO series matrix or GEO DataSet SOFT
        file. Text may be compressed. An http(s) address needs `sha256`.
    labels
        A table of genes and labels. Without it, labels come from a `label` column, if any.
    samples
        A table of samples and times. Without it, times come from the file itself.
    course
        The samples to read: "each" for every course, the names of some courses, a pattern such
        as `WT*`, or a list of columns.
    times
        A time for each chosen column, or a mapping from column to time, such as 90 or "90 min".
    sheet
        The worksheet that holds the expression table.
    gene_column, label_column, time_column, value_column
        Headings, where they are not the usual ones.
    layer
        The layer of an h5ad file to read in place of X.
    orientation
        "genes_by_samples" or "samples_by_genes", where the file does not show it.
    decimal
        "." or ",", where the numbers do not show it.
    encoding
        The code page of text files that are not Unicode.
    sha256
        The hash that the file at `path` must have.

    Returns
    -------
    AnnData
        Every gene (obs) by the samples in order of time (var), with NaN for missing values.
        `obs["label"]` is NaN for unlabeled genes, and `var["time"]` is in `uns["time_unit"]`.
        `uns` also has the `format`, `notes` on what was understood, and `warnings`.

    Raises
    ------
    InputError
        For any fault in a file or an option.
    """
    if samples is not None and times is not None:
        raise InputError(f"Give either {setting('samples')} or {setting('times')}, not both.")
    request = Request(
        course=_course(course),
        times=_times(times),
        sheet=_text(sheet),
        gene_column=_text(gene_column),
        label_column=_text(label_column),
        time_column=_text(time_column),
        value_column=_text(value_column),
        layer=_text(layer),
        orientation=_one_of("orientation", orientation, ORIENTATIONS),
        decimal=_one_of("decimal", decimal, (".", ",")),
        encoding=encoding,
        has_label_file=labels is not None,
    )
    source = open_source(_verified(path, sha256), request)
    design = find_design(source, None if samples is None else _local(samples), request)
    matrix = source.load(design.positions)
    genes, values = tidy_genes(source.name, matrix, request)
    pairs = matrix.labels if labels is None else read_label_file(_local(labels), genes, request)

    obs = pd.DataFrame(
        {"label": assign_labels(genes, pairs or [], request)}, index=unique_genes(genes, request)
    )
    obs["gene"] = genes
    obs["symbol"] = obs["listed_in"] = ""
    names = make_unique([source.samples[i] or f"sample {i + 1}" for i in design.positions])
    _report_gaps(values, names, request)
    uns: dict[str, object] = {
        "time_unit": design.unit,
        "format": source.format,
        "notes": _storable(request.notes),
        "warnings": _storable(request.warnings),
    }
    courses = pd.Categorical(design.courses, list(dict.fromkeys(design.courses)))
    var = pd.DataFrame({"time": design.times, "course": courses}, names)
    uns["design"] = pd.DataFrame(
        {
            "sample": names,
            "course": design.courses,
            "time": design.times,
            "replicate": var.groupby(["course", "time"], observed=True).cumcount().to_numpy() + 1,
            "left_out": "",
            "source": "",
        }
    )
    return AnnData(values, obs=obs, var=var, uns=uns)


def _report_gaps(values: np.ndarray, samples: list[str], request: Request) -> None:
    if blank := [samples[i] for i in np.flatnonzero(np.isnan(values).all(axis=0))]:
        request.warnings.append(
            f"{count(len(blank), 'sample')} without any value: {examples(blank)}."
        )
    if (lowest := np.fmin.reduce(values, axis=None)) in (-99, -999, -9999, -99999):
        request.warnings.append(
            f"{lowest:g} was read as a number, in {count(int((values == lowest).sum()), 'cell')}. "
            "If it stands for a missing value, write NA instead."
        )


def _local(path: str | Path) -> Path:
    if not isinstance(path, str | Path):
        raise InputError(f"Expected the path of a file, not a {type(path).__name__}.")
    if _URL.match(str(path)):
        raise InputError(f"{path}: only the expression table can be an address. Download this one.")
    return Path(path).expanduser() if str(path).startswith("~/") else Path(path)


def _verified(path: str | Path, sha256: str | None) -> Path:
    if isinstance(path, str) and _URL.match(path):
        if not sha256:
            raise InputError(
                f"{path}: an address needs {setting('sha256')}, so that a changed or cut-off "
                "file is never used. Set it, or download the file and give its path."
            )
        name = re.split(r"[/\\\0]", unquote(re.split("[?#]", path)[0]))[-1]
        return fetch(name.strip(".") or "download", [path], sha256)
    local = _local(path)
    first_bytes(local)  # says why, if it cannot be read
    if sha256 and (digest := file_sha256(local)) != str(sha256).strip().lower():
        raise InputError(
            f"{local}: its SHA-256 is {digest}, not {sha256}. "
            f"Get the right file, or correct {setting('sha256')}."
        )
    return local


def _text(value: object) -> str | None:
    return None if value is None else str(value)


def _one_of(name: str, value: str | None, choices: tuple[str, str]) -> str | None:
    if value is not None and value not in choices:
        raise InputError(
            f"{setting(name)} must be {choices[0]!r} or {choices[1]!r}, not {value!r}."
        )
    return value


def _course(course: Any) -> str | list[str] | None:
    if isinstance(course, str) or not isinstance(course, Iterable):
        return _text(course)
    return [str(name) for name in course] or None


def _times(times: Any) -> list[str] | dict[str, str] | None:
    if times is None:
        return None
    if isinstance(times, Mapping):
        return {tidy(str(name)): tidy(str(time)) for name, time in times.items()}
    if isinstance(times, str) or not isinstance(times, Iterable):
        times = str(times).split(",")
    return [tidy(str(time)) for time in times]


def _storable(sentences: list[str]) -> list[str]:
    """HDF5 refuses the stand-ins for undecodable bytes that a file's name may hold."""
    return [sentence.encode("utf-8", "replace").decode() for sentence in sentences]
