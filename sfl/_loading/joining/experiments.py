"""The experiments of a dataset, each with its own options, and the reading of one."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from anndata import AnnData

from sfl._errors import InputError
from sfl._fields import COURSE, EXPERIMENT, run
from sfl._files.download import file_sha256
from sfl._loading.joining.names import experiment_names, without_prefix
from sfl._options import LABELING, PREPARING, READING, pick
from sfl._reading.locate import local
from sfl._reading.samples.choice import EACH
from sfl._reading.samples.sheet import read_sheet
from sfl._reading.table.headings import fold, key
from sfl._reading.timecourse import read_timecourse
from sfl._wording import quoted


class Experiment(NamedTuple):
    name: str
    named_by_user: bool
    source: dict[str, Any]  # `expression`, and the options for reading it.
    preparation: dict[str, Any]


def experiments_of(
    source: Mapping[str, Any], preparation: Mapping[str, Any] | None = None
) -> list[Experiment]:
    """`source["expression"]` is one table, or a list of blocks whose options override the rest."""
    blocks = source["expression"]
    if not isinstance(blocks, list):
        blocks = [{"expression": blocks}]
    return [
        Experiment(
            name,
            "name" in block,
            {**source, **pick(block, ("expression", *READING))},
            {**(preparation or {}), **pick(block, PREPARING)},
        )
        for name, block in zip(experiment_names(blocks), blocks, strict=True)
    ]


def read_source(source: Mapping[str, Any]) -> AnnData:
    """Read `source["expression"]` by the other keys. Every course is kept, unless they choose."""
    options: dict[str, Any] = {"course": EACH, **source}
    return read_timecourse(options.pop("expression"), **options)


def read_experiment(experiment: Experiment) -> AnnData:
    """One of several tables. Files of labels wait until the tables are joined."""
    source = {name: value for name, value in experiment.source.items() if name not in LABELING}
    if "labels" not in experiment.source:
        source |= pick(experiment.source, ["label_column"])
    with about(experiment):
        rows = _rows_of_sheet(experiment)
        data = read_source(source if rows is None else source | {"samples": rows})
    if rows is not None and isinstance(source["samples"], str | Path):
        add_inputs(data, [local(source["samples"])], "samples")
    return data


def add_inputs(data: AnnData, files: list[Path], role: str) -> None:
    hashes = {f"{file.name} ({role})": file_sha256(file) for file in files}
    run(data)["inputs"] = json.dumps(json.loads(run(data)["inputs"]) | hashes)


@contextmanager
def about(experiment: Experiment) -> Iterator[None]:
    """Say which experiment a fault is in, and how a remedy is kept from the others."""
    try:
        yield
    except InputError as error:
        raise InputError(
            f"In the experiment {quoted(experiment.name)}: {error}\nAn option that is given once "
            f"applies to every table. For this one alone, write --samples {experiment.name}=FILE, "
            "and likewise other options. In Python or a config, list the table as "
            '{"expression": TABLE, "samples": FILE}.'
        ) from error


def _rows_of_sheet(experiment: Experiment) -> pd.DataFrame | None:
    """Its own rows of a sheet that has a column of experiments, as a joined design.tsv does."""
    source, name = experiment.source, experiment.name
    if (given := source.get("samples")) is None:
        return None
    sheet = given if isinstance(given, pd.DataFrame) else local(given)
    try:
        records = read_sheet(sheet, None, source.get("encoding")).records
    except InputError:  # It is no design.tsv. If it has a fault, reading the table will say so.
        return None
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
