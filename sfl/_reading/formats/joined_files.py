"""A file for each sample, joined into one table. A file that is unlike the others is named."""

import os
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from sfl._errors import InputError
from sfl._files.text import first_bytes
from sfl._progress import progress
from sfl._reading import sample_files, tools
from sfl._reading.formats.containers import open_grid
from sfl._reading.formats.delimited import TextGrid
from sfl._reading.formats.known import choose_values
from sfl._reading.formats.one_sample import SampleFile, as_sample_file
from sfl._reading.formats.source import Loaded, Rows, Source, Wanted, check_shape
from sfl._reading.formats.strands import choose_strand
from sfl._reading.options import Options
from sfl._reading.remarks import Remarks
from sfl._reading.tools import HTSEQ, STAR, Values
from sfl._wording import count, examples, quoted

_EXPECTED = "htseq-count, featureCounts, STAR, salmon, kallisto or RSEM"
_OR_LEAVE_OUT = "or leave the sample out with a sample sheet."
_TELLING_VALUES = 20  # Two samples that agree in so many values other than zero are one.

# A file's fault is raised only if its sample is chosen, so that a sheet can leave it out.
_Opened = SampleFile | InputError | None


def read_folder(folder: Path, options: Options, other_inputs: Collection[Path]) -> Source:
    """`other_inputs`, such as the labels, may lie in the folder too."""
    taken = {file.resolve() for file in other_inputs}
    files = [file for file in sample_files.files_in(folder) if file.resolve() not in taken]
    opened = {file: _open(file, options) for file in progress("Opening files", items=files)}
    sound = [file for file in files if isinstance(opened[file], SampleFile)]
    if not sound and not any(map(sample_files.is_named_by_tool, files)):
        raise InputError(
            f"{folder}: is a folder without a file for each sample, as {_EXPECTED} write them. "
            "Name the folder that has those, or the file of a table."
        )
    # Among files that are named alike, one that cannot be read is a damaged sample.
    endings = {file.suffix for file in sound}
    alike = [file for file in files if file.suffix in endings]
    damaged = [file for file in alike if isinstance(opened[file], InputError)]
    named = [file for file in files if sample_files.is_named_by_tool(file)]
    missing, empty = _without_a_file(folder, named or sound)
    files = sorted({*sound, *damaged, *named, *missing})
    names = sample_files.sample_names([file.relative_to(folder) for file in files])
    every = [opened[file] if file in opened else _open(file, options) for file in files]
    source = _join(folder, names, files, every, options)
    if strays := [str(path.relative_to(folder)) for path in [*alike, *empty] if path not in files]:
        source.remarks.warnings.append(
            f"Found no sample's values in {examples(strays)}. If that is a sample, run "
            f"{source.format} for it again."
        )
    return source


def read_files(table: Path, names: list[str], files: list[Path], options: Options) -> Source:
    """The files that a sheet lists. `table` is that sheet, or the folder that they are in."""
    opened = [_open(file, options) for file in progress("Opening files", items=files)]
    return _join(table, names, files, opened, options)


def _without_a_file(folder: Path, files: list[Path]) -> tuple[list[Path], list[Path]]:
    """Where each sample has a subfolder: the files that such folders lack, and other subfolders."""
    inside = {folder / file.relative_to(folder).parts[0]: file for file in files}
    if len(inside) < max(len(files), 1) or any(place == file for place, file in inside.items()):
        return [], []
    model, file = next(iter(inside.items()))
    usual = {entry.name for entry in sample_files.visible_entries(model)}
    missing, others = [], []
    for place in sample_files.visible_entries(folder):
        if place.is_dir() and place not in inside:
            held = {entry.name for entry in sample_files.visible_entries(place)}
            if held and held.isdisjoint(usual):
                others.append(place)
            else:
                missing.append(place / str(file.relative_to(model)).replace(model.name, place.name))
    return missing, others


def _open(file: Path, options: Options) -> _Opened:
    try:
        if not sample_files.is_file(file):
            raise InputError(f"{file}: no such file. Restore it, {_OR_LEAVE_OUT}")
        if not first_bytes(file).strip():
            raise InputError(f"{file}: is empty. Make it again, {_OR_LEAVE_OUT}")
        return as_sample_file(open_grid(file, lambda _: True, "", options.encoding), file)
    except InputError as error:
        return error


def _sound(file: Path, opened: _Opened) -> SampleFile:
    if isinstance(opened, SampleFile):
        return opened
    raise opened or InputError(
        f"{file}: is cut off, or is not one sample's file from {_EXPECTED}. "
        f"Give the right file, {_OR_LEAVE_OUT}"
    )


