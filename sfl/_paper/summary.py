"""Means, standard errors and paired differences of the scores."""

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from sfl._paper.methods import METHODS
from sfl._request import Scheme

KEYS = ["method", "criterion", "label_ratio"]


def interval_half_width(
    standard_error: pd.Series, repeats: pd.Series, overlap: pd.Series | float = 0.0
) -> pd.Series:
    """Half of a 95% interval; NaN for a single repeat.

    Without `overlap` it is Student's, for the mean over all splits of these genes. With it, it is
    for new genes like them: splits that share that fraction of their test genes are correlated by
    about as much (Nadeau and Bengio, 2003), which more repeats cannot undo.
    """
    widening = np.sqrt(1 + repeats * overlap / (1 - overlap))
    return standard_error * widening * stdtrit(repeats - 1, 0.975)


def summarize(scores: pd.DataFrame) -> pd.DataFrame:
    """A row for each method, criterion and label ratio.

    `difference` is the mean of a method's error minus its `baseline`'s on the same splits. The
    baseline is the method's supervised twin, or else FLDA under the last criterion run. Its
    interval is for all splits of these genes. Pairing removes most of what their choice adds.
    """
    groups = scores.assign(failed=~scores["converged"]).groupby(KEYS, sort=False)
    summary = groups.agg(
        repeats=("repeat", "size"),
        n_labeled=("n_labeled", "first"),
        n_unlabeled=("n_unlabeled", "first"),
        n_test=("n_test", "first"),
        **{
            f"{score}{suffix}": (score, statistic)
            for score in ("accuracy", "error", "macro_precision")
            for suffix, statistic in (("", "mean"), ("_se", "sem"))
        },
        lam=("lam", "mean"),
        n_lam_at_edge=("lam_at_edge", "sum"),
        n_not_converged=("failed", "sum"),
    ).reset_index()

    errors = {key: group.set_index("repeat")["error"] for key, group in groups}
    flda = [key[:2] for key in errors if key[0] == "flda"][-1:]
    rows = []
    for method, criterion, ratio in errors:
        options = [(METHODS[method].twin, criterion), *([] if method == "flda" else flda)]
        baseline = next((option for option in options if (*option, ratio) in errors), None)
        if baseline is None:
            rows.append(("", np.nan, np.nan))
        else:
            paired = errors[method, criterion, ratio] - errors[*baseline, ratio]
            rows.append((" ".join(baseline).strip(), paired.mean(), paired.sem()))
    summary[["baseline", "difference", "difference_se"]] = pd.DataFrame(rows)
    half = interval_half_width(summary["difference_se"], summary["repeats"])
    summary["difference_low"] = summary["difference"] - half
    summary["difference_high"] = summary["difference"] + half
    # The simulation draws new curves for every repeat, and has no such column.
    summary["overlap"] = groups["overlap"].first().to_numpy() if "overlap" in scores else 0.0
    order = summary["method"].map({name: place for place, name in enumerate(METHODS)})
    return summary.assign(order=order).sort_values(["order", *KEYS[1:]]).drop(columns="order")


def at_main_ratios(summary: pd.DataFrame, scheme: Scheme) -> pd.DataFrame:
    """Without the extra label ratios, as in the paper's figure. Every stated mean is over these."""
    return summary[summary["label_ratio"].isin(scheme.label_ratios)]


def ratios_in_words(summary: pd.DataFrame) -> str:
    low, high = (f"{100 * ratio:.3g}%" for ratio in summary["label_ratio"].agg(["min", "max"]))
    return f"with {low if low == high else f'{low} to {high}'} of the training set labeled"
