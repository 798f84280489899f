"""Whether genes and sets change over time. Each experiment is tested in its own noise."""

from collections.abc import Sequence

import numpy as np
from anndata import AnnData
from scipy import sparse

from sfl import _fields as fields
from sfl._numerics.change.f_tests import combine, q_values
from sfl._numerics.change.hypotheses import Question, time_hypothesis
from sfl._results.fit import Answer, Fit
from sfl._results.gene_columns import add_columns

FDR = 0.05  # Where no option sets it, as in classifying.


def add_time_test(data: AnnData, fits: Sequence[Fit]) -> None:
    """Store each row's p-value and q-value, and how much the test could have seen."""
    answers = [fit.answer(time_hypothesis) for fit in fits]
    p = combine([each.p for each in answers])
    add_columns(data, {fields.Q_TIME: q_values(p), fields.P_TIME: p})
    fields.uns_of(data)["change"] = {
        "n_faint": int((is_faint(fits) & np.isnan(p)).sum()),
        "n_untested": int(np.isnan(p).sum()),
        **reach_of(answers),
    }


def reach_of(answers: Sequence[Answer]) -> fields.Reach:
    """That of the experiment that sees most."""
    return {
        "detectable": float(np.fmin.reduce([each.detectable for each in answers])),
        "decisive": any(each.is_decisive for each in answers),
    }


def is_faint(fits: Sequence[Fit]) -> np.ndarray:
    return np.any([fit.is_faint for fit in fits], axis=0)


def p_by_course(fits: Sequence[Fit]) -> dict[str, np.ndarray]:
    """Whether each row changes over time, in each course of each experiment."""
    return {name: fit.p_values(time_hypothesis, [name]) for fit in fits for name in fit.courses}


def p_values_of_sets(
    fits: Sequence[Fit], members: sparse.csc_array, question: Question
) -> np.ndarray:
    """A p-value for each set, of all experiments together. `members` is rows x sets."""
    return combine([fit.p_values_of_sets(question, members) for fit in fits])
