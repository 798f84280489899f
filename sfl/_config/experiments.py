"""Share out the options of a dataset among its experiments."""

from collections.abc import Mapping, Sequence
from typing import Any

from sfl._errors import InputError
from sfl._options import OF_SEVERAL_COLUMNS, ONE_FOR_EACH_TABLE
from sfl._wording import count, setting


def with_blocks(settings: Mapping[str, Any]) -> dict[str, Any]:
    """`settings`, in which a list of tables is a list of blocks that hold their own options.

    >>> with_blocks({"expression": ["a", "b"], "samples": [None, "s"], "log": True})
    {'expression': [{'expression': 'a'}, {'expression': 'b', 'samples': 's'}], 'log': True}
    """
    shared = dict(settings)
    lists = [name for name in ONE_FOR_EACH_TABLE if isinstance(shared.get(name), list | tuple)]
    tables = shared.get("expression")
    if not isinstance(tables, list | tuple) or len(tables) == 1:
        lists = [name for name in lists if not _names_columns(name, shared[name])]
    if not isinstance(tables, list | tuple):
        if not lists:
            return shared
        tables = [tables]
    blocks = [dict(t) if isinstance(t, Mapping) else {"expression": t} for t in tables]
    for name in lists:
        values = shared.pop(name)
        if len(values) != len(blocks):
            raise InputError(
                f"{setting(name)} has {count(len(values), 'value')} for "
                f"{count(len(blocks), 'table')}. Give one for all, or a list with one for each, in "
                "which None (null in a config) skips a table."
            )
        for block, value in zip(blocks, values, strict=True):
            if value is not None:
                block.setdefault(name, value)
    return shared | {"expression": blocks}


def _names_columns(option: str, values: Sequence[Any]) -> bool:
    """Beside one table, a list of headings is that table's value."""
    return option in OF_SEVERAL_COLUMNS and all(isinstance(value, str) for value in values)
