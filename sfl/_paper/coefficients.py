"""The coefficient functions of the paper's model, for a figure."""

from typing import Any

import numpy as np
from anndata import AnnData

from sfl._estimators.flda import FLDA
from sfl._fields import class_codes, rows_by_name
from sfl._paper.smooth import stored_bases, stored_coefficients
from sfl._paper.splits import classes_first

_MAX_FLDA_CURVES, _N_POINTS = 2000, 200  # Enough for a figure.


def add_flda(data: AnnData, seed: int, **settings: Any) -> None:
    """Store the coefficient functions of the paper's model, unless there is only one class."""
    codes = class_codes(data)
    if len(np.unique(codes[codes >= 0])) < 2:
        return
    rows = np.random.default_rng(seed).permutation(rows_by_name(data, codes >= 0))
    rows = classes_first(rows, codes)[:_MAX_FLDA_CURVES]
    bases = stored_bases(data)
    model = FLDA(n_basis="precomputed", **bases.layout()._asdict(), **settings)
    model.fit(stored_coefficients(data, rows), codes[rows])
    data.uns["flda"] = bases.layout(_N_POINTS)._asdict() | {
        "coefficient_functions": model.coefficient_functions(_N_POINTS)[1],
        "lam": model.lam_,
    }
