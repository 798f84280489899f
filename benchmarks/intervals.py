"""How often the study's 95% intervals hold the truth, over many simulated datasets."""

import argparse

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from sfl._datasets.simulation import simulate
from sfl._numerics.layout import Layout
from sfl._numerics.smoothing_courses import CoursePlans
from sfl._paper.scoring import Curves, score_splits
from sfl._paper.splits import draw_splits
from sfl._paper.summary import KEYS, interval_half_width, summarize

METHODS = ["flda", "knn", "adaptive_sflda", "adaptive_flda"]
N_TRAIN, N_TEST, REPEATS = 300, 332, 10  # The workflow's defaults.


def study(seed: int) -> pd.DataFrame:
    """The summary of one dataset from the paper's Case 1, split as cdc15 is."""
    times, values, _, codes = simulate("case1", N_TRAIN + N_TEST, np.random.default_rng(seed))
    times, values = times[::4], values[:, ::4]  # About as many times as a real course.
    plans = CoursePlans.choose(Layout.of(times), values, 7, "auto")
    coefficients, genes = plans.smooth(values).coefficients, np.arange(len(codes))
    curves = Curves(plans.layout, values, plans.basis, coefficients, codes, genes)
    design = {"n_train": N_TRAIN, "n_test": N_TEST, "repeats": REPEATS, "seed": seed}
    scores = score_splits(curves, draw_splits(codes, [0.05, 0.5], **design), METHODS, ["gbic"])
    return summarize(scores.assign(overlap=N_TEST / len(codes)))


def coverage(studies: pd.DataFrame) -> pd.DataFrame:
    """The truth is the mean over all datasets."""
    shares = {}
    for figure in ("error", "difference"):
        miss = (studies[figure] - studies.groupby(KEYS)[figure].transform("mean")).abs()
        for name, overlap in (("Student", 0.0), ("corrected", studies["overlap"])):
            half = interval_half_width(studies[f"{figure}_se"], studies["repeats"], overlap)
            shares[f"{figure}, {name}"] = (miss <= half).astype(float).mask(miss.isna())
    return pd.DataFrame(shares).groupby([studies["n_labeled"], studies["method"]]).mean()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--datasets", type=int, default=100)
    seeds = range(parser.parse_args().datasets)
    with threadpool_limits(1):
        print(coverage(pd.concat(map(study, seeds), ignore_index=True)).round(2).to_string())
