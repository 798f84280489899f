"""A table that a known tool wrote, read by that tool's entry in `tools.py`."""

from dataclasses import replace

import numpy as np

from sfl._errors import InputError
from sfl._reading import tools
from sfl._reading.formats.report import read_report
from sfl._reading.formats.wide import read_wide
from sfl._reading.options import FormatOptions
from sfl._reading.remarks import Remarks
from sfl._reading.samples.sample import LeftOut, grouped
from sfl._reading.table import headings
from sfl._reading.table.header import Table
from sfl._reading.table.numbers import to_number
from sfl._reading.table.source import Loaded, Source, Wanted
from sfl._reading.tools import Tool, Values
from sfl._wording import count, examples, quoted, setting


def read_known(table: Table, options: FormatOptions) -> Source | None:
    """None if no known tool wrote the table."""
    for tool in tools.writers_of(table.header):
        columns = value_columns(table, tool)
        if tool.sample_columns:
            values = choose_values(table.grid.name, tool, [*columns], options)
            source = read_report(table, tool, values, columns[values][0], options)
            return _without_non_genes(source, tool)
        several = [values for values in columns if _n_samples(table, columns[values]) > 1]
        if tool.one_sample or (tool is tools.FEATURECOUNTS and not several):
            raise one_sample_error(table.grid.name, tool)
        if several:
            # A tool writes zeros throughout for a quantity that it was not asked to compute.
            several.sort(key=lambda values: _is_blank(table, columns[values]))
            values = choose_values(table.grid.name, tool, several, options)
            return _without_non_genes(_read_columns(table, tool, values, columns, options), tool)
    return None


def one_sample_error(place: str, tool: Tool) -> InputError:
    return InputError(
        f"{place}: is {tool.name} output for one sample, and a time course needs several. Give "
        "the folder that holds every sample's file, or a sample sheet with the columns file and "
        "time."
    )


def value_columns(table: Table, tool: Tool) -> dict[Values, list[int]]:
    """The columns of each quantity that the table holds, the preferred one first."""
    statistic = f"(?P<before>.+ )?({tool.statistics})(?P<after> .+)?" if tool.statistics else ""
    found = [tools.match(statistic, heading) for heading in table.header]

    def quantity_in(column: int) -> Values | None:
        # 2h_F is a test's statistic beside 2h_PValue, and elsewhere it may be a female.
        heading, beside = table.header[column], filter(None, found[max(column - 1, 0) : column + 2])
        contrasts = [("", ""), *((near["before"] or "", near["after"] or "") for near in beside)]
        bare = (heading.removeprefix(before).removesuffix(after) for before, after in contrasts)
        if any(tools.match(tool.about, text) for text in bare):
            return None
        possible = [v for v in tool.values if not (found[column] and v.heading == tools.ANY)]
        return next((values for values in possible if tools.match(values.heading, heading)), None)

    groups = grouped(range(len(table.header)), quantity_in)
    return {values: groups[values] for values in tool.values if values in groups}


def choose_values(place: str, tool: Tool, present: list[Values], options: FormatOptions) -> Values:
    """The quantity that `value_column` names, or else the first."""
    if not options.value_column:
        return present[0]
    titles = [values.title for values in present]
    if not (found := headings.named(titles, options.value_column)):
        raise InputError(
            f"{place}: this {tool.name} output has no quantity {quoted(options.value_column)}. "
            f"Set {setting('value_column')} to one of {examples(titles, 12)}."
        )
    return present[found[0]]


def _n_samples(table: Table, columns: list[int]) -> int:
    numeric = [table.header[i] for i in columns if i in table.numeric and i > 0]
    return sum(not headings.is_a(text, headings.GENE, headings.ANNOTATION) for text in numeric)


def _is_blank(table: Table, columns: list[int]) -> bool:
    return all(to_number(cell, ".") == 0 for i in columns for cell in table.column(i))


def _read_columns(
    table: Table,
    tool: Tool,
    chosen: Values,
    columns: dict[Values, list[int]],
    options: FormatOptions,
) -> Source:
    """A column for each sample. All others stay in the design, with the reason for each."""
    source = read_wide(table, options, tool.name, tools.column(table.header, *tool.ids))
    holds = {table.header[i]: values for values, some in columns.items() for i in some}
    for position, name in enumerate(source.samples):
        values = holds.get(name)
        if values and values.quantity:
            source.quantities[position] = values.quantity
        if values is chosen and (short := _sample_in(name, chosen)):
            source.short_names[position] = short
            source.textual.discard(position)  # Its first rows may all be blank.
        elif values is not chosen and position not in source.textual:
            source.left_out[position] = LeftOut.OTHER_QUANTITY if values else LeftOut.ABOUT_GENES
    if len(set(source.short_names.values())) < len(source.short_names):
        source.short_names.clear()  # As when only their folders tell the files apart.
    source.may_be_transposed = False
    note = f"{tool.name} wrote this table. Its columns of {chosen.title} are read."
    if others := [v.title for v in columns if _n_samples(table, columns[v]) > 1 and v != chosen]:
        note += f" For {examples(dict.fromkeys(others))}, set {setting('value_column')}."
    source.remarks.notes.append(note)
    return source


def _sample_in(heading: str, values: Values) -> str | None:
    found = tools.match(values.heading, heading)
    return found.groupdict().get("sample") if found else None


def _without_non_genes(source: Source, tool: Tool) -> Source:
    """The source without the rows that the tool marks, such as decoys and contaminants."""

    def is_telling(heading: str) -> bool:
        return any(tools.match(pattern, heading) for pattern in tool.no_genes)

    def load(positions: list[int], wanted: Wanted) -> Loaded:
        rows, values, remarks = source.load(positions, lambda h: wanted(h) or is_telling(h))
        marked = np.zeros(len(rows.names), dtype=bool)
        for heading, cells in {rows.heading: rows.names, **rows.columns}.items():
            for pattern, mark in tool.no_genes.items():
                if tools.match(pattern, heading):
                    marked |= [bool(tools.match(mark, cell.strip())) for cell in cells]
        rows = replace(rows, columns={h: cells for h, cells in rows.columns.items() if wanted(h)})
        if not marked.any():
            return rows, values, remarks
        note = (
            f"Left out {count(int(marked.sum()), 'row')} that {tool.name} marks as decoys, "
            f"contaminants or unsure: {examples([rows.names[i] for i in marked.nonzero()[0]], 3)}."
        )
        return rows.only(~marked), values[~marked], remarks + Remarks([note])

    return replace(source, load=load) if tool.no_genes else source
