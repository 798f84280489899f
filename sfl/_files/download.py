"""A verified local copy of a published file. Free of heavy imports, for the Snakefile's sake."""

import hashlib
import logging
import os
import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from sfl._errors import InputError
from sfl._files.transfer import GZIP_MARK, TransferError, save, unwrap

_log = logging.getLogger(__name__)


class DownloadError(InputError):
    """No verified copy could be had. The message says what was tried."""


class MissingFileError(DownloadError):
    def __init__(self, name: str, sha256: str, tried: list[str]) -> None:
        self.tried = tried
        attempts = [f"  - {line}" for line in tried]
        self.problem = "\n".join([f"{name}: no verified copy could be had.", *attempts])
        folder = data_folder()
        place = f"{folder} (SFL_DATA_DIR)" if folder else "a folder, and set SFL_DATA_DIR to it"
        super().__init__(f"{self.problem}\nPut {name} (SHA-256 {sha256}) in {place}.")


def fetch(name: str, urls: Sequence[str], sha256: str) -> Path:
    """Find `name` in SFL_DATA_DIR or the cache, or download it from the first good address."""
    sha256 = str(sha256).strip().lower()
    if not re.fullmatch("[0-9a-f]{64}", sha256):
        raise InputError(f"{name}: `sha256` must be the file's 64 hexadecimal digits.")
    if not re.fullmatch(r"[^/\\\0]+", name) or name in (".", ".."):
        raise InputError(f"{name!r}: a download's name must be a file name, without a folder.")
    places = local_copies(name, sha256)
    found, faults = _find(places, sha256)
    tried = []
    if found is None and is_offline():
        tried.append("the network: not used, because SFL_OFFLINE is set")
    elif found is None:
        for url in [urls] if isinstance(urls, str) else urls:
            try:
                save(url, places[-1], partial(_check, sha256=sha256))
            except TransferError as failure:
                tried.append(f"{url}: {failure}")
            else:
                found = places[-1]
                break
    if found is None:
        raise MissingFileError(name, sha256, faults + tried)
    for fault in faults:
        _log.warning("%s. A verified copy is used: %s", fault, found)
    return found


def local_copies(name: str, sha256: str) -> list[Path]:
    """Where `fetch` looks before it uses the network: SFL_DATA_DIR, and last the cache."""
    cached = cache_folder() / sha256[:16].lower() / name
    return [folder / name, cached] if (folder := data_folder()) else [cached]


def is_offline() -> bool:
    return os.environ.get("SFL_OFFLINE", "0").lower() not in ("", "0", "false")


def data_folder() -> Path | None:
    return Path(folder).expanduser() if (folder := os.environ.get("SFL_DATA_DIR")) else None


def cache_folder() -> Path:
    if folder := os.environ.get("SFL_CACHE_DIR"):
        return Path(folder).expanduser()
    from platformdirs import user_cache_path

    return user_cache_path("sfl")


def file_sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _find(places: list[Path], sha256: str) -> tuple[Path | None, list[str]]:
    """The first right copy, and what is wrong with those before it."""
    faults = []
    for path in places:
        try:
            digest = file_sha256(path)
        except (FileNotFoundError, NotADirectoryError):
            continue
        except OSError as error:
            faults.append(f"{path} cannot be read ({error.strerror})")
            continue
        if digest == sha256:
            return path, faults
        cached = path == places[-1]
        verdict = "is a damaged cache file" if cached else "in SFL_DATA_DIR is the wrong file"
        faults.append(f"{path} {verdict}: its SHA-256 is {digest}")
    return None, faults


def _check(path: Path, sha256: str) -> None:
    if (digest := file_sha256(path)) == sha256:
        return
    if _start(path).startswith(GZIP_MARK):
        unwrap(path)
        if file_sha256(path) == sha256:
            return
    if re.search(rb"<(!doctype html|html|head|body)\b", _start(path), re.IGNORECASE):
        raise TransferError("sent a web page instead of the file")
    raise TransferError(f"sent a cut-off or different file, with SHA-256 {digest}")


def _start(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(1024)
