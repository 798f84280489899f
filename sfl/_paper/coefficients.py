"""The coefficient functions of the paper's model, for a figure."""

from typing import Any

import numpy as np
from anndata import AnnData

from sfl._estimators.flda import FLDA
from sfl._fields import class_codes, rows_by_name
from sfl._paper.splits import classes_first

_MAX_FLDA_CURVES = 2000  # Enough for a figure.


def add_flda(data: AnnData, seed: int, **settings: Any) -> None:
    """Store the coefficient functions of the paper's model, fitted to the labeled genes."""
    codes = class_codes(data)
    rows = np.random.default_rng(seed).permutation(rows_by_name(data, codes >= 0))
    rows = classes_first(rows, codes)[:_MAX_FLDA_CURVES]
    model = FLDA(data.var["time"].to_numpy(), "precomputed", **settings)
    model.fit(np.asarray(data.obsm["coefficients"])[rows], codes[rows])
    times, functions = model.coefficient_functions()
    data.uns["flda"] = {"times": times, "coefficient_functions": functions, "lam": model.lam_}
