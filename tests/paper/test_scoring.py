import numpy as np
import pandas as pd
import pytest
from scipy.stats import ttest_rel
from sklearn.metrics import precision_score

import sfl
from sfl._datasets.simulation import simulate
from sfl._paper import scoring
from sfl._paper.methods import METHODS
from sfl._paper.monte_carlo import run_repeats
from sfl._paper.published import compare_errors, compare_lam
from sfl._paper.splits import draw_splits
from sfl._paper.summary import interval_half_width, summarize


@pytest.fixture
def curves(waves):
    times, values, codes = waves
    smoother = sfl.GaussianSmoother(times, 7).fit(values)
    layout, basis = smoother.plans_[:2]
    return scoring.Curves(layout, values, basis, smoother.transform(values), codes, np.arange(90))


def splits(curves, repeats):
    return draw_splits(curves.codes, [0.2], n_train=40, n_test=50, repeats=repeats, seed=0)


@pytest.mark.parametrize("seed", range(10))
def test_macro_precision_matches_scikit_learn(seed):
    truth, predicted = np.random.default_rng(seed).integers(0, 6, (2, 8))
    expected = precision_score(truth, predicted, average="macro", zero_division=0)
    assert scoring.macro_precision(truth, predicted) == pytest.approx(expected)


def test_hidden_and_test_labels_reach_no_method(curves, monkeypatch):
    monkeypatch.setattr(scoring, "_score", lambda model, X, _: {"guess": model.predict(X).tolist()})
    (split,) = splits(curves, 1)
    wrong = (curves.codes + 1) % 3
    wrong[split.labeled] = curves.codes[split.labeled]
    honest, misled = (
        scoring.score_splits(curves._replace(codes=codes), [split], list(METHODS), ["gic"])
        for codes in (curves.codes, wrong)
    )
    assert honest["guess"].tolist() == misled["guess"].tolist()


def test_paired_interval_matches_scipy(curves):
    scores = scoring.score_splits(curves, splits(curves, 6), ["flda", "sflda", "knn"], ["gbic"])
    summary = summarize(scores).set_index("method")
    knn, flda = (scores.loc[scores["method"] == name, "error"] for name in ("knn", "flda"))
    interval = summary.loc["knn", ["difference_low", "difference_high"]].tolist()
    assert interval == pytest.approx(list(ttest_rel(knn, flda).confidence_interval()))
    assert summary.loc["knn", "error_se"] == pytest.approx(knn.std() / 6**0.5)
    assert summary["baseline"].to_dict() == {"sflda": "flda gbic", "flda": "", "knn": "flda gbic"}
    assert summary.loc["sflda", "difference"] == 0


def test_intervals_allow_for_splits_that_share_their_test_genes():
    """Each gene is hard or easy for good, so the true error is known."""
    rng = np.random.default_rng(0)
    wrong = rng.uniform(size=(500, 1, 400)).repeat(10, axis=1) < 0.3
    errors = pd.DataFrame(rng.permuted(wrong, axis=2)[:, :, :200].mean(axis=2).T)

    def coverage(overlap):
        return (abs(errors.mean() - 0.3) < interval_half_width(errors.sem(), 10, overlap)).mean()

    assert 0.92 < coverage(0.5) < 0.98
    assert coverage(0) < 0.6


@pytest.mark.parametrize(("case", "variance", "n_times"), [("case1", 0.1, 50), ("case2", 1, 101)])
def test_simulated_noise(case, variance, n_times):
    drawn = simulate(case, 600, np.random.default_rng(0))
    assert drawn.values.shape == (600, n_times)
    assert (drawn.values - drawn.truth).var() == pytest.approx(variance, rel=0.03)


@pytest.mark.parametrize(
    ("case", "expected", "printed", "span"),
    [("case1", 0.179, 0.193, 2), ("case2", 0.02, 0.029, 20)],
)
def test_flda_errs_as_an_independent_implementation_does(case, expected, printed, span):
    design = {"seed": 0, "n_train": 300, "n_test": 300, "label_ratios": [0.3]}
    fitting = {
        "methods": ["flda"],
        "criteria": ["gic"],
        "smoothing": {"n_basis": 10, "zeta": "auto"},
    }
    scores = run_repeats(case, range(15), **design, **fitting)
    (row,) = compare_errors(case, summarize(scores)).itertuples()
    assert row.error == pytest.approx(expected, abs=0.02)
    assert row.difference == pytest.approx(row.error - printed)
    assert compare_lam(case, scores)["mean_lam"][0] == pytest.approx(scores["lam"].mean() * span**2)
