"""From a path, an address or a GEO accession, to files on this machine."""

import os
import re
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import pandas as pd
from anndata import AnnData

from sfl._errors import InputError
from sfl._files.download import fetch, file_sha256
from sfl._files.text import first_bytes
from sfl._reading import geo_archive
from sfl._reading.accession import is_accession
from sfl._reading.remarks import Remarks
from sfl._wording import setting

_URL = re.compile("https?://", re.IGNORECASE)


def locate(
    table: Any, sha256: str | None = None, annotation: str | Path | None = None
) -> tuple[Path | AnnData | pd.DataFrame, Path | None, Remarks]:
    """The expression table and its annotation. An accession brings its platform's, by default."""
    remarks, annotation_file = Remarks(), None
    if annotation is not None:
        from_geo = is_accession(annotation)
        annotation_file = (
            geo_archive.fetch_platform(str(annotation)) if from_geo else local(annotation)
        )
    if isinstance(table, AnnData | pd.DataFrame):
        return table, annotation_file, remarks
    if is_accession(table):
        file = geo_archive.fetch_values(str(table))
        platform = geo_archive.platform_of(str(table), file)
        if annotation is None:
            annotation_file, remarks = geo_archive.annotation_of(platform, file)
        remarks.notes.insert(
            0, f"{str(table).upper()} is GEO's {file.name}, kept in {file.parent}."
        )
    elif isinstance(table, str) and _URL.match(table):
        file = _download(table, sha256)
    else:
        file = local(table)
    if file.is_dir():
        if sha256:
            raise InputError(
                f"{file}: is a folder, which has no hash. Leave out {setting('sha256')}."
            )
        return file, annotation_file, remarks
    first_bytes(file)  # Says why, if the file cannot be read.
    if sha256 and (digest := file_sha256(file)) != str(sha256).strip().lower():
        raise InputError(
            f"{file}: its SHA-256 is {digest}, not {sha256}. "
            f"Get the right file, or correct {setting('sha256')}."
        )
    return file, annotation_file, remarks


def local(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(
            f"Expected the path of a file, not a {type(path).__name__}. In memory, a table is an "
            "AnnData or a DataFrame, and labels are a Series or a dict, by gene name."
        )
    if _URL.match(str(path)):
        raise InputError(f"{path}: only the expression table can be an address. Download this one.")
    return Path(path).expanduser() if str(path).startswith("~/") else Path(path)


def _download(url: str, sha256: str | None) -> Path:
    if not sha256:
        raise InputError(
            f"{url}: an address needs {setting('sha256')}, so that a changed or cut-off "
            "file is never used. Set it, or download the file and give its path."
        )
    name = re.split(r"[/\\\0]", unquote(re.split("[?#]", url)[0]))[-1]
    return fetch(name.strip(".") or "download", [url], sha256)
