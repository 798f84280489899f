"""The report's tables, as text cells."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl import _fields as fields
from sfl._numerics.sample_fit import SampleFit
from sfl._paper.methods import method_title
from sfl._plots.lineup import ShownClass
from sfl._preprocessing.samples import roles_of, weights_of
from sfl._wording import time_title

_CONFIDENCE_BINS = {
    0.9: "90% or more",
    0.7: "70 to 90%",
    0.5: "50 to 70%",
    0.0: "under 50%",
}


class Bar(NamedTuple):
    """A number with a bar beside it."""

    text: str
    share: float


class PageTable(NamedTuple):
    header: list[str]
    rows: list[list[str | Bar]]
    n_text: int = 1  # The columns after these hold numbers.


def confidence_table(data: AnnData) -> PageTable:
    known = data.obs[data.obs[fields.LABEL].notna()]
    right = known[fields.LABEL].cat.codes == known[fields.PREDICTED].cat.codes
    confidence, above = known[fields.CONFIDENCE], np.inf
    rows: list[list[str | Bar]] = []
    for floor, title in _CONFIDENCE_BINS.items():
        if (inside := confidence.between(floor, above, inclusive="left")).any():
            shares = [Bar(f"{x:.0%}", x) for x in (confidence[inside].mean(), right[inside].mean())]
            rows.append([title, f"{inside.sum():,}", *shares])
        above = floor
    return PageTable(["Confidence", "Known genes", "Mean confidence", "Predicted rightly"], rows)


def contribution_table(data: AnnData, classes: list[ShownClass]) -> PageTable:
    """A row for each class that was found. With one course there are none."""
    uns = fields.uns_of(data)
    table, found = uns["contributions"], uns["classes"]["findable"]
    courses = list(dict.fromkeys(table["course"]))
    rows: list[list[str | Bar]] = []
    for shown in classes:
        if len(courses) > 1 and found.iloc[shown.code]:
            own = table[table["class"] == shown.name].itertuples()
            cells = [Bar(f"{row.weight:.0%} (AUC {row.auc:.2f})", row.weight) for row in own]
            rows.append([shown.title, *cells])
    return PageTable(["Class", *courses], rows)


def design_table(data: AnnData, fit: SampleFit) -> PageTable:
    """A row for each column of the file, without the columns that would be empty."""
    uns, remarks = fields.uns_of(data), np.full(data.n_vars, "", dtype=object)
    remarks[fit.suspects], remarks[fit.outlying] = "may be swapped", "outlier"
    design = uns["design"].reset_index(drop=True)
    measured = data.var.assign(remark=remarks).reindex(design["sample"]).reset_index(drop=True)
    measured = measured.where(_texts(design["left_out"]) == "")
    left_out = [why and f"left out: {why}" for why in _texts(design["left_out"])]
    times = _texts(design["time"])
    if not uns["time_unit"] and "unit" in design:
        times = (times + " " + _texts(design["unit"])).where(times != "", "").str.strip()
    if fields.CELLS in design:
        measured[fields.CELLS] = design[fields.CELLS]
    is_pseudotime = uns.get("pseudotime") and not fields.experiments(data)
    unit = fields.PSEUDOTIME if is_pseudotime else uns["time_unit"]
    words = {
        "Sample": _texts(design["sample"]),
        "Remark": left_out + _texts(measured["remark"]),
        "Course": _texts(design["course"]),
        time_title(unit): times,
        "Replicate": _texts(design["replicate"]),
        "Block": _texts(design.get(fields.BLOCK, pd.Series())),
    }
    # A space after the heading keeps it apart from a title of sfl's own.
    words |= {f"{heading} ": _texts(measured[heading]) for heading in _further_terms(data)}
    shown: dict[str, list[str | Bar]] = {
        title: list(cells) for title, cells in words.items() if any(cells)
    }
    n_text = len(shown)
    if fields.SHIFT in measured:
        shifts = measured[fields.SHIFT]
        shown["Moved by (log2)"] = ["" if pd.isna(x) else f"{-x:+z.2f}" for x in shifts]
    if (weights_of(data.var) == 1).all():
        measured = measured.drop(columns=fields.WEIGHT, errors="ignore")
    for title, key, form in [
        ("Cells", fields.CELLS, ",.0f"),
        ("Depth (reads)", fields.DEPTH, ",.0f"),
        ("Size factor", fields.SIZE_FACTOR, ".2f"),
        ("Weight", fields.WEIGHT, ".2g"),
    ]:
        if key in measured:
            most = measured[key].max() or 1
            shown[title] = [
                "" if pd.isna(x) else Bar(f"{x:{form}}", x / most) for x in measured[key]
            ]
    return PageTable(list(shown), [list(row) for row in zip(*shown.values(), strict=True)], n_text)


def _further_terms(data: AnnData) -> list[str]:
    """The columns of `var` that were allowed for, besides the first block."""
    experiments = fields.experiments(data).values() or [fields.uns_of(data)]
    return [
        h for roles in map(roles_of, experiments) for h in (*roles.blocks[1:], *roles.covariates)
    ]


def _texts(column: pd.Series) -> pd.Series:
    cells = ["" if pd.isna(x) else f"{x:z.10g}" if isinstance(x, float) else str(x) for x in column]
    return pd.Series(cells, dtype=object)


def _by_ratio(results: pd.DataFrame, cells: list[str]) -> PageTable:
    ratios = sorted(set(results["label_ratio"]))
    groups = results.assign(cell=cells).groupby(["method", "criterion"], sort=False)
    return PageTable(
        ["Method", *(f"{100 * ratio:.3g}%" for ratio in ratios)],
        [[method_title(*key), *rows["cell"]] for key, rows in groups],
    )


def _with_error(mean: float, standard_error: float) -> str:
    return f"{mean:.3f}" + ("" if pd.isna(standard_error) else f" ± {standard_error:.3f}")


def precision_table(summary: pd.DataFrame) -> PageTable:
    return _by_ratio(summary, list(map(_with_error, summary["accuracy"], summary["accuracy_se"])))


def simulation_table(errors: pd.DataFrame) -> PageTable:
    cells = [
        _with_error(row.error, row.error_se)
        + ("" if pd.isna(row.paper) else f"\n{row.paper:.3f} ({row.difference:+z.3f})")
        for row in errors.itertuples()
    ]
    return _by_ratio(errors, cells)


def lam_table(lam: pd.DataFrame) -> PageTable:
    rows: list[list[str | Bar]] = [
        [
            method_title(row.method, row.criterion),
            *(f"{value:.2e}" for value in (row.mean_lam, row.median_lam, row.paper)),
            f"{row.share_at_edge:.0%}",
        ]
        for row in lam.itertuples()
    ]
    return PageTable(["Method", "Mean λ", "Median λ", "Paper's mean", "At the grid's end"], rows)
