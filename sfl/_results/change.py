"""Whether genes and sets change over time. Each experiment is tested in its own noise."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from anndata import AnnData
from scipy import sparse

from sfl import _fields as fields
from sfl._numerics.change.f_tests import combine, f_tests, p_values, q_values
from sfl._numerics.change.hypotheses import Design, Hypothesis, time_hypothesis
from sfl._numerics.change.sets import set_p_values
from sfl._numerics.change.sizes import detectable_change
from sfl._numerics.membership.abundance import mean_levels
from sfl._preprocessing.kinds import COUNTS
from sfl._preprocessing.samples import sample_design

FEWEST_READS, FEWEST_SAMPLES = 10, 2  # A gene with fewer is too faint: its noise is not normal.
# Finding nothing means "no change" if a twofold one would show, with the noise known this well.
_TWOFOLD, _FEWEST_DF = 1.0, 5

Question = Callable[[Design], Hypothesis]


class Measured(NamedTuple):
    """One experiment, or some of its courses: its design, and the rows that are fit to test."""

    design: Design
    values: np.ndarray  # Of those rows.
    abundance: np.ndarray | None  # Likewise. The noise of ratios follows none.
    is_tested: np.ndarray  # This and the next have an entry for every row of the data.
    is_faint: np.ndarray

    @property
    def courses(self) -> list[str]:
        return list(dict.fromkeys(self.design.courses.tolist()))

    def only(self, *courses: str) -> "Measured":
        columns = np.isin(self.design.courses, courses)
        return self._replace(design=self.design.only(columns), values=self.values[:, columns])

    def for_every_row(self, figures: np.ndarray) -> np.ndarray:
        every = np.full(len(self.is_tested), np.nan)
        every[self.is_tested] = figures
        return every

    def p_values(self, question: Question) -> np.ndarray:
        return self.for_every_row(p_values(self.values, question(self.design), self.abundance))


def measurements(data: AnnData) -> list[Measured]:
    """One for each experiment."""
    values = np.asarray(data.X)
    if not (joined := fields.experiments(data)):
        return [_measured(data, values, slice(None), fields.uns_of(data))]
    own = {name: (data.var[fields.EXPERIMENT] == name).to_numpy() for name in joined}
    return [_measured(data, values[:, own[name]], own[name], uns) for name, uns in joined.items()]


def _measured(
    data: AnnData,
    values: np.ndarray,
    columns: np.ndarray | slice,
    uns: fields.Uns | fields.ExperimentUns,
) -> Measured:
    is_centred = bool(uns["preparation"].get("center"))
    design = sample_design(data.var[columns], is_centred=is_centred)
    levels, lost_levels = None, np.zeros(len(values))
    if uns["normalization"]["level"] == fields.ABUNDANCE:
        if is_centred:
            lost_levels = data.obs[fields.ABUNDANCE].fillna(0).to_numpy()
        levels = mean_levels(values) + lost_levels

    is_present, is_faint = ~np.isnan(values).all(axis=1), np.zeros(len(values), dtype=bool)
    # Joining keeps only relative abundances, so centred counts no longer tell their reads.
    if uns["normalization"]["kind"] == COUNTS and not (is_centred and fields.experiments(data)):
        once = values[:, np.unique(design.samples, return_index=True)[1]]
        has_reads = once + lost_levels[:, None] >= np.log2(FEWEST_READS + 1)
        is_faint = is_present & (has_reads.sum(axis=1) < FEWEST_SAMPLES)
    is_tested = is_present & ~is_faint
    rows = slice(None) if is_tested.all() else is_tested  # A slice spares a copy of the matrix.
    return Measured(
        design, values[rows], None if levels is None else levels[rows], is_tested, is_faint
    )


def add_time_test(data: AnnData, experiments: Sequence[Measured]) -> None:
    """Store each row's q-value, and how much the test could have seen."""
    p, reaches = [], []
    for measured in experiments:
        hypothesis = time_hypothesis(measured.design)
        tests = f_tests(measured.values, hypothesis, measured.abundance)
        own = combine([test.p for test in tests]) if tests else np.nan
        p.append(measured.for_every_row(np.asarray(own)))
        reaches.append((detectable_change(hypothesis, tests), hypothesis.noise_df))
    data.obs[fields.Q_TIME] = q = q_values(combine(p))
    fields.uns_of(data)["change"] = {
        "n_faint": int((is_faint(experiments) & np.isnan(q)).sum()),
        "n_untested": int(np.isnan(q).sum()),
        "detectable": float(np.fmin.reduce([size for size, _ in reaches])),
        "decisive": any(size <= _TWOFOLD and df >= _FEWEST_DF for size, df in reaches),
    }


def is_faint(experiments: Sequence[Measured]) -> np.ndarray:
    return np.any([measured.is_faint for measured in experiments], axis=0)


def p_values_of_sets(
    experiments: Sequence[Measured], members: sparse.csc_array, question: Question
) -> np.ndarray:
    """`members` is rows x sets."""
    p = [
        set_p_values(each.values, members[each.is_tested], question(each.design))
        for each in experiments
    ]
    return combine(p)
