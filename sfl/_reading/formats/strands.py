"""Which of STAR's three columns of counts suits the libraries."""

import numpy as np

from sfl._reading.remarks import Remarks
from sfl._reading.tools import STAR
from sfl._wording import examples, setting

_UNSTRANDED, _FORWARD, _REVERSE = range(3)
# An unstranded library has half of its reads on each strand, and a stranded one 90% or more on one.
_STRANDED = 0.8


def choose_strand(counts: np.ndarray, samples: list[str]) -> tuple[int, Remarks]:
    """The column to take of `counts`, which are columns x genes x samples, and the reason."""
    totals = np.nansum(counts, axis=1)
    forward, reverse = totals[_FORWARD], totals[_REVERSE]
    stranded = forward + reverse
    suits = np.select(
        [forward > _STRANDED * stranded, reverse > _STRANDED * stranded], [_FORWARD, _REVERSE]
    )
    usual = int(np.bincount(suits[stranded > 0], minlength=1).argmax())
    titles = [values.title for values in STAR.values]
    remedy = f"To choose, set {setting('value_column')} to {', '.join(titles[:2])} or {titles[2]}."
    if unlike := [samples[i] for i in np.flatnonzero((suits != usual) & (stranded > 0))]:
        warning = (
            f"Most libraries are {titles[usual]}, but not {examples(unlike)}, so STAR's "
            f"unstranded counts (column 2) were taken. Check those libraries. {remedy}"
        )
        return _UNSTRANDED, Remarks(warnings=[warning])
    share = forward.sum() / max(stranded.sum(), 1)
    note = (
        f"STAR's {titles[usual]} counts (column {usual + 2}) were taken, because {share:.0%} of "
        f"the reads lie on their gene's strand and {1 - share:.0%} on the other. {remedy}"
    )
    return usual, Remarks([note])
