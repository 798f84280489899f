"""What the comparison of methods showed, in sentences."""

import numpy as np
import pandas as pd

from sfl._paper.methods import method_title
from sfl._paper.summary import at_main_ratios, ratios_in_words
from sfl._request import Study
from sfl._wording import count

SCHEME_TITLES = {
    "masked": "with hidden-label genes as the unlabeled set",
    "real_unlabeled": "with never-labeled genes as the unlabeled set",
}
_FAR_FROM_PAPER = 0.03

Summaries = dict[str, pd.DataFrame]


def informative(summaries: Summaries) -> Summaries:
    """Without any unlabeled genes, `real_unlabeled` only repeats what `masked` shows."""
    kept = {name: table for name, table in summaries.items() if table["n_unlabeled"].any()}
    return kept or summaries


def lead(summaries: Summaries, study: Study) -> str:
    """The gist, for the top of the page."""
    name, summary = next(iter(informative(summaries).items()))
    best = (
        f"{SCHEME_TITLES[name].capitalize()}, {_best(at_main_ratios(summary, study.schemes[name]))}"
    )
    return " ".join([best, *_printed_gain(pd.concat(summaries.values()))])


def dataset_findings(summaries: Summaries, study: Study) -> dict[str, list[str]]:
    """Paragraphs under their headings."""
    if not summaries:
        return {"Methods": ["No methods were compared in this run."]}
    found: dict[str, list[str]] = {"Best method": [], "Unlabeled genes": []}
    for name, summary in informative(summaries).items():
        title = SCHEME_TITLES[name].capitalize()
        found["Best method"].append(
            f"{title}: {_best(at_main_ratios(summary, study.schemes[name]))}"
        )
        found["Unlabeled genes"].append(f"{title}: {_gain(summary)}")
    found["Unlabeled genes"] += _printed_gain(pd.concat(summaries.values()))
    found["Notes"] = [
        "Paired intervals show the chance in splitting these genes. The bands around each method's "
        "precision also allow for other genes like them. Neither speaks for another experiment.",
        *fit_remarks(summaries, study.split.n_test),
    ]
    return found


def simulation_findings(summary: pd.DataFrame, errors: pd.DataFrame) -> list[str]:
    gaps = errors["difference"].dropna().abs()
    return [
        _best(summary, "error"),
        " ".join([f"Unlabeled curves: {_gain(summary)}", *_printed_gain(summary)]),
        f"{(gaps <= _FAR_FROM_PAPER).sum()} of the {len(gaps)} errors that the paper also prints "
        f"are within {_FAR_FROM_PAPER} of its value.",
    ]


def _best(summary: pd.DataFrame, score: str = "accuracy") -> str:
    """In terms of the score that the figures beside it show."""
    means = summary.groupby(["method", "criterion"])[score].mean()
    means = means.sort_values(ascending=score == "error")
    tied = np.isclose(means, means.iloc[0], rtol=0, atol=1e-9)
    best = " and ".join(method_title(*key) for key in means.index[tied])
    outcome = f"{means.iloc[0]:.1%} {'wrong' if score == 'error' else 'correct'}"
    text = f"{best} did best, with {outcome} on average {ratios_in_words(summary)}"
    if not tied.all():
        text += (
            f"; next came {method_title(*means.index[tied.sum()])} with {means[~tied].iloc[0]:.1%}"
        )
    return f"{text}."


def _gain(summary: pd.DataFrame) -> str:
    """Judged at the fewest and the most labels, which were fixed before any result was seen."""
    rows = summary[(summary["baseline"] == "adaptive_flda") & (summary["n_unlabeled"] > 0)]
    sentences = [_verdict(rows.iloc[place]) for place in sorted({0, len(rows) - 1}) if len(rows)]
    return ", and ".join(sentences) + "." if sentences else "not measured for Adaptive SFLDA."


def _printed_gain(summary: pd.DataFrame) -> list[str]:
    rows = summary[(summary["method"] == "sflda") & (summary["baseline"] != "")]
    if rows.empty or rows["difference"].any():
        return []
    return ["The paper's SFLDA gained nothing from unlabeled curves: as printed, it equals FLDA."]


def _verdict(row: pd.Series) -> str:
    gain, low, high = (-100 * row[f"difference{end}"] for end in ("", "_high", "_low"))
    verdict = "helped" if low > 0 else "hurt" if high < 0 else "made no clear difference"
    interval = "one split, so no interval"
    if not np.isnan(low):
        interval = f"paired 95% interval {low:+z.1f} to {high:+z.1f}"
    return f"at {count(row['n_labeled'], 'label')} they {verdict} ({gain:+z.1f} points; {interval})"


def fit_remarks(summaries: Summaries, asked_n_test: int = 0) -> list[str]:
    """How the fits went. None of it is the user's to mend, so none of it is a warning."""
    remarks = []
    for name, summary in summaries.items():
        if failed := summary["n_not_converged"].sum():
            remarks.append(f"{name}: {count(failed, 'fit')} did not converge; see scores.tsv.")
        if at_edge := summary["n_lam_at_edge"].sum():
            total = summary.loc[summary["criterion"] != "", "repeats"].sum()
            remarks.append(
                f"{name}: {at_edge} of {count(total, 'fit')} of FLDA and SFLDA chose a penalty at "
                "an end of its grid. Their criteria often ask for less and less penalty; Adaptive "
                "SFLDA is not affected."
            )
        if not summary["n_unlabeled"].any():
            remarks.append(f"{name}: there are no unlabeled genes, so it ran with none.")
        if (n_test := summary["n_test"].iloc[0]) < asked_n_test:
            remarks.append(
                f"{name}: too few labeled genes for the split sizes, so both shrank in "
                f"proportion, to {count(n_test, 'test gene')}."
            )
    return remarks
