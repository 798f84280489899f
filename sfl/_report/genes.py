"""The gene table's data, packed small enough to email. assets/genes.js unpacks it."""

import base64
from typing import Any

import numpy as np
from anndata import AnnData

from sfl._fields import NO_CALL
from sfl._paper.smooth import stored_basis

MAX_GENES, _MAX_NUMBERS = 100_000, 8_000_000
_MISSING = 65535
_CURVE_POINTS = 120


def gene_payload(data: AnnData) -> dict[str, Any]:
    obs, basis = data.obs, stored_basis(data)
    classes = obs["label"].cat.categories.tolist()
    most = min(MAX_GENES, _MAX_NUMBERS // (data.n_vars + basis.size + len(classes)))
    # When not all fit, keep the labeled genes, then the called, then the most confident.
    priority = np.lexsort([-obs["confidence"], obs["call"] == NO_CALL, obs["label"].isna()])
    rows = np.sort(priority[:most])
    grid = np.linspace(basis.start, basis.stop, _CURVE_POINTS)
    return {
        "total": data.n_obs,
        "names": data.obs_names[rows].tolist(),
        "classes": [*classes, NO_CALL],
        **{key: obs[key].cat.codes.iloc[rows].tolist() for key in ("label", "predicted", "call")},
        "times": data.var["time"].tolist(),
        "unit": data.uns["time_unit"],
        "basis": basis(grid).round(6).tolist(),
        "values": _pack(np.asarray(data.X)[rows]),
        "coefficients": _pack(np.asarray(data.obsm["coefficients"])[rows]),
        "probabilities": _pack(np.asarray(data.obsm["probabilities"])[rows]),
    }


def _pack(matrix: np.ndarray) -> dict[str, Any]:
    """Each row as 16-bit steps between its own least and greatest value."""
    low = np.nanmin(matrix, axis=1, keepdims=True)
    step = (np.nanmax(matrix, axis=1, keepdims=True) - low) / (_MISSING - 1)
    steps = np.nan_to_num(np.rint((matrix - low) / np.where(step > 0, step, 1)), nan=_MISSING)
    return {
        "width": matrix.shape[1],
        "steps": base64.b64encode(steps.astype("<u2").tobytes()).decode(),
        "scales": base64.b64encode(np.hstack([low, step]).astype("<f4").tobytes()).decode(),
    }
