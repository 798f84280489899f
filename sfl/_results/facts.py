"""What the numerical code must know of prepared data, besides their values."""

import numpy as np
from anndata import AnnData

from sfl import _fields as fields
from sfl._numerics.membership.columns import Columns
from sfl._preprocessing.samples import sample_layout


def column_facts(data: AnnData) -> tuple[str | list[str], np.ndarray | None]:
    """`level` and `experiments`, as `MemberFinder` takes them."""
    joined = fields.experiments(data)
    if not joined:
        return fields.uns_of(data)["normalization"]["level"], None
    experiments = data.var[fields.EXPERIMENT]
    levels = [joined[name]["normalization"]["level"] for name in experiments]
    return levels, experiments.cat.codes.to_numpy()


def columns_of(data: AnnData) -> Columns:
    """What each distinct course and time is."""
    levels, experiments = column_facts(data)
    is_abundance = np.broadcast_to(np.equal(levels, fields.ABUNDANCE), data.n_vars)
    numbers = np.zeros(data.n_vars, dtype=int) if experiments is None else experiments
    return Columns.of(sample_layout(data), numbers, is_abundance)


def gene_names(data: AnnData) -> np.ndarray:
    return data.obs[fields.GENE].to_numpy(dtype=object)
