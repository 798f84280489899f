"""Keep a second run out of a folder.

The lock is the operating system's, so it ends with its process, however that ends. The file only
gives it a place: one that a killed run leaves behind locks nothing, and goes with the next run.
"""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from sfl._errors import InputError
from sfl._files.atomic import writing

LOCK = ".sfl-lock"
_ANYONE = 0o666  # In a shared folder, the next run may be a colleague's.


@contextmanager
def locked(folder: Path, warnings: list[str]) -> Iterator[None]:
    """Make `folder` if need be, and hold it. One that was made here and stays empty is removed.

    Some network file systems have no locks. There the run goes on, and `warnings` gains a line.
    """
    from filelock import FileLock, Timeout  # Late, since every job imports this module.

    # filelock's own fallback is a marker file, which would outlive a killed run.
    lock = FileLock(folder / LOCK, blocking=False, mode=_ANYONE, fallback_to_soft=False)
    with ExitStack() as cleanup:
        with writing(folder):
            absent = [place for place in (folder, *folder.parents) if not place.exists()]
            cleanup.callback(remove_if_empty, absent)
            folder.mkdir(parents=True, exist_ok=True)
        try:
            cleanup.enter_context(lock)
        except Timeout:
            raise InputError(
                f"{folder} is in use by another sfl run, so this one has written nothing. Wait for "
                "that run to end, or write to another folder."
            ) from None
        except OSError as error:
            warnings.append(
                f"{folder} could not be locked ({error.strerror or error}). Let only one run at a "
                "time write to it."
            )
        # The file goes while it is still held. After that it might be the next run's.
        cleanup.callback(_remove_file, folder / LOCK)
        yield


def remove_if_empty(folders: Iterable[Path]) -> None:
    for folder in folders:
        with suppress(OSError):
            folder.rmdir()


def _remove_file(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
