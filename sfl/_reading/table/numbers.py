"""Cells as numbers: missing values, decimal marks and thousands separators."""

import re
import unicodedata
from collections.abc import Iterable

from sfl._errors import InputError
from sfl._wording import quoted, setting

EMPTY = frozenset(
    {"", "na", "n/a", "n.a.", "nan", "-nan", "null", "<na>", "\\n", "#n/a", "#na", "#nv"}
    | {"#div/0!", "#value!", "#num!", "#ref!", "#name?", "#null!", "missing", "?", "."}
)
MISSING = EMPTY | {"none", "nd", "n.d.", "-", "--", "---", "\u2014"}

_EXPONENT = r"(?:e[+-]?\d+)?"
_FORMS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{other} '\u2019]\d{{3}})+)(?:[{mark}]\d*)?"
        rf"|[{mark}]\d+){_EXPONENT}|[+-]?inf(?:inity)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
_SEPARATORS = {
    ".": str.maketrans("", "", ", '\u2019"),
    ",": str.maketrans(",", ".", ". '\u2019"),
}


def _plain(cell: str) -> str:
    if not cell.isascii():
        # Not NFKC throughout: it would turn a footnote's superscript into a digit.
        cell = "".join(
            c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c) for c in cell
        )
        cell = cell.replace("\u2212", "-").replace("\u2013", "-")
    return cell.strip().lower()


def is_missing(cell: str) -> bool:
    return _plain(cell) in MISSING


def is_number(cell: str) -> bool:
    cell = _plain(cell)
    return any(form.fullmatch(cell) for form in _FORMS.values())


def to_number(cell: str, decimal: str) -> float | None:
    """The cell's value, NaN if it is missing, or None if it is no number.

    >>> to_number("1.234,5", ","), to_number("#N/A", "."), to_number("1,5", ".")
    (1234.5, nan, None)
    """
    cell = _plain(cell)
    if cell in MISSING:
        return float("nan")
    return float(cell.translate(_SEPARATORS[decimal])) if _FORMS[decimal].fullmatch(cell) else None


def find_decimal(place: str, cells: Iterable[str], delimiter: str) -> tuple[str | None, list[str]]:
    """The decimal mark that most cells prove, or None if they show none, and warnings."""
    proof = {".": 0, ",": 0}
    unclear, whole = {}, False
    for cell in map(_plain, cells):
        fits = [mark for mark, form in _FORMS.items() if form.fullmatch(cell)]
        if len(fits) == 1:
            proof[fits[0]] += 1
        elif fits and (mark := next((mark for mark in fits if mark in cell), None)):
            unclear[mark] = cell
        elif fits:
            whole = whole or cell != "0"
    if any(proof.values()):
        return max(proof, key=proof.__getitem__), []
    if not unclear:
        return None, []
    cell = unclear.get(",") or unclear["."]
    doubt = f"{place}: {quoted(cell)} may hold a decimal mark or a thousands separator."
    remedy = f"Set {setting('decimal')} to the decimal mark, '.' or ','."
    if "," in unclear or (whole and delimiter == ";"):
        raise InputError(f"{doubt} {remedy}")
    return ".", [f"{doubt} It was read as a decimal point. {remedy}"] if whole else []
