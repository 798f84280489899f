"""The gene browser's data, packed small enough to email. assets/genes.js unpacks it."""

import base64
from pathlib import Path
from typing import Any

import numpy as np
from anndata import AnnData
from numpy.typing import ArrayLike

from sfl import _fields as fields
from sfl._numerics.layout import Layout
from sfl._plots.lineup import ShownClass, centred_curves, quantiles
from sfl._preparing.layout import sample_layout

MAX_GENES, _MAX_NUMBERS = 100_000, 8_000_000
_MISSING = 255
_FILES = ("calls.gmt", "background.txt")


def gene_payload(data: AnnData, classes: list[ShownClass], folder: Path) -> dict[str, Any]:
    """Classes are numbered by their place in `classes`, and rows by their place on the page."""
    rows = _rows_that_fit(data, classes)
    obs, layout, codes = data.obs.iloc[rows], sample_layout(data), [shown.code for shown in classes]
    # The last stands both for no call and, as code -1, for no label.
    places = np.append(np.argsort(codes), -1)
    names = obs.index.to_numpy(dtype=object)
    return {
        "total": data.n_obs,
        "names": names.tolist(),
        "gene": np.where(obs[fields.GENE].to_numpy() == names, "", obs[fields.GENE]).tolist(),
        "symbol": obs[fields.SYMBOL].tolist(),
        "listed_in": obs[fields.LISTED_IN].str.replace(fields.LIST_SEPARATOR, ", ").tolist(),
        **{
            key: places[obs[key].cat.codes].tolist()
            for key in (fields.LABEL, fields.PREDICTED, fields.CALL)
        },
        "reasons": obs[fields.REASON].cat.categories.tolist(),
        "reason": obs[fields.REASON].cat.codes.tolist(),
        **{key: _pack(obs[key]) for key in (fields.SCORE, fields.PEAK_TIME, fields.AMPLITUDE)},
        "probabilities": _pack(
            np.rint(np.asarray(data.obsm[fields.PROBABILITIES])[rows][:, codes] * 65535), "<u2"
        ),
        **_values(np.asarray(data.X)[rows]),
        "times": layout.times.tolist(),
        "courses": _courses(layout),
        "unit": fields.run(data)["time_unit"],
        "classes": [_class(data, shown, place, rows) for place, shown in enumerate(classes)],
        "dropped": _dropped(data),
        "files": {name: (folder / name).read_text("utf-8") for name in _FILES},
    }


def _rows_that_fit(data: AnnData, classes: list[ShownClass]) -> np.ndarray:
    """All rows or, of too many, the labeled ones, then the candidates, then the best scores."""
    most = min(MAX_GENES, _MAX_NUMBERS // (data.n_vars + 2 * len(classes)))
    others = np.ones(data.n_obs, dtype=bool)
    others[np.concatenate([shown.candidates for shown in classes])] = False
    priority = np.lexsort([-data.obs[fields.SCORE], others, data.obs[fields.LABEL].isna()])
    return np.sort(priority[:most])


def _class(data: AnnData, shown: ShownClass, place: int, rows: np.ndarray) -> dict[str, Any]:
    candidates = shown.candidates[np.isin(shown.candidates, rows)]
    band = quantiles(centred_curves(data, shown.known), [0.1, 0.9])
    return {
        "place": place,
        "name": shown.name,
        "color": shown.color,
        "band": np.where(np.isnan(band), np.array(None), band).tolist(),
        "candidates": len(shown.candidates),
        "rows": np.searchsorted(rows, candidates).tolist(),
        "scores": _pack(np.asarray(data.obsm[fields.SCORES])[candidates, shown.code]),
    }


def _dropped(data: AnnData) -> dict[str, list[str]]:
    """For each reason, the names and symbols of the genes left out for it."""
    table = fields.run(data)["dropped"].head(MAX_GENES)
    return {
        reason: list(filter(None, [*genes[fields.GENE], *genes[fields.SYMBOL]]))
        for reason, genes in table.groupby(fields.REASON, observed=True)
    }


def _courses(layout: Layout) -> list[dict[str, Any]]:
    """For each course, the sample numbers of each time."""
    return [
        {
            "name": name,
            "samples": [
                columns[layout.times[columns] == time].tolist()
                for time in np.unique(layout.times[columns])
            ],
        }
        for name, columns in layout.columns().items()
    ]


def _values(values: np.ndarray) -> dict[str, str]:
    """Each row as 8-bit steps between its own least and greatest value: a pixel of its chart."""
    low = np.nanmin(values, axis=1, keepdims=True)
    step = (np.nanmax(values, axis=1, keepdims=True) - low) / (_MISSING - 1)
    steps = np.nan_to_num(np.rint((values - low) / np.where(step > 0, step, 1)), nan=_MISSING)
    return {"steps": _pack(steps, "u1"), "scales": _pack(np.hstack([low, step]))}


def _pack(numbers: ArrayLike, kind: str = "<f4") -> str:
    return base64.b64encode(np.asarray(numbers).astype(kind).tobytes()).decode()
