"""How much each gene changes, in which course, and whether the courses differ in it."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl import _fields as fields
from sfl._errors import InputError
from sfl._loading.joining.joined_names import own_course_name
from sfl._numerics.change.f_tests import combine, q_values
from sfl._numerics.change.hypotheses import level_hypothesis, shape_hypothesis, time_hypothesis
from sfl._numerics.change.sizes import fitted_changes, widest
from sfl._request import ScanSettings
from sfl._results.change import Measured, is_faint
from sfl._wording import examples, quoted, setting

TOO_FAINT, TOO_FEW = "too faint to test", "too few values to test"


def add_gene_tests(data: AnnData, experiments: Sequence[Measured], settings: ScanSettings) -> None:
    """The columns about all courses come first, and then those of each."""
    courses = {name: each.only(name) for each in experiments for name in each.courses}
    changes = {
        name: course.for_every_row(fitted_changes(course.values, course.design))
        for name, course in courses.items()
    }
    columns = {fields.LOG2_CHANGE: widest(list(changes.values()))}
    compared = with_several_courses(experiments)
    references = _references(compared, settings.reference)
    if compared:
        columns |= _differences(compared)
    for name, course in courses.items() if len(courses) > 1 else ():
        columns[f"{fields.Q_TIME}_{name}"] = q_values(course.p_values(time_hypothesis))
        columns[f"{fields.LOG2_CHANGE}_{name}"] = changes[name]
    for measured, reference in zip(compared, references, strict=True):
        for name in (name for name in measured.courses if name != reference):
            pair = _differences([measured.only(reference, name)])
            columns |= {f"{key}_{name}": pair[key] for key in (fields.Q_SHAPE, fields.Q_DIFFERENCE)}

    reasons = np.where(is_faint(experiments), TOO_FAINT, TOO_FEW)
    columns[fields.REASON] = pd.Categorical(np.where(data.obs[fields.Q_TIME].isna(), reasons, ""))
    data.obs = data.obs.join(pd.DataFrame(columns, data.obs_names))
    fields.uns_of(data)["gene_scan"] = {"fdr": settings.fdr, "references": references}


def with_several_courses(experiments: Sequence[Measured]) -> list[Measured]:
    """Experiments are never compared with each other: their scales and their noise differ."""
    return [measured for measured in experiments if len(measured.courses) > 1]


def _differences(experiments: Sequence[Measured]) -> dict[str, np.ndarray]:
    shape = combine([measured.p_values(shape_hypothesis) for measured in experiments])
    level = combine([measured.p_values(level_hypothesis) for measured in experiments])
    return {
        fields.Q_SHAPE: q_values(shape),
        fields.Q_LEVEL: q_values(level),
        fields.Q_DIFFERENCE: q_values(combine([shape, level])),
    }


def _references(compared: Sequence[Measured], asked: str | None) -> list[str]:
    """For each experiment, the course that was asked for, or else its first."""
    choices = [name for measured in compared for name in measured.courses]
    meant = [name for name in choices if asked in (name, own_course_name(name))]
    if asked and not meant:
        remedy = f"Choose from {examples(choices, 12)}"
        if not choices:
            remedy = "Leave it out: no table here has two courses"
        raise InputError(
            f"{setting('reference')} is {quoted(asked)}, and no course of that name is compared "
            f"with another. {remedy}."
        )
    return [next((n for n in each.courses if n in meant), each.courses[0]) for each in compared]
