"""A verified local copy of a published file. Free of heavy imports, for the Snakefile's sake."""

import hashlib
import logging
import os
import queue
import re
import threading
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from time import sleep

from sfl._errors import InputError
from sfl._files.atomic import atomic_path
from sfl._files.text import MAX_BYTES

CONNECT_SECONDS = 4.0
# Each piece has its own deadline, so that a trickle counts as a stall.
PIECE_BYTES, PIECE_SECONDS = 2**16, 20.0
RETRY_PAUSES = (1.0, 3.0)
MAX_PAUSE = 15.0

_log = logging.getLogger(__name__)


class DownloadError(InputError):
    """No verified copy could be had. The message says what was tried."""


class _AttemptError(Exception):
    def __init__(self, reason: str, retry: bool = False, pause: float = 0.0) -> None:
        super().__init__(reason)
        self.retry, self.pause = retry, pause


def fetch(name: str, urls: Sequence[str], sha256: str) -> Path:
    """Find `name` in SFL_DATA_DIR or the cache, or download it from the first good address."""
    sha256 = str(sha256).strip().lower()
    if not re.fullmatch("[0-9a-f]{64}", sha256):
        raise InputError(f"{name}: `sha256` must be the file's 64 hexadecimal digits.")
    if not re.fullmatch(r"[^/\\\0]+", name) or name in (".", ".."):
        raise InputError(f"{name!r}: a download's name must be a file name, without a folder.")
    cached = _cache_folder() / sha256[:16] / name
    places = {cached: "is a damaged cache file"}
    if folder := os.environ.get("SFL_DATA_DIR"):
        places = {Path(folder).expanduser() / name: "in SFL_DATA_DIR is the wrong file", **places}

    tried, faults = [], []
    found = None
    for path, verdict in places.items():
        try:
            digest = file_sha256(path)
        except (FileNotFoundError, NotADirectoryError):
            tried.append(f"{path}: not there")
            continue
        except OSError as error:
            faults.append(f"{path} cannot be read ({error.strerror})")
            continue
        if digest == sha256:
            found = path
            break
        faults.append(f"{path} {verdict}: its SHA-256 is {digest}")

    if found is None and os.environ.get("SFL_OFFLINE", "0").lower() not in ("", "0", "false"):
        tried.append("the network: not used, because SFL_OFFLINE is set")
    elif found is None:
        for url in [urls] if isinstance(urls, str) else urls:
            if not (reason := _try_mirror(url, cached, sha256)):
                found = cached
                break
            tried.append(f"{url}: {reason}")
    if found is None:
        raise DownloadError(
            f"{name}: no verified copy could be had.\n"
            + "".join(f"  - {line}\n" for line in faults + tried)
            + f"Put {name} (SHA-256 {sha256}) in "
            + (f"{folder} (SFL_DATA_DIR)." if folder else "a folder, and set SFL_DATA_DIR to it.")
        )
    for fault in faults:
        _log.warning("%s. A verified copy is used: %s", fault, found)
    return found


def file_sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _cache_folder() -> Path:
    if folder := os.environ.get("SFL_CACHE_DIR"):
        return Path(folder).expanduser()
    from platformdirs import user_cache_path

    return user_cache_path("sfl")


def _try_mirror(url: str, target: Path, sha256: str) -> str:
    """Why the address failed, or nothing if it gave the file."""
    pauses = list(RETRY_PAUSES)
    while True:
        try:
            _save(url, target, sha256)
        except InputError as error:
            return f"{error} SFL_CACHE_DIR names the cache."
        except _AttemptError as failure:
            if not (failure.retry and pauses):
                return str(failure)
            sleep(min(max(pauses.pop(0), failure.pause), MAX_PAUSE))
        else:
            return ""


def _save(url: str, target: Path, sha256: str) -> None:
    digest, start = hashlib.sha256(), b""
    with atomic_path(target) as scratch, scratch.open("wb") as file:
        for piece in _pieces(url):
            start = start or piece
            digest.update(piece)
            file.write(piece)
            if file.tell() > MAX_BYTES:
                raise _AttemptError(f"sent more than the limit of {MAX_BYTES // 2**20:,} MB")
        if digest.hexdigest() == sha256:
            return
        if re.search(rb"<(!doctype html|html|head|body)\b", start[:1024], re.IGNORECASE):
            raise _AttemptError("sent a web page instead of the file")
        raise _AttemptError(f"sent a cut-off or different file, with SHA-256 {digest.hexdigest()}")


def _pieces(url: str) -> Iterator[bytes]:
    """Read in a thread: socket time-outs cover neither a hung name look-up nor a trickle."""
    import requests

    pieces: queue.Queue[bytes | Exception] = queue.Queue(maxsize=16)
    abandoned = threading.Event()

    def hand_over(item: bytes | Exception) -> bool:
        while not abandoned.is_set():
            with suppress(queue.Full):
                pieces.put(item, timeout=0.2)
                return True
        return False

    def read() -> None:
        try:
            timeout = (CONNECT_SECONDS, 2 * PIECE_SECONDS)
            headers = {"Accept-Encoding": "identity"}
            with requests.get(url, headers=headers, stream=True, timeout=timeout) as response:
                if (status := response.status_code) != 200:
                    pause = response.headers.get("Retry-After", "")
                    raise _AttemptError(
                        f"answered {status} {response.reason}",
                        retry=status in (408, 429) or status >= 500,
                        pause=float(pause) if pause.isdecimal() else 0.0,
                    )
                if all(map(hand_over, response.iter_content(PIECE_BYTES))):
                    hand_over(b"")
        except Exception as error:
            hand_over(error)

    threading.Thread(target=read, daemon=True).start()
    try:
        while piece := pieces.get(timeout=PIECE_SECONDS):
            if isinstance(piece, Exception):
                raise _explain(piece)
            yield piece
    except queue.Empty:
        raise _AttemptError(
            f"stalled (less than {PIECE_BYTES // 1024} kB in {PIECE_SECONDS:g} s)"
        ) from None
    finally:
        abandoned.set()


def _explain(error: Exception) -> _AttemptError:
    from requests import exceptions

    if isinstance(error, _AttemptError):
        return error
    if isinstance(error, exceptions.ChunkedEncodingError) or "Connection aborted" in str(error):
        return _AttemptError("the transfer was cut off", retry=True)
    if isinstance(error, exceptions.SSLError):
        return _AttemptError("no secure connection could be made")
    if isinstance(error, exceptions.ConnectionError):
        return _AttemptError("could not connect (no network, an unknown host, or a refusal)")
    return _AttemptError(f"failed ({error})")
