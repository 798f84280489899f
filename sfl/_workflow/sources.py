"""The files among a dataset's settings for reading. Nothing here opens one."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from sfl._datasets.catalog import FILE_ROLES
from sfl._reading.accession import is_accession

Source = dict[str, Any]


def _listed(value: str | list[str]) -> list[str]:
    return [value] if isinstance(value, str) else list(value)


def _is_download(value: str | list[str]) -> bool:
    return any(is_accession(text) or "://" in text for text in _listed(value))


def needs_download(source: Source) -> bool:
    return any(_is_download(source[role]) for role in FILE_ROLES if role in source)


def files(source: Source) -> dict[str, list[str]]:
    """The paths for each role that is filled by files."""
    roles = [role for role in FILE_ROLES if role in source and not _is_download(source[role])]
    return {role: _listed(source[role]) for role in roles}


def with_files(source: Source, paths: dict[str, Any]) -> Source:
    """`source` with other paths, one or a list, for some roles."""
    listed = {role: [str(path) for path in _listed(given)] for role, given in paths.items()}
    return source | {role: given[0] if len(given) == 1 else given for role, given in listed.items()}


def _plain(path: str) -> str:
    """Without ~/ and ./, which would keep it from matching another rule's output."""
    return str(Path(path).expanduser() if path.startswith("~/") else Path(path))


def relocated(source: Source, locate: Callable[[str], str]) -> Source:
    moved = {
        role: [locate(_plain(path)) for path in paths] for role, paths in files(source).items()
    }
    return with_files(source, moved)


def stamps(paths: Iterable[str | Path]) -> list[tuple[int, int] | None]:
    """Each file's size and time of change; None where there is none."""

    def stamp(path: Path) -> tuple[int, int] | None:
        try:
            status = path.stat()
        except (OSError, ValueError):
            return None
        return status.st_size, status.st_mtime_ns

    return [stamp(Path(path)) for path in paths]
