"""The files among a dataset's settings for reading. No table of values is read here."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

from sfl._config.request import from_config
from sfl._datasets.catalog import FILE_ROLES
from sfl._reading.accession import is_accession
from sfl._reading.sample_files import files_behind
from sfl._request import Request

Source = dict[str, Any]


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list) else [value]


def _is_download(text: str) -> bool:
    return is_accession(text) or "://" in text


def _named(source: Source) -> Iterator[str]:
    """Every path, address and accession. A list of experiments holds a source for each."""
    for role in FILE_ROLES:
        for item in _listed(source.get(role, [])):
            yield from _named(item) if isinstance(item, dict) else [str(item)]


def needs_download(source: Source) -> bool:
    return any(map(_is_download, _named(source)))


def every_file(source: Source) -> list[str]:
    """The paths of all that is read, with the samples' files behind a folder or a sheet."""
    paths = [_plain(path) for path in _named(source) if not _is_download(path)]
    for table in _listed(source.get("expression", [])):
        own = source | (table if isinstance(table, dict) else {"expression": table})
        sheet = own.get("samples") and _plain(own["samples"])
        paths += map(str, files_behind(_plain(own["expression"]), sheet))
    return list(dict.fromkeys(paths))


def _plain(path: str) -> str:
    """Without ~/ and ./, which would keep it from matching another rule's output."""
    return str(Path(path).expanduser() if path.startswith("~/") else Path(path))


def relocated(source: Source, locate: Callable[[str], str]) -> Source:
    def moved(item: Any) -> Any:
        if isinstance(item, list):
            return [moved(each) for each in item]
        if isinstance(item, dict):
            return relocated(item, locate)
        return item if _is_download(item) else str(locate(_plain(item)))

    return source | {role: moved(source[role]) for role in FILE_ROLES if role in source}


def stamps(paths: Iterable[str | Path]) -> list[tuple[int, int] | None]:
    """Each file's size and time of change; None where there is none."""

    def stamp(path: Path) -> tuple[int, int] | None:
        try:
            status = path.stat()
        except (OSError, ValueError):
            return None
        return status.st_size, status.st_mtime_ns

    return [stamp(Path(path)) for path in paths]


def request_of_filter(job: Any) -> Request:
    """`job` is one of that rule's, or the object that Snakemake hands to its script."""
    source = job.params.source
    if "built_in" in source:  # A parent workflow's prefix, or remote storage, moves the downloads.
        source = source | dict(zip(["expression", "labels"], job.input, strict=True))
    settings = job.params.preparation | {"source": source, "seed": job.params.seed}
    return from_config(job.wildcards.dataset, settings)
