"""sfl.classify"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Unpack

import numpy as np
from anndata import AnnData
from threadpoolctl import threadpool_limits

from sfl._api.arguments import Labels, Samples, Table, source_of
from sfl._config.schema import checked_options
from sfl._discovery.load import load
from sfl._discovery.predict import add_predictions
from sfl._fields import run
from sfl._options import ANALYSIS, PREPARING, Options, pick
from sfl._preparing.normalizer import Normalizer
from sfl._progress import without_bars
from sfl._storing.model import Model


def classify(
    data: Table, labels: Labels = None, samples: Samples = None, **options: Unpack[Options]
) -> AnnData:
    """Find each class's new members. Nothing is written, drawn or printed, and `data` is unchanged.

    Parameters
    ----------
    data
        An expression table: a path, a GEO accession, an AnnData or a DataFrame.
    labels
        The known genes: a file, a list of files, or a Series or dict from gene to class.
        Without it, they come from a `label` column of `data`.
    samples
        A sheet of samples, times and courses. Without it, those come from `data`.
    **options
        Those of `sfl classify --help`, with _ for -, such as `normalize`, `course`, `classes`,
        `recall` and `seed`. None keeps an option's default.

    Returns
    -------
    AnnData
        The usable genes by the samples, normalised. `obs["call"]` is a gene's class or "none",
        and `obs["predicted"]` its likeliest class. The columns of `obsm["scores"]` and
        `obsm["probabilities"]` follow the categories of `obs["predicted"]`. `uns` has the tables
        `classes`, `candidates` and `dropped`, and `warnings`, which are worth reading.
        `Model.from_result` gives the fitted model.

    Raises
    ------
    InputError
        For any fault in the data or an option.
    """
    settings = checked_options(options, Options.__annotations__, "sfl.classify")
    with without_bars():
        result = load_table(data, settings | {"labels": labels, "samples": samples})
        analyse(result, **pick(settings, ANALYSIS))
    return result


def load_table(table: Table, settings: Mapping[str, Any]) -> AnnData:
    """The first half of `classify`, for checked `settings`: read and prepare."""
    name = Path(table).name if isinstance(table, str | Path) else "data"
    name = name.encode("utf-8", "replace").decode()  # HDF5 refuses a name in another encoding.
    return load(name, source_of(table, settings), pick(settings, PREPARING))


def analyse(data: AnnData, folds: int, seed: int, recall: float | str = "auto") -> None:
    """The second half of `classify`: fit, rank and call, in place."""
    # The matrices are small, so more threads would only wait for each other.
    with threadpool_limits(1):
        finder = add_predictions(data, folds, seed, None if recall == "auto" else float(recall))
    uns = run(data)
    preparation = {key: np.asarray(value).item() for key, value in uns["preparation"].items()}
    model = Model(finder, preparation, uns["time_unit"], Normalizer.from_state(uns["normalizer"]))
    uns["model"] = np.frombuffer(model.to_bytes(), dtype=np.uint8)
