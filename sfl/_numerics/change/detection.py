"""Test whether a row's gaps follow the design, as when a protein is switched on or knocked out.

The hypotheses are those of the values, put to a 1 for each value and a 0 for each gap. Each test is
a score test, given the row's number of gaps, so gaps that fall at random find nothing.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import comb

from sfl._numerics.change.design import Design, group_means
from sfl._numerics.change.effects import Effect, Hypothesis, Squares
from sfl._numerics.change.f_tests import Sums, combine, q_values
from sfl._numerics.change.hypotheses import Question, overall_questions
from sfl._numerics.change.moderation import Variances
from sfl._numerics.membership.abundance import mean_levels, stratify

# A row is tested if it has so many values and gaps, which could fall in so many ways.
_FEWEST, _FEWEST_WAYS = 3, 400
_RARE = 0.05  # A share of the rows. Rarer numbers of gaps get no more weight.
_LIMIT = 0.01  # The quantile of all values that stands for the limit of detection.
_INFINITE_DF = 1e9
_FDR = 0.05


class Gaps:
    """Which values each row lacks. A sample without any value says nothing, and is left out.

    Attributes
    ----------
    p, is_switched
        For each row, whether its gaps follow the times or the courses in any way.
    """

    def __init__(self, values: np.ndarray, design: Design, lost: np.ndarray) -> None:
        """`lost` is what centring took from each row."""
        self._design, is_seen = design, ~np.isnan(values)
        self._seen = np.where(is_seen.any(axis=0), is_seen, np.nan)
        self._strata = stratify(mean_levels(values) + lost, np.empty((len(values), 0)))
        self._is_measured = np.bincount(design.layout.places(), is_seen.any(axis=0)) > 0
        self._usual = group_means(self._seen.T, self._strata).T[self._strata]

        every = np.ones(values.shape[1], dtype=bool)
        self._overall = {each: self._p_values(each, every) for each in overall_questions(design)}
        p = combine(list(self._overall.values()))
        self.p = p if np.isnan(p).all() else np.nan_to_num(p, nan=1)  # The weights count all rows.
        self.is_switched = q_values(self.p) <= _FDR
        limit = np.nanquantile(values + lost[:, None], _LIMIT)
        self._lows = np.minimum(limit - lost, np.fmin.reduce(values, axis=1))

    def joined_with(self, p: np.ndarray, question: Question, columns: np.ndarray) -> np.ndarray:
        """One p-value from `p`, of the values, and that of the gaps. Each counts by its share."""
        is_known = columns.all() and question in self._overall
        of_gaps = self._overall[question] if is_known else self._p_values(question, columns)
        seen = mean_levels(self._seen[:, columns])
        return np.where(np.isnan(of_gaps), p, combine([p, of_gaps], [seen, 1 - seen]))

    def with_lows(self, values: np.ndarray, places: np.ndarray | None = None) -> np.ndarray:
        """`values`, with the limit of detection where a switched row has no value at a place.

        `places` gives that of each column. Without it, the columns are the places.
        """
        places = np.arange(values.shape[1]) if places is None else places
        is_low = np.isnan(group_means(values, places))[:, places] & self.is_switched[:, None]
        return np.where(is_low & self._is_measured[places], self._lows[:, None], values)

    def _p_values(self, question: Question, columns: np.ndarray) -> np.ndarray:
        """Of some `columns`. A row with too few gaps or values gets NaN."""
        design, seen = self._design.only(columns), self._seen[:, columns]
        once = seen[:, np.unique(design.samples, return_index=True)[1]]
        n_seen, n_gaps = (once == 1).sum(axis=1), (once == 0).sum(axis=1)
        ways = comb(n_seen + n_gaps, n_gaps)
        rows = (np.minimum(n_seen, n_gaps) >= _FEWEST) & (ways >= _FEWEST_WAYS)
        p = np.full(len(seen), np.nan)
        if not rows.any() or not (hypothesis := question(design)).alternatives:
            return p
        p[rows] = np.maximum(_score_tests(seen[rows], hypothesis), 1 / ways[rows])
        if (passes := p <= _FDR).any():
            # A poor run lacks many weak proteins. The gaps must go beyond those of like rows.
            beyond = seen[passes] - self._usual[passes][:, columns]
            p[passes] = np.maximum(p[passes], _score_tests(beyond, hypothesis))
        weighted = (p / _weights(n_gaps, self._strata, rows)).clip(max=1)
        # No weight makes a finding of a row that would fail a test of its own.
        return np.where(p <= _FDR, weighted, np.maximum(p, weighted))


def _weights(n_gaps: np.ndarray, strata: np.ndarray, is_tested: np.ndarray) -> np.ndarray:
    """Weights of the p-values, whose mean is 1 over all rows (Genovese et al. 2006).

    The test takes the number of gaps as given. But chance leaves few and a switch leaves many, so
    most weight goes to the rows with more gaps than others of like abundance have.
    """
    with_as_many = pd.Series(-n_gaps).groupby(strata).rank(method="max", pct=True).to_numpy()
    weights = is_tested / with_as_many.clip(_RARE)
    return np.where(is_tested, weights / weights.mean(), np.nan)


def _score_tests(seen: np.ndarray, hypothesis: Hypothesis) -> np.ndarray:
    sums = Sums(seen, hypothesis)
    under_null = sums.mean(Squares((hypothesis.null,))).values

    def noise(effect: Effect) -> Variances:
        """More than the null's, if whole subjects lack this row, or lack the rows in general."""
        ratios = [sums.mean(each.squares).values / under_null for each in effect.strata]
        usual = [np.full(len(seen), mean_levels(each[None])[0]) for each in ratios]
        excess = np.fmax.reduce([np.ones(len(seen)), *ratios, *usual])
        return Variances(under_null * excess, np.full(len(seen), _INFINITE_DF))

    def test(effects: Sequence[Effect]) -> np.ndarray:
        return sums.test(effects, [noise(effect) for effect in effects]).p

    return combine([test(effects) for effects in hypothesis.alternatives])
