"""sfl.predict"""

from pathlib import Path
from typing import Unpack

import numpy as np
from anndata import AnnData

from sfl._api.arguments import Labels, Samples, Table, source_of
from sfl._config.schema import checked_options
from sfl._discovery.agreement import agreement
from sfl._discovery.load import read_source
from sfl._discovery.predict import assess
from sfl._estimators.columns import check_new_layout
from sfl._fields import COURSE, TIME, run
from sfl._numerics.layout import Layout
from sfl._options import Reading, pick
from sfl._preparing.prepare import prepare
from sfl._progress import without_bars
from sfl._reading.times import Time, to_one_unit
from sfl._storing.model import Model
from sfl._wording import examples, quoted

_ENOUGH_RANGE = 0.75


def predict(
    model: Model | AnnData | str | Path,
    data: Table,
    labels: Labels = None,
    samples: Samples = None,
    **options: Unpack[Reading],
) -> AnnData:
    """Apply a model to a new table, prepared as the model's own was.

    `model` is a `Model`, a model file, or the result of `classify`.
    The other arguments, and the result, are as for `classify`, but `options` only say how to read
    `data`. It may hold only some of the model's courses, at any times inside their ranges.
    With labels, `uns["agreement"]` says how well the predictions agree with them.
    """
    settings = checked_options(options, Reading.__annotations__, "sfl.predict")
    fitted = _as_model(model)
    with without_bars():
        source = source_of(data, settings | {"labels": labels, "samples": samples})
        return apply_model(fitted, read_source(source))


def _as_model(given: Model | AnnData | str | Path) -> Model:
    if isinstance(given, AnnData):
        return Model.from_result(given)
    if isinstance(given, str | Path):
        return Model.load(given)
    return given if isinstance(given, Model) else Model(given)


def apply_model(model: Model, data: AnnData) -> AnnData:
    """The usable genes of `data`, as read, with their predictions."""
    layout, warnings = _in_the_models_terms(model, data)
    repeated = pick(model.preparation, ("center", "max_missing"))
    kept, _ = prepare(data, normalize=model.normalization(), **repeated)
    assess(model.classifier, kept, *layout)
    uns = run(kept)
    uns["agreement"], doubts = agreement(kept)
    uns["warnings"] += warnings + _coverage(layout, model.layout) + doubts
    return kept


def _in_the_models_terms(model: Model, data: AnnData) -> tuple[Layout, list[str]]:
    """Each sample's time in the model's unit and its course in the model's spelling; warnings."""
    times, unit, warnings = data.var[TIME].to_numpy(), run(data)["time_unit"], []
    if unit and model.time_unit:
        new, old = to_one_unit([Time(1, unit), Time(1, model.time_unit)])
        times = times * new.value / old.value
    elif unit or model.time_unit:
        warnings.append(
            f"Only the {'table' if unit else 'model'} names a time unit, so the times of both "
            f"are read in {unit or model.time_unit}. Check that this is right."
        )
    known = list(model.layout.columns())
    spelling = {name.casefold(): name for name in known}
    courses = [
        name if name in known else spelling.get(name.casefold(), name) for name in data.var[COURSE]
    ]
    return check_new_layout(model.layout, times, courses, data.n_vars), warnings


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
            course = f" of {quoted(name)}" * (len(known) > 1)
            warnings.append(
                f"The times{course} cover only {covered:.0%} of the model's range ({old.min():g} "
                f"to {old.max():g}), so predictions are less sure. Check that the units agree."
            )
    return warnings
