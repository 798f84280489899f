"""Give curves of an earlier format the fields of today's, as far as their contents allow."""

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl import _fields as fields
from sfl._classify.calls import store_version_1_calls
from sfl._loading.origin import plain_design
from sfl._preprocessing.kinds import NONE
from sfl._preprocessing.normalizer import Normalizer
from sfl._results.peaks import add_peaks


def migrate_version_1(data: AnnData) -> None:
    """It had one course and no normalisation. It kept no scores and no dropped genes."""
    uns = data.uns
    data.obs[fields.GENE] = data.obs_names
    data.obs[fields.SYMBOL] = data.obs[fields.LISTED_IN] = ""
    data.var[fields.COURSE] = pd.Categorical([""] * data.n_vars)
    uns["classes_ordered"] = bool(uns["spellman"] or uns["synthetic"])
    uns["design"] = plain_design(data.var, "format 1")
    uns["dropped"] = pd.DataFrame(columns=[fields.GENE, fields.REASON, fields.SYMBOL], dtype=str)

    log = bool(uns["preparation"].get("log"))
    uns["preparation"]["normalize"] = NONE
    uns["normalizer"] = Normalizer(log=log).get_state()
    done = "log2(value + 1) taken" if log else "nothing was changed"
    uns["normalization"] = {"kind": NONE, "summary": f"Normalisation is off: {done}."}

    for fit in {"prediction", "flda"} & uns.keys():
        uns[fit]["courses"] = np.full(len(uns[fit]["times"]), "", dtype=object)
    if fields.CALL in data.obs:
        store_version_1_calls(data, (data.obs[fields.CALL] != fields.NO_CALL).to_numpy())
        add_peaks(data)


def migrate_version_2(data: AnnData) -> None:
    """It compared known genes with all genes, as is now done where the level is a response."""
    uns = data.uns
    data.obs[fields.ABUNDANCE] = np.nan
    uns["normalization"]["level"] = fields.RESPONSE
    if "classes" not in uns:
        return
    classes, curves = uns["classes"], uns["recall_curves"]
    classes["chance"] = classes["recall"] / classes["enrichment"]
    classes["skill"] = classes["abundance_percentile"] = np.nan
    curves["chance"] = np.tile(curves["lengths"] / curves["lengths"][-1], (len(classes), 1))
    uns["candidates"]["resembles"] = pd.Categorical([""] * len(uns["candidates"]))


def migrate_version_3(data: AnnData) -> None:
    """It made no test of change, and held two facts only within sentences."""
    uns = data.uns
    uns["blocking"] = ""
    for own in uns.get("experiments", {"": uns}).values():
        own["normalization"]["steps"] = (
            own["normalization"]["summary"].partition(": ")[2].rstrip(".")
        )
    uns["normalization"].setdefault("steps", "")
    if fields.CALL in data.obs:
        data.obs[fields.Q_TIME] = np.nan
    if "classes" in uns:
        grades = [verdict.partition(":")[0] for verdict in uns["classes"]["verdict"]]
        uns["classes"] = uns["classes"].assign(
            grade=grades, q_time=np.nan, follows_time="not tested", description=""
        )
