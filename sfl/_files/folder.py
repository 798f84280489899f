"""An output folder holds one whole run, or a file that says that it does not.

A manifest lists what sfl wrote, so that a later run removes those files and no others.
"""

import hashlib
import shutil
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from sfl._errors import InputError
from sfl._files.atomic import scratch_for, write_text, writing
from sfl._files.lock import locked, remove_if_empty
from sfl._wording import examples

MANIFEST = "sfl-files.sha256"  # In the format of `sha256sum`.
MARK = "INCOMPLETE.txt"
_NOTICE = (
    "An sfl run in this folder is under way, failed or was stopped, so its files may come from "
    "different runs.\nRun the same command again. This file goes when a run finishes.\n"
)
Listing = set[tuple[str, str]]  # Each file's name within the folder, and its hash.


def mark_incomplete(folder: Path) -> None:
    write_text(folder / MARK, _NOTICE)


def seal(folder: Path, files: Iterable[str | Path], released: Iterable[str] = ()) -> list[str]:
    """Declare that `files`, paths into `folder`, are the whole run. Returns warnings.

    Version 0.1 kept no manifest; without one, the files named in `released` count as sfl's.
    """
    with writing(folder):
        new = _listing(folder, (Path(file).relative_to(folder).as_posix() for file in files))
        warnings = _remove_stale(folder, _earlier(folder, released), new)
        _write_manifest(folder / MANIFEST, new)
        (folder / MARK).unlink(missing_ok=True)
    return warnings


@contextmanager
def whole_run(
    folder: Path, replaceable: Collection[str], released: Iterable[str], warnings: list[str]
) -> Iterator[Path]:
    """Yield a folder to write to, and on success put its files in place of the earlier run's.

    Only sfl's own files, and those named in `replaceable`, are overwritten. `released` is as for
    `seal`, whose warnings are added to `warnings`. A second run into `folder` is refused meanwhile.
    """
    with locked(folder, warnings), _staging(folder) as staging:
        yield staging
        with writing(folder):
            warnings += _move_in(staging, folder, replaceable, _earlier(folder, released))


def refuse_other_results(folder: Path, own: Collection[str]) -> None:
    """A run replaces only one of its own kind, which it knows by one of the files in `own`."""
    earlier = sorted({name for name, _ in _earlier(folder, ())})
    left = [name for name in earlier if (folder / name).is_file()]
    if left and not set(own) & set(earlier):
        raise InputError(
            f"{folder} holds the results of another sfl command, which this one would remove: "
            f"{examples(left, 3)}. Choose another -o, or move that folder."
        )


@contextmanager
def _staging(folder: Path) -> Iterator[Path]:
    with writing(folder):
        staging = scratch_for(folder / "run")
        staging.mkdir()
    try:
        yield staging
    except InputError as error:  # The user knows the files by their final names.
        raise InputError(str(error).replace(str(staging), str(folder))) from error
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _move_in(staging: Path, folder: Path, replaceable: Collection[str], old: Listing) -> list[str]:
    names = [path.relative_to(staging).as_posix() for path in staging.rglob("*") if path.is_file()]
    own = {*replaceable, *(name for name, _ in old)}
    for name in names:
        if (path := folder / name).is_dir() or (path.exists() and name not in own):
            raise InputError(
                f"{path} was not written by sfl, and is in the way of a result. Move it, or "
                "choose another -o."
            )
    # All is written first: from here on a full disk cannot stop the renaming.
    new = _listing(staging, names)
    _write_manifest(staging / "both", old | new)
    _write_manifest(staging / MANIFEST, new)
    mark_incomplete(staging)
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)

    (staging / MARK).replace(folder / MARK)
    (staging / "both").replace(folder / MANIFEST)
    for name in names:
        (staging / name).replace(folder / name)
    warnings = _remove_stale(folder, old, new)
    (staging / MANIFEST).replace(folder / MANIFEST)
    (folder / MARK).unlink()
    return warnings


def _remove_stale(folder: Path, old: Listing, new: Listing) -> list[str]:
    warnings = []
    for name, digest in sorted(_listing(folder, dict(old).keys() - dict(new).keys())):
        if (name, digest) in old:
            (folder / name).unlink()
            remove_if_empty(folder / parent for parent in Path(name).parents[:-1])
        else:
            warnings.append(
                f"{folder / name} is from an earlier run, and was kept because it has been "
                "changed since. Move it or delete it."
            )
    return warnings


def _earlier(folder: Path, released: Iterable[str]) -> Listing:
    if not (folder / MANIFEST).exists():
        return _listing(folder, released)
    lines = (folder / MANIFEST).read_text("utf-8", "replace").splitlines()
    entries = (line.partition("  ") for line in lines)
    return {
        (name, digest)
        for digest, _, name in entries
        if not Path(name).is_absolute() and ".." not in Path(name).parts
    }


def _listing(folder: Path, names: Iterable[str]) -> Listing:
    listing = set()
    for name in names:
        if (folder / name).is_file():
            with (folder / name).open("rb") as file:
                listing.add((name, hashlib.file_digest(file, "sha256").hexdigest()))
    return listing


def _write_manifest(path: Path, listing: Listing) -> None:
    write_text(path, "".join(f"{digest}  {name}\n" for name, digest in sorted(listing)))
