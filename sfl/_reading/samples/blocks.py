"""The subjects or batches that a sheet or a file records for its samples."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from sfl._errors import InputError
from sfl._reading.remarks import Remarks
from sfl._reading.samples.sheet import MatchedSheet
from sfl._reading.table import headings
from sfl._reading.table.numbers import EMPTY
from sfl._reading.table.source import Records, Source
from sfl._wording import columns, count, examples, quoted, setting

NO_BLOCKS = "none"
Marks = dict[int, str]  # By a sample's column in the table.


class Recorded(NamedTuple):
    place: str
    marks: dict[str, Marks]  # By heading: what may be blocks, the likeliest first.
    replicates: Marks
    is_asked: bool  # Whether the user named the column, or said that there is none.


class Blocks(NamedTuple):
    heading: str  # Empty if there are none.
    marks: Marks
    remarks: Remarks


def recorded(source: Source, sheet: MatchedSheet | None, asked: str | None) -> Recorded:
    """The sheet's columns come before the file's own."""
    known = {h: dict(enumerate(texts)) for h, texts in source.records.items()}
    if source.replicate_column:
        known[source.replicate_column] = known.pop("replicate")
    if sheet:
        own = {h: dict(zip(sheet.positions, t, strict=True)) for h, t in sheet.records.items()}
        known = own | {heading: marks for heading, marks in known.items() if heading not in own}
    header, place = list(known), sheet.place if sheet else source.name
    replicates = [known[header[i]] for i in headings.ranked(header, headings.REPLICATE[:1])]
    if asked and (found := headings.named(header, asked)):
        chosen = [header[found[0]]]
    elif asked and asked.lower() == NO_BLOCKS:
        chosen = []
    elif asked:
        offer = f"Choose from {columns(header)}" if header else "Give a sample sheet with it"
        raise InputError(
            f"{place}: has no column {quoted(asked)} for {setting('block_column')}. {offer}."
        )
    else:
        chosen = [header[i] for i in headings.ranked(header, headings.BLOCK)]
        chosen += [source.replicate_column] if source.replicate_column else []
    marks = {heading: known[heading] for heading in chosen}
    return Recorded(place, marks, replicates[0] if replicates else {}, bool(asked))


def without_block_column(
    source: Source, sheet: MatchedSheet | None, asked: str | None
) -> tuple[Source, MatchedSheet | None]:
    """So that a column such as `pair` is not taken for one of conditions."""

    def others(records: Records) -> Records:
        return {h: t for h, t in records.items() if not (asked and headings.named([h], asked))}

    sheet = sheet and replace(sheet, records=others(sheet.records))
    return replace(source, records=others(source.records)), sheet


def choose(record: Recorded, kept: Sequence[int], names: Sequence[str]) -> Blocks:
    """The first column that puts some of the `kept` samples together, and others apart."""
    usable, remarks = [], Remarks()
    for heading, marks in record.marks.items():
        texts = {column: marks.get(column, "") for column in kept}
        blank = [names[column] for column, text in texts.items() if text.lower() in EMPTY]
        if blank and (record.is_asked or len(blank) < len(texts)):
            fault = (
                f"{record.place}: {quoted(heading)} is blank for {count(len(blank), 'sample')} "
                f"({examples(blank, 3)}), so it cannot serve as a block. Fill it in."
            )
            if record.is_asked:
                raise InputError(fault)
            remarks.warnings.append(fault)
        elif 1 < len(set(texts.values())) < len(texts):
            usable.append(Blocks(heading, texts, remarks))
        elif record.is_asked:
            remarks.warnings.append(
                f"{quoted(heading)} is the same for all samples, or different for each, so it "
                f"makes no blocks. Check {setting('block_column')}."
            )
    if others := [each.heading for each in usable if each.heading != usable[0].heading]:
        remarks.notes.append(
            f"Only one column can be the block, so {examples(others)} was not used. To choose, set "
            f"{setting('block_column')}. For a design with both, use limma or DESeq2."
        )
    return usable[0] if usable else Blocks("", {}, remarks)
