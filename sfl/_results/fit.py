"""The one fit of each experiment. Tests, sizes, peaks, patterns and figures all read it."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
from anndata import AnnData
from scipy import sparse

from sfl import _fields as fields
from sfl._numerics.change.contrasts import Contrast, contrast
from sfl._numerics.change.design import Design
from sfl._numerics.change.f_tests import p_values
from sfl._numerics.change.fit import CurveModel, Curves
from sfl._numerics.change.hypotheses import Hypothesis
from sfl._numerics.change.moderation import Variances, moderate
from sfl._numerics.change.sets import set_p_values
from sfl._numerics.membership.abundance import mean_levels
from sfl._preprocessing.kinds import COUNTS
from sfl._preprocessing.samples import roles_of, sample_design, sample_layout

FEWEST_READS, FEWEST_SAMPLES = 10, 2  # A gene with fewer is too faint: its noise is not normal.

Question = Callable[[Design], Hypothesis]


class Fit:
    """One experiment's model, fitted to every row of the data. Each result has an entry for each.

    Attributes
    ----------
    design, model, curves
        The samples, the model of them, and each row's curves under it.
    is_tested, is_faint
        The rows that get tests and errors; and those that do not, as they have too few reads.
    values, abundance
        Of the tested rows alone. The noise of ratios follows no abundance, so they have None.
    mean
        Each row's mean over the samples, before any centring.
    """

    def __init__(
        self,
        data: AnnData,
        columns: np.ndarray | slice,
        uns: fields.Uns | fields.ExperimentUns,
    ) -> None:
        values, is_centred = np.asarray(data.X)[:, columns], bool(uns["preparation"].get("center"))
        self.design = sample_design(data.var[columns], roles_of(uns), is_centred=is_centred)
        self.model = CurveModel(self.design)
        self.curves: Curves = self.model.fit(values)

        has_abundance = uns["normalization"]["level"] == fields.ABUNDANCE
        lost = np.zeros(len(values))
        if has_abundance and is_centred:
            lost = data.obs[fields.ABUNDANCE].fillna(0).to_numpy()
        firsts = np.unique(self.design.samples, return_index=True)[1]
        once = values[:, firsts] if self.design.is_shared.any() else values
        self.mean = mean_levels(once) + lost

        is_present, self.is_faint = ~np.isnan(self.mean), np.zeros(len(values), dtype=bool)
        # Joining keeps only relative abundances, so centred counts no longer tell their reads.
        if uns["normalization"]["kind"] == COUNTS and not (is_centred and fields.experiments(data)):
            has_reads = once + lost[:, None] >= np.log2(FEWEST_READS + 1)
            self.is_faint = is_present & (has_reads.sum(axis=1) < FEWEST_SAMPLES)
        self.is_tested = is_present & ~self.is_faint
        rows = slice(None) if self.is_tested.all() else self.is_tested  # A slice spares a copy.
        self.values = values[rows]
        self.abundance = mean_levels(self.values) + lost[rows] if has_abundance else None
        self._p_values: dict[tuple[Question, frozenset[str]], np.ndarray] = {}

    @property
    def courses(self) -> list[str]:
        return list(self.design.layout.columns())

    @cached_property
    def noise(self) -> Variances:
        """The moderated variance of a sample about its curve."""
        own = Variances(*(part[self.is_tested] for part in self.curves.noise))
        return Variances(*map(self.for_every_row, moderate(own, self.abundance)))

    def p_values(self, question: Question, courses: Sequence[str] = ()) -> np.ndarray:
        """Test all the courses, or some of them in their own noise. No test is made twice."""
        key = question, frozenset(courses or self.courses)
        if key not in self._p_values:
            design, values = self.design, self.values
            if courses:
                columns = np.isin(design.courses, courses)
                design, values = design.only(columns), values[:, columns]
            p = p_values(values, question(design), self.abundance)
            self._p_values[key] = self.for_every_row(p)
        return self._p_values[key]

    def p_values_of_sets(self, question: Question, members: sparse.csc_array) -> np.ndarray:
        """`members` is rows x sets, and the result has an entry for each set."""
        return set_p_values(self.values, members[self.is_tested], question(self.design))

    def contrast(self, weights: np.ndarray) -> Contrast:
        """`weights` has an entry for each course and time, as `curves` has, and adds up to zero."""
        figures = contrast(self.model, weights, self.values, self.abundance)
        return Contrast(*map(self.for_every_row, figures))

    def for_every_row(self, of_tested: np.ndarray) -> np.ndarray:
        every = np.full(len(self.is_tested), np.nan)
        every[self.is_tested] = of_tested
        return every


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
