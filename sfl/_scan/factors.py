"""Test each of the crossed factors that make the courses, and their interaction."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial

import numpy as np

from sfl import _fields as fields
from sfl._numerics.change.f_tests import combine, q_values
from sfl._numerics.change.hypotheses import Split, level_hypothesis, shape_hypothesis
from sfl._reading.samples.kept_columns import as_headed
from sfl._results.fit import Fit
from sfl._results.gene_columns import factor_name


def factor_tests(fits: Sequence[Fit]) -> tuple[list[str], dict[str, np.ndarray]]:
    """The factors that were tested, and the columns of results.

    A factor is tested beside the others. The interaction is whatever else sets the courses apart.
    """
    by_factor, interactions = defaultdict(list), []
    for fit in fits:
        if len(factors := _factors(fit)) < 2:
            continue
        for name, grouping in factors.items():
            others = [each for each in factors.values() if each is not grouping]
            by_factor[name].append(_p_values(fit, Split(grouping, others)))
        interactions.append(_p_values(fit, Split(known=list(factors.values()))))

    tests = {factor_name(name): combine(each) for name, each in by_factor.items()}
    columns = {f"p_{name}": p for name, p in tests.items()}
    columns |= {f"q_{name}": q_values(p) for name, p in tests.items()}
    if interactions:
        p = combine(interactions)
        columns |= {fields.P_INTERACTION: p, fields.Q_INTERACTION: q_values(p)}
    return list(by_factor), columns


def _factors(fit: Fit) -> dict[str, dict[str, str]]:
    """Each varying factor's value in each course, at its end: a shared start has its own."""
    last = fit.samples.sort_values(fields.TIME).groupby(fields.COURSE, observed=True).last()
    varying = (heading for heading in fit.roles.course if last[heading].nunique() > 1)
    return {as_headed(heading): last[heading].astype(str).to_dict() for heading in varying}


def _p_values(fit: Fit, split: Split) -> np.ndarray:
    """Of a difference in shape or in level."""
    questions = (partial(each, split=split) for each in (shape_hypothesis, level_hypothesis))
    return combine([fit.p_values(question) for question in questions])
