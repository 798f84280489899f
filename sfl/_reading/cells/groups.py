"""Which cells are summed together: those of one course, one time and one sample."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from sfl._errors import InputError
from sfl._reading.cells import times
from sfl._reading.cells.times import Times, labels_of
from sfl._reading.options import NONE, SEPARATE_BINS, FormatOptions
from sfl._reading.remarks import Remarks
from sfl._reading.roles import Roles
from sfl._reading.table import headings
from sfl._reading.table.source import Records
from sfl._reading.times import time_in
from sfl._wording import count, examples, quoted, setting

SMALLEST_GROUP = 10
TOO_FEW, NO_TIME, ONE_TIME = "too few cells", "its label is no time", "its course has one time"
_SAMPLE = ("(bio)?sample(_?(id|name))?|orig_ident", *headings.REPLICATE[:2])
_CELL_TYPE = ("cell_?type",)


class Groups(NamedTuple):
    of_cell: np.ndarray  # Each cell's row in `table`; -1 if it is in no group.
    table: pd.DataFrame  # name, course, time, replicate, cells, left_out (why, or empty).
    unit: str
    remarks: Remarks
    replicate_column: str
    pseudotime: bool
    records: Records  # Each group's value in the columns that the user named.
    roles: Roles


def group_cells(place: str, cells: pd.DataFrame, options: FormatOptions) -> Groups:
    cells = cells.rename(columns=str)
    time_column = times.choose_column(place, cells, options.time_column)
    header = list(cells.columns)
    named = [
        _named(place, cells, name, "course_column")
        for name in headings.parted(header, options.course_column)
        if name.lower() != NONE or headings.listed(header, [name])
    ]
    factors = list(filter(None, named))
    cells, course_column = _with_crossed(cells, factors)
    if not (sample_column := _named(place, cells, options.sample_column, "sample_column")):
        cells, sample_column = _with_crossed(cells, headings.listed(header, options.block_column))
    n_bins = _number_of_bins(options.bins)
    courses, course_names = _labels(cells, course_column)

    if is_binned := bool(n_bins or times.is_continuous(cells[time_column])):
        # Twice what a group needs, since the samples' cells are never spread evenly.
        needed = 2 * SMALLEST_GROUP * len(_labels(cells, sample_column)[1])
        timing = times.pseudotime_bins(
            place,
            cells[time_column],
            courses,
            n_bins,
            needed,
            separate=options.binning == SEPARATE_BINS,
        )
        how = f"in {count(len(set(timing.names)), 'bin')} of {quoted(time_column)}"
    else:
        timing = times.capture_times(cells[time_column])
        sample_column = sample_column or _likely_samples(cells, courses, timing)
        how = f"by {quoted(time_column)}"
    samples, sample_names = _labels(cells, sample_column)

    keys = pd.DataFrame({"course": courses, "time": timing.codes, "replicate": samples})
    grouped = keys[(keys >= 0).all(axis=1)].groupby(list(keys))
    of_cell = grouped.ngroup().reindex(keys.index, fill_value=-1).to_numpy()
    table = _table(grouped.size(), course_names, timing, sample_names)
    _check_enough(place, table, time_column)
    if len(timing.names) < 2:
        raise InputError(
            f"{place}: all cells have one time in {quoted(time_column)}, and a course needs two. "
            f"Name another column, such as a pseudotime, as {setting('time_column')}."
        )

    columns = {"course": course_column, "time": time_column, "replicate": sample_column}
    if sample_column not in (None, time_column):
        how += f", with {quoted(sample_column)} as the replicates"
    if course_column:
        how += f", and a course for each {quoted(course_column)}"
    notes = [f"Summed {count(int(table['cells'].sum()), 'cell')} {how}."]
    warnings = [*_without_a_value(keys, columns)]
    # A sheet has the last word on which groups are used, and on their courses.
    warnings += _small(table) if options.has_sheet else _left_out(table)
    if not options.course_column:
        if not options.has_sheet:
            warnings += _twin_labels(timing)
        warnings += _pooled_conditions(cells, timing, (time_column, sample_column))
    remarks, pseudotime = Remarks(notes, warnings), times.is_pseudotime(time_column, is_binned)
    stated = [*factors, *headings.listed(header, options.described_by)]
    records = {heading: _of_groups(place, cells[heading], of_cell, table) for heading in stated}
    replicate_column = sample_column if sample_column and sample_column in header else ""
    roles = Roles(course=tuple(factors))
    return Groups(
        of_cell, table, timing.unit, remarks, replicate_column, pseudotime, records, roles
    )


def _with_crossed(cells: pd.DataFrame, names: list[str]) -> tuple[pd.DataFrame, str | None]:
    """The cells, and the heading of one column that holds the values of all the `names`."""
    if len(names) < 2:
        return cells, next(iter(names), None)
    first, *others = (pd.Series(_texts(cells[name]), cells.index) for name in names)
    heading = ", ".join(names)
    return cells.assign(**{heading: first.str.cat(others, sep="_")}), heading


def _texts(column: pd.Series) -> np.ndarray:
    """Each cell's label, or None."""
    codes, labels = labels_of(column)
    return np.array([*labels, None], dtype=object)[codes]


