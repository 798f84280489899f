"""The subjects or batches that a sheet or a file records for its samples."""

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from sfl._errors import InputError
from sfl._reading.remarks import Remarks
from sfl._reading.samples.sample import Sample
from sfl._reading.samples.stated import Stated
from sfl._reading.table import headings
from sfl._reading.table.numbers import EMPTY
from sfl._reading.table.source import Source
from sfl._wording import count, examples, quoted, setting


class Blocks(NamedTuple):
    headings: tuple[str, ...]  # The first also becomes the column `block`.
    remarks: Remarks


def candidates(header: list[str], source: Source, stated: Stated) -> list[str]:
    """The headings that may be blocks, the likeliest first. `header` has those without a role."""
    if stated.blocks_are_given:
        return list(stated.blocks)
    likely = [header[i] for i in headings.ranked(header, headings.BLOCK)]
    if source.replicate_column not in ("", *stated.covariates, *stated.earlier.headings):
        likely.append(source.replicate_column)
    return list(dict.fromkeys([*likely, *stated.blocks]))


def choose(candidates: list[str], samples: Sequence[Sample], stated: Stated) -> Blocks:
    """Each column that puts some of the samples together and others apart, in a way of its own."""
    samples = list({sample.column: sample for sample in samples}.values())
    by_grouping: dict[tuple[int, ...], str] = {}
    remarks = Remarks()
    for heading in candidates:
        marks = [sample.record.get(heading, "") for sample in samples]
        blank = [s.name for s, mark in zip(samples, marks, strict=True) if mark.lower() in EMPTY]
        if blank and (stated.blocks_are_given or len(blank) < len(marks)):
            fault = (
                f"{stated.place}: {quoted(heading)} is blank for {count(len(blank), 'sample')} "
                f"({examples(blank, 3)}), so it cannot serve as a block. Fill it in."
            )
            if stated.blocks_are_given:
                raise InputError(fault)
            remarks.warnings.append(fault)
        elif 1 < len(set(marks)) < len(marks):
            by_grouping.setdefault(tuple(pd.Series(marks).factorize()[0]), heading)
        elif stated.blocks_are_given:
            remarks.warnings.append(
                f"{quoted(heading)} is the same for all samples, or different for each, so it "
                f"makes no blocks. Check {setting('block_column')}."
            )
    return Blocks(tuple(by_grouping.values()), remarks)
