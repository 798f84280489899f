"""Genes and their values, packed small enough to email. assets/packed.js unpacks them."""

import base64
from typing import Any

import numpy as np
from anndata import AnnData
from numpy.typing import ArrayLike

from sfl import _fields as fields
from sfl._numerics.layout import Layout
from sfl._plots.scales import experiment_columns
from sfl._preprocessing.samples import sample_layout, scaled_values
from sfl._results.fit import fitted_means

MAX_GENES, MAX_NUMBERS = 100_000, 8_000_000
_MISSING = 255


def pack(numbers: ArrayLike, kind: str = "<f4") -> str:
    return base64.b64encode(np.asarray(numbers).astype(kind).tobytes()).decode()


def pack_q(q: ArrayLike) -> str:
    """As logs, since single precision cannot hold the smallest."""
    return pack(np.log10(np.asarray(q, dtype=float).clip(1e-300)))


def pack_genes(data: AnnData, rows: np.ndarray) -> dict[str, Any]:
    """The names and values of `rows`, which the page numbers from 0, and the design."""
    obs, layout = data.obs.iloc[rows], sample_layout(data)
    names = obs.index.to_numpy(dtype=object)
    values, means = scaled_values(data)[rows], fitted_means(data)[rows]
    # In a balanced design the fit changes no mean, and the page can take them from the samples.
    are_plain = np.allclose(means, layout.average(values), equal_nan=True)
    return {
        "total": data.n_obs,
        "names": names.tolist(),
        "gene": np.where(obs[fields.GENE].to_numpy() == names, "", obs[fields.GENE]).tolist(),
        "symbol": obs[fields.SYMBOL].tolist(),
        "values": pack_curves(data, values, layout),
        "means": None if are_plain else pack_curves(data, means, layout.distinct()),
        "samples": data.var_names.tolist(),
        "times": layout.times.tolist(),
        "experiments": [columns.tolist() for columns in experiment_columns(data, layout)],
        "courses": _courses(data),
        "dropped": _dropped(data),
    }


def pack_curves(data: AnnData, values: np.ndarray, layout: Layout) -> dict[str, Any]:
    """As 8-bit steps, each a pixel of a chart, between a row's extremes in each experiment."""
    steps, scales = np.empty(values.shape, dtype=np.uint8), []
    experiments = experiment_columns(data, layout)
    for columns in experiments:
        own = values[:, columns]
        low = np.fmin.reduce(own, axis=1, keepdims=True)
        step = (np.fmax.reduce(own, axis=1, keepdims=True) - low) / (_MISSING - 1)
        counted = np.rint((own - low) / np.where(step > 0, step, 1))
        steps[:, columns] = np.nan_to_num(counted, nan=_MISSING)
        scales += [low, step]
    return {
        "steps": pack(steps, "u1"),
        "scales": pack(np.hstack(scales)),
        "widths": [len(columns) for columns in experiments],
    }


def _courses(data: AnnData) -> list[dict[str, Any]]:
    """For each course, the sample numbers of each time."""
    layout = sample_layout(data)
    return [
        {
            "name": name,
            "unit": fields.time_unit(data, name),
            "samples": [
                columns[layout.times[columns] == time].tolist()
                for time in np.unique(layout.times[columns])
            ],
        }
        for name, columns in layout.columns().items()
    ]


def _dropped(data: AnnData) -> dict[str, list[str]]:
    """For each reason, the names and symbols of the genes left out for it."""
    table = fields.uns_of(data)["dropped"].head(MAX_GENES)
    return {
        reason: list(filter(None, [*genes[fields.GENE], *genes[fields.SYMBOL]]))
        for reason, genes in table.groupby(fields.REASON, observed=True)
    }
