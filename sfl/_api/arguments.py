"""What the public functions take as data."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd
from anndata import AnnData

from sfl._config.experiments import with_blocks
from sfl._config.schema import checked_block
from sfl._errors import InputError
from sfl._options import DEFAULT_VALUES, OF_EXPERIMENT, PREPARING, READING, pick

Table: TypeAlias = str | Path | AnnData | pd.DataFrame
# In a list, a dict holds a table as "expression", with its own "name" and options.
Tables: TypeAlias = Table | Sequence[Table | Mapping[str, Any]]
Labels: TypeAlias = (
    str | Path | Sequence[str | Path] | Mapping[Any, Any] | pd.Series | pd.DataFrame | None
)
Sheet: TypeAlias = str | Path | pd.DataFrame | None
Samples: TypeAlias = Sheet | Sequence[Sheet]


def source_of(
    tables: Tables, settings: Mapping[str, Any], allowed: Iterable[str] = OF_EXPERIMENT
) -> dict[str, Any]:
    """The tables and how to read them, as a dataset's entry in a config gives them.

    `allowed` are the options that a table may have of its own.
    """
    settings = with_blocks({**settings, "expression": tables})
    given = settings["expression"]
    if isinstance(given, list):
        if not given:
            raise InputError("The list of tables is empty. Give at least one.")
        given = [checked_block(block, allowed, number) for number, block in enumerate(given, 1)]
    return {"expression": given} | pick(settings, READING)


def preparation_of(settings: Mapping[str, Any]) -> dict[str, Any]:
    """How a table is prepared, unless it has options of its own."""
    shared = {name: value for name, value in settings.items() if not isinstance(value, list)}
    return pick(DEFAULT_VALUES | shared, PREPARING)
