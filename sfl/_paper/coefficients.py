"""The coefficient functions of the paper's model, for a figure."""

from typing import Any

import numpy as np
from anndata import AnnData

from sfl._estimators.flda import FLDA
from sfl._fields import class_codes, rows_by_name
from sfl._paper.smooth import stored_bases, stored_coefficients
from sfl._paper.splits import classes_first

_MAX_FLDA_CURVES, _N_POINTS = 2000, 200  # Enough for a figure.
_MOST_CLASSES = 12  # No more lines can be told apart, and a fit's cost grows with their cube.


def add_flda(data: AnnData, seed: int, **settings: Any) -> None:
    """Store the coefficient functions of the paper's model, for the largest classes.

    The model needs one label for a gene, so a class takes part only with the genes that are in no
    other. With fewer than two such classes, nothing is stored.
    """
    codes = class_codes(data)
    present, sizes = np.unique(codes[codes >= 0], return_counts=True)
    if len(present) < 2:
        return
    fitted = np.sort(present[np.argsort(-sizes, kind="stable")[:_MOST_CLASSES]])
    rows = np.random.default_rng(seed).permutation(rows_by_name(data, np.isin(codes, fitted)))
    rows = classes_first(rows, codes)[:_MAX_FLDA_CURVES]
    bases = stored_bases(data)
    model = FLDA(n_basis="precomputed", **bases.layout()._asdict(), **settings)
    model.fit(stored_coefficients(data, rows), codes[rows])
    data.uns["flda"] = bases.layout(_N_POINTS)._asdict() | {
        "codes": fitted,
        "coefficient_functions": model.coefficient_functions(_N_POINTS)[1],
        "lam": model.lam_,
    }
