"""A page is made to be forwarded, so it names files without the folders that they were in."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

_START = r"(?<![^\s'\"(=])"  # A path starts a word, unlike the slash in G2/M or in an address.
_ANY_FOLDERS = r"(?:/[^\s/'\"]+)+"


def without_folders(value: Any, settings: dict[str, Any]) -> Any:
    """Text, or lists and dicts of it, with each absolute path cut down to its last name.

    A folder with a space in its name is recognised if it is the current one, or in the `settings`.

    >>> without_folders(["G2/M is not in /my data/a.tsv or /tmp/b"], {"labels": "/my data/a.tsv"})
    ['G2/M is not in a.tsv or b']
    """
    folders = {folder for path in _paths(settings) for folder in Path(path).absolute().parents}
    folders.add(Path.cwd())
    known = [re.escape(str(folder)) for folder in folders if folder != folder.parent]
    known.sort(key=len, reverse=True)
    pattern = f"{_START}(?:{'|'.join([*known, _ANY_FOLDERS])})(?:{_ANY_FOLDERS})?/(?=[^\\s/])"
    return _cut(value, re.compile(pattern))


def _paths(value: Any) -> Iterator[str]:
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list | tuple):
        for item in value:
            yield from _paths(item)
    elif isinstance(value, str | os.PathLike) and os.sep in str(value):
        yield str(value)


def _cut(value: Any, folders: re.Pattern[str]) -> Any:
    if isinstance(value, dict):
        return {key: _cut(item, folders) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_cut(item, folders) for item in value]
    if isinstance(value, str | os.PathLike):
        return folders.sub("", str(value))
    return value
