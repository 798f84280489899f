import pandas as pd
import pytest

from sfl._config.request import from_config
from sfl._storing.tables import write_table
from sfl._workflow.study_lines import study_lines

SETTINGS = {
    "experiments": ["masked"],
    "methods": ["sflda", "flda"],
    "masked": {"label_ratios": [0.2, 0.3, 0.4, 0.5], "extra_label_ratios": [0.05]},
}


def studies(**changes):
    return {"mine": from_config("mine", SETTINGS | changes).study}


def test_the_lines_follow_the_scores_of_the_papers_label_ratios(tmp_path):
    flda = pd.DataFrame({"label_ratio": [0.05, 0.2, 0.3, 0.4, 0.5], "accuracy": 0.6})
    gains = pd.Series([0.3, 0.1, 0.1, 0, -0.12])
    sflda = flda.assign(method="sflda", accuracy=0.6 + gains, difference=-gains)
    summary = pd.concat([sflda, flda.assign(method="flda")])
    write_table(summary, tmp_path / "mine/masked/summary.tsv")
    text = "\n".join(study_lines(tmp_path, studies()))
    assert "On mine, SFLDA beat FLDA in 2 of 4 comparisons, and lost in 1." in text
    assert "SFLDA 62.0%, FLDA 60.0%; see" in text
    assert "equals" not in text


@pytest.mark.parametrize("change", [{"experiments": []}, {"methods": ["flda", "svm"]}])
def test_nothing_is_said_of_a_study_that_was_not_run(tmp_path, change):
    assert study_lines(tmp_path, studies(**change)) == []