def _of_groups(
    place: str, column: pd.Series, of_cell: np.ndarray, table: pd.DataFrame
) -> list[str]:
    """The one value that each group's cells have."""
    pairs = pd.DataFrame({"group": of_cell, "text": _texts(column)})[of_cell >= 0]
    pairs = pairs.drop_duplicates().sort_values("group")
    if len(mixed := pairs["group"][pairs["group"].duplicated()]):
        raise InputError(
            f"{place}: {quoted(column.name)} differs among the cells that are summed into "
            f"{quoted(table['name'][mixed.iloc[0]])}. Name a column with one value for each "
            f"sample, and the samples themselves as {setting('sample_column')}."
        )
    return pairs["text"].fillna("").tolist()


def _named(place: str, cells: pd.DataFrame, name: str | None, option: str) -> str | None:
    found = headings.find(place, list(cells.columns), (), name, option)
    return None if found is None else cells.columns[found]


def _number_of_bins(text: str | None) -> int | None:
    if text is not None and not (text.isdecimal() and int(text) >= 2):
        raise InputError(f"{setting('bins')} is {quoted(text)}. It must be a whole number from 2.")
    return None if text is None else int(text)


def _labels(cells: pd.DataFrame, column: str | None) -> tuple[np.ndarray, list[str]]:
    return (np.zeros(len(cells), int), [""]) if column is None else labels_of(cells[column])


def _likely_samples(cells: pd.DataFrame, courses: np.ndarray, timing: Times) -> str | None:
    """A column of samples or donors that divides the times, into groups that are large enough."""
    points = pd.DataFrame({"course": courses, "time": timing.codes})
    for at in headings.ranked(list(cells.columns), _SAMPLE):
        samples, _ = labels_of(cells.iloc[:, at])
        sizes = points.assign(sample=samples).value_counts()
        divides = len(sizes) > len(points.drop_duplicates())
        if (
            divides
            and (samples >= 0).all()
            and sizes[sizes < SMALLEST_GROUP].sum() < len(cells) / 10
        ):
            return cells.columns[at]
    return None


def _table(
    sizes: pd.Series, course_names: list[str], timing: Times, sample_names: list[str]
) -> pd.DataFrame:
    rows = []
    for (course, time, sample), size in sizes.items():
        parts = [course_names[course], timing.names[time], sample_names[sample]]
        name = "_".join(dict.fromkeys(filter(None, parts)))
        rows.append((name, course_names[course], timing.levels[time], sample_names[sample], size))
    table = pd.DataFrame(rows, columns=["name", "course", "time", "replicate", "cells"])
    table["left_out"] = np.where(table["cells"] < SMALLEST_GROUP, TOO_FEW, "")
    # Where no label is a time, as in early and late, the design asks for the times.
    if len(set(table["time"]) - {""}) > 1:
        table.loc[table["time"] == "", "left_out"] = NO_TIME
        usable = table[table["left_out"] == ""]
        n_times = usable.groupby("course")["time"].transform("nunique")
        table.loc[usable.index[n_times < 2], "left_out"] = ONE_TIME
    return table


