"""What `classify` and `scan` say on the terminal, once the data are loaded and at the end."""

from collections.abc import Mapping
from pathlib import Path

from anndata import AnnData

from sfl._fields import uns_of
from sfl._loading.headline import headline
from sfl._progress import say, warn


class Narrator:
    def __init__(self) -> None:
        self._warned: list[str] = []

    def loaded(self, data: AnnData) -> None:
        say(headline(data))
        self._warned = list(uns_of(data)["warnings"])
        warn(self._warned)

    def finished(self, warnings: list[str], lines: list[str], files: Mapping[str, Path]) -> None:
        warn(warning for warning in warnings if warning not in self._warned)
        say("\n".join(["", *lines, ""]))
        for title, path in files.items():
            say(f"{title}: {path}")
