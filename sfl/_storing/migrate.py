"""Give curves of an earlier format the fields of today's, as far as their contents allow."""

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl import _fields as fields
from sfl._classify.calls import store_version_1_calls
from sfl._loading.origin import plain_design
from sfl._preprocessing.kinds import NONE
from sfl._preprocessing.normalizer import Normalizer
from sfl._preprocessing.samples import sample_layout
from sfl._reading.roles import Roles
from sfl._results.fit import add_fit
from sfl._results.peaks import in_course, peaks_by_course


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


def migrate_version_4(data: AnnData) -> None:
    """It kept one block and no sheet, stored no fit, and took each peak from the widest course."""
    uns = data.uns
    if fields.EXPERIMENT not in data.var:
        blocks = (uns["block_column"],) if uns.get("block_column") else ()
        uns["roles"] = Roles(blocks=blocks).as_lists()
    for name, own in uns.get("experiments", {}).items():
        is_recorded = f"\n{name}: '" in f"\n{uns['blocking']}"  # Only its sentence tells.
        own["roles"] = Roles(blocks=(fields.BLOCK,) if is_recorded else ()).as_lists()
    if fields.CALL not in data.obs:
        return
    add_fit(data)
    layout = sample_layout(data)
    peaks, amplitudes = peaks_by_course(layout.average(np.asarray(data.X)), layout.distinct())
    widest = amplitudes.argmax(axis=1)
    if fields.PEAK_TIME not in data.obs:  # Version 1 had none.
        data.obs[fields.PEAK_TIME] = in_course(peaks, widest)
        data.obs[fields.AMPLITUDE] = in_course(amplitudes, widest)
    if len(courses := list(layout.columns())) > 1:
        data.obs[fields.PEAK_COURSE] = pd.Categorical.from_codes(widest, courses)
