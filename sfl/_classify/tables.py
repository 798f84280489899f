"""The results of classifying, as tables and gene lists."""

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl import _fields as fields
from sfl._fields import CALL, GENE, LABEL, NO_CALL, REASON, SYMBOL, uns_of
from sfl._wording import set_title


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
        **own(LABEL, fields.PREDICTED, CALL, fields.CONFIDENCE),
        **probabilities,
        **own(fields.SCORE),
        **by_class("score", fields.SCORES),
        **own(REASON, fields.PEAK_TIME, fields.AMPLITUDE, SYMBOL),
        "gene_id": data.obs[GENE].array,
        **own(fields.Q_TIME),
    }
    return pd.DataFrame(columns, copy=False)


def class_table(data: AnnData) -> pd.DataFrame:
    return uns_of(data)["classes"].iloc[fields.shown_order(data)].reset_index(drop=True)


def class_titles(data: AnnData) -> list[str]:
    """What a reader knows each class by, in the order of `obsm`. No two are alike."""
    classes = uns_of(data)["classes"]
    titles = pd.Series(map(set_title, classes["class"], classes["description"]))
    return titles.mask(
        titles.duplicated(keep=False), classes["class"].to_numpy(dtype=object)
    ).tolist()


def gene_sets(data: AnnData) -> dict[str, list[str]]:
    """The genes called as each class, best first. Labeled genes earned their call out of fold."""
    ranked = data.obs.sort_index().sort_values(fields.SCORE, ascending=False, kind="stable")
    return {
        name: list(dict.fromkeys(ranked.loc[ranked[CALL] == name, GENE]))
        for name in class_table(data)["class"]
    }


def with_dropped_genes(result: AnnData, genes: pd.DataFrame) -> pd.DataFrame:
    """The predictions, with a row for each of `genes`, even if it could not be used."""
    table = prediction_table(result).set_axis(result.obs_names).reindex(genes.index)
    why = "left out: " + uns_of(result)["dropped"].set_index(GENE)[REASON].astype(str)
    table[REASON] = table[REASON].astype(object).where(table[CALL].notna(), why)
    table[CALL] = table[CALL].fillna(NO_CALL)
    known = genes[[LABEL, SYMBOL]].assign(gene=genes.index, gene_id=genes[GENE])
    return table.assign(**known)
