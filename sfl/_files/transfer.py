"""Copy one address to one file, with retries and limits. Its imports are light."""

import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from pathlib import Path
from time import monotonic, sleep

from sfl._errors import InputError
from sfl._files.atomic import atomic_path
from sfl._files.text import MAX_BYTES

CONNECT_SECONDS = 4.0
# An archive may search for long before it answers. After that, a trickle counts as a stall.
FIRST_BYTE_SECONDS = 90.0
PIECE_BYTES, PIECE_SECONDS = 2**16, 20.0
RETRY_PAUSES = (1.0, 4.0)
MAX_PAUSE = 15.0
GZIP_MARK = b"\x1f\x8b"
_GZIP = zlib.MAX_WBITS | 16  # How zlib is told to expect that format.


class TransferError(Exception):
    """Why an address gave no file, in words that follow the address."""

    def __init__(
        self, reason: str, retry: bool = False, pause: float = 0.0, status: int | None = None
    ) -> None:
        super().__init__(reason)
        self.retry, self.pause, self.status = retry, pause, status


class CutOffError(TransferError):
    def __init__(self) -> None:
        super().__init__("the transfer was cut off", retry=True)


def save(
    url: str,
    target: Path,
    check: Callable[[Path], None] = lambda _: None,
    convert: Callable[[Iterator[bytes]], Iterable[bytes]] = iter,
) -> None:
    """Write `target` only if `check` raises no TransferError for the converted bytes."""
    pauses = list(RETRY_PAUSES)
    while True:
        try:
            with atomic_path(target) as scratch:
                _write(convert(_receive(url)), scratch)
                return check(scratch)
        except InputError as error:
            raise TransferError(f"{error} SFL_CACHE_DIR names the cache.") from error
        except TransferError as failure:
            if not (failure.retry and pauses):
                raise
            sleep(min(max(pauses.pop(0), failure.pause), MAX_PAUSE))


def gunzip(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """Without a Content-Length, only gzip's own ending shows that the file came whole."""
    unpacker = zlib.decompressobj(_GZIP)
    try:
        for piece in pieces:
            while piece:
                if unpacker.eof:  # A file may be several packed parts, one after another.
                    unpacker = zlib.decompressobj(_GZIP)
                yield unpacker.decompress(piece)
                piece = unpacker.unused_data
    except zlib.error:
        raise TransferError("sent a damaged or different file") from None
    if not unpacker.eof:
        raise CutOffError


def unwrap(path: Path) -> None:
    """Take off one layer of gzip, which the server may have put on for the transfer."""
    with atomic_path(path) as scratch, path.open("rb") as file:
        _write(gunzip(iter(lambda: file.read(PIECE_BYTES), b"")), scratch)


def _write(pieces: Iterable[bytes], path: Path) -> None:
    with path.open("wb") as file:
        for piece in pieces:
            file.write(piece)
            if file.tell() > MAX_BYTES:
                raise TransferError(f"sent more than the limit of {MAX_BYTES // 2**20:,} MB")


def _receive(url: str) -> Iterator[bytes]:
    import requests
    from urllib3.exceptions import HTTPError

    headers, timeout = {"Accept-Encoding": "identity"}, (CONNECT_SECONDS, FIRST_BYTE_SECONDS)
    try:
        with requests.get(url, headers=headers, stream=True, timeout=timeout) as response:
            if (status := response.status_code) != 200:
                raise TransferError(
                    f"answered {status} {response.reason}",
                    retry=status in (408, 429) or status >= 500,
                    pause=_asked_pause(response.headers),
                    status=status,
                )
            # Servers also declare gzip for a file that is packed already, so it stays on.
            decode = "gzip" not in response.headers.get("Content-Encoding", "").lower()
            yield from _steady(iter(lambda: response.raw.read1(PIECE_BYTES, decode), b""))
    except (requests.RequestException, HTTPError) as error:
        raise _explain(error) from None


def _asked_pause(headers: Mapping[str, str]) -> float:
    """Retry-After gives either seconds or a date. A date is by the server's clock, not ours."""
    asked = headers.get("Retry-After", "").strip()
    if asked.isdecimal():
        return float(asked)
    if not (then := _http_date(asked)):
        return 0.0
    now = _http_date(headers.get("Date", "")) or datetime.now(UTC)
    return (then - now).total_seconds()


def _http_date(text: str) -> datetime | None:
    try:
        date = parsedate_to_datetime(text)
    except (ValueError, OverflowError):
        return None
    return date if date.tzinfo else date.replace(tzinfo=UTC)


def _steady(pieces: Iterator[bytes]) -> Iterator[bytes]:
    """A socket's time-out does not cover a trickle."""
    n_bytes, deadline = PIECE_BYTES, 0.0
    for piece in pieces:
        if (n_bytes := n_bytes + len(piece)) >= PIECE_BYTES:
            n_bytes, deadline = 0, monotonic() + PIECE_SECONDS
        elif monotonic() > deadline:
            raise TransferError(
                f"stalled (less than {PIECE_BYTES // 1024} kB in {PIECE_SECONDS:g} s)"
            )
        yield piece


def _explain(error: BaseException) -> TransferError:
    from requests.exceptions import ConnectionError as NoConnection
    from urllib3.exceptions import ProtocolError, ReadTimeoutError, SSLError

    causes = [error]
    while cause := causes[-1].__cause__ or causes[-1].__context__:
        causes.append(cause)
    for kind, reason, retry in (
        # Refusing connections is how the Internet Archive slows its users down.
        (ConnectionRefusedError, "refused the connection", True),
        (ReadTimeoutError, f"stalled (no answer in {FIRST_BYTE_SECONDS:g} s)", False),
        (SSLError, "no secure connection could be made", False),
        (ProtocolError, "the transfer was cut off", True),
        (NoConnection, "could not connect (no network, or an unknown host)", False),
    ):
        if any(isinstance(cause, kind) for cause in causes):
            return TransferError(reason, retry)
    return TransferError(f"failed ({error})")
