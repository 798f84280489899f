"""A Spellman file, from whichever source works. Free of heavy imports, for the Snakefile's sake."""

from collections.abc import Mapping
from hashlib import sha256
from pathlib import Path
from typing import Any

from sfl._datasets.catalog import SPELLMAN_FILES, YEASTCC
from sfl._datasets.yeastcc import as_combined
from sfl._files.atomic import atomic_path
from sfl._files.download import MissingFileError, fetch, local_copies

Downloads = Mapping[str, Mapping[str, Any]]  # As in the config: `sha256` and `urls`, by name.


def sources(name: str, downloads: Downloads) -> list[str]:
    """The downloads that can each give the file `name`."""
    return [name, YEASTCC] if name == SPELLMAN_FILES[0] and YEASTCC in downloads else [name]


def obtain(name: str, downloads: Downloads) -> Path:
    """A verified copy. A source that is on this machine comes before one that is not."""

    def is_remote(source: str) -> bool:
        return not any(path.exists() for path in local_copies(source, downloads[source]["sha256"]))

    wanted = downloads[name]["sha256"].lower()
    tried = []
    for source in sorted(sources(name, downloads), key=is_remote):
        try:
            path = fetch(source, **downloads[source])
        except MissingFileError as error:
            tried += error.tried
            continue
        if source == name:
            return path
        if sha256(table := as_combined(path)).hexdigest() == wanted:
            cached = local_copies(name, wanted)[-1]
            with atomic_path(cached) as scratch:
                scratch.write_bytes(table)
            return cached
        tried.append(f"{path} holds other values")
    raise MissingFileError(name, wanted, list(dict.fromkeys(tried)))
