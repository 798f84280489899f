"""Fetch a series, a DataSet or a platform from GEO's file archive, and keep it in the cache.

The layout is that of NCBI's README.txt in the archive's root, which GEOquery follows too.
"""

import os
import re
from collections.abc import Iterator
from itertools import islice, takewhile
from pathlib import Path
from typing import Any

from sfl._errors import InputError
from sfl._files.download import DownloadError, cache_folder, data_folder, is_offline
from sfl._files.text import examine, first_bytes
from sfl._files.transfer import GZIP_MARK, CutOffError, TransferError, gunzip, save, unwrap
from sfl._reading.remarks import Remarks
from sfl._wording import examples, setting

GEO_URL = "https://ftp.ncbi.nlm.nih.gov/geo"
_FOLDERS = {"GSE": "series", "GDS": "datasets", "GPL": "platforms"}
_ANY_BYTES = "latin-1"  # Enough to find GEO's own marks.
_PLATFORM = re.compile(r"(?i)!(?:(?:sample|series)_platform_id|dataset_platform)\W+(GPL\d+)")
_TABLE_MARK = re.compile(r"!\w+_table_(begin|end)")
_PLATFORM_END = re.compile(rb"\n!platform_table_end|\n\^SAMPLE")


class _AbsentError(DownloadError):
    """The archive lacks the file; or the cache does, and the archive may not be asked."""


def fetch_values(accession: str) -> Path:
    """A series' matrix, or a DataSet's SOFT file."""
    accession = accession.upper()
    if accession.startswith("GPL"):
        raise InputError(
            f"{accession} is a platform, and has no values. Give a series (GSE...) or a DataSet "
            f"(GDS...), or use it as {setting('annotation')}."
        )
    if accession.startswith("GDS"):
        return _fetch(accession, f"soft/{accession}.soft.gz")
    series = accession.partition("-")[0]
    try:
        return _fetch(series, f"matrix/{accession}_series_matrix.txt.gz")
    except _AbsentError:
        if not (offered := _matrices(series)) or accession in offered:
            raise
    if accession == series and len(offered) == 1:
        return fetch_values(offered[0])
    problem = (
        "has a matrix for each of its platforms" if accession == series else "lacks that matrix"
    )
    raise InputError(f"{series} {problem}. In place of {accession}, give {examples(offered, 20)}.")


def fetch_platform(accession: str) -> Path:
    """NCBI's annotation of a platform, or else the table that its maker submitted."""
    accession = accession.upper()
    if not accession.startswith("GPL"):
        raise InputError(f"{setting('annotation')} takes a file or a GPL accession: {accession}.")
    submitted = f"{accession}_table.soft"
    try:
        return _local(submitted) or _fetch(accession, f"annot/{accession}.annot.gz")
    except _AbsentError:
        if is_offline():
            raise
    family = f"soft/{accession}_family.soft.gz"
    return _fetch(accession, family, submitted, convert=_platform_part, check=_check_platform)


def platform_of(accession: str, values: Path) -> str:
    """The platform that a file of `fetch_values` names. One with an empty table is refused."""
    series, _, chosen = accession.upper().partition("-")
    with examine(values, _ANY_BYTES).open() as text:
        above = takewhile(lambda line: not line.rstrip().endswith("_table_begin"), text)
        named = [found[1].upper() for line in above if (found := _PLATFORM.match(line))]
        if any(line.startswith("!") for line in islice(text, 2)):
            raise InputError(
                f"{series}: its matrix has no values, as is usual for sequencing. Download its "
                f"table of counts from the supplementary files, {_address(series, 'suppl/')}, and "
                "give that file instead."
            )
    # The samples' line follows those of the series, which list all its platforms.
    return chosen or (named[-1] if named else "")


def annotation_of(platform: str, values: Path) -> tuple[Path | None, Remarks]:
    """The platform's annotation, or a warning if there is none."""
    try:
        path = fetch_platform(platform) if platform else None
    except _AbsentError:
        path = None
    except DownloadError as error:
        raise DownloadError(f"{error} To go without annotation, read {values}.") from None
    if path:
        return path, Remarks([f"Its platform is {platform}, described by GEO's {path.name}."])
    where = "the cache, and SFL_OFFLINE is set" if is_offline() else "GEO"
    warning = (
        f"No annotation of the platform {platform or 'of these samples'} is in {where}. To match "
        f"genes to probes, and keep a gene's probes together, set {setting('annotation')}."
    )
    return None, Remarks(warnings=[warning])


