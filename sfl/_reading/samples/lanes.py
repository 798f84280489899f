"""The lanes or runs of one library. They are one sample, and must not pass for replicates."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from sfl._reading.remarks import Remarks
from sfl._reading.samples.replicates import LANE
from sfl._reading.samples.sample import Sample, grouped
from sfl._reading.samples.sheet import MatchedSheet
from sfl._reading.table import headings
from sfl._reading.table.source import Source
from sfl._wording import count, examples

LIBRARY = "library"  # The design's column.
_LANE = ("lane(_?(id|no|number))?|tech[a-z]*_?rep(l|licate)?s?(_?(id|no|number))?",)
_ARCHIVED_LIBRARY = re.compile(r"[SED]RX\d+")  # What the SRA calls an experiment.
Libraries = dict[int, str]  # By column, for those that share their library with another.
_Records = dict[str, dict[int, str]]  # By heading, and then by each sample's column.


def find_libraries(
    source: Source, sheet: MatchedSheet | None, kept: Sequence[Sample], blocks: Sequence[str]
) -> Libraries:
    """By the records, or else by the names, which differ only in their lanes.

    `blocks` are the headings that the user named for subjects or batches.
    """
    records = _records(source, sheet)
    names = _recorded_libraries(records, kept) or _beside_lanes(records, kept, blocks)
    if not names:
        names = {sample.column: _library_in(source, sample.column) for sample in kept}
        # What the user calls two replicates or two donors is never one library.
        for marks in _columns(records, headings.REPLICATE[:2]):
            names = _divided(names, marks)
    points = grouped(kept, lambda sample: (names.get(sample.column), sample.course, sample.time))
    shared = (lanes for (name, _, _), lanes in points.items() if name and len(lanes) > 1)
    return {lane.column: names[lane.column] for lanes in shared for lane in lanes}


def _records(source: Source, sheet: MatchedSheet | None) -> _Records:
    records = sheet.records if sheet else source.records
    positions = sheet.positions if sheet else range(len(source.samples))
    return {heading: dict(zip(positions, texts, strict=True)) for heading, texts in records.items()}


def _columns(records: _Records, kind: tuple[str, ...]) -> list[Libraries]:
    return [texts for heading, texts in records.items() if headings.is_a(heading, kind)]


def _beside_lanes(records: _Records, kept: Sequence[Sample], blocks: Sequence[str]) -> Libraries:
    """Beside a column of lanes, samples of one replicate or donor are one library."""
    lanes = _columns(records, _LANE)
    others = {name: texts for name, texts in records.items() if not headings.is_a(name, _LANE)}
    if not lanes or not _columns(others, headings.REPLICATE[:2]):
        return {}
    marks = _columns(others, headings.REPLICATE) + [records[h] for h in blocks if h in records]
    libraries: Libraries = {}
    for point in grouped(kept, lambda sample: (sample.course, sample.time)).values():
        for own, same in grouped(point, lambda s: tuple(m.get(s.column) for m in marks)).items():
            own_lanes = {tuple(column.get(sample.column) for column in lanes) for sample in same}
            if all(own) and len(own_lanes) == len(same) > 1:
                libraries |= dict.fromkeys((sample.column for sample in same), same[0].name)
    return libraries


def _recorded_libraries(records: _Records, kept: Sequence[Sample]) -> Libraries:
    archived = [
        names for names in records.values() if all(map(_ARCHIVED_LIBRARY.fullmatch, names.values()))
    ]
    for names in _columns(records, headings.LIBRARY) + archived:
        pairs = {(name, sample.time) for sample in kept if (name := names.get(sample.column))}
        # A word that recurs at other times, such as polyA, is a kind of library and names none.
        if pairs and len(dict(pairs)) == len(pairs):
            return names
    return {}


def _divided(names: Libraries, marks: Libraries) -> Libraries:
    """A name that has several marks takes each."""
    n_marks = Counter(name for name, _ in {(name, marks.get(i)) for i, name in names.items()})
    return {
        column: f"{name} {marks.get(column, '')}" if name and n_marks[name] > 1 else name
        for column, name in names.items()
    }


def _library_in(source: Source, column: int) -> str:
    """Files that a sheet lists under one name are lanes too, as in nf-core's sheets."""
    name = source.plain_samples[column]
    without_lane, n_lanes = re.subn(rf"(?i)[ _.-]?{LANE}", "", name)
    return without_lane.lstrip("_") if n_lanes or source.files else ""


def merge_lanes(
    kept: pd.DataFrame, values: np.ndarray, are_counts: bool
) -> tuple[pd.DataFrame, np.ndarray, Remarks]:
    """A row of the design and a column of values for each library, under its first lane's name."""
    if LIBRARY not in kept:
        return kept, values, Remarks()
    samples = kept.groupby(["course", "time", LIBRARY], sort=False).ngroup().to_numpy()
    is_first = ~pd.Index(samples).duplicated()
    lanes = pd.DataFrame(values.T, copy=False).groupby(samples, sort=False)
    are_counts = are_counts or bool(np.all((values % 1 == 0) & (values >= 0)))
    merged = lanes.sum(min_count=1) if are_counts else lanes.mean()
    note = (
        f"{'Summed' if are_counts else 'Averaged'} {count(len(kept), 'lane')} into "
        f"{count(len(merged), 'sample')}: {examples(kept[LIBRARY].unique(), 3)}. If they are "
        f"replicates, give each its own `{LIBRARY}` in a sample sheet."
    )
    return kept[is_first], np.array(merged.to_numpy().T, order="C"), Remarks([note])
