"""The gene browser's data. assets/genes.js unpacks it."""

from pathlib import Path
from typing import Any

import numpy as np
from anndata import AnnData

from sfl import _fields as fields
from sfl._plots.lineup import ShownClass, centred_curves, quantiles
from sfl._report.packing import MAX_GENES, MAX_NUMBERS, pack, pack_genes, pack_q

_FILES = ("calls.gmt", "background.txt")


def gene_payload(data: AnnData, classes: list[ShownClass], folder: Path) -> dict[str, Any]:
    """Classes are numbered by their place in `classes`, and rows by their place on the page."""
    rows = _rows_that_fit(data, classes)
    obs, codes = data.obs.iloc[rows], [shown.code for shown in classes]
    places = np.append(np.argsort(codes), -1)  # The last stands for no call.
    probabilities = np.asarray(data.obsm[fields.PROBABILITIES])[rows][:, codes]
    return pack_genes(data, rows) | {
        **{key: places[obs[key].cat.codes].tolist() for key in (fields.PREDICTED, fields.CALL)},
        "reasons": obs[fields.REASON].cat.categories.tolist(),
        "reason": obs[fields.REASON].cat.codes.tolist(),
        **{key: pack(obs[key]) for key in (fields.SCORE, fields.PEAK_TIME, fields.AMPLITUDE)},
        "peak_course": obs[fields.PEAK_COURSE].cat.codes.tolist()
        if fields.PEAK_COURSE in obs
        else [],
        "q_time": pack_q(obs[fields.Q_TIME]),
        "probabilities": pack(np.rint(probabilities * 65535), "<u2"),
        "classes": [_class(data, shown, place, rows) for place, shown in enumerate(classes)],
        "files": {name: (folder / name).read_text("utf-8") for name in _FILES},
    }


def _rows_that_fit(data: AnnData, classes: list[ShownClass]) -> np.ndarray:
    """All rows or, of too many, the known ones, then the candidates, then the best scores."""
    most = min(MAX_GENES, MAX_NUMBERS // (data.n_vars + 2 * len(classes)))
    others = np.ones(data.n_obs, dtype=bool)
    others[np.concatenate([shown.candidates for shown in classes])] = False
    unknown = ~fields.known_members(data).any(axis=1)
    return np.sort(np.lexsort([-data.obs[fields.SCORE], others, unknown])[:most])


def _class(data: AnnData, shown: ShownClass, place: int, rows: np.ndarray) -> dict[str, Any]:
    table = fields.uns_of(data)["candidates"]
    on_page = np.isin(shown.candidates, rows)
    candidates = shown.candidates[on_page]
    band = quantiles(centred_curves(data, shown.known), [0.1, 0.9])
    return {
        "place": place,
        "id": shown.name,
        "name": shown.title,
        "color": shown.color,
        "band": np.where(np.isnan(band), np.array(None), band).tolist(),
        "known": np.flatnonzero(np.isin(rows, shown.known)).tolist(),
        "candidates": len(shown.candidates),
        "rows": np.searchsorted(rows, candidates).tolist(),
        "scores": pack(np.asarray(data.obsm[fields.SCORES])[candidates, shown.code]),
        "resembles": table.loc[table["class"] == shown.name, "resembles"][on_page].tolist(),
    }
