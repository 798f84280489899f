"""A file, or a mapping, that gives each sample's time."""

from collections import defaultdict
from collections.abc import Callable
from pathlib import Path, PureWindowsPath

from sfl._errors import InputError
from sfl._reading import headings
from sfl._reading.formats.body import read_texts
from sfl._reading.formats.containers import open_grid
from sfl._reading.formats.grid import Grid
from sfl._reading.formats.layout import Table, table_at
from sfl._reading.formats.source import Source
from sfl._reading.request import Request
from sfl._reading.samples.traits import Traits
from sfl._wording import count, examples, quoted, setting

# From strict to loose. R puts X before a digit; featureCounts names its columns by path.
_SPELLINGS: tuple[Callable[[str], str], ...] = (
    str,
    headings.key,
    lambda name: headings.key(name).removeprefix("x"),
    lambda name: headings.key(PureWindowsPath(name).name.split(".")[0]).removesuffix("aligned"),
)


def read_sample_sheet(
    path: Path, source: Source, request: Request
) -> tuple[str, dict[int, int], Traits]:
    """The sheet's name, the row of each sample that it lists, and its columns."""

    def header_row(grid: Grid) -> int | None:
        for at, (_, cells) in enumerate(grid.head[:50]):
            wanted = request.time_column
            found = (
                headings.named(cells, wanted) if wanted else headings.ranked(cells, headings.TIME)
            )
            if found and any(len(cells) > 1 for _, cells in grid.head[at:]):
                return at
        return None

    grid = open_grid(path, request, lambda grid: header_row(grid) is not None, "sample")
    if (at := header_row(grid)) is None:
        raise InputError(
            f"{grid.name}: has no column {quoted(request.time_column or 'time')}. A sample sheet "
            f"needs the headings sample and time. For another, set {setting('time_column')}."
        )
    table = table_at(grid, at, request)
    texts = read_texts(table, list(range(len(table.header))), request)
    columns = [[headings.tidy(cell) for cell in column] for column in texts]
    headings.find(grid.name, table.header, headings.TIME, request.time_column, "time_column")
    names = _name_column(table, columns, source)
    traits = {table.header[i]: column for i, column in enumerate(columns) if i != names}
    return grid.name, match_samples(grid.name, columns[names], source, request), traits


def _name_column(table: Table, columns: list[list[str]], source: Source) -> int:
    likely = headings.ranked(table.header, headings.SAMPLE)
    times = headings.ranked(table.header, headings.TIME)[:1]
    others = [i for i in range(len(columns)) if i not in times] or [0]
    return max(likely + others, key=lambda i: len(_pairs(columns[i], source)))


def _pairs(names: list[str], source: Source) -> dict[int, list[int]]:
    """The rows that name each sample, under the strictest spelling that finds the most."""
    best: dict[int, list[int]] = {}
    for known in (source.samples, source.traits.get("title", [])):
        for spell in _SPELLINGS:
            spelt = [spell(name) for name in known]
            if len(set(spelt)) < len(set(known)):
                continue
            rows = defaultdict(list)
            for row, name in enumerate(names):
                rows[spell(name)].append(row)
            found = {i: rows[name] for i, name in enumerate(spelt) if name and name in rows}
            best = max(best, found, key=len)
    return best


def match_samples(place: str, names: list[str], source: Source, request: Request) -> dict[int, int]:
    pairs = _pairs(names, source)
    if not any(names):
        raise InputError(f"{place}: names no samples. Add each sample's name and time.")
    if not pairs:
        raise InputError(
            f"{place}: none of its samples ({examples(names, 3)}) is in {source.name}, which has "
            f"{examples(source.samples, 3)}. Use the same names in both."
        )
    claims = defaultdict(list)
    for sample, rows in pairs.items():
        claims[tuple(rows)].append(sample)
    matched: dict[int, int] = {}
    for claimed, samples in claims.items():
        if len(claimed) not in (1, len(samples)):
            raise InputError(
                f"{place}: the sample {quoted(names[claimed[0]])} is listed {len(claimed)} times. "
                "Keep one row for each sample."
            )
        # Columns that share a name take its rows in order.
        matched |= {sample: claimed[i % len(claimed)] for i, sample in enumerate(samples)}
    used = set(matched.values())
    if absent := [name for row, name in enumerate(names) if name and row not in used]:
        request.warnings.append(
            f"{place} lists {count(len(absent), 'sample')} not in the table: {examples(absent)}."
        )
    return dict(sorted(matched.items()))
