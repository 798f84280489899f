"""Record where the data came from, for the report and the model."""

import json
from dataclasses import asdict
from pathlib import Path

from anndata import AnnData

from sfl._datasets.example import is_example
from sfl._fields import LABEL, POOL, run
from sfl._files.download import file_sha256
from sfl._request import DatasetSpec, Origin


def add_origin(data: AnnData, dataset: DatasetSpec) -> None:
    if POOL not in data.obs:
        data.obs[POOL] = data.obs[LABEL].isna()
    tables = [experiment.table for experiment in dataset.experiments]
    uns = run(data)
    uns["name"] = dataset.name
    uns["synthetic"] = dataset.origin is Origin.DEMO or any(map(is_example, tables))
    uns["spellman"] = dataset.origin is Origin.SPELLMAN
    uns["preparation"] = asdict(dataset.overall_preparation)
    add_title(data, dataset)


def add_title(data: AnnData, dataset: DatasetSpec) -> None:
    """The workflow adds it late, so that a new title does not make it read the tables again."""
    if dataset.title:
        run(data)["title"] = dataset.title


def add_inputs(data: AnnData, files: list[Path], role: str) -> None:
    hashes = {f"{file.name} ({role})": file_sha256(file) for file in files}
    run(data)["inputs"] = json.dumps(json.loads(run(data)["inputs"]) | hashes)
