"""What the model of membership must know of prepared data, besides their values."""

import numpy as np
from anndata import AnnData

from sfl import _fields as fields


def column_facts(data: AnnData) -> tuple[str | list[str], np.ndarray | None]:
    """`level` and `experiments`, as `MemberFinder` takes them."""
    joined = fields.experiments(data)
    if not joined:
        return fields.uns_of(data)["normalization"]["level"], None
    experiments = data.var[fields.EXPERIMENT]
    levels = [joined[name]["normalization"]["level"] for name in experiments]
    return levels, experiments.cat.codes.to_numpy()


def gene_names(data: AnnData) -> np.ndarray:
    return data.obs[fields.GENE].to_numpy(dtype=object)
