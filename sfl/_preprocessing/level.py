"""What a gene's mean level says: how abundant the gene is, or how it responded.

In counts and intensities the level is an abundance. Known genes are mostly abundant ones, so they
must be compared with genes of like abundance. In ratios to a reference the level is the response.
"""

import numpy as np
from anndata import AnnData

from sfl._fields import ABUNDANCE, RESPONSE, experiments, uns_of
from sfl._numerics.membership.abundance import are_amounts
from sfl._preprocessing.kinds import COUNTS, LINEAR, LOGS, NONE, thinned
from sfl._preprocessing.normalizer import Normalizer


def meaning_of_level(values: np.ndarray, normalizer: Normalizer) -> str:
    """ABUNDANCE or RESPONSE, for normalised values that are not yet centred."""
    kind = normalizer.looked if normalizer.kind == NONE else normalizer.kind
    if kind in (COUNTS, LINEAR):
        return ABUNDANCE
    return ABUNDANCE if kind == LOGS and are_amounts(thinned(values)) else RESPONSE


def describe_level(data: AnnData) -> str:
    """What the level was taken to be, and what follows from that."""
    if uns_of(data)["normalization"]["level"] == RESPONSE:
        return "A gene's level is taken as its response, so it counts as signal."
    levels = {name: uns["normalization"]["level"] for name, uns in experiments(data).items()}
    where = ""
    if RESPONSE in levels.values():
        where = f" in {', '.join(name for name in levels if levels[name] == ABUNDANCE)}"
    return f"A gene's level{where} is taken as its abundance, so chance means genes as abundant."
