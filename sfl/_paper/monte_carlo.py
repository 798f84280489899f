"""The paper's Monte Carlo study: fresh curves for each repeat, scored like any scheme."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from sfl._datasets.simulation import CASES, simulate
from sfl._numerics.layout import Layout
from sfl._numerics.smoothing_courses import CoursePlans
from sfl._paper.scoring import Curves, score_splits
from sfl._paper.splits import classes_first, mask_labels


def run_repeats(
    case: str,
    repeats: Iterable[int],
    *,
    seed: int,
    n_train: int,
    n_test: int,
    label_ratios: list[float],
    smoothing: dict[str, Any],
    **fitting: Any,
) -> pd.DataFrame:
    """Scores of the given repeats; `fitting` is as for `score_splits`."""
    scores = []
    for repeat in repeats:
        rng = np.random.default_rng([seed, repeat, list(CASES).index(case) + 1])
        times, values, _, codes = simulate(case, n_train + n_test, rng)
        plans = CoursePlans.choose(Layout.of(times), values[:n_train], **smoothing)
        coefficients, genes = plans.smooth(values).coefficients, np.arange(len(codes))
        curves = Curves(plans.layout, values, plans.basis, coefficients, codes, genes)
        train = classes_first(rng.permutation(n_train), codes)
        splits = mask_labels(repeat, train, np.arange(n_train, len(codes)), 2, sorted(label_ratios))
        scores.append(score_splits(curves, splits, **fitting))
    return pd.concat(scores, ignore_index=True)
