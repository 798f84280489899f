"""sfl.scan"""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias, Unpack

from anndata import AnnData
from threadpoolctl import threadpool_limits

from sfl._api.arguments import Samples, Tables
from sfl._api.classify import load_table
from sfl._config.schema import checked_options
from sfl._fields import run
from sfl._loading.joining.experiments import add_inputs
from sfl._loading.load import load_values
from sfl._options import IN_SCANS, SCANNING, ScanOptions, pick
from sfl._progress import without_bars
from sfl._reading.labels.collection import read_collection
from sfl._scan.scan import add_scan

Sets: TypeAlias = str | Path | Sequence[str | Path] | Mapping[str, Iterable[str]]


def scan(
    data: Tables, sets: Sets, samples: Samples = None, **options: Unpack[ScanOptions]
) -> AnnData:
    """Find the gene sets that share a pattern in a time course, and their new members.

    Nothing is written, drawn or printed, and `data` is unchanged.

    Parameters
    ----------
    data, samples
        As for `classify`.
    sets
        A GMT file, a list of them, a GO annotation file (with `ontology`), or a dict from each
        set's name to its genes.
    **options
        Those of `sfl scan --help`, with _ for -, such as `annotation`, `min_size`, `max_size` and
        `top`. None keeps an option's default.

    Returns
    -------
    AnnData
        The usable genes by the samples, normalised. `uns["sets"]` has every tested set, best first,
        and `uns["candidates"]` the best new genes of each found one. The columns of
        `obsm["members"]` and the rows of `uns["set_curves"]["means"]` follow `uns["sets"]`.
        `uns["warnings"]` are worth reading.

    Raises
    ------
    InputError
        For any fault in the data, the sets or an option.
    """
    names = [name for name in ScanOptions.__annotations__ if name in IN_SCANS]
    settings = checked_options(options, names, "sfl.scan") | {"samples": samples, "sets": sets}
    with without_bars():
        result = load_for_scan(data, settings)
        scan_loaded(result, settings)
    return result


def load_for_scan(tables: Tables, settings: Mapping[str, Any]) -> AnnData:
    """The first half of `scan`, for checked `settings`. The ontology goes with the sets."""
    return load_table(tables, {**settings, "ontology": None}, loader=load_values)


def scan_loaded(data: AnnData, settings: Mapping[str, Any]) -> None:
    """The second half of `scan`: read the sets, then test, group and rank them, in place."""
    encoding = settings.get("encoding")
    collection = read_collection(
        settings["sets"],
        data.obs,
        ontology=settings.get("ontology"),
        encoding=encoding if isinstance(encoding, str) else None,
    )
    add_inputs(data, collection.files, "sets")
    run(data)["notes"] += collection.remarks.notes
    run(data)["warnings"] += collection.remarks.warnings
    # More threads would change the rounding.
    with threadpool_limits(1):
        add_scan(data, collection, **pick(settings, (*SCANNING, "seed")))
