"""Any contrast that a user names, from a finished scan."""

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl import _fields as fields
from sfl._errors import InputError
from sfl._loading.joining.joined_names import own_course_name
from sfl._reading.times import Time, plain_time, to_one_unit
from sfl._results.comparisons import Comparison, compare, shared_times, times_of
from sfl._results.fit import Fit, fit_experiments
from sfl._wording import examples, quoted, setting

When = float | str | None


def asked_contrast(
    data: AnnData, course: str | None, reference: str | None, time: When, reference_time: When
) -> tuple[pd.DataFrame, list[Comparison]]:
    """The result, and the comparisons whose mean it is. `sfl.contrast` explains the arguments."""
    fits = fit_experiments(data)
    course = _course([name for fit in fits for name in fit.courses], course)
    fit = next(each for each in fits if course in each.courses)
    if reference is not None:
        reference = _reference(fit, fits, reference)
    elif reference_time is None:
        scan = fields.uns_of(data).get("gene_scan")
        chosen = [*(scan["references"] if scan else ()), *fit.courses]
        reference = next(name for name in chosen if name in fit.courses)
    comparisons = _comparisons(data, fit, course, reference or course, time, reference_time)
    if fit.design.is_centred and comparisons[0].reference != course:
        raise InputError(
            "Each course was centred, so one cannot be said to lie above another. Scan again "
            "without centring."
        )
    return compare(fit, *comparisons).set_axis(data.obs_names), comparisons


def _course(names: list[str], asked: object) -> str:
    if asked is None and len(names) == 1:
        return names[0]
    meant = [name for name in names if name == str(asked)]
    meant = meant or [name for name in names if own_course_name(name) == str(asked)]
    if len(meant) != 1:
        fault = "Name a course" if asked is None else f"No one course is named {quoted(asked)}"
        raise InputError(f"{fault}. Choose from {examples(names, 12)}.")
    return meant[0]


def _reference(fit: Fit, fits: list[Fit], asked: str) -> str:
    if any(asked in other.courses for other in fits if other is not fit):
        raise InputError(
            f"{quoted(asked)} is in another table, and joined tables have scales of their own. If "
            "they are the conditions of one experiment, scan them again as such."
        )
    return _course(fit.courses, asked)


def _comparisons(
    data: AnnData, fit: Fit, course: str, reference: str, time: When, reference_time: When
) -> list[Comparison]:
    shared = dict(shared_times(fit, course, reference))
    if time is None:
        if not shared or reference_time is not None:
            times = examples([f"{each:g}" for each in times_of(fit, course)], 12)
            raise InputError(f"Give one of the course's times as {setting('time')}: {times}.")
        return [Comparison(course, own, reference, other) for own, other in shared.items()]

    own = _time(data, fit, course, time, "time")
    if reference_time is not None:
        other = _time(data, fit, reference, reference_time, "reference_time")
    elif course == reference:
        other = times_of(fit, course)[0]
    elif own in shared:
        other = shared[own]
    else:
        other = _time(data, fit, reference, own, "reference_time")
    samples = [
        set(fit.design.samples[(fit.design.courses == name) & (fit.design.times == at)])
        for name, at in [(course, own), (reference, other)]
    ]
    if samples[0] == samples[1]:
        raise InputError(
            f"Both sides are the same samples, at {own:g}. Choose another {setting('time')}."
        )
    return [Comparison(course, own, reference, other)]


def _time(data: AnnData, fit: Fit, course: str, asked: float | str, option: str) -> float:
    """The course's sampled time that `asked` names, in any unit. Four digits are enough."""
    unit, times = fields.time_unit(data, course), np.array(times_of(fit, course))
    value = np.nan
    if (time := plain_time(str(asked))) and time.unit in ("", unit):
        value = time.value
    elif time and unit not in ("", fields.PSEUDOTIME):
        given, one = to_one_unit([time, Time(1, unit)])
        value = given.value / one.value
    nearest = times[np.abs(times - value).argmin()]
    if not np.isclose(nearest, value, rtol=1e-4):
        sampled = examples([f"{each:g} {unit}".strip() for each in times], 12)
        raise InputError(
            f"{quoted(course) if course else 'The course'} has no sample at {quoted(asked)}. Set "
            f"{setting(option)} to one of {sampled}."
        )
    return float(nearest)
