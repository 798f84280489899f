"""What changes? The genes, the differences between courses and, with a collection, its sets."""

from collections.abc import Callable
from pathlib import Path

from anndata import AnnData

from sfl._loading.origin import add_title
from sfl._pipeline import outputs
from sfl._pipeline.load import load
from sfl._request import Request
from sfl._results.change import add_time_test
from sfl._results.fit import Fit, add_fit
from sfl._results.peaks import add_peaks
from sfl._scan.candidates import add_candidates
from sfl._scan.collection import read_sets
from sfl._scan.contrasts import Table, add_contrasts
from sfl._scan.difference_patterns import add_difference_patterns
from sfl._scan.genes import add_gene_tests
from sfl._scan.naming import add_names
from sfl._scan.patterns import add_patterns
from sfl._scan.sets import add_set_table, describe_scan, rank_sets
from sfl._storing.curves import read_curves


def analyse(data: AnnData, request: Request) -> list[Table]:
    """Fit the curves, test the genes, find their patterns, and test any sets, in place.

    Returns the contrasts, which are too many to keep in `data`.
    """
    fits = add_fit(data)
    add_time_test(data, fits)
    add_peaks(data, fits, request.scan.fdr)
    add_gene_tests(data, fits, request.scan)
    add_patterns(data, fits, request.scan.patterns)
    add_difference_patterns(data, fits)
    if request.scan.sets is not None:
        _analyse_sets(data, fits, request)
    return add_contrasts(data, fits)


def _analyse_sets(data: AnnData, fits: list[Fit], request: Request) -> None:
    every, tested = read_sets(data, request)
    ranked = rank_sets(data, fits, every, tested, request)
    add_set_table(data, ranked)
    describe_scan(data, every, ranked, request.scan)
    add_names(data)
    add_candidates(data, ranked, request.scan.top)


def scan_in_memory(request: Request) -> AnnData:
    data = load(request, needs_labels=False)
    analyse(data, request)
    return data


def scan_to_folder(
    request: Request, folder: Path, on_load: Callable[[AnnData], None]
) -> tuple[AnnData, list[str]]:
    """Returns the result, and warnings about the folder."""
    data = load(request, needs_labels=False)
    on_load(data)
    warnings: list[str] = []
    with outputs.scanned_folder(folder, warnings) as staging:
        outputs.write_scanned(data, analyse(data, request), request, staging)
    return data, warnings


def scan_job(request: Request, loaded: Path, folder: Path) -> AnnData:
    data = read_curves(loaded)
    add_title(data, request.dataset)
    outputs.write_scanned(data, analyse(data, request), request, folder)
    outputs.remove_earlier_contrasts(data, folder)
    if request.scan.sets is None:
        outputs.remove_set_files(folder)
    return data
