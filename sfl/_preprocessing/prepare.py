"""Normalise a table, and leave out the genes that have no curve to classify."""

from copy import deepcopy

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl._errors import InputError
from sfl._fields import (
    ABUNDANCE,
    DEPTH,
    GENE,
    LABEL,
    LISTED_IN,
    REASON,
    SCALED,
    SHIFT,
    SIZE_FACTOR,
    SYMBOL,
    WEIGHT,
    uns_of,
)
from sfl._numerics.layout import Layout
from sfl._numerics.membership.abundance import mean_levels
from sfl._preprocessing import doubts
from sfl._preprocessing.gaps import Cleaned, mark_gaps
from sfl._preprocessing.kinds import COUNTS, kind_of
from sfl._preprocessing.level import meaning_of_level
from sfl._preprocessing.normalizer import NamedValues, Normalizer
from sfl._preprocessing.samples import distinct_samples, roles_of, sample_design, sample_layout
from sfl._preprocessing.scale import on_one_scale
from sfl._preprocessing.usable import CONSTANT, gaps_may_be_low, reasons_to_drop, switch_on_or_off
from sfl._reading.labels.obs import labels_in_use
from sfl._wording import count, examples, setting


def prepare(
    data: AnnData,
    *,
    normalize: str | Normalizer = "auto",
    log: bool = False,
    center: bool = False,
    level: str = "auto",
    zeros: str = "auto",
    missing: str = "keep",
    max_missing: float = 0.5,
    as_published: bool = False,
) -> tuple[AnnData, pd.DataFrame]:
    """Return the kept genes, and a table of the others with `gene`, `reason` and `symbol`.

    The arguments are checked options. A model's `Normalizer` stands in for `normalize`, `log` and
    `zeros`. Infinite values count as gaps. `data` is left as it was. `as_published` is for the
    paper's study: see `Normalizer.is_plain`.
    """
    is_new = isinstance(normalize, Normalizer)
    cleaned = mark_gaps(data, normalize, zeros)
    table, infinite = cleaned.table, cleaned.n_infinite > 0
    layout, (firsts, samples) = sample_layout(data), distinct_samples(data.var)
    allowed = 0 if missing == "drop" else max_missing
    reasons = reasons_to_drop(_in_every_course(table, samples), infinite, layout, allowed)

    distinct = Layout(layout.times[firsts], layout.courses[firsts])
    fitted, warnings = _normalizer(cleaned, distinct, normalize, log)
    if not is_new:
        fitted = fitted._replace(is_plain=as_published)
    var = data.var.drop(columns=[DEPTH, SIZE_FACTOR, SHIFT, WEIGHT], errors="ignore")
    if fitted.kind == COUNTS:
        var[DEPTH] = table.values.sum(axis=0, where=~np.isnan(table.values))[samples]
    outcome = fitted.transform(table, is_new=is_new, earlier=cleaned.done)
    if outcome.size_factors is not None:
        var[SIZE_FACTOR] = outcome.size_factors[samples]
    values = _in_every_course(table, samples)
    # Scaling hides that a gene was constant, while normalising can also flatten or empty one.
    later = reasons_to_drop(values, infinite, layout, allowed)
    reasons = np.where(reasons == "", later, reasons)

    keep, design = reasons == "", sample_design(var, roles_of(uns_of(data)))
    if level == "auto":
        level = meaning_of_level(values if keep.all() else values[keep], fitted)
    if allowed and not fitted.is_plain and gaps_may_be_low(fitted.kind, level):
        keep |= switch_on_or_off(values, design, ~keep & ~infinite)
    symbols = data.obs[SYMBOL][~keep].to_numpy(object) if SYMBOL in data.obs else ""
    dropped = pd.DataFrame({GENE: data.obs_names[~keep], REASON: reasons[~keep], SYMBOL: symbols})
    if not keep.any():
        raise InputError(
            f"No gene is left to analyse ({_tally(dropped) or 'the table is empty'}). Check that "
            f"the right columns were read.{'' if is_new else _remedy(dropped)}"
        )
    values = values if keep.all() else values[keep]
    obs = data.obs[keep].copy()
    obs[ABUNDANCE] = mean_levels(values) if level == ABUNDANCE else np.nan
    scaled = on_one_scale(values, design, fitted, level)
    layers = {}
    if scaled.values is not None:
        layers[SCALED], var[SHIFT] = scaled.values, scaled.shifts
    for each in [values, *layers.values()] if center else []:
        _center(each, layout)

    kept = AnnData(values, obs=obs, var=var, layers=layers, uns=deepcopy(dict(data.uns)))
    steps = "; ".join(filter(None, [*outcome.steps, scaled.step])) or "nothing was changed"
    uns = uns_of(kept)
    uns["normalization"] = {
        "kind": fitted.kind,
        "level": level,
        "steps": steps,
        "summary": f"{outcome.found}: {steps}.",
    }
    uns["dropped"], uns["n_dropped"] = dropped, len(dropped)
    uns["normalizer"] = fitted.get_state()
    # Lists come back from an h5ad file as arrays.
    uns["notes"] = list(uns.get("notes", []))
    uns["warnings"] = [*uns.get("warnings", []), *warnings, *outcome.warnings]
    if not is_new:  # A model's scores do not rest on the scale.
        uns["warnings"] += scaled.warnings
    classes = data.obs[LABEL].astype("category").cat.categories
    if LISTED_IN in kept.obs:
        kept.obs[LABEL] = labels_in_use(kept.obs, classes)
    else:
        kept.obs[LABEL] = kept.obs[LABEL].astype("category").cat.remove_unused_categories()
    if len(dropped):
        _report_dropped(kept, dropped, data.obs[LABEL][~keep].dropna(), is_new)
    if len(patched := data.obs_names[keep & infinite]):
        uns["warnings"].append(
            f"Infinite values count as missing in {count(len(patched), 'gene')}: "
            f"{examples(patched, 3)}. If they are logs of zero, give the values before the log."
        )
    return kept, dropped


