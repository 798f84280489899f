"""sfl.predict"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Unpack

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl._api.arguments import Labels, Samples, Tables, source_of
from sfl._classify.agreement import agreement
from sfl._classify.fit import assess
from sfl._config.schema import checked_options
from sfl._errors import InputError
from sfl._estimators.columns import check_new_layout
from sfl._fields import CELLS, COURSE, TIME, run
from sfl._loading.joining.experiments import (
    Experiment,
    experiments_of,
    read_experiment,
    read_source,
)
from sfl._loading.joining.fitted import how_to_name, match_experiments
from sfl._loading.joining.join import Part, join
from sfl._numerics.layout import Layout
from sfl._options import OF_EXPERIMENT, READING, Reading, pick
from sfl._preprocessing.normalizer import Normalizer
from sfl._preprocessing.prepare import prepare
from sfl._progress import without_bars
from sfl._reading.times import Time, to_one_unit
from sfl._storing.model import Model
from sfl._wording import count, examples, quoted

_ENOUGH_RANGE = 0.75
_OF_NEW_TABLE = [name for name in OF_EXPERIMENT if name in READING]  # The model does the preparing.


def predict(
    model: Model | AnnData | str | Path,
    data: Tables,
    labels: Labels = None,
    samples: Samples = None,
    **options: Unpack[Reading],
) -> AnnData:
    """Apply a model to a new table, prepared as the model's own was.

    `model` is a `Model`, a model file, or the result of `classify`.
    The other arguments, and the result, are as for `classify`, but `options` only say how to read
    `data`. It may hold only some of the model's courses, at any times inside their ranges.
    A model of several experiments takes any of them, in any order.
    With labels, `uns["agreement"]` says how well the predictions agree with them.
    """
    settings = checked_options(options, Reading.__annotations__, "sfl.predict")
    fitted = _as_model(model)
    with without_bars():
        result, _ = apply_model(fitted, data, settings | {"labels": labels, "samples": samples})
    return result


def _as_model(given: Model | AnnData | str | Path) -> Model:
    if isinstance(given, AnnData):
        return Model.from_result(given)
    if isinstance(given, str | Path):
        return Model.load(given)
    return given if isinstance(given, Model) else Model(given)


def apply_model(
    model: Model, tables: Tables, settings: Mapping[str, Any]
) -> tuple[AnnData, pd.DataFrame]:
    """The usable genes with their predictions, and `obs` for every gene that was read."""
    source = source_of(tables, settings, _OF_NEW_TABLE)
    prepare_for = _prepare_joined if model.experiments else _prepare_one
    kept, every_gene, layout = prepare_for(model, source)
    assess(model.finder if model.has_scores else model.classifier, kept, *layout)
    uns = run(kept)
    uns["agreement"], doubts = agreement(kept)
    uns["warnings"] += _coverage(layout, model.layout) + doubts
    return kept, every_gene


def _prepare_one(model: Model, source: Mapping[str, Any]) -> tuple[AnnData, pd.DataFrame, Layout]:
    experiment, *others = experiments_of(source)
    if others:
        raise InputError(
            f"The model was fitted to one table, and was given {count(1 + len(others), 'table')}. "
            "Predict from one at a time, or fit a model to them all with `sfl classify`."
        )
    data, table = read_source(experiment.source), experiment.source["expression"]
    try:
        layout = _in_the_models_terms(data, model.layout, model.time_unit)
        kept, _ = prepare(data, **_repeated(model.preparation, model.normalization()))
    except InputError as error:
        if isinstance(table, str | Path):
            raise InputError(f"{table}: {error}") from error
        raise
    return kept, data.obs, layout


def _prepare_joined(
    model: Model, source: Mapping[str, Any]
) -> tuple[AnnData, pd.DataFrame, Layout]:
    given = [(experiment, read_experiment(experiment)) for experiment in experiments_of(source)]
    parts, layouts = [], []
    for fitted, experiment, data in match_experiments(model.experiments, model.layout, given):
        repeated = _repeated(fitted.preparation, fitted.normalizer)
        try:
            own = _in_the_models_terms(data, fitted.layout(model.layout), fitted.time_unit)
        except InputError as error:
            raise InputError(
                f"The table {quoted(experiment.name)} does not fit the model's experiment "
                f"{quoted(fitted.name)}. {error} {how_to_name(model.experiments)}"
            ) from error
        courses = [fitted.courses[name] for name in own.courses]
        renamed = dict(zip(data.var[COURSE], courses, strict=True))
        as_fitted = Experiment(fitted.name, True, experiment.source, repeated)
        parts.append(Part.of(as_fitted, data, renamed))
        layouts.append(Layout.of(own.times, courses))
    kept, every_gene = join(parts, source)
    times, all_courses = map(np.concatenate, zip(*layouts, strict=True))
    return kept, every_gene, Layout(times, all_courses)


def _repeated(preparation: Mapping[str, Any], normalizer: Normalizer) -> dict[str, Any]:
    """The arguments of `prepare` that treat a new table as the fitted one was treated."""
    return {"normalize": normalizer} | pick(
        preparation, ("center", "level", "zeros", "max_missing")
    )


def _in_the_models_terms(data: AnnData, fitted: Layout, fitted_unit: str) -> Layout:
    """Each sample's time in the model's unit, and its course in the model's spelling."""
    times, unit = data.var[TIME].to_numpy(), run(data)["time_unit"]
    if unit and fitted_unit:
        new, old = to_one_unit([Time(1, unit), Time(1, fitted_unit)])
        times = times * new.value / old.value
    elif unit or fitted_unit:
        run(data)["warnings"].append(
            f"Only the {'table' if unit else 'model'} names a time unit, so the times of both "
            f"are read in {unit or fitted_unit}. Check that this is right."
        )
    known = list(fitted.columns())
    spelling = {name.casefold(): name for name in known}
    courses = [
        name if name in known else spelling.get(name.casefold(), name) for name in data.var[COURSE]
    ]
    if CELLS in run(data)["design"]:
        times = _to_the_ends(Layout.of(times, courses), fitted, run(data)["warnings"])
    return check_new_layout(fitted, times, courses, data.n_vars)


