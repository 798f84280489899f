"""Read one table, as a request describes it."""

from typing import Any

import pandas as pd
from anndata import AnnData

from sfl._reading.locate import locate
from sfl._reading.samples.choice import EACH
from sfl._reading.samples.design import best_guess
from sfl._reading.timecourse import draft_design, read_timecourse
from sfl._request import ExperimentSpec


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
