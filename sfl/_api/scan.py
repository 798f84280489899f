"""sfl.scan"""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TypeAlias, Unpack

from anndata import AnnData

from sfl._api.arguments import Samples, Tables
from sfl._config.request import from_call
from sfl._options import ScanOptions
from sfl._pipeline.scan import scan_in_memory
from sfl._progress import without_bars
from sfl._threads import using_threads

Sets: TypeAlias = str | Path | Sequence[str | Path] | Mapping[str, Iterable[str]]


def scan(
    data: Tables, sets: Sets | None = None, samples: Samples = None, **options: Unpack[ScanOptions]
) -> AnnData:
    """Find the genes that change over time or differ between courses, and the sets that do.

    Nothing is written, drawn or printed, and `data` is unchanged.

    Parameters
    ----------
    data, samples
        As for `classify`.
    sets
        A GMT file, a list of them, a GO annotation file (with `ontology`), or a dict from each
        set's name to its genes. Without it, only the genes are tested.
    **options
        Those of `sfl scan --help`, with _ for -, such as `reference` and `fdr`. State the design
        with `time_column`, `course_column`, `block_column` and `covariates`; the last three take
        several columns, as a list or parted by commas. None keeps an option's default.

    Returns
    -------
    AnnData
        The usable genes by the samples, normalised, with the sample sheet in `var`. `obs` has
        `q_time` and `log2_change` and, for several courses, `q_shape`, `q_level` and
        `q_difference`. Its `pattern` names a row of `uns["patterns"]`, and `difference_pattern` one
        of `uns["difference_patterns"]`. `log2_difference` is the widest difference from the
        reference, and `contrast` gives that at any time. `obsm["means"]` has each gene's mean at
        each course and time of `uns["fit"]`, clear of blocks and covariates. `uns["warnings"]` are
        worth reading. With `sets`, `uns["sets"]` has every tested set, best first, and
        `uns["candidates"]` the best new genes of each found one. The columns of `obsm["members"]`
        and the rows of `uns["set_curves"]["means"]` follow `uns["sets"]`.

    Raises
    ------
    InputError
        For any fault in the data, the sets or an option.
    """
    request = from_call("scan", data, options, samples=samples, sets=sets)
    with without_bars(), using_threads(request.threads):
        return scan_in_memory(request)
