"""From a path, an address or a GEO accession, to files on this machine."""

import os
import re
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote

from sfl._errors import InputError
from sfl._files.download import fetch, file_sha256
from sfl._files.text import first_bytes
from sfl._reading import geo_archive
from sfl._reading.accession import is_accession
from sfl._reading.remarks import Remarks
from sfl._wording import setting

_URL = re.compile("https?://", re.IGNORECASE)


@dataclass(frozen=True)
class Located:
    path: Path
    annotation: Path | None
    hashes: dict[str, str]  # By "name (role)".
    notes: list[str]
    warnings: list[str]


def locate(
    path: str | Path, sha256: str | None = None, annotation: str | Path | None = None
) -> Located:
    """The expression file and its annotation. An accession brings its platform's, by default."""
    remarks = Remarks()
    found_annotation = locate_annotation(annotation)
    if is_accession(path):
        found = geo_archive.fetch_values(str(path))
        platform = geo_archive.platform_of(str(path), found)
        remarks.notes.append(f"{str(path).upper()} is GEO's {found.name}, kept in {found.parent}.")
        if annotation is None:
            found_annotation, more = geo_archive.annotation_of(platform, found)
            remarks += more
    elif isinstance(path, str) and _URL.match(path):
        found = _download(path, sha256)
    else:
        found = local(path)
    digest = _digest(found)
    if sha256 and digest != str(sha256).strip().lower():
        raise InputError(
            f"{found}: its SHA-256 is {digest}, not {sha256}. "
            f"Get the right file, or correct {setting('sha256')}."
        )
    hashes = {f"{found.name} (expression)": digest}
    if found_annotation:
        hashes[f"{found_annotation.name} (annotation)"] = _digest(found_annotation)
    return Located(found, found_annotation, hashes, remarks.notes, remarks.warnings)


def locate_annotation(annotation: str | Path | None) -> Path | None:
    if annotation is None:
        return None
    if is_accession(annotation):
        return geo_archive.fetch_platform(str(annotation))
    return local(annotation)


def local(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Expected the path of a file, not a {type(path).__name__}.")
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


def _digest(path: Path) -> str:
    first_bytes(path)  # Says why, if the file cannot be read.
    return file_sha256(path)
