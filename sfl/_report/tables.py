"""The report's small tables, as text cells."""

from typing import NamedTuple

import pandas as pd
from anndata import AnnData

from sfl._paper.methods import method_title


class Table(NamedTuple):
    header: list[str]
    rows: list[list[str]]


def class_table(data: AnnData) -> Table:
    counts = data.uns["prediction"]["confusion"]
    new = data.obs.loc[data.obs["label"].isna(), "call"].value_counts()
    rows = [
        [name, f"{row.sum():,}", f"{row[place] / row.sum():.0%}", f"{new[name]:,}"]
        for place, (name, row) in enumerate(
            zip(data.obs["label"].cat.categories, counts, strict=True)
        )
    ]
    return Table(["Class", "Labeled", "Recovered", "New calls"], rows)


def _by_ratio(results: pd.DataFrame, cells: list[str]) -> Table:
    ratios = sorted(set(results["label_ratio"]))
    groups = results.assign(cell=cells).groupby(["method", "criterion"], sort=False)
    return Table(
        ["Method", *(f"{100 * ratio:.3g}%" for ratio in ratios)],
        [[method_title(*key), *rows["cell"]] for key, rows in groups],
    )


def _with_error(mean: float, standard_error: float) -> str:
    return f"{mean:.3f}" + ("" if pd.isna(standard_error) else f" ± {standard_error:.3f}")


def precision_table(summary: pd.DataFrame) -> Table:
    return _by_ratio(summary, list(map(_with_error, summary["accuracy"], summary["accuracy_se"])))


def simulation_table(errors: pd.DataFrame) -> Table:
    cells = [
        _with_error(row.error, row.error_se)
        + ("" if pd.isna(row.paper) else f"\n{row.paper:.3f} ({row.difference:+.3f})")
        for row in errors.itertuples()
    ]
    return _by_ratio(errors, cells)


def lam_table(lam: pd.DataFrame) -> Table:
    rows = [
        [
            method_title(row.method, row.criterion),
            *(f"{value:.2e}" for value in (row.mean_lam, row.median_lam, row.paper)),
            f"{row.share_at_edge:.0%}",
        ]
        for row in lam.itertuples()
    ]
    return Table(["Method", "Mean λ", "Median λ", "Paper's mean", "At the grid's end"], rows)
