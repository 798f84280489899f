"""sfl.classify"""

from typing import Unpack

from anndata import AnnData

from sfl._api.arguments import Labels, Samples, Tables
from sfl._config.request import from_call
from sfl._options import Options
from sfl._pipeline.classify import classify_in_memory
from sfl._progress import without_bars
from sfl._threads import using_threads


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
        `recall`, `seed` and `threads`. None keeps an option's default.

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
    request = from_call("classify", data, options, labels=labels, samples=samples)
    with without_bars(), using_threads(request.threads):
        return classify_in_memory(request)
