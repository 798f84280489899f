"""How much each gene changes, in which course, and whether the courses differ in it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl import _fields as fields
from sfl._errors import InputError
from sfl._loading.joining.joined_names import own_course_name
from sfl._numerics.change.f_tests import combine, q_values
from sfl._numerics.change.hypotheses import level_hypothesis, shape_hypothesis
from sfl._numerics.change.sizes import signed_range, widest
from sfl._numerics.membership.abundance import mean_levels
from sfl._request import ScanSettings
from sfl._results.change import is_faint, p_by_course, reach_of
from sfl._results.fit import Fit
from sfl._results.gene_columns import add_columns, of_course
from sfl._scan.differences import difference_columns, gene_differences
from sfl._scan.factors import factor_tests
from sfl._wording import examples, quoted, setting

TOO_FAINT, TOO_FEW = "too faint to test", "too few values to test"


def add_gene_tests(data: AnnData, fits: Sequence[Fit], settings: ScanSettings) -> None:
    """Store each row's mean and size of change and, with several courses, how those differ."""
    changes = {name: change for fit in fits for name, change in _changes(fit).items()}
    columns: dict[str, Any] = {fields.LOG2_CHANGE: widest(list(changes.values()))}
    compared = with_several_courses(fits)
    references = _references(compared, settings.reference)
    factors, of_factors = factor_tests(compared)
    fields.uns_of(data)["gene_scan"] = {
        "fdr": settings.fdr,
        "references": references,
        "is_reference_chosen": bool(settings.reference),
        "min_lfc": float(settings.min_lfc or 0),
        "factors": factors,
    }
    if compared:
        columns |= _differences(compared) | of_factors
        columns |= difference_columns(*gene_differences(data, fits), by_course=True)
        shapes = [fit.answer(shape_hypothesis) for fit in compared]
        fields.uns_of(data)["difference"] = reach_of(shapes)
    for name, p in p_by_course(fits).items() if len(changes) > 1 else ():
        columns[of_course(fields.Q_TIME, name)] = q_values(p)
        columns[of_course(fields.LOG2_CHANGE, name)] = changes[name]
    for fit, reference in zip(compared, references, strict=True):
        for name in (name for name in fit.courses if name != reference):
            pair = _differences([fit], [reference, name])
            for key in (fields.Q_SHAPE, fields.Q_DIFFERENCE):
                columns[of_course(key, name)] = pair[key]

    of_gaps = [fit.for_every_row(fit.gaps.p) for fit in fits if fit.gaps]
    if of_gaps and not np.isnan(p := combine(of_gaps)).all():
        columns |= {fields.Q_DETECTION: q_values(p), fields.P_DETECTION: p}

    reasons = np.where(is_faint(fits), TOO_FAINT, TOO_FEW)
    columns[fields.REASON] = pd.Categorical(np.where(data.obs[fields.Q_TIME].isna(), reasons, ""))
    columns[fields.MEAN] = mean_levels(np.column_stack([fit.mean for fit in fits]))
    add_columns(data, columns)


def with_several_courses(fits: Sequence[Fit]) -> list[Fit]:
    """The experiments whose courses are compared. Experiments never are: their scales differ."""
    return [fit for fit in fits if len(fit.courses) > 1]


def _changes(fit: Fit) -> dict[str, np.ndarray]:
    """For each course, the size and direction of each tested row's fitted curve."""
    places = fit.design.layout.distinct().columns()
    return {
        name: np.where(fit.is_tested, signed_range(fit.curves.fitted[:, own]), np.nan)
        for name, own in places.items()
    }


def _differences(fits: Sequence[Fit], courses: Sequence[str] = ()) -> dict[str, np.ndarray]:
    """The tests of whether some `courses` differ, or else all."""
    shape = combine([fit.p_values(shape_hypothesis, courses) for fit in fits])
    level = combine([fit.p_values(level_hypothesis, courses) for fit in fits])
    either = combine([shape, level])
    return {
        fields.Q_SHAPE: q_values(shape),
        fields.Q_LEVEL: q_values(level),
        fields.Q_DIFFERENCE: q_values(either),
        fields.P_SHAPE: shape,
        fields.P_LEVEL: level,
        fields.P_DIFFERENCE: either,
    }


def _references(compared: Sequence[Fit], asked: str | None) -> list[str]:
    """For each experiment, the course that was asked for, or else its first."""
    choices = [name for fit in compared for name in fit.courses]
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
