"""Writes that either finish or leave the earlier file as it was."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from sfl._errors import InputError


@contextmanager
def atomic_path(path: str | Path) -> Iterator[Path]:
    """Yield a scratch path with the same suffix, and move it onto `path` on success."""
    path = Path(path)
    scratch = path.with_name(f".partial-{os.getpid()}-{path.name}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        _sweep(path)
        yield scratch
        scratch.replace(path)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror or error}). "
            "Check the folder's permissions and free space, or choose another place."
        ) from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def _sweep(path: Path) -> None:
    """Remove what a killed process left of an earlier write to `path`."""
    if os.name != "posix":  # Elsewhere signal 0 is not a harmless probe.
        return
    for left in path.parent.glob(".partial-*"):
        process, _, name = left.name.removeprefix(".partial-").partition("-")
        if name == path.name and process.isdecimal():
            try:
                os.kill(int(process), 0)
            except ProcessLookupError:
                left.unlink(missing_ok=True)
            except PermissionError:
                continue  # Another user's, and still running.


def write_text(path: str | Path, text: str) -> None:
    with atomic_path(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def refuse_overwrite(outputs: Iterable[Path], inputs: Iterable[str | Path | None]) -> None:
    """Stop before a result would replace one of the user's own files."""
    sources = {Path(path).resolve() for path in inputs if path}
    for output in outputs:
        if output.resolve() in sources:
            raise InputError(f"{output} is an input, and would be overwritten. Choose another -o.")