def _in_every_course(table: NamedValues, samples: np.ndarray) -> np.ndarray:
    """The values, with a shared start repeated."""
    is_shared = len(table.samples) < len(samples)
    return table.values.take(samples, axis=1) if is_shared else table.values


def _normalizer(
    cleaned: Cleaned, layout: Layout, normalize: str | Normalizer, log: bool
) -> tuple[Normalizer, list[str]]:
    """The step to apply, and any doubts that it suits the values."""
    values, looked = cleaned.table.values, kind_of(cleaned.table.values, cleaned.kind)
    if isinstance(normalize, Normalizer):
        return normalize, doubts.of_new_table(values, looked, normalize)
    fitted = Normalizer.fit(cleaned.table, normalize, log, looked)
    fitted = fitted._replace(zeros=cleaned.zeros.meaning, zero_floor=cleaned.zeros.floor)
    if normalize == "auto" and not log:
        warnings = doubts.of_guess(values, fitted.kind)
    else:
        warnings = doubts.of_setting(values, fitted)
    return fitted, warnings + doubts.of_courses(values, layout)


def _center(values: np.ndarray, layout: Layout) -> None:
    """By course, so that a table with only some of a model's courses is centred the same."""
    for columns in layout.columns().values():
        seen = np.zeros(values.shape, dtype=bool)
        seen[:, columns] = ~np.isnan(values)[:, columns]
        means = values.sum(axis=1, where=seen) / seen.sum(axis=1).clip(1)
        np.subtract(values, means[:, None], out=values, where=seen)


def _tally(dropped: pd.DataFrame) -> str:
    return "; ".join(f"{why}: {n:,}" for why, n in dropped[REASON].value_counts().items())


def _remedy(dropped: pd.DataFrame) -> str:
    if (dropped[REASON] == CONSTANT).all():
        return ""
    return (
        f" To allow more gaps, set {setting('missing')} to keep and raise {setting('max_missing')}."
    )


def _report_dropped(
    kept: AnnData, dropped: pd.DataFrame, lost_labels: pd.Series, is_new: bool
) -> None:
    """Every genome has silent genes, so only the loss of labels or of most rows is a warning."""
    uns = uns_of(kept)
    sentence = (
        f"Left out {len(dropped):,} of {count(kept.n_obs + len(dropped), 'gene')} "
        f"({_tally(dropped)}): {examples(dropped[GENE], 3)}."
    )
    if lost_labels.empty and len(dropped) < kept.n_obs:
        uns["notes"].append(sentence)
        return
    if len(lost_labels):
        sentence += f" That includes {count(len(lost_labels), 'labeled gene')}."
    if is_new:  # A model allows no other settings, and its classes need no labels.
        uns["warnings"].append(f"{sentence} They get no prediction: check their values.")
        return
    uns["warnings"].append(
        f"{sentence} Look in dropped.tsv for genes that you need.{_remedy(dropped)}"
    )
    if lost := sorted(set(lost_labels) - set(kept.obs[LABEL].cat.categories)):
        uns["warnings"].append(
            f"No gene is left in these classes: {examples(lost)}. Label other genes for them."
        )
