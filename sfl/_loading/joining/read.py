"""Read one of several tables that are to be joined."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import cast

import pandas as pd
from anndata import AnnData

from sfl._errors import InputError, NoConditionsError
from sfl._fields import COURSE, EXPERIMENT, uns_of
from sfl._loading.joining.joined_names import without_prefix
from sfl._loading.origin import add_inputs
from sfl._loading.read import read_alone
from sfl._options import LABELING, TableReading, pick
from sfl._reading.locate import local
from sfl._reading.options import FormatOptions
from sfl._reading.samples.sheet import read_sheet
from sfl._reading.table.headings import fold, key
from sfl._request import ExperimentSpec
from sfl._wording import quoted


def read_experiments(experiments: Sequence[ExperimentSpec]) -> Iterator[AnnData]:
    """Each table in turn. A `course_column` that is given once need not be in them all."""
    lacking = []
    for experiment in experiments:
        try:
            data = _read_experiment(experiment)
        except InputError as error:
            is_shared = "course_column" not in experiment.own_options
            if not (isinstance(error.__cause__, NoConditionsError) and is_shared):
                raise
            lacking.append(error)
            if len(lacking) == len(experiments):
                raise lacking[0] from None
            reading = experiment.reading.copy()
            asked = reading.pop("course_column")
            data = _read_experiment(replace(experiment, reading=reading))
            uns_of(data)["warnings"].append(
                f"It has no column {quoted(asked)}, so its courses were guessed. Check them, and "
                "name the table that --course-column is for, as in NAME=COLUMN."
            )
        yield data


def _read_experiment(experiment: ExperimentSpec) -> AnnData:
    """Files of labels wait until the tables are joined."""
    asked = experiment.reading
    kept = [name for name in asked if name not in LABELING]
    if "labels" not in asked:
        kept.append("label_column")
    reading = cast(TableReading, pick(asked, kept))
    with about(experiment.name):
        if (rows := _rows_of_sheet(experiment)) is not None:
            reading["samples"] = rows
        data = read_alone(replace(experiment, reading=reading))
    if rows is not None and isinstance(asked["samples"], str | Path):
        add_inputs(data, [local(asked["samples"])], "samples")
    return data


@contextmanager
def about(name: str) -> Iterator[None]:
    """Say which experiment a fault is in, and how a remedy is kept from the others."""
    try:
        yield
    except InputError as error:
        raise InputError(
            f"In the experiment {quoted(name)}: {error}\nAn option that is given once "
            f"applies to every table. For this one alone, write --samples {name}=FILE, "
            "and likewise other options. In Python or a config, list the table as "
            '{"expression": TABLE, "samples": FILE}.'
        ) from error


def _rows_of_sheet(experiment: ExperimentSpec) -> pd.DataFrame | None:
    """Its own rows of a sheet that has a column of experiments, as a joined design.tsv does."""
    reading, name = experiment.reading, experiment.name
    if (given := reading.get("samples")) is None:
        return None
    sheet = given if isinstance(given, pd.DataFrame) else local(given)
    try:
        opened = read_sheet(sheet, FormatOptions(encoding=reading.get("encoding")))
    except InputError:  # It is no design.tsv. If it has a fault, reading the table will say so.
        return None
    records = opened.records | (opened.aside.records if opened.aside.own else {})
    known = (EXPERIMENT, "sample", COURSE)
    table = pd.DataFrame(records).rename(columns={h: key(h) for h in records if key(h) in known})
    if not table.columns.is_unique or not {EXPERIMENT, "sample"} <= set(table.columns):
        return None
    rows = table[table[EXPERIMENT].map(fold) == fold(name)].drop(columns=EXPERIMENT)
    if rows.empty:
        return None
    for heading in rows.columns.intersection(["sample", COURSE]):
        rows[heading] = [without_prefix(name, cell) for cell in rows[heading]]
    return rows.set_index("sample")
