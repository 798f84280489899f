"""Say why a gene is a candidate: name the known genes that it is most like."""

import numpy as np
from anndata import AnnData

from sfl import _fields as fields
from sfl._numerics.membership.resemblance import Resemblance
from sfl._numerics.membership.scorer import Scorer
from sfl._numerics.rows import thin
from sfl._preprocessing.samples import sample_layout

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
    texts = []
    for code, (own, theirs) in enumerate(zip(candidates, known, strict=True)):
        # More are asked for than are named, since several may be probes of one gene.
        for nearest in resemblance.nearest(code, own, theirs, 3 * _NAMED):
            distinct = list(dict.fromkeys(names[nearest]))
            texts.append(", ".join(distinct[:_NAMED]))
    return texts
