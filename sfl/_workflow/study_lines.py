"""The result of the paper's study in a few lines, beside the paper's claim."""

from pathlib import Path

import pandas as pd

from sfl._datasets.catalog import DEMO
from sfl._paper.methods import method_title
from sfl._paper.summary import at_main_ratios
from sfl._request import Study
from sfl._storing.tables import read_table
from sfl._wording import count

_CLAIM = "The paper claims that SFLDA, by learning from unlabeled genes, beats FLDA on yeast data."
_MEASURE = "Mean precision (the share of test genes classified correctly), by the unlabeled set:"
_UNLABELED_SETS = {"masked": "hidden labels", "real_unlabeled": "never labeled"}
_SHOWN = ["sflda", "flda", "adaptive_sflda"]


def study_lines(root: Path, studies: dict[str, Study]) -> list[str]:
    """Nothing, unless some dataset's schemes ran both SFLDA and FLDA."""
    lines = []
    for name, study in studies.items():
        if study.chosen and {"sflda", "flda"} <= set(study.methods):
            lines += _dataset_lines(root / name, study)
    return [_CLAIM, *lines] if lines else []


def _dataset_lines(folder: Path, study: Study) -> list[str]:
    summaries, precisions = [], []
    for scheme in study.chosen:
        summary = at_main_ratios(read_table(folder / scheme / "summary.tsv"), study.schemes[scheme])
        summaries.append(summary)
        figure = folder / scheme / "precision.png"
        precisions.append(f"  {_UNLABELED_SETS[scheme]}: {_precisions(summary)}; see {figure}")
    name = f"{DEMO} (SYNTHETIC data)" if folder.name == DEMO else folder.name
    return [f"On {name}, {_outcome(pd.concat(summaries))}", _MEASURE, *precisions]


def _precisions(summary: pd.DataFrame) -> str:
    """Over the label ratios and the criteria."""
    means = summary.groupby("method")["accuracy"].mean()
    return ", ".join(f"{method_title(name)} {means[name]:.1%}" for name in _SHOWN if name in means)


def _outcome(summary: pd.DataFrame) -> str:
    """There is one comparison for each scheme, criterion and label ratio."""
    extra_error = summary.loc[summary["method"] == "sflda", "difference"]
    wins, losses = (extra_error < 0).sum(), (extra_error > 0).sum()
    comparisons = count(len(extra_error), "comparison")
    if wins or losses:
        return f"SFLDA beat FLDA in {wins} of {comparisons}, and lost in {losses}."
    return f"SFLDA beat FLDA in 0 of {comparisons}: as printed, it equals FLDA."
