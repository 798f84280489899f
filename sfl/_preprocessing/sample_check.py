"""Find the samples that seem swapped or outlying, and warn of them by name."""

import numpy as np
from anndata import AnnData

from sfl._fields import EXPERIMENT, uns_of
from sfl._numerics.change.design import n_groups
from sfl._numerics.change.fit import CurveModel
from sfl._numerics.layout import Layout
from sfl._numerics.sample_fit import MOST_SAMPLES, SampleFit, fit_samples, side_by_side
from sfl._preprocessing.samples import (
    adjusted_values,
    distinct_samples,
    roles_of,
    sample_design,
    sample_layout,
)
from sfl._wording import quoted


def check_samples(data: AnnData) -> SampleFit:
    """How well the samples of fitted data agree, once clear of their blocks and covariates."""
    return _check(data, adjusted_values(data))


def _check(data: AnnData, values: np.ndarray) -> SampleFit:
    """Each experiment is checked alone, and a shared start once, in the first of its courses."""
    layout = sample_layout(data)
    firsts, samples = distinct_samples(data.var)
    if len(firsts) == data.n_vars and EXPERIMENT not in data.var:
        return fit_samples(values, layout)

    experiments = np.asarray(data.var.get(EXPERIMENT, [""] * data.n_vars))[firsts]
    fits = []
    for name in dict.fromkeys(experiments):
        columns = firsts[experiments == name]
        own = values[:, columns]
        own = own[~np.isnan(own).all(axis=1)]
        fit = fit_samples(own, Layout(layout.times[columns], layout.courses[columns]))
        fits.append((columns, fit))
    return side_by_side(fits, firsts[samples])


def warn_of_samples(data: AnnData) -> None:
    """For one prepared experiment, which is checked before its fit is stored."""
    values, design = np.asarray(data.X), sample_design(data.var, roles_of(uns_of(data)))
    if design.adjusts and n_groups(design.samples) <= MOST_SAMPLES:  # More are not checked.
        values = CurveModel(design).fit(values).adjusted
    fit, (times, courses) = _check(data, values), sample_layout(data)
    names, others = [quoted(name) for name in data.var_names], {}
    for sample in fit.suspects:
        replicates = np.flatnonzero((times == times[sample]) & (courses == courses[sample]))
        others[sample] = [names[other] for other in replicates if other != sample]
    uns_of(data)["warnings"] = [
        *uns_of(data)["warnings"],
        *(_swapped(names[a], names[b], others[a], others[b]) for a, b in fit.swapped),
        *(_outlying(names[sample], others[sample], fit.misfit[sample]) for sample in fit.outlying),
    ]


def _swapped(first: str, second: str, *replicates: list[str]) -> str:
    doubt = ""
    if all(len(others) == 1 for others in replicates):
        doubt = f" (or else their only replicates, {replicates[0][0]} and {replicates[1][0]})"
    return (
        f"Samples {first} and {second} may be swapped{doubt}: each fits better in the other's "
        "place. Check your records and, if so, exchange their names in a sample sheet (--samples; "
        "design.tsv is one to edit) and run again."
    )


def _outlying(name: str, replicates: list[str], misfit: float) -> str:
    peers = {0: "the samples next to it in time", 1: f"its replicate {''.join(replicates)}"}
    doubt = "" if replicates else " (unless the response is real, and seen at this time alone)"
    return (
        f"Sample {name} is an outlier, {misfit:.1f} times as far from "
        f"{peers.get(len(replicates), 'its replicates')} as expected{doubt}. Check its name and "
        "quality and, if it is faulty, leave it out of a sample sheet (--samples; design.tsv is "
        "one to edit) and run again."
    )
