"""sfl.predict"""

from pathlib import Path
from typing import Unpack

from anndata import AnnData

from sfl._api.arguments import Labels, Samples, Tables
from sfl._config.request import from_call
from sfl._options import PredictOptions
from sfl._pipeline.predict import apply_model
from sfl._progress import without_bars
from sfl._storing.model import Model
from sfl._threads import using_threads


def predict(
    model: Model | AnnData | str | Path,
    data: Tables,
    labels: Labels = None,
    samples: Samples = None,
    **options: Unpack[PredictOptions],
) -> AnnData:
    """Apply a model to a new table, prepared as the model's own was.

    `model` is a `Model`, a model file, or the result of `classify`.
    The other arguments, and the result, are as for `classify`, but besides `threads` the `options`
    only say how to read `data`. It may hold only some of the model's courses, at any times inside
    their ranges.
    A model of several experiments takes any of them, in any order.
    With labels, `uns["agreement"]` says how well the predictions agree with them.
    """
    request = from_call("predict", data, options, labels=labels, samples=samples)
    with without_bars(), using_threads(request.threads):
        result, _ = apply_model(_as_model(model), request.dataset)
    return result


def _as_model(given: Model | AnnData | str | Path) -> Model:
    if isinstance(given, AnnData):
        return Model.from_result(given)
    if isinstance(given, str | Path):
        return Model.load(given)
    return given if isinstance(given, Model) else Model(given)
