"""Say why a gene is a candidate: name the known genes that it is most like."""

from itertools import chain

import numpy as np
from anndata import AnnData

from sfl import _fields as fields
from sfl._numerics.membership.resemblance import Resemblance
from sfl._numerics.membership.scorer import Scorer
from sfl._numerics.rows import thin
from sfl._preprocessing.samples import sample_layout
from sfl._threads import in_processes

_NAMED = 3
_MOST_COMPARED = 1000  # Of a larger class, so many known genes still hold close matches.


def resembles(
    data: AnnData, scorer: Scorer, candidates: list[np.ndarray], known: list[np.ndarray]
) -> list[str]:
    """A text for each candidate, set after set. Both lists hold an array of rows for each set."""
    if not sum(map(len, candidates)):
        return []
    known = [thin(fields.sorted_by_name(data, rows), _MOST_COMPARED) for rows in known]
    rows = np.unique(np.concatenate(known))
    resemblance = Resemblance(scorer, np.asarray(data.X), sample_layout(data), rows)
    genes, symbols = (data.obs[key].to_numpy(dtype=object) for key in (fields.GENE, fields.SYMBOL))
    names = np.where(symbols == "", genes, symbols)

    def texts_of(code: int) -> list[str]:
        # More are asked for than are named, since several may be probes of one gene.
        nearest = resemblance.nearest(code, candidates[code], known[code], 3 * _NAMED)
        return [", ".join(list(dict.fromkeys(names[own]))[:_NAMED]) for own in nearest]

    return list(chain.from_iterable(in_processes(texts_of, range(len(known)))))
