"""From the tables that a request names, to one normalised AnnData."""

from dataclasses import asdict
from pathlib import Path

from anndata import AnnData

from sfl._errors import InputError
from sfl._fields import COURSE, uns_of
from sfl._loading.classes import check_classes, has_labels
from sfl._loading.joining.join import Part, join
from sfl._loading.joining.joined_names import course_names
from sfl._loading.joining.read import read_experiments
from sfl._loading.origin import add_origin
from sfl._loading.single import read_single
from sfl._paper.scheme import is_splittable
from sfl._preprocessing.blocks import settle_design
from sfl._preprocessing.coarsening import coarsen_times
from sfl._preprocessing.prepare import prepare
from sfl._request import ExperimentSpec, Origin, Request
from sfl._storing.curves import write_curves
from sfl._storing.dataset import write_dataset
from sfl._storing.file_names import LOADED_FILES


def load(request: Request, *, needs_labels: bool | None) -> AnnData:
    """The usable genes. With `needs_labels`, an InputError unless there are classes to learn.

    None asks for that only if some gene has a label.
    """
    dataset = request.dataset
    if dataset.is_joined:
        parts = list(map(_load_part, dataset.experiments, read_experiments(dataset.experiments)))
        data, _ = join(parts, dataset.reading)
    else:
        data = _load_single(request)
    coarsen_times(data, dataset.place)
    add_origin(data, dataset)
    if needs_labels or (needs_labels is None and has_labels(data)):
        check_classes(data, dataset)
    return data


def _load_single(request: Request) -> AnnData:
    dataset = request.dataset
    data = read_single(dataset, request.seed)
    options, is_study = (
        dataset.overall_preparation,
        dataset.origin is Origin.SPELLMAN,
    )
    try:
        data, _ = prepare(data, **asdict(options), as_published=is_study)
        settle_design(data)
    except InputError as error:
        raise InputError(f"{dataset.place}: {error}") from error
    return data


def _load_part(experiment: ExperimentSpec, data: AnnData) -> Part:
    courses = course_names(experiment.name, data.var[COURSE].unique())
    return Part.of(experiment.name, data, courses, **asdict(experiment.preparation))


def load_job(request: Request, folder: Path, curves: Path, *, needs_labels: bool | None) -> AnnData:
    data = load(request, needs_labels=needs_labels)
    if needs_labels is not False and has_labels(data) and not is_splittable(data):
        uns_of(data)["notes"].append(
            "Methods were not compared: that takes two classes or more, and more labeled "
            "genes than classes."
        )
    write_dataset(data, folder, LOADED_FILES)
    write_curves(data, curves)
    return data
