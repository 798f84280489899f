"""Read one table, as a request describes it."""

from typing import Any

import pandas as pd
from anndata import AnnData

from sfl._datasets import demo, spellman
from sfl._datasets.catalog import SPELLMAN
from sfl._fields import uns_of
from sfl._loading.origin import plain_design
from sfl._reading.locate import locate
from sfl._reading.samples.choice import EACH
from sfl._reading.samples.design import best_guess
from sfl._reading.timecourse import draft_design, read_timecourse
from sfl._request import DatasetSpec, ExperimentSpec, Origin


def read_single(dataset: DatasetSpec, seed: int) -> AnnData:
    """A dataset that is not joined. `seed` is the demo's."""
    if dataset.origin is Origin.DEMO:
        data = demo.generate(seed)
        uns_of(data)["design"] = plain_design(data.var, "the demo")
        uns_of(data)["inputs"] = "{}"
        return data
    (experiment,) = dataset.experiments
    if dataset.origin is Origin.SPELLMAN:
        return spellman.read(experiment.table, experiment.reading["labels"], SPELLMAN[dataset.name])
    return read_alone(experiment)


def read_alone(experiment: ExperimentSpec) -> AnnData:
    """Every course is kept, unless the options choose."""
    reading = experiment.reading.copy()
    reading.setdefault("course", EACH)
    return read_timecourse(experiment.table, **reading)


def guess_design(experiment: ExperimentSpec) -> tuple[pd.DataFrame, list[str]]:
    """A sample sheet to edit, and what is in doubt about it. No value is read."""
    options: dict[str, Any] = {"course": EACH, **experiment.reading}
    sha256, annotation = options.pop("sha256", None), options.pop("annotation", None)
    path, annotation, _ = locate(experiment.table, sha256, annotation)
    options.pop("classes", None)
    options.pop("ontology", None)
    return best_guess(draft_design(path, annotation=annotation, **options))
