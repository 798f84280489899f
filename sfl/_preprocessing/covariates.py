"""Refuse a covariate that the design cannot allow for, and warn of one that hides change."""

from collections.abc import Iterator

import numpy as np
from anndata import AnnData
from scipy.linalg import orth

from sfl._errors import InputError
from sfl._fields import uns_of
from sfl._numerics.change.design import Design, Units, indicators, numbered
from sfl._numerics.change.fit import curve_columns
from sfl._numerics.change.least_squares import Model
from sfl._preprocessing.samples import covariate_columns, roles_of, sample_design
from sfl._reading.samples.kept_columns import as_headed
from sfl._wording import quoted, setting

_NOTHING, _LITTLE = 1e-8, 0.1  # Shares of a covariate's variance that a model leaves.


def check_covariates(data: AnnData) -> None:
    """For one prepared experiment, whose blocks are settled."""
    roles = roles_of(uns_of(data))
    if not roles.covariates:
        return
    design = sample_design(data.var, roles)
    units = Units(numbered(design.samples), design.weights)
    columns = {heading: covariate_columns(data.var[heading]) for heading in roles.covariates}
    causes = {cause: units.model(explaining) for cause, explaining in _causes(design)}
    curves, blocks = _curves(design), design.lasting_blocks
    for heading, own in columns.items():
        name, remedy = quoted(as_headed(heading)), f"Leave it out of {setting('covariates')}"
        directions = orth(units.rows(own - own.mean(axis=0)), rcond=1e-9)
        if not directions.size or np.ptp(own, axis=0).max() == 0:
            raise InputError(f"The covariate {name} is the same for all samples. {remedy}.")
        if directions.shape[1] == len(directions) - 1 > 1:
            raise InputError(f"The covariate {name} has a category for each sample. {remedy}.")
        for cause, model in causes.items():
            if _shares_left(directions, model).max() < _NOTHING:
                raise InputError(
                    f"The covariate {name} is wholly explained by {cause}, so its own effect "
                    f"cannot be told apart. {remedy}."
                )

        others = np.hstack([np.ones((len(own), 1)), *(c for c in columns.values() if c is not own)])
        alone = _shares_left(directions, units.model(others, blocks))
        with_curves = _shares_left(directions, units.model(np.c_[others, curves], blocks))
        if ((with_curves < _LITTLE * alone) & (alone > _NOTHING)).any():
            uns_of(data)["warnings"].append(
                f"The covariate {name} is largely confounded with time or the courses, so a change "
                f"that goes with it is hard or impossible to find. {remedy}, if it does not matter."
            )


def _causes(design: Design) -> Iterator[tuple[str, np.ndarray]]:
    """What may explain a covariate, from the simplest, each with the columns of its model."""
    yield "the courses", indicators(design.courses)
    yield "time", _curves(design._replace(courses=np.zeros(len(design.times), dtype=str)))
    yield "time and the courses together", _curves(design)


def _curves(design: Design) -> np.ndarray:
    """The fit's columns, and the time itself, which smooth curves only come near."""
    times = (design.times - design.times.mean()) / design.times.std()
    return np.c_[curve_columns(design._replace(blocks=())), times]


def _shares_left(directions: np.ndarray, model: Model) -> np.ndarray:
    """How much a model leaves of each of a covariate's directions, from the least."""
    left = model.fit(directions.T).residuals
    return np.linalg.eigvalsh(left @ left.T)
