"""sfl.classify"""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, Unpack

import numpy as np
from anndata import AnnData
from threadpoolctl import threadpool_limits

from sfl._api.arguments import Labels, Samples, Tables, preparation_of, source_of
from sfl._classify.fit import add_predictions
from sfl._config.schema import checked_options
from sfl._fields import run
from sfl._loading.joining.experiments import experiments_of
from sfl._loading.load import load
from sfl._options import ANALYSIS, PRESENTING, Options, pick
from sfl._progress import without_bars
from sfl._storing.model import Model


def classify(
    data: Tables, labels: Labels = None, samples: Samples = None, **options: Unpack[Options]
) -> AnnData:
    """Find each class's new members. Nothing is written, drawn or printed, and `data` is unchanged.

    Parameters
    ----------
    data
        An expression table: a path, a GEO accession, an AnnData or a DataFrame. A list of tables
        is joined on its genes. In it, a dict such as `{"expression": table, "name": "heat",
        "normalize": "logs"}` gives one table a name and options of its own.
    labels
        The known genes: a file, a list of files, or a Series or dict from gene to class.
        Without it, they come from a `label` column of `data`.
    samples
        A sheet of samples, times and courses. Without it, those come from `data`.
        For several tables, a list with a sheet or None for each. Other options take lists too.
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


def load_table(
    tables: Tables, settings: Mapping[str, Any], loader: Callable[..., AnnData] = load
) -> AnnData:
    """The first half of `classify`, for checked `settings`: read, prepare and join.

    With `load_values` as the `loader`, the genes need no labels.
    """
    source = source_of(tables, settings)
    if isinstance(source["expression"], list):
        name = " + ".join(experiment.name for experiment in experiments_of(source))
    else:
        name = Path(tables).name if isinstance(tables, str | Path) else "data"
        name = name.encode("utf-8", "replace").decode()  # HDF5 refuses a name in another encoding.
    data = loader(name, source, preparation_of(settings))
    data.uns.update(pick(settings, PRESENTING))
    return data


def analyse(data: AnnData, folds: int, seed: int, recall: float | str = "auto") -> None:
    """The second half of `classify`: fit, rank and call, in place."""
    # The matrices are small, so more threads would only wait for each other.
    with threadpool_limits(1):
        finder = add_predictions(data, folds, seed, None if recall == "auto" else float(recall))
    model = Model.fitted_to(data, finder)
    run(data)["model"] = np.frombuffer(model.to_bytes(), dtype=np.uint8)
