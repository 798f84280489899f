"""What must hold of any reading, whatever the format. A wrong guess elsewhere ends here."""

import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from sfl._errors import InputError
from sfl._fields import GENE
from sfl._reading.options import FormatOptions
from sfl._reading.samples.sample import LeftOut
from sfl._reading.table import headings
from sfl._reading.table.source import Source
from sfl._wording import count, examples, quoted, setting

_MANY_ROWS, _MANY_TIMES_USUAL, _MUCH_OF_TABLE = 100, 10, 0.1
_TELLING_ROWS = 50
_P_VALUE = ("(\\w+_)?([pq]_?val(ue)?s?|p_?adj(ust(ed)?)?|adj_?p(_?val(ue)?)?|fdr|lfc_?se)(_\\w+)?",)
_ID = r"[A-Za-z]+:?\d{5,}"
_LIST_OF_IDS = re.compile(rf"{_ID} ?[,;|] ?(\w+:)?{_ID}")


def check_rows_per_gene(place: str, obs: pd.DataFrame) -> list[str]:
    """One gene does not hold hundreds of rows. Returns any warning."""
    sizes = obs[GENE].value_counts()
    gene, size = sizes.index[0], sizes.iloc[0]
    is_much = size > _MUCH_OF_TABLE * len(obs)
    if size < _MANY_ROWS or not (is_much or size > _MANY_TIMES_USUAL * sizes.median()):
        return []
    rows = obs.index[obs[GENE] == gene]
    problem = f"{place}: {count(size, 'row')} would be the one gene {quoted(gene)}"
    if gene in rows:  # The table itself says so, and has been warned of for its duplicates.
        return []
    remedy = (
        "If they are not, leave the cells with that name empty, or give a table of the rows and "
        f"their genes as {setting('annotation')}."
    )
    if is_much:
        raise InputError(f"{problem}: {examples(rows, 3)}. {remedy}")
    return [f"{problem}. {remedy}"]


def set_aside_p_values(source: Source) -> None:
    """P-values are no samples. These are told by their headings, before the design is guessed."""
    statistics = [i for i, name in enumerate(source.samples) if headings.is_a(name, _P_VALUE)]
    others = set(range(len(source.samples))) - {*statistics, *source.textual}
    for position in statistics if len(others) > 1 else ():
        if position not in source.textual and any(map(str.isdigit, source.samples[position])):
            source.left_out.setdefault(position, LeftOut.OTHER_QUANTITY)


def warn_of_idle_options(source: Source, options: FormatOptions) -> None:
    """Those for single cells may have been meant for another of several tables."""
    for name in () if source.cells else ("sample_column", "bins"):
        if getattr(options, name):
            source.remarks.warnings.append(
                f"{source.name} holds no single cells, so {setting(name)} does nothing. Leave it "
                "out."
            )


def check_no_p_values(place: str, values: np.ndarray, courses: pd.Series) -> None:
    """Under any other heading, they are a course that lies from 0 to 1 while others do not."""
    if len(values) < _TELLING_ROWS:
        return
    lows, highs = np.fmin.reduce(values), np.fmax.reduce(values)
    within = pd.Series((lows >= 0) & (highs <= 1) & (highs > lows)).groupby(courses.to_numpy())
    suspects = [course for course, inside in within if inside.all()]
    measured = [course for course, inside in within if not inside.any()]
    if suspects and measured:
        raise InputError(
            f"{place}: the values of {examples(suspects)} all lie from 0 to 1, as p-values do, and "
            f"the others do not. To leave them out, set {setting('course')} to "
            f"{quoted(','.join(measured))}."
        )


def check_set_names(place: str, names: Collection[str]) -> None:
    """A set's name is no list."""
    lists = [name for name in names if _LIST_OF_IDS.search(name)]
    if 2 * len(lists) > len(names):
        raise InputError(
            f"{place}: its sets would be named by lists, such as {quoted(lists[0])}. Save it as a "
            "table with a column of genes and a column of sets, with tabs between the two."
        )
