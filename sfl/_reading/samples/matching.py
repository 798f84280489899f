"""Find the rows of a sample sheet that name each column of a table."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import combinations
from pathlib import PureWindowsPath

from sfl._reading.samples.sample import grouped
from sfl._reading.table import headings
from sfl._reading.table.source import Source

# From strict to loose. R puts X before a digit, a spreadsheet drops leading zeros, and
# either side may name a sample by its file.
_SPELLINGS: tuple[Callable[[str], str], ...] = (
    str,
    headings.key,
    lambda name: re.sub(r"^0+(?=\d)", "", headings.key(name).removeprefix("x")),
    lambda name: headings.key(PureWindowsPath(name).name.split(".")[0]),
)
_PATH = re.compile(r"[/\\]|\.[A-Za-z]{2,5}$")
_MOST_WORDS = 40


def rows_by_column(names: list[str], source: Source) -> dict[int, list[int]]:
    """The rows that name each column, under the strictest spelling that finds the most."""
    best: dict[int, list[int]] = {}
    versions = [source.unique_samples, source.samples, source.records.get("title", [])]
    versions += [source.plain_samples] if source.short_names else []
    versions += [[path for path, _ in source.files]]
    for known in filter(None, versions):
        for spell in _SPELLINGS:
            if len(best) == len(source.samples):
                return best
            columns_of = grouped(range(len(known)), [*map(spell, known)].__getitem__)
            rows_of = grouped(range(len(names)), [*map(spell, names)].__getitem__)
            found = {
                # Columns that share a name take its rows in order.
                column: rows_of[name][n :: len(alike)] or rows_of[name]
                for name, alike in columns_of.items()
                for n, column in enumerate(alike)
                if name and name in rows_of
            }
            if len(columns_of) == len(set(known)) and len(found) > len(best):
                best = dict(sorted(found.items()))
    return max(best, _inside_paths(names, source), key=len)


def _inside_paths(names: list[str], source: Source) -> dict[int, list[int]]:
    """A column that is named by its file's path holds its sample's name among other words."""
    rows_of = grouped(range(len(names)), lambda row: headings.key(names[row]))
    longest = {}
    for column, path in enumerate(source.samples):
        if column in source.left_out or not (source.files or _PATH.search(path)):
            continue
        # STAR appends its endings to a name without a separator.
        words = headings.key(path.replace("Aligned", "_Aligned")).split("_")[-_MOST_WORDS:]
        parts = {"_".join(words[a:b]) for a, b in combinations(range(len(words) + 1), 2)}
        held = [part for part in parts & rows_of.keys() if part and not part.isdecimal()]
        # WT_1 and WT_1_b may both fit. Two unrelated names leave the column in doubt.
        if held and all(part in max(held, key=len) for part in held):
            longest[column] = max(held, key=len)
    uses = Counter(longest.values())
    return {column: rows_of[name] for column, name in longest.items() if uses[name] == 1}
