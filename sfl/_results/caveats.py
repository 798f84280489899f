"""What the test over time could not see, in the words that the terminal and both pages share."""

import numpy as np
from anndata import AnnData

from sfl import _fields as fields
from sfl._results.fit import FEWEST_READS, FEWEST_SAMPLES, MANY_READS
from sfl._wording import count

FAINT = f"neither {FEWEST_READS} reads or more in {FEWEST_SAMPLES} samples, nor {MANY_READS} in one"
_WHAT_HELPS = "More replicates would help most, and then more times."
_PSEUDOTIME = (
    "Time here is a pseudotime, which was most likely computed from these same genes. That makes "
    "q-values optimistic: use them to rank genes, and not as rates of error."
)


def reach(data: AnnData) -> str:
    """What it means that a gene was not found to change."""
    change = fields.uns_of(data)["change"]
    if np.isnan(change["detectable"]):
        return f"There are too few samples to tell change from noise at all. {_WHAT_HELPS}"
    needed = _fold(change["detectable"])
    if change["decisive"]:
        return f"In a gene of typical noise, a steady change of {needed} would have been found."
    return (
        "A gene that is not found may still change. With these samples, one of typical noise "
        f"needs a steady change of {needed}, and a brief one may pass for noise. {_WHAT_HELPS}"
    )


def reach_between_courses(data: AnnData) -> str:
    """What it means that a gene was not found to differ in shape. Empty if none was compared."""
    reach = fields.uns_of(data).get("difference")
    if not reach or np.isnan(reach["detectable"]):
        return ""
    return f"For a difference in shape, its courses must drift {_fold(reach['detectable'])} apart."


def _fold(log2: float) -> str:
    fold = 2 ** min(log2, 20)
    return f"{fold:.1f}-fold" if fold < 9.95 else f"{fold:,.0f}-fold"


def untested(data: AnnData) -> list[str]:
    change = fields.uns_of(data)["change"]
    n_faint, n_short = change["n_faint"], change["n_untested"] - change["n_faint"]
    sentences = []
    if n_faint:
        sentences.append(
            f"Too faint to test, and without q-values: {count(n_faint, 'gene')} with {FAINT}."
        )
    if n_short and np.isfinite(change["detectable"]):
        sentences.append(f"With too few values to test: {count(n_short, 'gene')}.")
    return sentences


def of_pseudotime(data: AnnData) -> list[str]:
    return [_PSEUDOTIME] if fields.uns_of(data).get("pseudotime") else []
