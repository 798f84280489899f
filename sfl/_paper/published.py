"""Our simulation results beside those that Kawano and Konishi print."""

import numpy as np
import pandas as pd

from sfl._datasets.simulation import simulate
from sfl._paper.summary import KEYS

_RATIOS = (0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6)
# The paper's Tables 1 and 2, in thousandths. For comparison only: nothing is fitted to them.
_ERRORS = {
    "case1": {
        ("sflda", "gic"): (269, 210, 202, 192, 189, 186, 185),
        ("flda", "gic"): (248, 216, 204, 193, 187, 185, 184),
        ("sflda", "gbic"): (271, 210, 202, 193, 188, 185, 185),
        ("flda", "gbic"): (359, 237, 200, 188, 185, 183, 182),
        ("svm", ""): (278, 221, 203, 195, 194, 183, 185),
        ("knn", ""): (268, 244, 236, 228, 225, 220, 215),
        ("fsvm", ""): (322, 266, 253, 231, 229, 218, 215),
        ("llgc", ""): (313, 255, 227, 204, 197, 192, 187),
        ("illgc", ""): (335, 255, 221, 200, 193, 189, 185),
    },
    "case2": {
        ("sflda", "gic"): (56, 40, 32, 31, 29, 28, 27),
        ("flda", "gic"): (56, 43, 35, 29, 29, 29, 27),
        ("sflda", "gbic"): (56, 40, 32, 29, 29, 28, 26),
        ("flda", "gbic"): (56, 43, 35, 29, 29, 28, 26),
        ("svm", ""): (75, 56, 40, 37, 34, 30, 31),
        ("knn", ""): (68, 62, 52, 51, 50, 47, 48),
        ("fsvm", ""): (107, 81, 68, 57, 57, 53, 54),
        ("llgc", ""): (124, 82, 62, 49, 43, 40, 40),
        ("illgc", ""): (111, 49, 40, 35, 31, 30, 30),
    },
}
_MEAN_LAM = {"case1": {"gic": 5.96e-5, "gbic": 9.48e-5}, "case2": {"gic": 1e-2, "gbic": 2.28e-2}}


def compare_errors(case: str, summary: pd.DataFrame) -> pd.DataFrame:
    """`paper` and `difference` (ours minus the paper's) are empty where it prints no value."""
    printed = [
        (*method, ratio, error / 1000)
        for method, errors in _ERRORS[case].items()
        for ratio, error in zip(_RATIOS, errors, strict=True)
    ]
    table = summary[[*KEYS, "repeats", "error", "error_se"]].merge(
        pd.DataFrame(printed, columns=[*KEYS, "paper"]), how="left"
    )
    return table.assign(difference=table["error"] - table["paper"])


def compare_lam(case: str, scores: pd.DataFrame) -> pd.DataFrame:
    """The chosen lambda over all ratios and repeats, on the paper's own time scale."""
    span = np.ptp(simulate(case, 2, np.random.default_rng(0)).times)
    fits = scores[scores["criterion"] != ""].assign(raw=lambda rows: rows["lam"] * span**2)
    table = fits.groupby(["method", "criterion"], as_index=False).agg(
        mean_lam_unit_time=("lam", "mean"),
        mean_lam=("raw", "mean"),
        median_lam=("raw", "median"),
        share_at_edge=("lam_at_edge", "mean"),
    )
    return table.assign(paper=table["criterion"].map(_MEAN_LAM[case]))