def _matrices(series: str) -> list[str]:
    """The accessions of a series' matrices, from the folder's index page."""
    try:
        page = _fetch(series, "matrix/", f"{series}_matrices.html", check=_check_index)
    except _AbsentError:
        return []
    with examine(page, _ANY_BYTES).open() as text:
        return sorted(set(re.findall(rf"({series}(?:-GPL\d+)?)_series_matrix", text.read())))


def _fetch(record: str, place: str, name: str = "", **how: Any) -> Path:
    """The file at `place` in a record's folder, kept under `name`. `how` is for `save`."""
    name = name or place.rpartition("/")[2]
    if path := _local(name):
        return path
    url, path = _address(record, place), cache_folder() / "geo" / name
    by_hand = f"download {url} into the folder that SFL_DATA_DIR names"
    if is_offline():
        raise _AbsentError(
            f"{record}: is not in the cache, and SFL_OFFLINE forbids fetching it. Unset "
            f"SFL_OFFLINE, or {by_hand}."
        )
    try:
        save(url, path, **{"check": _check} | how)
    except TransferError as failure:
        if failure.status in (404, 410):
            raise _AbsentError(
                f"{record}: was not found in GEO ({url} {failure}). Check the accession, and that "
                "the record is public."
            ) from None
        raise DownloadError(
            f"{record}: could not be fetched from GEO: {failure}. Try again later, or {by_hand}."
        ) from None
    return path


def _local(name: str) -> Path | None:
    folders = filter(None, (data_folder(), cache_folder() / "geo"))
    return next((folder / name for folder in folders if (folder / name).is_file()), None)


def _address(record: str, place: str) -> str:
    root = (os.environ.get("SFL_GEO_URL") or GEO_URL).rstrip("/")
    thousands = re.sub(r"\d{1,3}$", "nnn", record)
    return f"{root}/{_FOLDERS[record[:3]]}/{thousands}/{record}/{place}"


def _check(path: Path) -> None:
    if not _table_marks(path):
        raise CutOffError


def _check_platform(path: Path) -> None:
    """This file came packed, so one without a table is whole, and its platform has none."""
    if not _table_marks(path):
        raise TransferError("has no table of probes", status=404)


def _table_marks(path: Path) -> list[str]:
    """The lines that begin and end a file's tables. Raises unless the file is GEO's, and whole.

    GEO publishes no hashes, and a server need not declare a length. So these lines, and gzip's own
    checksum, are all that tells a whole file from one that was cut off.
    """
    if path.stat().st_size < len(GZIP_MARK):
        raise CutOffError
    try:
        if first_bytes(path).startswith(GZIP_MARK):
            unwrap(path)
        if not first_bytes(path).lstrip().startswith((b"!", b"^")):
            raise TransferError("it sent a web page or another file")
        with examine(path, _ANY_BYTES).open() as text:
            marks = [found[0] for line in text if (found := _TABLE_MARK.match(line))]
    except InputError as error:
        if isinstance(error.__cause__, EOFError):
            raise CutOffError from None
        reason = str(error).removeprefix(str(path)).lstrip(":, ").partition(". ")[0]
        raise TransferError(reason) from None
    if marks and marks[-1].endswith("begin"):
        raise CutOffError
    return marks


def _check_index(path: Path) -> None:
    """Part of an index page would hide some of a series' matrices."""
    page = path.read_bytes().lower()
    opened = b"<!doctype" in page or b"<html" in page
    if b">" not in page or (opened and b"</html>" not in page):
        raise CutOffError


def _platform_part(pieces: Iterator[bytes]) -> Iterator[bytes]:
    """A family file goes on with every sample of the platform, which may be many gigabytes."""
    text = b""
    for piece in gunzip(pieces):
        text += piece
        if end := _PLATFORM_END.search(text):
            yield text[: end.end()] + b"\n"
            return
        yield text[:-40]  # A mark may straddle two pieces.
        text = text[-40:]
    yield text
