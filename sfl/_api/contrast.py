"""sfl.contrast"""

from pathlib import Path

import pandas as pd
from anndata import AnnData

from sfl._results.asked_contrast import When, asked_contrast
from sfl._storing.curves import read_results


def contrast(
    result: AnnData | str | Path,
    course: str | None = None,
    reference: str | None = None,
    *,
    time: When = None,
    reference_time: When = None,
) -> pd.DataFrame:
    """Compare one course at one time with another course, or with another time.

    Parameters
    ----------
    result
        What `scan` or `classify` returned, or the folder or curves.h5ad that they wrote.
    course
        It may be left out if there is only one.
    reference
        The course to compare it with. By default that is the scan's reference or, if
        `reference_time` is given, `course` itself.
    time
        A sampled time, such as 240 or "4 h". Without it, two courses are compared by their mean
        difference at the times that they share.
    reference_time
        By default the same time or, within one course, its start.

    Returns
    -------
    DataFrame
        Indexed like `result.obs`: `log2_fold_change` (the course over the reference), its standard
        error `se`, `p` and `q`. They are NaN for a gene that was not tested. Without replicates,
        only the size is given, which is that of the smooth curves.

    Raises
    ------
    InputError
        For a course or a time that the result does not have.
    """
    return asked_contrast(read_results(result), course, reference, time, reference_time)[0]