def _to_the_ends(new: Layout, fitted: Layout, warnings: list[str]) -> np.ndarray:
    """Other cells give bins of pseudotime other medians, so an end may lie just past the model's.

    A time that is nearer to that end than half the model's last step is moved onto it.
    """
    times, known = new.times.copy(), fitted.columns()
    for course, columns in new.columns().items():
        if course in known or len(known) == 1:
            grid = np.unique(fitted.times[known.get(course, slice(None))])
            own, steps = times[columns], np.diff(grid)
            near = (own > grid[0] - steps[0] / 2) & (own < grid[-1] + steps[-1] / 2)
            times[columns] = np.where(near, own.clip(grid[0], grid[-1]), own)
    if n_moved := int((~np.isclose(times, new.times)).sum()):
        warnings.append(
            f"Read {count(n_moved, 'group')} of cells just outside the model's range of times as "
            "if at its end. Check that both were timed on the same scale."
        )
    return times


def _coverage(new: Layout, fitted: Layout) -> list[str]:
    """Warnings of what the model was fitted to and the new table lacks."""
    known, present, warnings = fitted.columns(), new.columns(), []
    if absent := [name for name in known if name not in present]:
        warnings.append(
            f"The table lacks the model's {examples(absent)}, so predictions are less sure. "
            f"Add those samples, or fit a model to {examples(present)} alone."
        )
    for name, columns in present.items():
        old = fitted.times[known[name]]
        if (covered := np.ptp(new.times[columns]) / np.ptp(old)) < _ENOUGH_RANGE:
            course = f" of {quoted(name)}" if len(known) > 1 else ""
            warnings.append(
                f"The times{course} cover only {covered:.0%} of the model's range ({old.min():g} "
                f"to {old.max():g}), so predictions are less sure. Check that the units agree."
            )
    return warnings
