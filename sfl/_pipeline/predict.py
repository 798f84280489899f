"""Apply a fitted model to new tables, prepared as the model's own were."""

from pathlib import Path

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl._classify.agreement import agreement
from sfl._classify.fit import assess
from sfl._errors import InputError
from sfl._fields import COURSE, uns_of
from sfl._loading.for_model import (
    binned_as_fitted,
    coverage,
    in_the_models_terms,
    name_rows_as_fitted,
    repeated_preparation,
)
from sfl._loading.joining.fitted import FittedExperiment, how_to_name, match_experiments
from sfl._loading.joining.join import Part, join
from sfl._loading.joining.read import read_experiments
from sfl._loading.single import read_single
from sfl._numerics.layout import Layout
from sfl._preprocessing.blocks import settle_design
from sfl._preprocessing.coarsening import coarsen_like
from sfl._preprocessing.prepare import prepare
from sfl._request import DatasetSpec
from sfl._results.change import FDR, add_time_test
from sfl._results.fit import add_fit
from sfl._results.peaks import add_peaks
from sfl._storing.model import Model
from sfl._wording import count, quoted

Loaded = tuple[AnnData, pd.DataFrame, Layout]  # The layout is in the model's terms.


def apply_model(model: Model, dataset: DatasetSpec) -> tuple[AnnData, pd.DataFrame]:
    """The usable genes with their predictions, and `obs` for every gene that was read."""
    dataset = binned_as_fitted(dataset, model.normalizers)
    load = _load_joined if model.experiments else _load_single
    data, every_gene, layout = load(model, dataset)
    layout = coarsen_like(data, layout, model.layout)
    assess(model.finder if model.has_scores else model.classifier, data, *layout)
    fits = add_fit(data)
    add_time_test(data, fits)
    add_peaks(data, fits, FDR)
    uns_of(data)["agreement"], doubts = agreement(data)
    uns_of(data)["warnings"] += coverage(layout, model.layout) + doubts
    return data, every_gene


def _load_single(model: Model, dataset: DatasetSpec) -> Loaded:
    if dataset.is_joined:
        raise InputError(
            "The model was fitted to one table, and was given "
            f"{count(len(dataset.experiments), 'table')}. Predict from one at a time, or fit a "
            "model to them all with `sfl classify`."
        )
    experiment = dataset.experiments[0]
    data = read_single(dataset)
    name_rows_as_fitted(data, model.normalization())
    try:
        layout = in_the_models_terms(data, model.layout, model.time_unit)
        kept, _ = prepare(data, **repeated_preparation(model.preparation, model.normalization()))
    except InputError as error:
        if isinstance(experiment.table, str | Path) and not dataset.are_conditions:
            raise InputError(f"{experiment.table}: {error}") from error
        raise
    uns_of(kept)["preparation"] = dict(model.preparation)
    settle_design(kept)
    return kept, data.obs, layout


def _load_joined(model: Model, dataset: DatasetSpec) -> Loaded:
    given = list(zip(dataset.experiments, read_experiments(dataset.experiments), strict=True))
    matched = match_experiments(model.experiments, model.layout, given)
    loaded = [_load_part(model, fitted, spec.name, data) for fitted, spec, data in matched]
    parts, layouts = zip(*loaded, strict=True)
    kept, every_gene = join(parts, dataset.reading)
    times, courses = map(np.concatenate, zip(*layouts, strict=True))
    return kept, every_gene, Layout(times, courses)


def _load_part(
    model: Model, fitted: FittedExperiment, name: str, data: AnnData
) -> tuple[Part, Layout]:
    try:
        own = in_the_models_terms(data, fitted.layout(model.layout), fitted.time_unit)
    except InputError as error:
        raise InputError(
            f"The table {quoted(name)} does not fit the model's experiment "
            f"{quoted(fitted.name)}. {error} {how_to_name(model.experiments)}"
        ) from error
    courses = [fitted.courses[course] for course in own.courses]
    renamed = dict(zip(data.var[COURSE], courses, strict=True))
    preparation = repeated_preparation(fitted.preparation, fitted.normalizer)
    return Part.of(fitted.name, data, renamed, **preparation), Layout.of(own.times, courses)
