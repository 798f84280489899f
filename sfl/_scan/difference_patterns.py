"""The patterns of the genes that differ between courses, and each one in words."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl import _fields as fields
from sfl._numerics.change.design import indicators, numbered
from sfl._numerics.layout import Layout
from sfl._numerics.membership.abundance import mean_levels
from sfl._numerics.membership.columns import Columns
from sfl._numerics.patterns import FEWEST_GENES, find_difference_patterns
from sfl._results.comparisons import compare
from sfl._results.fit import Fit
from sfl._results.gene_columns import add_columns
from sfl._scan.contrasts import against_reference
from sfl._scan.descriptions import course_list, fold_words
from sfl._scan.differences import difference_columns, gene_differences
from sfl._scan.gene_summary import passing
from sfl._scan.movement import at_time
from sfl._scan.patterns import widest_noise
from sfl._scan.tables import OF_DIFFERENCE, clearest, pattern_members

_NOTABLE = 0.5  # The share of a pattern's widest difference that is worth words.
_MOST_CLAUSES = 3


def add_difference_patterns(data: AnnData, fits: Sequence[Fit]) -> None:
    """Store each row's pattern of difference, and the table and curves of those patterns."""
    uns, (values, columns) = fields.uns_of(data), gene_differences(data, fits)
    codes, memberships = np.full(data.n_obs, -1), np.full(data.n_obs, np.nan)
    is_compared = fields.Q_DIFFERENCE in data.obs
    if is_compared:
        differs = passing(data, fields.Q_DIFFERENCE) & data.obs[fields.LOG2_DIFFERENCE].notna()
        if len(rows := fields.rows_by_name(data, differs.to_numpy())) >= FEWEST_GENES:
            noise, q = widest_noise(fits)[rows], data.obs[fields.Q_DIFFERENCE].to_numpy()[rows]
            shared = _shared_noise(data, fits, columns, rows, noise.mean())
            codes[rows], memberships[rows] = find_difference_patterns(
                values[rows], noise, q, shared
            )

    curves = {code: mean_levels(values[codes == code].T) for code in np.unique(codes[codes >= 0])}
    in_order = sorted(curves, key=lambda code: _order(curves[code], columns.layout))
    names = [f"D{number + 1}" for number in range(len(curves))]
    if is_compared:
        patterns = pd.Categorical.from_codes(pd.Index(in_order).get_indexer(codes), names)
        add_columns(data, {OF_DIFFERENCE.column: patterns, OF_DIFFERENCE.membership: memberships})

    means = np.reshape([curves[code] for code in in_order], (len(names), values.shape[1]))
    times, courses = columns.layout
    uns["difference_curves"] = {"times": times, "courses": courses.astype(object), "means": means}
    members = [pattern_members(data, name, OF_DIFFERENCE) for name in names]
    descriptions = _distinct([_describe(data, curve, columns.layout) for curve in means], means)
    table = {
        fields.PATTERN: names,
        "genes": np.array([own[fields.GENE].nunique() for own in members], dtype=int),
        **difference_columns(means, columns),
        "name": descriptions,
        "description": descriptions,
        "clearest": [clearest(own, OF_DIFFERENCE) for own in members],
    }
    uns["difference_patterns"] = pd.DataFrame(table)


def _shared_noise(
    data: AnnData, fits: Sequence[Fit], columns: Columns, rows: np.ndarray, usual: float
) -> np.ndarray:
    """Columns x the noise that several share, in `usual` standard deviations of a mean.

    All courses share the reference's noise at a time. All times share their subjects' levels.
    """
    layout = columns.layout
    sources = [indicators(numbered(columns.experiments, layout.times))]
    for fit in (each for each in fits if each.design.adjusts and usual > 0):
        for comparisons in against_reference(data, fit):
            variance = (compare(fit, *comparisons)["se"].iloc[rows] ** 2).mean()
            added = np.fmax(variance / usual - 2 / len(comparisons), 0)
            sources.append(np.sqrt(added) * (layout.courses == comparisons[0].course)[:, None])
    return np.hstack(sources)


def _order(curve: np.ndarray, layout: Layout) -> tuple[bool, float]:
    """The higher ones first, and then by when they differ."""
    curve = np.nan_to_num(curve)
    return curve[np.abs(curve).argmax()] < 0, curve**2 @ layout.times / (curve @ curve or 1)


class _Stretch(NamedTuple):
    """A run of one course's times, in which it lies on one side of the reference."""

    size: float
    course: str
    side: str
    when: str


def _describe(data: AnnData, curve: np.ndarray, layout: Layout) -> str:
    """A clause for each stretch that differs much. Courses that do the same share one."""
    curve, courses = np.nan_to_num(curve), list(layout.columns())
    signs = np.sign(curve) * (np.abs(curve) >= _NOTABLE * np.abs(curve).max())
    stretches = []
    for name, own in layout.columns().items():
        for run in np.split(own, np.flatnonzero(np.diff(signs[own])) + 1):
            if sign := signs[run[0]]:
                when = _when(layout.times[run], layout.times[own], fields.time_unit(data, name))
                side = "higher" if sign > 0 else "lower"
                stretches.append(_Stretch(np.abs(curve[run]).max(), name, side, when))

    alike: dict[tuple[str, str], set[str]] = {}
    for each in sorted(stretches, reverse=True):
        alike.setdefault((each.side, each.when), set()).add(each.course)
    clauses = [
        f"{side} in {course_list(own, courses)} {when}" for (side, when), own in alike.items()
    ]
    if len(clauses) > _MOST_CLAUSES:
        clauses[_MOST_CLAUSES - 1 :] = ["differs otherwise elsewhere"]
    return "; ".join(clauses)


def _when(times: np.ndarray, every: np.ndarray, unit: str) -> str:
    first, last = (at_time(time, unit) for time in times[[0, -1]])
    if len(times) == 1:
        return f"at {first}"
    if times[-1] == every[-1]:
        return "throughout" if times[0] == every[0] else f"from {first} on"
    return f"until {last}" if times[0] == every[0] else f"from {first} to {last}"


def _distinct(descriptions: list[str], means: np.ndarray) -> list[str]:
    """Those that would be the same get their size and, if need be, a number."""
    uses, widest = Counter(descriptions), np.nan_to_num(np.abs(means)).max(axis=1, initial=0)
    sized = [
        text if uses[text] == 1 else f"{text}, {fold_words(size)}"
        for text, size in zip(descriptions, widest, strict=True)
    ]
    return [
        text if sized.count(text) == 1 else f"{text} (variant {sized[:place].count(text) + 1})"
        for place, text in enumerate(sized)
    ]
