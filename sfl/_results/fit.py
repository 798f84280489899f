"""The one fit of each experiment. Tests, sizes, peaks, patterns and figures all read it."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from anndata import AnnData
from scipy import sparse

from sfl import _fields as fields
from sfl._numerics.change.alignment import aligned_times
from sfl._numerics.change.contrasts import Contrast, Contrasts
from sfl._numerics.change.design import indicators
from sfl._numerics.change.detection import Gaps
from sfl._numerics.change.f_tests import combine, f_tests
from sfl._numerics.change.fit import CurveModel, Curves
from sfl._numerics.change.hypotheses import Question
from sfl._numerics.change.moderation import Variances, moderate
from sfl._numerics.change.sets import set_p_values
from sfl._numerics.change.sizes import detectable_change, is_decisive
from sfl._numerics.membership.abundance import mean_levels
from sfl._preprocessing.kinds import COUNTS
from sfl._preprocessing.samples import roles_of, sample_design, sample_layout, scaled_values
from sfl._preprocessing.usable import gaps_may_be_low

# A gene needs so many reads in so many samples, or else many in one. Fewer have no normal noise.
FEWEST_READS, FEWEST_SAMPLES, MANY_READS = 10, 2, 50


class Answer(NamedTuple):
    p: np.ndarray  # For each row.
    detectable: float  # The log2 change that a typical gene needs; NaN if none would do.
    is_decisive: bool


class Fit:
    """One experiment's model, fitted to every row of the data. Each result has an entry for each.

    Attributes
    ----------
    samples, roles
        Its part of `var`, and what the sheet's columns are for.
    design, model, curves
        The samples, the model of them, and each row's curves under it.
    is_tested, is_faint
        The rows that get tests and errors; and those that do not, as they have too few reads.
    values, abundance
        Of the tested rows alone. The noise of ratios follows no abundance, so they have None.
    mean
        Each row's mean over the samples, before any centring.
    gaps
        The test of the tested rows' gaps, if there are any and they may mean low; otherwise None.
    """

    def __init__(
        self,
        data: AnnData,
        columns: np.ndarray | slice,
        uns: fields.Uns | fields.ExperimentUns,
    ) -> None:
        values, is_centred = scaled_values(data)[:, columns], bool(uns["preparation"].get("center"))
        self.samples, self.roles = data.var[columns], roles_of(uns)
        self.design = sample_design(self.samples, self.roles, is_centred=is_centred)
        self.model = CurveModel(self.design)
        self.curves: Curves = self.model.fit(values)

        kind, level = uns["normalization"]["kind"], uns["normalization"]["level"]
        has_abundance = level == fields.ABUNDANCE
        lost = np.zeros(len(values))
        if has_abundance and is_centred:
            lost = data.obs[fields.ABUNDANCE].fillna(0).to_numpy()
        firsts = np.unique(self.design.samples, return_index=True)[1]
        once = values[:, firsts] if self.design.is_shared.any() else values
        self.mean = mean_levels(once) + lost

        is_present, self.is_faint = ~np.isnan(self.mean), np.zeros(len(values), dtype=bool)
        # Joining keeps only relative abundances, so centred counts no longer tell their reads.
        if kind == COUNTS and not (is_centred and fields.experiments(data)):
            self.is_faint = is_present & _are_faint(once + lost[:, None])
        self.is_tested = is_present & ~self.is_faint
        rows = slice(None) if self.is_tested.all() else self.is_tested  # A slice spares a copy.
        self.values = values[rows]
        self.abundance = mean_levels(self.values) + lost[rows] if has_abundance else None
        self._answers: dict[tuple[Question, frozenset[str]], Answer] = {}

        self.gaps = None
        if gaps_may_be_low(kind, level) and np.isnan(self.values).any():
            self.gaps = Gaps(self.values, self.design, lost[rows])
            for curves in (self.curves.means, self.curves.fitted):
                curves[rows] = self.gaps.with_lows(curves[rows])

    @property
    def courses(self) -> list[str]:
        return list(self.design.layout.columns())

    @cached_property
    def noise(self) -> Variances:
        """The moderated variance of a sample about its curve."""
        own = Variances(*(part[self.is_tested] for part in self.curves.noise))
        return Variances(*map(self.for_every_row, moderate(own, self.abundance)))

    def answer(self, question: Question, courses: Sequence[str] = ()) -> Answer:
        """Test all the courses, or some of them in their own noise. No test is made twice."""
        key = question, frozenset(courses or self.courses)
        if key not in self._answers:
            columns = np.isin(self.design.courses, courses or self.courses)
            hypothesis = question(self.design.only(columns))
            values = self.values if columns.all() else self.values[:, columns]
            tests = f_tests(values, hypothesis, self.abundance)
            p = combine([test.p for test in tests] or [np.full(len(self.values), np.nan)])
            if self.gaps:
                p = self.gaps.joined_with(p, question, columns)
            size = detectable_change(hypothesis, tests)
            self._answers[key] = Answer(self.for_every_row(p), size, is_decisive(size, hypothesis))
        return self._answers[key]

    def p_values(self, question: Question, courses: Sequence[str] = ()) -> np.ndarray:
        return self.answer(question, courses).p

    def p_values_of_sets(self, question: Question, members: sparse.csc_array) -> np.ndarray:
        """`members` is rows x sets, and the result has an entry for each set."""
        values = self.gaps.with_lows(self.values, self.model.places) if self.gaps else self.values
        return set_p_values(values, members[self.is_tested], question(self.design))

    def contrast(self, weights: np.ndarray) -> Contrast:
        """`weights` has an entry for each course and time, as `curves` has, and adds up to zero.

        A smooth curve spreads a change over the times around it, so it gives a size and no test.
        A size that rests on the limit of detection has no error, and the p-value of the gaps.
        """
        contrasts = self._contrasts_for(weights)
        size, unknown = contrasts.estimate(weights), np.full(len(self.values), np.nan)
        figures = Contrast(size, unknown, unknown)
        if contrasts.model.is_free[weights != 0].all():
            figures = contrasts.test(weights)
            if self.gaps:
                is_bound = self.gaps.is_switched & np.isnan(figures.estimate) & (np.abs(size) > 0)
                figures = Contrast(*np.where(is_bound, [size, unknown, self.gaps.p], figures))
        return Contrast(*map(self.for_every_row, figures))

    @cached_property
    def compared_curves(self) -> np.ndarray:
        """Rows x courses and times, as they are compared between courses; NaN if untested."""
        curves = np.full(self.curves.fitted.shape, np.nan)
        curves[self.is_tested] = self._at_same_times.curves.fitted
        return curves

    def _contrasts_for(self, weights: np.ndarray) -> Contrasts:
        places = self.design.layout.distinct()
        at_same_times = np.allclose(weights @ indicators(aligned_times(*places)), 0)
        return self._at_same_times if at_same_times else self._contrasts

    @cached_property
    def _contrasts(self) -> Contrasts:
        curves = self.curves.only(slice(None) if self.is_tested.all() else self.is_tested)
        return Contrasts(self.model, self.values, curves, self.abundance)

    @cached_property
    def _at_same_times(self) -> Contrasts:
        """A batch of one time is noise over time. Between the courses that it holds, it cancels."""
        design, brief = self.design, self.design.brief_blocks
        if len(self.courses) == 1 or not brief or any(map(design.lie_in_one_course, brief)):
            return self._contrasts
        covariates = np.hstack([design.covariates, *map(indicators, brief)])
        model = CurveModel(design._replace(blocks=(*design.lasting_blocks,), covariates=covariates))
        curves = model.fit(self.values)
        if self.gaps:
            curves = curves._replace(fitted=self.gaps.with_lows(curves.fitted))
        return Contrasts(model, self.values, curves, self.abundance)

    def for_every_row(self, of_tested: np.ndarray) -> np.ndarray:
        every = np.full(len(self.is_tested), np.nan)
        every[self.is_tested] = of_tested
        return every


def _are_faint(logs: np.ndarray) -> np.ndarray:
    n_with_reads = (logs >= np.log2(FEWEST_READS + 1)).sum(axis=1)
    return (n_with_reads < FEWEST_SAMPLES) & ~(logs >= np.log2(MANY_READS + 1)).any(axis=1)


def fit_experiments(data: AnnData) -> list[Fit]:
    """A fit for each experiment. A saved curves.h5ad holds all that this needs."""
    if not (joined := fields.experiments(data)):
        return [Fit(data, slice(None), fields.uns_of(data))]
    own = {name: (data.var[fields.EXPERIMENT] == name).to_numpy() for name in joined}
    return [Fit(data, own[name], uns) for name, uns in joined.items()]


def add_fit(data: AnnData) -> list[Fit]:
    """Fit each experiment, and store the results side by side."""
    fits, places = fit_experiments(data), sample_layout(data).distinct()
    data.var[fields.WEIGHT] = np.concatenate([fit.design.weights for fit in fits])
    fields.uns_of(data)["fit"] = {"times": places.times, "courses": places.courses.astype(object)}
    data.obsm[fields.MEANS] = _side_by_side([fit.curves.means for fit in fits])
    if any(fit.model.is_smooth for fit in fits):
        data.obsm[fields.SMOOTHED] = _side_by_side([fit.curves.fitted for fit in fits])
    if any(fit.design.adjusts for fit in fits):
        data.layers[fields.ADJUSTED] = _side_by_side([fit.curves.adjusted for fit in fits])
    data.obsm[fields.VARIANCE] = np.column_stack([fit.noise.values for fit in fits])
    data.obsm[fields.DF] = np.column_stack([fit.noise.df for fit in fits])
    return fits


def fitted_means(data: AnnData) -> np.ndarray:
    """Rows x distinct courses and times: the means, clear of blocks and covariates."""
    return np.asarray(data.obsm[fields.MEANS])


def _side_by_side(parts: list[np.ndarray]) -> np.ndarray:
    return parts[0] if len(parts) == 1 else np.hstack(parts)
