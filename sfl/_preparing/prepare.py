"""Leave out the genes that cannot be smoothed, and transform the rest."""

from copy import deepcopy

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl._errors import InputError
from sfl._wording import count, examples, quoted, setting

# Squares of larger values overflow in later sums. No measurement comes near.
_LARGEST = 1e100


def prepare(
    data: AnnData,
    *,
    missing: str = "keep",
    max_missing: float = 0.5,
    log: bool = False,
    center: bool = False,
) -> tuple[AnnData, pd.DataFrame]:
    """Return the kept genes, and a table of the others with columns `gene` and `reason`.

    `missing="drop"` keeps complete genes only; `"keep"` allows gaps in up to `max_missing` of the
    samples. Infinite values count as gaps. `log` takes log2(x + 1), and `center` then subtracts
    each gene's mean. `data` is left as it was.
    """
    if missing not in ("keep", "drop"):
        raise InputError(f"{setting('missing')} must be keep or drop, not {missing!r}.")
    if not 0 <= max_missing <= 1:
        raise InputError(f"{setting('max_missing')} must be from 0 to 1, not {max_missing!r}.")
    values = np.asarray(data.X, dtype=float)
    seen = (values > -_LARGEST) & (values < _LARGEST)
    infinite = (~seen & ~np.isnan(values)).any(axis=1)
    allowed = max_missing if missing == "keep" else 0
    reasons = _reasons(values, seen, infinite, data.var["time"].to_numpy(), allowed)
    keep = reasons == ""
    dropped = pd.DataFrame({"gene": data.obs_names[~keep], "reason": reasons[~keep]})
    tally = "; ".join(f"{why}: {n:,}" for why, n in dropped["reason"].value_counts().items())
    if not keep.any():
        raise InputError(
            f"No gene is left to analyse ({tally or 'the table is empty'}). Check that the right "
            f"columns were read. To allow more gaps, set {setting('missing')} to keep and raise "
            f"{setting('max_missing')}."
        )

    uns = deepcopy(dict(data.uns))
    # Lists come back from an h5ad file as arrays.
    warnings = uns["warnings"] = list(uns.get("warnings", []))
    if len(dropped):
        warnings.append(
            f"Left out {len(dropped):,} of {count(len(keep), 'gene')} ({tally}): "
            f"{examples(dropped['gene'], 3)}."
        )
    if len(patched := data.obs_names[keep & infinite]):
        warnings.append(
            f"Infinite values count as missing in {count(len(patched), 'gene')}: "
            f"{examples(patched, 3)}."
        )
    obs = data.obs[keep].copy()
    if "label" in obs:
        labels = obs["label"].astype("category")
        obs["label"] = labels.cat.remove_unused_categories()
        if lost := sorted(set(data.obs["label"].dropna()) - set(labels.dropna())):
            warnings.append(f"No gene is left in these classes: {examples(lost)}.")

    values = values[keep]
    values[~seen[keep]] = np.nan
    if log:
        _take_log(values, obs.index, data.var_names)
    elif _looks_raw(values):
        warnings.append(
            f"The values look like raw counts or intensities (none is negative, and the largest "
            f"is {np.nanmax(values):,.0f}), so a few strong genes will dominate. "
            f"Consider {setting('log')}, and {setting('center')} to compare shapes alone."
        )
    if center:
        values -= values.mean(axis=1, keepdims=True, where=~np.isnan(values))
    return AnnData(values, obs=obs, var=data.var.copy(), uns=uns), dropped


def _reasons(
    values: np.ndarray, seen: np.ndarray, infinite: np.ndarray, times: np.ndarray, allowed: float
) -> np.ndarray:
    """Why each gene is left out, or an empty string."""

    def flat(array: np.ndarray) -> np.ndarray:
        highest = array.max(axis=1, where=seen, initial=-np.inf)
        return highest == array.min(axis=1, where=seen, initial=np.inf)

    n_seen = seen.sum(axis=1)
    gappy = seen.shape[1] - n_seen > allowed * seen.shape[1] + 1e-9
    reasons = np.full(len(values), "", dtype=object)
    # A later reason replaces an earlier one.
    reasons[flat(values)] = "constant"
    reasons[gappy] = f"more than {100 * allowed:g}% missing" if allowed else "missing values"
    reasons[flat(np.broadcast_to(times, values.shape))] = "values at only one time"
    reasons[n_seen == 0] = "no values"
    reasons[infinite & (gappy | (n_seen == 0))] = "infinite values"
    return reasons


def _take_log(values: np.ndarray, genes: pd.Index, samples: pd.Index) -> None:
    impossible = values <= -1
    if impossible.any():
        row, column = np.unravel_index(impossible.argmax(), values.shape)
        raise InputError(
            f"log2(value + 1) cannot be taken of {count(int(impossible.sum()), 'value')}, such as "
            f"{values[row, column]:g} (gene {quoted(genes[row])}, sample "
            f"{quoted(samples[column])}). If the values are logs already, turn off "
            f"{setting('log')}."
        )
    np.log1p(values, out=values)
    values /= np.log(2)


def _looks_raw(values: np.ndarray) -> bool:
    """Counts and intensities are never negative, and span orders of magnitude."""
    if np.nanmin(values) < 0 or np.nanmax(values) < 100:
        return False
    sample = values[:: len(values) // 5000 + 1]
    low, high = np.quantile(sample[sample > 0], [0.1, 0.99]) if (sample > 0).any() else (1, 1)
    return bool(high > 20 * low)
