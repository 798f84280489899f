"""Record where the data came from, for the report and the model."""

import json
from dataclasses import asdict
from pathlib import Path

import pandas as pd
from anndata import AnnData

from sfl._datasets.example import is_example
from sfl._fields import COURSE, LABEL, POOL, TIME, uns_of
from sfl._files.download import file_sha256
from sfl._request import DatasetSpec, Origin


def add_origin(data: AnnData, dataset: DatasetSpec) -> None:
    if POOL not in data.obs:
        data.obs[POOL] = data.obs[LABEL].isna()
    tables = [experiment.table for experiment in dataset.experiments]
    uns = uns_of(data)
    uns["name"] = dataset.name
    uns["synthetic"] = dataset.origin is Origin.DEMO or any(map(is_example, tables))
    uns["spellman"] = dataset.origin is Origin.SPELLMAN
    uns["preparation"] = asdict(dataset.overall_preparation)
    add_title(data, dataset)


def add_title(data: AnnData, dataset: DatasetSpec) -> None:
    """The workflow adds it late, so that a new title does not make it read the tables again."""
    if dataset.title:
        uns_of(data)["title"] = dataset.title


def add_inputs(data: AnnData, files: list[Path], role: str) -> None:
    hashes = {f"{file.name} ({role})": file_sha256(file) for file in files}
    uns_of(data)["inputs"] = json.dumps(json.loads(uns_of(data)["inputs"]) | hashes)


def plain_design(var: pd.DataFrame, source: str) -> pd.DataFrame:
    """The design of data that the reader did not account for, such as the demo."""
    replicates = var.groupby([COURSE, TIME], observed=True).cumcount() + 1
    design = var[[COURSE, TIME]].assign(replicate=replicates, left_out="", source=source)
    return design.rename_axis("sample").reset_index()
