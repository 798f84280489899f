"""Cells that hold lists, of genes or of sets. Tools part them by almost any mark."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from string import digits

from sfl._reading.genes.naming import Naming
from sfl._reading.table.numbers import EMPTY

GO_ID = re.compile(r"GO:\d{7}(?!\d)")
# The longer marks come first, since ARG5,6 and PIP1;2 are symbols.
_MARKS = (", ", "; ", "/", ";", ",", "|", " ")
_ID = re.compile(r"[A-Za-z][\w:.-]*\d{3,}")  # Such as ko:K00001 or IPR000719.
_BLANK = EMPTY | {"-", "--", "---", "."}
_ENOUGH_CELLS, _ENOUGH_CHARACTERS = 300, 500  # To tell what parts a column's lists.
_GAIN = 0.2  # The genes for each cell that parting must add.
_RECURRING = 0.75  # The share of a list's items that other cells have too.


def is_filled(cell: str) -> bool:
    return cell.lower() not in _BLANK


def holds_go_ids(cells: Sequence[str]) -> bool:
    filled = [*filter(is_filled, cells)]
    return 2 * sum(bool(GO_ID.search(cell)) for cell in filled) > len(filled)


def holds_ids(cells: Sequence[str]) -> bool:
    """Whether most cells are one id and nothing else."""
    filled = [*filter(is_filled, cells)]
    return 2 * sum(bool(_ID.fullmatch(cell)) for cell in filled) > len(filled)


def are_ids_of_one_kind(cells: Collection[str]) -> bool:
    kinds = {cell.rstrip(digits) for cell in cells}
    return len(kinds) == 1 and all(map(_ID.fullmatch, cells))


def gene_mark(cells: Sequence[str], naming: Naming) -> str:
    """The mark that parts a column's lists of genes. It is empty if the cells are no lists."""
    distinct = [*filter(None, dict.fromkeys(cells))][:_ENOUGH_CELLS]
    some = [cell[:_ENOUGH_CHARACTERS] for cell in distinct if not naming.is_row(cell)]

    def n_known(mark: str) -> int:
        return sum(naming.knows_whole(gene) for cell in some for gene in split(cell, mark))

    def n_marked(mark: str) -> int:
        return sum(mark in cell for cell in some)

    mark = max(_MARKS, key=lambda mark: (n_known(mark), n_marked(mark)))
    if not n_marked(mark):
        return ""
    if not n_known(mark):  # Then only the marks can tell, and words have spaces too.
        n_long = sum(cell.count(mark) > 1 for cell in some)
        return mark if mark != " " and 2 * n_long > len(distinct) else ""
    # A protein group is a list too, but it stands for one row. And a few odd names make no lists.
    n_gained = n_known(mark) - sum(map(naming.knows, some))
    return mark if n_gained > _GAIN * len(distinct) else ""


def gene_lists(cells: Sequence[str], mark: str, naming: Naming) -> list[list[str]]:
    """Each cell's genes. A row's own name stays whole, whatever marks it has."""
    return [split(cell, mark) if mark and not naming.is_row(cell) else [cell] for cell in cells]


def set_lists(cells: Sequence[str]) -> list[list[str]]:
    """Each cell's sets. A name may have commas, so a cell is parted only on good evidence."""
    distinct = [*filter(is_filled, dict.fromkeys(cells))]
    if holds_go_ids(distinct) and any(map(is_list_of_ids, distinct)):
        return [list(dict.fromkeys(GO_ID.findall(cell))) for cell in cells]
    for mark in (";", "|", ",", " "):
        if _are_lists([split(cell, mark) for cell in distinct], mark):
            return [split(cell, mark) for cell in cells]
    is_sign = "+" in distinct  # Then - is a class too.
    return [[cell if is_filled(cell) or is_sign else ""] for cell in cells]


def is_list_of_ids(name: str) -> bool:
    return len(set(GO_ID.findall(name))) > 1


def split(cell: str, mark: str) -> list[str]:
    """The cell may be a list as Python or R prints it."""
    bare = re.sub(r"^c?[\[(](.*)[\])]$", r"\1", cell)
    return [*filter(is_filled, (item.strip(" '\",") for item in bare.split(mark)))]


def _are_lists(cells: list[list[str]], mark: str) -> bool:
    """Items are ids, or recur in other company. The halves of "up, early" recur only as a pair."""
    items = [item for cell in cells if len(cell) > 1 for item in cell]
    if not items:
        return False
    if all(map(_ID.fullmatch, items)):
        return True
    if mark == " ":
        return False
    uses = Counter(item for cell in cells for item in set(cell))
    recur = sum(uses[item] > 1 for item in items) > _RECURRING * len(items)
    leaders = {cell[0] for cell in cells if cell}
    followers = {item for cell in cells for item in cell[1:]}
    return recur and bool(leaders & followers)
