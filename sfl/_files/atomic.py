"""Writes that either finish or leave the earlier file as it was."""

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from sfl._errors import InputError


@contextmanager
def writing(path: str | Path) -> Iterator[None]:
    """Turn a failure to write `path` into one line for the user."""
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror or error}). "
            "Check the folder's permissions and free space, or choose another place."
        ) from error


@contextmanager
def atomic_path(path: str | Path) -> Iterator[Path]:
    """Yield a scratch path with the same suffix, and move it onto `path` on success."""
    with writing(path):
        scratch = scratch_for(Path(path))
        try:
            yield scratch
            scratch.replace(path)
        finally:
            _remove(scratch)


def scratch_for(path: Path) -> Path:
    """A free, hidden name beside `path`. What killed processes left under theirs is removed."""
    path.parent.mkdir(parents=True, exist_ok=True)
    for left in path.parent.glob(".partial-*"):
        process, _, name = left.name.removeprefix(".partial-").partition("-")
        if name == path.name and process.isdecimal() and not _is_another_process(int(process)):
            _remove(left)
    return path.parent / f".partial-{os.getpid()}-{path.name}"


def _is_another_process(process: int) -> bool:
    if process == os.getpid():  # In a container, each run may get the same number.
        return False
    if os.name == "posix":  # Elsewhere signal 0 is not a harmless probe.
        with suppress(PermissionError):  # Another user's, and still running.
            try:
                os.kill(process, 0)
            except ProcessLookupError:
                return False
    return True


def _remove(path: Path) -> None:
    with suppress(OSError):
        shutil.rmtree(path) if path.is_dir() else path.unlink()


def write_bytes(path: str | Path, content: bytes) -> None:
    with atomic_path(path) as scratch:
        scratch.write_bytes(content)


def write_text(path: str | Path, text: str) -> None:
    write_bytes(path, text.encode("utf-8", "replace"))  # A file's name may be no valid text.


def refuse_overwrite(outputs: Iterable[Path], inputs: Iterable[str | Path | None]) -> None:
    """Stop before a result would replace one of the user's own files."""
    sources = {Path(path).resolve() for path in inputs if path}
    for output in outputs:
        if output.resolve() in sources:
            raise InputError(f"{output} is an input, and would be overwritten. Choose another -o.")