def _check_enough(place: str, table: pd.DataFrame, time_column: str) -> None:
    if table.empty:
        raise InputError(
            f"{place}: no cell has a value in {quoted(time_column)} and in the other columns that "
            f"were named. Name another as {setting('time_column')}."
        )
    if (table["left_out"] != "").all():
        raise InputError(
            f"{place}: no course has two times in {quoted(time_column)} with {SMALLEST_GROUP} "
            f"cells or more. The median group has {table['cells'].median():,.0f}. "
            f"Check {setting('time_column')}. For larger groups, set fewer "
            f"{setting('bins')}, or leave out {setting('sample_column')} or "
            f"{setting('course_column')}. If the rows are samples, set {setting('cells')} to no."
        )


def _without_a_value(keys: pd.DataFrame, columns: dict[str, str | None]) -> Iterator[str]:
    """Each cell is counted under the first column that it lacks."""
    placed = np.ones(len(keys), dtype=bool)
    for key, column in columns.items():
        lacking = placed & (keys[key] < 0).to_numpy()
        placed &= ~lacking
        if lacking.any():
            yield (
                f"Left out {lacking.sum():,} of {count(len(keys), 'cell')} without a {key}: "
                f"{quoted(column)} is missing or infinite for them. Check that this is expected."
            )


def _left_out(table: pd.DataFrame) -> Iterator[str]:
    for why, groups in table[table["left_out"] != ""].groupby("left_out"):
        limit = f", fewer than {SMALLEST_GROUP}" if why == TOO_FEW else ""
        yield (
            f"Left out {count(len(groups), 'group')} with {count(groups['cells'].sum(), 'cell')} "
            f"in all ({why}{limit}): {examples(groups['name'], 3)}. To keep one, complete its "
            f"row in design.tsv, clear its left_out, and give that sheet as {setting('samples')}."
        )


def _small(table: pd.DataFrame) -> Iterator[str]:
    if names := table.loc[table["left_out"] == TOO_FEW, "name"].tolist():
        yield (
            f"There are fewer than {SMALLEST_GROUP} cells in {examples(names, 3)}. If the sheet "
            "keeps such a group, expect its sums to be noisy."
        )


def _twin_labels(timing: Times) -> Iterator[str]:
    """Labels such as ctrl_day3 and stim_day3 hold a condition too."""
    labels_at = defaultdict(list)
    for label in timing.levels:
        if (time := time_in(label)) and time.unit:
            labels_at[time].append(label)
    if twins := next((labels for labels in labels_at.values() if len(labels) > 1), None):
        yield (
            f"{examples(twins)} give the same time, and were read as replicates. If they are "
            f"conditions, name a column of those as {setting('course_column')}, or give them "
            f"courses in design.tsv, and give that sheet as {setting('samples')}."
        )


def _pooled_conditions(
    cells: pd.DataFrame, timing: Times, used: tuple[str | None, ...]
) -> list[str]:
    """Other columns make no courses, but the user should know if treatments were mixed."""
    mixed = []
    for at in headings.ranked(list(cells.columns), headings.CONDITION):
        if (name := cells.columns[at]) in used or headings.is_a(name, _CELL_TYPE):
            continue
        levels = pd.Series(labels_of(cells.iloc[:, at])[0]).groupby(timing.codes).nunique()
        if (levels > 1).any():
            mixed.append(name)
    if not mixed:
        return []
    return [
        f"All cells make one course, though they differ in {examples(mixed)}. For a course of "
        f"each kind, name that column as {setting('course_column')}."
    ]
