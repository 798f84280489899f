"""Find the samples that seem swapped or outlying, weigh them, and warn of them by name."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl._fields import EXPERIMENT, WEIGHT, uns_of
from sfl._numerics.change.design import Design, n_groups
from sfl._numerics.change.fit import CurveModel
from sfl._numerics.change.weights import sample_weights
from sfl._numerics.layout import Layout
from sfl._numerics.sample_fit import (
    FEWEST_GENES,
    MOST_SAMPLES,
    OUTLYING,
    SampleFit,
    fit_samples,
    relative_distances,
    side_by_side,
    strong_genes,
)
from sfl._preprocessing.samples import (
    adjusted_values,
    distinct_samples,
    roles_of,
    sample_design,
    sample_layout,
    scaled_values,
    weights_of,
)
from sfl._wording import quoted

_STRAY = 3  # Usual distances from its peers. Sound cultures seldom lie so far apart.


def check_samples(data: AnnData) -> SampleFit:
    """How well the samples of fitted data agree, once clear of their blocks and covariates."""
    fit = _check(data, adjusted_values(data))
    return _with_lowered(fit, weights_of(data.var), distinct_samples(data.var)[0])


def _with_lowered(fit: SampleFit, weights: np.ndarray, firsts: np.ndarray) -> SampleFit:
    """A sample that counts for less is an outlier, unless a swap explains it."""
    others = [int(each) for each in firsts if weights[each] < 1 and each not in fit.suspects]
    return fit._replace(outlying=[*fit.outlying, *others])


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


def weigh_samples(data: AnnData) -> None:
    """Store the weights of one prepared experiment, and warn of each sample that is suspect."""
    values, design = scaled_values(data), sample_design(data.var, roles_of(uns_of(data)))
    if n_groups(design.samples) > MOST_SAMPLES:
        return
    adjusted = CurveModel(design).fit(values).adjusted if design.adjusts else values
    fit = _check(data, adjusted)
    data.var[WEIGHT] = weights = _weights(values, adjusted, design, fit.suspects)
    fit = _with_lowered(fit, weights, distinct_samples(data.var)[0])
    uns_of(data)["warnings"] = [*uns_of(data)["warnings"], *_warnings(data, fit, weights)]


def _weights(
    values: np.ndarray, adjusted: np.ndarray, design: Design, suspects: list[int]
) -> np.ndarray:
    if len(genes := strong_genes(values)) < FEWEST_GENES:
        return np.ones(values.shape[1])
    places = design.layout.places()
    is_suspect = np.isin(design.samples, design.samples[suspects])
    # A lone sample may show a real response, unless the check doubts it too.
    weights = sample_weights(genes, design, is_suspect | (np.bincount(places)[places] > 1))
    if not suspects:
        return weights
    # A sample of another time has no noise of its own. It only lies far from its peers.
    distances = relative_distances(strong_genes(adjusted), design.layout)
    distances = pd.Series(distances).groupby(design.samples).transform("min").to_numpy()
    is_stray = is_suspect & (distances > _STRAY)
    weights[is_stray] = np.minimum(weights[is_stray], distances[is_stray] ** -2)
    return weights


def _warnings(data: AnnData, fit: SampleFit, weights: np.ndarray) -> Iterator[str]:
    names, places = [quoted(name) for name in data.var_names], sample_layout(data).places()

    def replicates(sample: int) -> list[str]:
        return [
            names[other] for other in np.flatnonzero(places == places[sample]) if other != sample
        ]

    for pair in fit.swapped:
        doubt, lowered = "", ""
        if all(len(replicates(sample)) == 1 for sample in pair):
            doubt = " (or else their only replicates, {} and {})".format(
                *(replicates(sample)[0] for sample in pair)
            )
        if (weights[[*pair]] < 1).any():
            lowered = " They have weights of {:.2g} and {:.2g}.".format(*weights[[*pair]])
        yield (
            f"Samples {names[pair[0]]} and {names[pair[1]]} may be swapped{doubt}: each fits "
            f"better in the other's place.{lowered} Check your records and, if so, exchange their "
            "names in a sample sheet (--samples; design.tsv is one to edit) and run again."
        )
    for sample in fit.outlying:
        yield _outlying(names[sample], replicates(sample), fit.misfit[sample], weights[sample])


def _outlying(name: str, replicates: list[str], misfit: float, weight: float) -> str:
    peers = {0: "the samples next to it in time", 1: f"its replicate {''.join(replicates)}"}
    whom = peers.get(len(replicates), "its replicates")
    how = f"{misfit:.1f} times as far from {whom} as expected"
    if not misfit > OUTLYING:
        how = f"{weight**-0.5:.1f} times as noisy as the others"
    doubt = "" if replicates else " (unless the response is real, and seen at this time alone)"
    counts = "It keeps its weight of 1, since sound samples can differ in that way"
    if weight < 1:
        counts = f"It has a weight of {weight:.2g} in the tests, where a sound one has 1"
    return (
        f"Sample {name} is an outlier, {how}{doubt}. {counts}. Check its name and quality and, if "
        "it is faulty, leave it out of a sample sheet (--samples; design.tsv is one to edit) and "
        "run again."
    )
