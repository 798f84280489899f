"""An SDRF file, of ArrayExpress, Expression Atlas or PRIDE, as the columns of a plain sheet."""

import re
from typing import NamedTuple

from sfl._reading import tools
from sfl._reading.samples.recorded_times import is_clock, time_heading
from sfl._reading.table import headings
from sfl._reading.table.grid import Grid
from sfl._reading.table.headings import is_a
from sfl._reading.table.numbers import is_number
from sfl._reading.table.source import Records
from sfl._reading.times import plain_time, unit_of
from sfl._reading.tools import SDRF

_CONDENSED = {"factor": "Factor Value", "characteristic": "Characteristics"}
_TELLING_TRAITS = (
    *headings.TIME,
    *headings.CONDITION,
    "organism(_part)?|left_out|unit",
    *headings.REPLICATE[:2],
    *headings.LIBRARY,
)


class Translated(NamedTuple):
    records: Records
    ids: Records  # Columns that only name the samples.
    others: Records  # The traits that play no part, and each factor on its own.
    time_column: str | None  # Under its new heading.
    has_factors: bool


def is_sdrf(header: list[str]) -> bool:
    return (
        tools.column([text.rstrip("'") for text in header], SDRF.factors, SDRF.traits) is not None
    )


def condensed_columns(grid: Grid) -> Records | None:
    """Expression Atlas's condensed form has no header, and a row for each assay and property."""
    if not all(len(cells) > 5 and cells[3] in _CONDENSED for _, cells in grid.head):
        return None
    found: dict[str, dict[str, str]] = {"Assay": {}}
    for _, cells in grid.rows(grid.first_line):
        assay, kind, name, value = map(headings.tidy, (cells + [""] * 6)[2:6])
        found["Assay"][assay] = assay
        found.setdefault(f"{_CONDENSED.get(kind, kind)}[{name}]", {})[assay] = value
    return {h: [values.get(assay, "") for assay in found["Assay"]] for h, values in found.items()}


def translate(columns: Records, time_column: str | None) -> Translated:
    """The factors give the time and the condition. Of the rest, only what tells samples apart."""
    factors, traits, ids, time_column = _sort_columns(columns, time_column)
    records = traits | factors
    if time_column and (named := headings.named([*records], time_column)):
        time_column = clock = [*records][named[0]]
    else:
        clock = _time_factor(factors) or time_heading(traits) or ""

    kept = _telling_traits(traits, factors, clock) | _from_factors(factors, clock)
    if clock:
        kept.pop(clock, None)
        kept[clock if time_column or is_a(clock, headings.TIME) else "time"] = records[clock]
    others = {name: cells for name, cells in records.items() if name not in (*kept, clock)}
    return Translated(kept, ids, others, time_column, has_factors=bool(factors))


def is_multiplexed(columns: Records) -> bool:
    """Whether its samples are the channels of isobaric labels, several to a run."""
    labels = tools.column([*columns], r"comment ?[\[.]label[\].]")
    cells = [] if labels is None else [*columns.values()][labels]
    return any(tools.match(SDRF.channel, _plain(cell)) for cell in cells)


def _sort_columns(
    columns: Records, time_column: str | None
) -> tuple[Records, Records, Records, str | None]:
    """Factors and traits under their plain names, the ids, and `time_column` likewise renamed."""
    factors: Records = {}
    traits: Records = {}
    ids: Records = {}
    for heading, cells in _with_units(columns).items():
        plain = heading.rstrip("'")
        factor, trait = tools.match(SDRF.factors, plain), tools.match(SDRF.traits, plain)
        found = factor or trait
        name = found["name"] if found else plain
        if time_column and headings.named([plain], time_column):
            time_column = name
        if factor:
            factors[f"{name}'" if name in factors else name] = cells
        elif not trait and _names_samples(plain):
            ids[heading] = cells
        elif not factors.get(name):
            traits.setdefault(name, cells)
    return factors, traits, ids, time_column


def _names_samples(heading: str) -> bool:
    return bool(tools.match(SDRF.ids, heading)) or is_a(heading, headings.SAMPLE)


def _telling_traits(traits: Records, factors: Records, clock: str) -> Records:
    if not factors:
        return traits
    kept = {
        h: cells for h, cells in traits.items() if is_a(h, _TELLING_TRAITS) and h not in factors
    }
    if clock in factors:  # A donor's age or the day of sampling is no rival to it.
        return {h: cells for h, cells in kept.items() if not is_a(h, headings.TIME)}
    return kept


def _from_factors(factors: Records, clock: str) -> Records:
    """Those of times and replicates as they are, and all others as one condition."""
    kept, conditions = {}, []
    for name, cells in factors.items():
        if name == clock or is_clock(name) or is_a(name, headings.REPLICATE, headings.TECHNICAL):
            kept[name] = cells
        elif len(set(cells)) > 1:
            conditions.append(cells)
    if conditions:
        kept["(condition)"] = [" ".join(filter(None, row)) for row in zip(*conditions, strict=True)]
    return kept


def _with_units(columns: Records) -> Records:
    """Each value with the unit that follows it, as in 30 minute, and without its ontology term."""
    joined: Records = {}
    for heading, cells in columns.items():
        cells = [_plain(cell) for cell in cells]
        last = next(reversed(joined), "")
        is_unit = tools.match(SDRF.unit, heading.rstrip("'"))
        if is_unit and not (last and any(map(is_number, joined[last]))):
            # Out of its place, it can still give its unit to times that have none.
            if all(unit_of(cell.lower()) for cell in cells):
                joined["unit"] = cells
        elif is_unit:
            pairs = zip(joined[last], cells, strict=True)
            joined[last] = [f"{v} {unit}".strip() if is_number(v) else v for v, unit in pairs]
        elif not re.search("(?i)term.(source|accession)|ontology.term|protocol.ref", heading):
            joined[heading] = cells
    return joined


def _plain(cell: str) -> str:
    """PRIDE may write a term as NT=liver;AC=UBERON:0002107."""
    if term := re.search(r"(?:^|;) ?NT=([^;]*)", cell):
        cell = term[1]
    return "" if tools.match(SDRF.blank, cell) else cell


def _time_factor(factors: Records) -> str | None:
    """The factor that is named as a time, or else the only one whose values are times."""

    def holds_times(cells: list[str]) -> bool:
        times = {plain_time(cell) for cell in set(cells) - {""}}
        return len(times) > 1 and all(time and time.unit not in ("", "m") for time in times)

    timed = [name for name, cells in factors.items() if holds_times(cells)]
    return time_heading(factors) or (timed[0] if len(timed) == 1 else None)