def _join(
    table: Path, names: list[str], files: list[Path], opened: list[_Opened], options: Options
) -> Source:
    place, base = str(table), table if table.is_dir() else table.parent
    sound = [file for file in opened if isinstance(file, SampleFile)]
    sound = sound or [_sound(files[0], opened[0])]
    tool = Counter(file.tool for file in sound).most_common(1)[0][0]
    model = next(file for file in sound if file.tool is tool)
    if len(files) == 1:
        raise InputError(
            f"{place}: has only {files[0].name}, which is one sample, and a time course needs "
            "several. Give the folder that holds every sample's file or subfolder."
        )
    values = choose_values(place, tool, [*model.columns], options)
    quantities = [*STAR.values] if tool is STAR and not options.value_column else [values]
    # Other programs write lists of names and numbers too.
    is_plain = tool is HTSEQ and not any(map(_has_totals, sound))

    def load(positions: list[int], wanted: Wanted) -> Loaded:
        chosen = {files[i]: _sound(files[i], opened[i]) for i in positions}
        for file, one in chosen.items():
            if one.tool is not tool or values not in one.columns:
                raise InputError(
                    f"{file}: is not laid out like the other files, which {tool.name} wrote. "
                    f"Count every sample in the same way, {_OR_LEAVE_OUT}"
                )
        rows, stack, remarks = _read_all(chosen, quantities, options)
        is_gene = np.array([not tools.match(tool.totals, name) for name in rows.names])
        if totals := [rows.names[i] for i in np.flatnonzero(~is_gene)]:
            remarks.notes.append(
                f"Left out {count(len(totals), 'row')} of totals: {examples(totals)}."
            )
            rows, stack = rows.only(is_gene), stack[:, is_gene]
        taken = 0
        if len(quantities) > 1:
            taken, why = choose_strand(stack, [names[i] for i in positions])
            remarks += why
        _refuse_copies([*chosen], stack[taken])
        return replace(rows, place=place), np.ascontiguousarray(stack[taken]), remarks

    writer = "" if is_plain else f" from {tool.name}"
    read = (
        f" Values are from {quoted(values.title)}." if len(model.columns) > len(quantities) else ""
    )
    every = range(len(files))
    return Source(
        place,
        "lists of genes and values" if is_plain else tool.name,
        names,
        load,
        Remarks([f"{count(len(files), 'file')}{writer}, one for each sample.{read}"]),
        short_names=dict(enumerate(names)),
        quantities=dict.fromkeys(every, values.quantity)
        if values.quantity and not is_plain
        else {},
        files=[(sample_files.storable(os.path.relpath(file, base)), file) for file in files],
        transcripts=tool.transcripts and not sample_files.holds_genes(files[0]),
    )


def _has_totals(file: SampleFile) -> bool:
    rows = file.table.grid.rows(max(file.table.grid.max_rows - 10, 1))
    return any(tools.match(file.tool.totals, cells[0]) for _, cells in rows)


@dataclass
class _Listing:
    """The rows of one or more files."""

    rows: Rows
    files: list[Path]


def _read_all(
    files: dict[Path, SampleFile], quantities: list[Values], options: Options
) -> tuple[Rows, np.ndarray, Remarks]:
    """The rows that all files share, and their values as quantities x rows x files."""
    listings: list[_Listing] = []
    columns, remarks = {}, Remarks()
    for path, file in progress("Reading files", items=files.items()):
        _refuse_unfinished(path, file, files.values())
        rows, columns[path], said = file.read(quantities, options.decimal)
        check_shape(rows.place, len(rows.names), len(files))
        remarks.warnings += said.warnings
        for listing in listings:
            if (order := _order(listing.rows.names, rows.names)) is not None:
                listing.files.append(path)
                columns[path] = columns[path][order]
                break
        else:
            listings.append(_Listing(rows, [path]))
    usual = max(listings, key=lambda listing: (len(listing.files), len(listing.rows.names)))
    if odd := [listing for listing in listings if listing is not usual]:
        raise _other_genes(odd, usual)
    return usual.rows, np.stack([column.T for column in columns.values()], axis=2), remarks


def _order(wanted: list[str], names: list[str]) -> slice | np.ndarray | None:
    """Where each of the wanted names is, if the two lists hold the same ones."""
    if names == wanted:
        return slice(None)
    if len(names) == len(wanted) == len(set(names)) and set(names) == set(wanted):
        return pd.Index(names).get_indexer(wanted)
    return None


def _refuse_unfinished(path: Path, file: SampleFile, files: Collection[SampleFile]) -> None:
    """A file that is cut inside its last number still has every gene."""

    def is_finished(one: SampleFile) -> bool:
        return not isinstance(one.table.grid, TextGrid) or one.table.grid.file.ends_its_line

    if not is_finished(file) and 2 * sum(map(is_finished, files)) >= len(files):
        raise InputError(
            f"{path}: seems cut off, since it stops in the middle of line "
            f"{file.table.grid.max_rows}. Copy it again or, if it is whole, end its last line."
        )


def _other_genes(odd: list[_Listing], usual: _Listing) -> InputError:
    names, expected, other = odd[0].rows.names, usual.rows.names, usual.files[0]
    file, *more = (str(file) for listing in odd for file in listing.files)
    also = f" Also unlike the rest: {examples(more, 3)}." if more else ""
    if names == expected[: len(names)]:
        return InputError(
            f"{file}: is cut off after {len(names):,} of the {count(len(expected), 'row')} that "
            f"{other} has. Copy it again, {_OR_LEAVE_OUT}{also}"
        )
    lacks, adds = Counter(expected) - Counter(names), Counter(names) - Counter(expected)
    differences = [
        f"{verb} {examples(some, 3)}" for verb, some in (("lacks", lacks), ("adds", adds)) if some
    ]
    return InputError(
        f"{file}: has other genes than {other}: it {', and '.join(differences) or 'reorders them'}"
        f". Count every sample against the same annotation, {_OR_LEAVE_OUT}{also}"
    )


def _refuse_copies(files: list[Path], values: np.ndarray) -> None:
    first: dict[bytes, Path] = {}
    for file, column in zip(files, values.T, strict=True):
        earlier = first.setdefault(column.tobytes(), file)
        if earlier != file and np.count_nonzero(column) >= _TELLING_VALUES:
            raise InputError(
                f"{file}: repeats the values of {earlier}. Give the right file, {_OR_LEAVE_OUT} "
                "A sample that starts several courses needs one file, and a row for each course."
            )
