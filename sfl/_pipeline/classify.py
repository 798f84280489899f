"""Who else belongs to my classes?"""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from anndata import AnnData

from sfl._classify.fit import describe_fit, fit_classes
from sfl._classify.lists import add_lists, add_resembles
from sfl._classify.verdicts import add_verdicts
from sfl._loading.origin import add_title
from sfl._pipeline import outputs, study
from sfl._pipeline.load import load
from sfl._request import Request
from sfl._results.change import FDR, add_time_test
from sfl._results.fit import add_fit
from sfl._results.peaks import add_peaks
from sfl._storing.curves import read_curves
from sfl._storing.dataset import write_dataset
from sfl._storing.file_names import ANALYSED_FILES
from sfl._storing.model import add_model
from sfl._threads import meanwhile


def analyse(data: AnnData, request: Request) -> None:
    """Fit, rank and call, in place."""
    finder, strata = fit_classes(data, request.classify, request.seed)
    add_lists(data, strata)
    add_resembles(data, finder)
    describe_fit(data, finder)
    fits = add_fit(data)
    add_time_test(data, fits)
    add_peaks(data, fits, FDR)
    add_verdicts(data, finder.trust_, fits)
    add_model(data, finder)


def classify_in_memory(request: Request) -> AnnData:
    data = load(request, needs_labels=True)
    analyse(data, request)
    return data


def classify_to_folder(
    request: Request, folder: Path, on_load: Callable[[AnnData], None]
) -> tuple[AnnData, list[str]]:
    """Returns the result, and warnings about the folder."""
    data = load(request, needs_labels=True)
    on_load(data)
    warnings: list[str] = []
    with outputs.classified_folder(folder, warnings) as staging:
        analyse(data, request)
        study.smooth(data, request)
        study.fit_flda(data, request)
        splits = study.split_briefly(data, request)
        with meanwhile(partial(study.compare, data, request, splits, staging)):
            outputs.write_classified(data, staging)
        outputs.report_classified(data, request.with_schemes(list(splits)), staging)
    return data, warnings


def classify_job(request: Request, smoothed: Path, folder: Path) -> AnnData:
    data = read_curves(smoothed)
    add_title(data, request.dataset)
    analyse(data, request)
    study.fit_flda(data, request)
    write_dataset(data, folder, ANALYSED_FILES)
    return data
