"""Mark as missing what is no measurement: infinite values and, in some tables, zeros."""

from typing import NamedTuple

import numpy as np
from anndata import AnnData

from sfl._fields import uns_of
from sfl._preprocessing.kinds import COUNTS, NONE, recognise, thinned
from sfl._preprocessing.normalizer import NamedValues, Normalizer
from sfl._preprocessing.samples import distinct_samples
from sfl._preprocessing.zeros import AUTO, MEASURED, MISSING, Zeros, lie_far_below
from sfl._reading import tools

# Squares of larger values overflow in later sums. No measurement comes near.
_LARGEST = 1e100


class Cleaned(NamedTuple):
    table: NamedValues  # A copy of the values, in which a shared start stands once.
    n_infinite: np.ndarray  # In each row.
    zeros: Zeros
    done: list[str]  # To the zeros.
    kind: str | None  # Of a tool's `Quantity`, if the values are known to be one.


def mark_gaps(data: AnnData, normalize: str | Normalizer, zeros: str) -> Cleaned:
    firsts, _ = distinct_samples(data.var)
    values = np.asarray(data.X, dtype=float).take(firsts, axis=1)
    huge = (values <= -_LARGEST) | (values >= _LARGEST)
    values[huge] = np.nan

    quantity = uns_of(data).get("quantity")
    kind, by_tool = (quantity["kind"], quantity["zeros"]) if quantity else (None, None)
    if isinstance(normalize, Normalizer):
        rule = Zeros(normalize.zeros, normalize.zero_floor)
        if rule.meaning == AUTO and normalize.kind != COUNTS:
            rule = Zeros.fit(values, AUTO, by_tool)
    elif normalize == NONE and zeros == AUTO:
        rule = Zeros()
    else:
        rule = Zeros.fit(values, zeros, MEASURED if normalize == COUNTS else by_tool)
    # Whole numbers that are so far above zero were not counted.
    stand_apart = not kind and rule.meaning == MISSING and lie_far_below(thinned(values))
    done = rule.apply(values, is_new=isinstance(normalize, Normalizer))
    if stand_apart and recognise(values) == COUNTS:
        kind = tools.INTENSITIES["kind"]
    table = NamedValues(values, data.obs_names, data.var_names[firsts])
    return Cleaned(table, huge.sum(axis=1), rule, done, kind)
