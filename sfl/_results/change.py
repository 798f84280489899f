"""Whether genes and sets change over time. Each experiment is tested in its own noise."""

from collections.abc import Sequence

import numpy as np
from anndata import AnnData
from scipy import sparse

from sfl import _fields as fields
from sfl._numerics.change.f_tests import combine, f_tests, q_values
from sfl._numerics.change.hypotheses import time_hypothesis
from sfl._numerics.change.sizes import detectable_change
from sfl._results.fit import Fit, Question
from sfl._results.gene_columns import add_columns

FDR = 0.05  # Where no option sets it, as in classifying.
# Finding nothing means "no change" if a twofold one would show, with the noise known this well.
_TWOFOLD, _FEWEST_DF = 1.0, 5


def add_time_test(data: AnnData, fits: Sequence[Fit]) -> None:
    """Store each row's p-value and q-value, and how much the test could have seen."""
    by_experiment, reaches = [], []
    for fit in fits:
        hypothesis = time_hypothesis(fit.design)
        tests = f_tests(fit.values, hypothesis, fit.abundance)
        own = combine([test.p for test in tests]) if tests else np.nan
        by_experiment.append(fit.for_every_row(np.asarray(own)))
        reaches.append((detectable_change(hypothesis, tests), hypothesis.noise_df))
    p = combine(by_experiment)
    add_columns(data, {fields.Q_TIME: q_values(p), fields.P_TIME: p})
    fields.uns_of(data)["change"] = {
        "n_faint": int((is_faint(fits) & np.isnan(p)).sum()),
        "n_untested": int(np.isnan(p).sum()),
        "detectable": float(np.fmin.reduce([size for size, _ in reaches])),
        "decisive": any(size <= _TWOFOLD and df >= _FEWEST_DF for size, df in reaches),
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
