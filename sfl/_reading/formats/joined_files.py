"""A file for each sample, joined into one table."""

import os
import re
from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

import numpy as np

from sfl._errors import InputError
from sfl._files.text import first_bytes
from sfl._progress import progress
from sfl._reading import sample_files, tools
from sfl._reading.formats.known import choose_values
from sfl._reading.formats.one_sample import SampleFile, as_sample_file
from sfl._reading.formats.same_genes import OR_LEAVE_OUT, read_all, refuse_copies
from sfl._reading.formats.strands import choose_strand
from sfl._reading.options import FormatOptions
from sfl._reading.refusals import refuse_unread
from sfl._reading.remarks import Remarks
from sfl._reading.samples.sample import words
from sfl._reading.table.containers import open_grid
from sfl._reading.table.source import MAX_SAMPLES, Loaded, Source, Wanted
from sfl._reading.tools import HTSEQ, STAR
from sfl._wording import count, examples, quoted

_EXPECTED = "htseq-count, featureCounts, STAR, salmon, kallisto or RSEM"

# A file's fault is raised only if its sample is chosen, so that a sheet can leave it out.
_Opened = SampleFile | InputError | None


def read_folder(folder: Path, options: FormatOptions, other_inputs: Collection[Path]) -> Source:
    """`other_inputs`, such as the labels, may lie in the folder too."""
    refuse_unread(folder)
    taken = {file.resolve() for file in other_inputs}
    files = [file for file in sample_files.files_in(folder) if file.resolve() not in taken]
    _check_number(folder, files)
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
            f"Found no sample's values in {examples(strays)}. "
            "If that is a sample, make its file again."
        )
    return source


def read_files(table: Path, names: list[str], files: list[Path], options: FormatOptions) -> Source:
    """The files that a sheet lists. `table` is that sheet, or the folder that they are in."""
    _check_number(table, files)
    opened = [_open(file, options) for file in progress("Opening files", items=files)]
    return _join(table, names, files, opened, options)


def _check_number(table: Path, files: list[Path]) -> None:
    if len(files) > MAX_SAMPLES:
        raise InputError(
            f"{table}: has {count(len(files), 'file')}, past the limit of {MAX_SAMPLES:,} samples. "
            "Keep fewer; or, if they are single cells, save them as one h5ad file."
        )


def _without_a_file(folder: Path, files: list[Path]) -> tuple[list[Path], list[Path]]:
    """Where each sample has a subfolder: the files that some lack, and doubtful subfolders."""
    paths, places = [file.relative_to(folder).parts for file in files], [folder]
    for depth in range(1, min(map(len, paths), default=0)):
        places = [p for place in places for p in sample_files.visible_entries(place) if p.is_dir()]
        homes = {folder.joinpath(*parts[:depth]): parts[depth:] for parts in paths}
        if len(homes) == len(files):
            break
    else:
        return [], []

    model, inner = next(iter(homes.items()))
    usual = {entry.name for entry in sample_files.visible_entries(model)}
    missing, doubtful = [], []
    for place in (place for place in places if place not in homes):
        held = {entry.name for entry in sample_files.visible_entries(place)}
        if not held or held & usual:
            missing.append(
                place.joinpath(*(part.replace(model.name, place.name) for part in inner))
            )
        elif _is_named_like(place.name, [home.name for home in homes]):
            doubtful.append(place)
    return missing, doubtful


def _is_named_like(name: str, samples: list[str]) -> bool:
    """Not so the folders, such as bigwig and log, that a pipeline puts beside its samples'."""

    def shape(text: str) -> str:
        return re.sub(r"\d+", "0", re.sub(r"[^\W\d_]+", "a", text))

    shares_a_word = any(
        word.isalpha() and word in words(name) for s in samples for word in words(s)
    )
    return shares_a_word or shape(name) in map(shape, samples)


def _open(file: Path, options: FormatOptions) -> _Opened:
    try:
        if not sample_files.is_file(file):
            raise InputError(f"{file}: no such file. Restore it, {OR_LEAVE_OUT}")
        if not first_bytes(file).strip():
            raise InputError(f"{file}: is empty. Make it again, {OR_LEAVE_OUT}")
        return as_sample_file(open_grid(file, lambda _: True, "", options.encoding), file)
    except InputError as error:
        return error


def _sound(file: Path, opened: _Opened) -> SampleFile:
    if isinstance(opened, SampleFile):
        return opened
    raise opened or InputError(
        f"{file}: is cut off, or is not one sample's file from {_EXPECTED}. "
        f"Give the right file, {OR_LEAVE_OUT}"
    )


def _join(
    table: Path, names: list[str], files: list[Path], opened: list[_Opened], options: FormatOptions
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
                    f"Count every sample in the same way, {OR_LEAVE_OUT}"
                )
        rows, stack, remarks = read_all(chosen, quantities, options)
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
        refuse_copies([*chosen], stack[taken])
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
