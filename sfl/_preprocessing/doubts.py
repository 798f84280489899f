"""Warnings that a table's values may not be of the kind that they are taken for."""

import numpy as np

from sfl._errors import InputError
from sfl._numerics.layout import Layout
from sfl._preprocessing.kinds import (
    COUNTS,
    DESCRIPTIONS,
    FEW_GENES,
    LINEAR,
    LOGS,
    NONE,
    OTHER,
    recognise,
    rival,
    thinned,
)
from sfl._preprocessing.normalizer import Normalizer
from sfl._wording import examples, setting

_AMOUNTS = (COUNTS, LINEAR)


def of_guess(values: np.ndarray, kind: str) -> list[str]:
    """If values that were recognised as `kind` may well be of another."""
    if (other := rival(values, kind)) is None:
        return []
    return [
        f"The values were taken as {DESCRIPTIONS[kind]}, but could be {DESCRIPTIONS[other]}. "
        f"Settle it by setting {setting('normalize')} to {other}, or to "
        f"{NONE if kind == OTHER else kind} if that was right."
    ]


def of_setting(values: np.ndarray, fitted: Normalizer) -> list[str]:
    """Where the user's word and the values disagree."""
    if not fitted.takes_logs and fitted.looked in _AMOUNTS:
        return [
            "The values look like raw counts or intensities, so a few strong genes will "
            f"dominate. Consider setting {setting('normalize')} to auto."
        ]
    if fitted.takes_logs and fitted.looked == LOGS and _is_plain(values, LOGS):
        return [
            "The values look like logs already, and logs were taken of them as asked. If they "
            f"are logs, leave out {setting('log' if fitted.log else 'normalize')}."
        ]
    return []


def of_courses(values: np.ndarray, layout: Layout) -> list[str]:
    """If some courses are logs and others are not, which no one kind can suit."""
    if len(courses := layout.columns()) == 1:
        return []
    logs, amounts = [], []
    for name, columns in courses.items():
        part = thinned(values, 2000)[:, columns]
        if (kind := recognise(part)) in _AMOUNTS:
            amounts.append(name)
        elif kind == LOGS and _is_plain(part, kind):
            logs.append(name)
    if not (logs and amounts):
        return []
    return [
        f"The values look like logs in {examples(logs)}, but like raw counts or intensities in "
        f"{examples(amounts)}, and all courses are treated alike. Put them all on a log scale, or "
        f"analyse one at a time with {setting('course')}."
    ]


def of_new_table(values: np.ndarray, looks: str, fitted: Normalizer) -> list[str]:
    """If it is not of the model's kind. Logs in place of amounts, or the reverse, are an error."""
    if fitted.kind == NONE or looks in (fitted.kind, fitted.looked) or not _is_plain(values, looks):
        return []
    if recognise(values) == fitted.kind:  # Version 0.2 went by the values alone, whatever the tool.
        return []
    difference = (
        f"The values look like {DESCRIPTIONS[looks]}, but the model was fitted to "
        f"{DESCRIPTIONS[fitted.kind]}. Give a whole table of the model's kind, or fit a model "
        "to this one with `sfl classify`."
    )
    if {looks, fitted.looked} in ({LOGS, COUNTS}, {LOGS, LINEAR}):
        raise InputError(difference)
    return [difference]


def _is_plain(values: np.ndarray, kind: str) -> bool:
    return len(values) >= FEW_GENES and rival(values, kind) is None
