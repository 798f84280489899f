"""Check what a table of curves is said to be, for the model of membership."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sfl._errors import InputError
from sfl._fields import ABUNDANCE, RESPONSE
from sfl._numerics.layout import Layout
from sfl._numerics.membership.abundance import are_amounts
from sfl._numerics.membership.columns import Columns
from sfl._numerics.membership.universe import MAX_SAMPLE, GeneCurves
from sfl._numerics.rows import thin


def check_gene_curves(
    curves: np.ndarray,
    layout: Layout,
    level: str | ArrayLike = "auto",
    experiments: ArrayLike | None = None,
    groups: ArrayLike | None = None,
    abundance: ArrayLike | None = None,
) -> GeneCurves:
    """The arguments are those of `MemberFinder`, and of its `fit`."""
    n_curves, n_columns = curves.shape
    numbers, genes = np.zeros(n_columns, dtype=int), None
    if experiments is not None:
        fault = f"experiments must hold a name for each of the {n_columns} columns of X."
        numbers = _numbered(experiments, n_columns, fault)
    if groups is not None:
        fault = f"groups must name a gene for each of the {n_curves} curves of X."
        genes = _numbered(groups, n_curves, fault)
    if abundance is not None:
        abundance = np.asarray(abundance, dtype=float)
        if abundance.shape != (n_curves,):
            raise InputError(f"abundance must hold a number for each of the {n_curves} curves.")
    columns = Columns.of(layout, numbers, _is_abundance(curves, level, numbers))
    return GeneCurves(curves, layout, columns, genes, abundance)


def _numbered(names: ArrayLike, size: int, fault: str) -> np.ndarray:
    names = np.asarray(names)
    if names.shape != (size,) or pd.isna(names).any():
        raise InputError(fault)
    return pd.factorize(names, sort=True)[0]


def _is_abundance(
    curves: np.ndarray, level: str | ArrayLike, experiments: np.ndarray
) -> np.ndarray:
    """For each column, whether its level is an abundance."""
    levels = np.asarray(level, dtype=object)
    is_known = set(levels.ravel()) <= {"auto", ABUNDANCE, RESPONSE}
    if not is_known or levels.shape not in ((), experiments.shape):
        raise InputError(
            f"level is {level!r:.80}; give 'auto', '{ABUNDANCE}' or '{RESPONSE}', or one of those "
            "for each column of X."
        )
    levels = np.broadcast_to(levels, experiments.shape)
    is_abundance = levels == ABUNDANCE
    for experiment in np.unique(experiments[levels == "auto"]):
        own = experiments == experiment
        is_abundance[own] = are_amounts(thin(curves, MAX_SAMPLE)[:, own])
    return is_abundance
