"""How much each course contributes to each class or set."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from sfl._fields import ALL_COURSES
from sfl._numerics.layout import Layout


def contribution_table(
    heading: str,
    names: Sequence[str] | np.ndarray,
    layout: Layout,
    weights: np.ndarray,
    aucs: np.ndarray,
) -> pd.DataFrame:
    """`weights` and `aucs` have a column for each name, and a row for each course and for all."""
    courses = [*layout.columns(), ALL_COURSES][: len(weights)]
    columns = {
        heading: np.repeat(np.array(names, dtype=object), len(courses)),
        "course": courses * len(names),
        "weight": weights.T.ravel(),
        "auc": aucs.T.ravel(),
    }
    return pd.DataFrame(columns).astype({heading: "category", "course": "category"})
