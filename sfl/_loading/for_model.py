"""Put a new table in the terms of a fitted model: its units, courses and preparation."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from anndata import AnnData

from sfl._estimators.columns import check_new_layout
from sfl._fields import CELLS, COURSE, GENE, TIME, uns_of
from sfl._numerics.layout import Layout
from sfl._options import TableReading, pick
from sfl._preprocessing.normalizer import Normalizer
from sfl._reading.table.headings import make_unique
from sfl._reading.times import Time, to_one_unit
from sfl._request import DatasetSpec
from sfl._wording import count, examples, quoted

_ENOUGH_RANGE = 0.75


def repeated_preparation(preparation: Mapping[str, Any], normalizer: Normalizer) -> dict[str, Any]:
    """The arguments of `prepare` that treat a new table as the fitted one was treated."""
    return {"normalize": normalizer} | pick(
        preparation, ("center", "level", "zeros", "max_missing")
    )


def binned_as_fitted(dataset: DatasetSpec, normalizers: Iterable[Normalizer]) -> DatasetSpec:
    """Before format 5, each course of single cells had bins of its own."""
    if not any(each.is_plain for each in normalizers):
        return dataset
    separate: TableReading = {"binning": "separate"}
    experiments = (replace(each, reading=separate | each.reading) for each in dataset.experiments)
    return replace(dataset, experiments=tuple(experiments))


def in_the_models_terms(data: AnnData, fitted: Layout, fitted_unit: str) -> Layout:
    """Each sample's time in the model's unit, and its course in the model's spelling."""
    times, unit = data.var[TIME].to_numpy(), uns_of(data)["time_unit"]
    if unit and fitted_unit:
        new, old = to_one_unit([Time(1, unit), Time(1, fitted_unit)])
        times = times * new.value / old.value
    elif unit or fitted_unit:
        uns_of(data)["warnings"].append(
            f"Only the {'table' if unit else 'model'} names a time unit, so the times of both "
            f"are read in {unit or fitted_unit}. Check that this is right."
        )
    known = list(fitted.columns())
    names = {
        name: _fitted_name(str(name), samples.index, known)
        for name, samples in data.var.groupby(COURSE, observed=True)
    }
    courses = [names[name] for name in data.var[COURSE]]
    if CELLS in uns_of(data)["design"]:
        times = _to_the_ends(Layout.of(times, courses), fitted, uns_of(data)["warnings"])
    return check_new_layout(fitted, times, courses, data.n_vars)


def _fitted_name(course: str, samples: Iterable[str], known: list[str]) -> str:
    """Version 0.2 kept a tool's words in a course's name, as in LFQ_intensity_WT for WT."""
    if course in known:
        return course
    spelling = {name.casefold(): name for name in known}
    if course.casefold() in spelling:
        return spelling[course.casefold()]
    shared = set.intersection(*map(_words, samples))
    longer = [name for name in known if set() < _words(course) < _words(name) <= shared]
    return max(longer, key=len, default=course)


def _words(name: str) -> set[str]:
    return set(re.findall(r"[^\W_]+", name))


def name_rows_as_fitted(data: AnnData, normalizer: Normalizer) -> None:
    """Version 0.2 named DIA-NN's rows by their genes, and its models scale by those names."""
    names, genes = data.obs_names, data.obs[GENE]
    if not names.isin(normalizer.genes).any() and genes.isin(normalizer.genes).any():
        data.obs_names = make_unique(genes.tolist())


def _to_the_ends(new: Layout, fitted: Layout, warnings: list[str]) -> np.ndarray:
    """Other cells give bins of pseudotime other medians, so an end may lie just past the model's.

    A time that is nearer to that end than half the model's last step is moved onto it.
    """
    times, known = new.times.copy(), fitted.columns()
    for course, columns in new.columns().items():
        if course in known or len(known) == 1:
            grid = np.unique(fitted.times[known.get(course, slice(None))])
            own, steps = times[columns], np.diff(grid)
            near = (own > grid[0] - steps[0] / 2) & (own < grid[-1] + steps[-1] / 2)
            times[columns] = np.where(near, own.clip(grid[0], grid[-1]), own)
    if n_moved := int((~np.isclose(times, new.times)).sum()):
        warnings.append(
            f"Read {count(n_moved, 'group')} of cells just outside the model's range of times as "
            "if at its end. Check that both were timed on the same scale."
        )
    return times


def coverage(new: Layout, fitted: Layout) -> list[str]:
    """Warnings of what the model was fitted to and the new table lacks."""
    known, present, warnings = fitted.columns(), new.columns(), []
    if absent := [name for name in known if name not in present]:
        warnings.append(
            f"The table lacks the model's {examples(absent)}, so predictions are less sure. "
            f"Add those samples, or fit a model to {examples(present)} alone."
        )
    for name, columns in present.items():
        old = fitted.times[known[name]]
        if (covered := np.ptp(new.times[columns]) / np.ptp(old)) < _ENOUGH_RANGE:
            course = f" of {quoted(name)}" if len(known) > 1 else ""
            warnings.append(
                f"The times{course} cover only {covered:.0%} of the model's range ({old.min():g} "
                f"to {old.max():g}), so predictions are less sure. Check that the units agree."
            )
    return warnings
