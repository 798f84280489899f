"""The results as tables and gene lists."""

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl import _fields as fields


def prediction_table(data: AnnData) -> pd.DataFrame:
    """A row for each row of `data`. The columns up to `p_<class>` are those of format 1."""

    def by_class(prefix: str, key: str) -> dict[str, np.ndarray]:
        names = [f"{prefix}_{name}" for name in fields.class_names(data)]
        return dict(zip(names, np.asarray(data.obsm[key]).T, strict=True))

    def own(*names: str) -> dict[str, object]:
        return {name: data.obs[name].array for name in names}

    probabilities = by_class("p", fields.PROBABILITIES)
    if len(probabilities) == 1:  # The only class always has a probability of 1.
        probabilities = dict.fromkeys(probabilities, np.full(data.n_obs, np.nan))
    columns = {
        "gene": data.obs_names.array,
        **own(fields.LABEL, fields.PREDICTED, fields.CALL, fields.CONFIDENCE),
        **probabilities,
        **own(fields.SCORE),
        **by_class("score", fields.SCORES),
        **own(fields.REASON, fields.PEAK_TIME, fields.AMPLITUDE, fields.SYMBOL),
        "gene_id": data.obs[fields.GENE].array,
    }
    return pd.DataFrame(columns, copy=False)


def class_table(data: AnnData) -> pd.DataFrame:
    return fields.run(data)["classes"].iloc[fields.shown_order(data)].reset_index(drop=True)


def candidate_table(data: AnnData) -> pd.DataFrame:
    return fields.run(data)["candidates"]


def set_curve_table(data: AnnData) -> pd.DataFrame:
    """A scan's mean curves: a row for each set, and a column for each course and time."""
    curves = fields.run(data)["set_curves"]
    places = zip(curves["courses"], curves["times"], strict=True)
    headings = [f"{course} {time:.10g}".strip() for course, time in places]
    table = pd.DataFrame(curves["means"], columns=headings)
    table.insert(0, "set", fields.run(data)["sets"]["set"])
    return table


def gene_sets(data: AnnData) -> dict[str, list[str]]:
    """The genes called as each class, best first. Labeled genes earned their call out of fold."""
    ranked = data.obs.sort_index().sort_values(fields.SCORE, ascending=False, kind="stable")
    return {
        name: list(dict.fromkeys(ranked.loc[ranked[fields.CALL] == name, fields.GENE]))
        for name in class_table(data)["class"]
    }


def background(data: AnnData) -> list[str]:
    """Every gene that could have been called."""
    return sorted(set(data.obs[fields.GENE]))
