"""A scan's groups as the figure and the report show them: in order of time, as rows of shades."""

from typing import NamedTuple

import numpy as np
from anndata import AnnData
from scipy import sparse

from sfl import _fields as fields
from sfl._numerics.layout import Layout
from sfl._numerics.membership.abundance import mean_levels
from sfl._plots.scales import centred, experiment_columns, typical_swings
from sfl._preprocessing.samples import adjusted_values, sample_layout
from sfl._reading.times import time_text
from sfl._results.facts import column_facts
from sfl._scan.summary import leaders
from sfl._wording import set_title


class ShownGroup(NamedTuple):
    leader: int  # Its row in uns["sets"].
    title: str
    n_sets: int
    auc: float
    falls: bool
    when: str  # The time of its peak or, if it falls, of its trough.


def found_responses(data: AnnData) -> np.ndarray:
    """Found sets x samples: the members' mean, less its baseline. The replicates stay apart.

    The baseline of ratios is their reference. That of abundances is the set's median over the
    times, so that a course in which nothing happens stays near zero.
    """
    layout, values = sample_layout(data), adjusted_values(data)
    n_found = fields.uns_of(data)["sets"]["found"].sum()
    members = sparse.csc_array(data.obsm[fields.MEMBERS])[:, :n_found].T.astype(float)
    experiments = experiment_columns(data, layout)
    # Each gene's level goes first, or a gap in one gene would make a step in the mean.
    means = _means(members, centred(values, experiments))
    for columns in experiments:
        if _is_abundance(data)[columns[0]]:
            own = Layout(layout.times[columns], layout.courses[columns])
            by_time = np.ma.masked_invalid(own.average(means[:, columns]))
            means[:, columns] -= np.ma.median(by_time, axis=1, keepdims=True).filled(0)
        else:
            means[:, columns] += _means(members, mean_levels(values[:, columns])[:, None])
    return means


def _means(members: sparse.csr_array, values: np.ndarray) -> np.ndarray:
    with np.errstate(invalid="ignore"):
        return (members @ np.nan_to_num(values)) / (members @ np.isfinite(values))


def shades(data: AnnData, responses: np.ndarray) -> np.ndarray:
    """The responses from -1 to 1. The means of replicates set a row's scale, so no outlier does."""
    layout = sample_layout(data)
    scaled = responses / typical_swings(data, layout, responses)
    extremes = np.fmax.reduce(np.abs(layout.average(scaled)), axis=1, keepdims=True)
    return (scaled / extremes.clip(1e-12)).clip(-1, 1)


def groups_in_time(data: AnnData, responses: np.ndarray) -> list[ShownGroup]:
    """Those that rise and then those that fall, each from the earliest to the latest.

    A group falls if it goes further below its start than above it. Ratios start at their reference.
    """
    sizes, layout = fields.uns_of(data)["sets"]["group"].value_counts(), sample_layout(data)
    distinct, curves = layout.distinct(), layout.average(responses)
    experiments = experiment_columns(data, distinct)
    keyed = []
    for row in leaders(data).itertuples():
        columns = distinct.columns()[row.course]
        times, curve = distinct.times[columns], np.nan_to_num(curves[row.Index, columns])
        start = curve[0] if _is_abundance(data)[layout.courses == row.course][0] else 0
        falls = bool(start - curve.min() > curve.max() - start)
        time = row.trough_time if falls else row.peak_time
        # Groups of one time are ordered by where the bulk of their movement lies.
        movement = (-curve if falls else curve).clip(0) ** 2
        middle = movement @ times / (movement.sum() or 1)
        # The times of different experiments cannot be compared.
        experiment = [columns[0] in own for own in experiments].index(True)
        when = time_text(time, fields.time_unit(data, row.course))
        title = set_title(row.set, row.description)
        group = ShownGroup(row.Index, title, int(sizes[row.set]), row.auc, falls, when)
        keyed.append(((falls, experiment, time, middle), group))
    return [group for _, group in sorted(keyed)]


def _is_abundance(data: AnnData) -> np.ndarray:
    """For each sample, whether its values are abundances rather than ratios."""
    return np.broadcast_to(column_facts(data)[0], data.n_vars) == fields.ABUNDANCE
