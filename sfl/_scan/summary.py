"""What a scan found, in words, and the command that takes it further."""

import shlex
from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd
from anndata import AnnData

from sfl import _fields as fields
from sfl._datasets.catalog import FILE_ROLES
from sfl._options import DEFAULT_VALUES, OF_EXPERIMENT, OPTIONS
from sfl._wording import count

_SHOWN_GROUPS, _SUGGESTED_SETS = 12, 3
_LONGEST_NAME = 60


def leaders(data: AnnData) -> pd.DataFrame:
    """The rows of uns["sets"] that lead a group, best first."""
    sets = fields.run(data)["sets"]
    return sets[sets["found"] & (sets["set"].astype(str) == sets["group"].astype(str))]


def outcome(data: AnnData) -> str:
    """How many sets were tested and found."""
    scan, sets = fields.run(data)["scan"], fields.run(data)["sets"]
    text = (
        f"Tested {len(sets):,} of {count(scan['n_sets'], 'set')}: {scan['n_too_small']:,} had "
        f"under {scan['min_size']} measured genes, and {scan['n_too_large']:,} over "
        f"{scan['max_size']}."
    )
    if not sets["found"].any():
        return f"{text} None stands out from chance."
    groups = count(len(leaders(data)), "group")
    return f"{text} Found {count(int(sets['found'].sum()), 'set')}, in {groups}."


def summary_lines(data: AnnData) -> list[str]:
    """The outcome, then a table of the best groups."""
    sets, best = fields.run(data)["sets"], leaders(data)
    if best.empty:
        return [outcome(data)]
    sizes = sets["group"].value_counts()
    rows = [["sets", "genes", "AUC", "peak", "trough", "group, named after its best set"]]
    for row in best.head(_SHOWN_GROUPS).itertuples():
        unit = fields.time_unit(data, row.course)
        times = [f"{time:g} {unit}".strip() for time in (row.peak_time, row.trough_time)]
        name = f"{row.set} {row.description}".strip()
        if len(name) > _LONGEST_NAME:
            name = f"{name[: _LONGEST_NAME - 3]}..."
        rows.append([f"{sizes[row.set]:,}", f"{row.genes:,}", f"{row.auc:.2f}", *times, name])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    table = ["  ".join([*map(str.rjust, figures, widths), name]) for *figures, name in rows]
    if len(best) > _SHOWN_GROUPS:
        table.append(f"... and {count(len(best) - _SHOWN_GROUPS, 'more group')}.")
    return [outcome(data), *table]


def next_step(data: AnnData, settings: Mapping[str, Any]) -> list[str]:
    """Lines that show how to classify the best sets; none if no set was found."""
    chosen = leaders(data)["set"].head(_SUGGESTED_SETS).tolist()
    if not chosen or "expression" not in settings["source"]:
        return []
    words = [*classify_words(settings), f"--classes={','.join(chosen)}", "-o", "classified"]
    return ["For limits, recall and a model, choose some sets and run:", f"  {shlex.join(words)}"]


def classify_words(settings: Mapping[str, Any], path: Callable[[str], str] = str) -> list[str]:
    """The command that reads and prepares the data as a dataset's `settings` do, up to --classes.

    `path` rewrites the name of each file.
    """
    shared = {**settings, **settings["source"], "labels": settings["sets"]}
    if shared.get("missing") == "keep":  # What `auto` means for a user's data.
        del shared["missing"]
    tables = shared["expression"]
    blocks = tables if isinstance(tables, list) else [{"expression": tables}]
    words, own_flags = ["sfl", "classify"], []
    for number, block in enumerate(blocks, 1):
        table, own = path(block["expression"]), block.keys() & OF_EXPERIMENT
        if "name" not in block and not own:
            words.append(table)
            continue
        name = block.get("name", f"table{number}")
        words.append(f"{name}={table}")
        for option in sorted(own):
            own_flags += _flag(option, block[option], path, f"{name}=")
    for option in (*OF_EXPERIMENT, "labels", "ontology", "seed"):
        if shared.get(option) not in (None, DEFAULT_VALUES.get(option)):
            words += _flag(option, shared[option], path)
    return words + own_flags


def _flag(option: str, value: Any, path: Callable[[str], str], prefix: str = "") -> list[str]:
    flag = f"--{option.replace('_', '-')}"
    if not OPTIONS[option].metavar:
        return [flag] if value else []
    values = list(value.values()) if isinstance(value, Mapping) else value
    texts = [str(item) for item in (values if isinstance(values, list) else [values])]
    if option in FILE_ROLES:
        texts = [path(text) for text in texts]
    if not OPTIONS[option].repeated:
        texts = [",".join(texts)]
    words = []
    for text in texts:
        # After a space, a value that starts with a dash would pass for a flag.
        words += [f"{flag}={prefix}{text}"] if text.startswith("-") else [flag, prefix + text]
    return words
