"""Tell the rows that are genes, and report the names that look damaged."""

import re
from collections.abc import Sequence

import numpy as np

from sfl._errors import InputError
from sfl._reading.remarks import Remarks
from sfl._reading.table.headings import SUMMARY, tidy
from sfl._reading.table.source import Loaded, Rows
from sfl._wording import count, examples, setting

_MONTH = "(jan|feb|m[aä]r|mrz|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]*"
_DATE = re.compile(
    rf"\d\d?[-./ ]+{_MONTH}\.?([-/ ]\d+)?|{_MONTH}-\d\d|\d{{4}}[-/]\d\d?[-/]\d\d?([ T][\d:]+)?"
    r"|\d\d?/\d\d?/\d{2,4}|\d\d?\.\d\d?\.\d{4}|\d[.,]\d+e\+\d+",
    re.IGNORECASE,
)


def gene_rows(rows: Rows, values: np.ndarray) -> Loaded:
    """Only the rows that are genes, and neither nameless nor totals."""
    place, names = rows.place, [tidy(name) for name in rows.names]
    nameless = np.array([not name for name in names], dtype=bool)
    is_sum = np.array([bool(SUMMARY.fullmatch(name)) for name in names], dtype=bool)
    if not (is_gene := ~nameless & ~is_sum).any():
        raise InputError(
            f"{place}: has no named genes. Add names, or set {setting('gene_column')}."
        )
    warnings = date_warnings(place, names)
    if n_lost := int((~np.isnan(values[nameless])).any(axis=1).sum()):
        warnings.append(
            f"Left out {count(n_lost, 'row')} with values but no gene name. "
            f"Name them, or set {setting('gene_column')}."
        )
    if sums := [names[i] for i in np.flatnonzero(is_sum)]:
        warnings.append(
            f"Left out {count(len(sums), 'row')} of totals: {examples(sums)}. "
            "If one is a gene, rename it."
        )
    if not is_gene.all():
        rows, values = rows.only(is_gene), values[is_gene]
    return rows, values, Remarks(warnings=warnings)


def date_warnings(place: str, names: Sequence[str]) -> list[str]:
    dates = [name for name in names if _DATE.fullmatch(name)]
    # Dates may also be shown as day numbers, which stand out only among other kinds of name.
    digits = [name for name in names if name.isdigit()]
    days = [name for name in digits if len(name) == 5 and "36000" < name < "50000"]
    # Among other numbers, such as those of clones, some fall in that range by chance.
    if len(digits) < 0.05 * len(names) and len(days) >= 0.8 * len(digits):
        dates += days
    if not dates:
        return []
    return [
        f"{place}: {count(len(dates), 'gene name')} that a spreadsheet seems to have turned "
        f"into a date or a number: {examples(dates)}. Restore them from the original file."
    ]
