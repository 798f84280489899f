import pandas as pd
import pytest

from sfl._config.request import from_config
from sfl._paper.summary import summarize
from sfl._report.comparison import fit_remarks, lead, simulation_findings


def summary(semi_errors, **changes):
    errors = {"adaptive_flda": [0.3] * len(semi_errors), "adaptive_sflda": semi_errors}
    rows = [
        {"method": method, "repeat": repeat, "error": error, "accuracy": 1 - error}
        for method in errors
        for repeat, error in enumerate(errors[method])
    ]
    fixed = {"criterion": "", "label_ratio": 0.1, "n_labeled": 30, "n_unlabeled": 9, "n_test": 50}
    fixed |= {"macro_precision": 1, "lam": 1, "converged": True, "lam_at_edge": False}
    return summarize(pd.DataFrame(rows).assign(**fixed | changes))


@pytest.mark.parametrize(
    ("errors", "best", "verdict"),
    [
        (
            [0.19, 0.2, 0.21],
            "Adaptive SFLDA did best, with 20.0% wrong",
            "helped (+10.0 points; paired 95% interval +7.5 to +12.5)",
        ),
        ([0.39, 0.4, 0.41], "Adaptive FLDA did best, with 30.0% wrong", "hurt (-10.0"),
        ([0.1, 0.3, 0.35], "Adaptive SFLDA did best", "made no clear difference"),
        ([0.3], "Adaptive FLDA and Adaptive SFLDA did best", "one split, so no interval"),
    ],
)
def test_sentences_follow_the_scores(errors, best, verdict):
    found = simulation_findings(summary(errors), pd.DataFrame({"difference": [0.01, -0.05, None]}))
    assert found[0].startswith(best)
    assert verdict in found[1]
    assert found[2].startswith("1 of the 2")


def test_remarks_follow_the_fits():
    assert fit_remarks({"masked": summary([0.2])}, 50) == []
    troubled = summary([0.2], converged=False, lam_at_edge=True, criterion="gic", n_unlabeled=0)
    text = " ".join(fit_remarks({"masked": troubled}, 332))
    for part in ("2 fits did not converge", "2 of 2", "no unlabeled genes", "to 50 test genes"):
        assert part in text


def test_the_page_averages_over_the_same_ratios_as_the_terminal():
    study = from_config(
        "mine", {"masked": {"label_ratios": [0.2], "extra_label_ratios": [0.05]}}
    ).study
    both = pd.concat([summary([0.28], label_ratio=0.05), summary([0.2], label_ratio=0.2)])
    assert "80.0% correct on average with 20% of the training set" in lead({"masked": both}, study)
