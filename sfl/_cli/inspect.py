"""sfl inspect"""

import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import asdict
from io import TextIOWrapper
from typing import Any

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl._cli import overview
from sfl._cli.flags import given_flags
from sfl._config.request import from_flags
from sfl._fields import COURSE, EXPERIMENT, LABEL, TIME, uns_of
from sfl._loading.joining.read import about
from sfl._loading.read import guess_design
from sfl._loading.single import read_single
from sfl._pipeline.load import load
from sfl._preprocessing.blocks import settle_design
from sfl._preprocessing.gaps import mark_gaps
from sfl._preprocessing.prepare import prepare
from sfl._progress import printable, say, warn
from sfl._request import ExperimentSpec, Preparation, Request
from sfl._results.fit_words import what_was_fitted
from sfl._scan.collection import read_sets
from sfl._storing.tables import spreadsheet_safe
from sfl._wording import count

_MOST_NOTES = 12


def main(arguments: Namespace) -> None:
    request = from_flags("inspect", arguments.expression, given_flags(arguments))
    experiments, is_joined = request.dataset.experiments, request.dataset.is_joined
    if isinstance(sys.stdout, TextIOWrapper):  # The locale may not be able to spell the names.
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    if arguments.design:
        warn(_print_design(experiments))
        return
    if is_joined:
        data = load(request, needs_labels=False)
    else:
        data = read_single(request.dataset, request.seed)
    if arguments.table:
        _print(_matrix(data))
    elif is_joined:
        _show_joined(data)
    else:
        data = _show_one(data, experiments[0].preparation)
    if request.scan.sets is not None and not arguments.table:
        _show_sets(data, request)
    warn(uns_of(data)["warnings"])


def _show_one(data: AnnData, preparation: Preparation) -> AnnData:
    """Returns the prepared data. What was read is shown first, in case preparing fails."""
    _show(
        f"Format: {uns_of(data)['format']}",
        overview.genes_line(data),
        *overview.sample_lines(data),
        _missing_line(data, preparation),
        *overview.label_lines(data),
    )
    prepared, _ = prepare(data, **asdict(preparation))
    settle_design(prepared)
    normalization = uns_of(prepared)["normalization"]
    _show(normalization["summary"], overview.level_line(normalization), *what_was_fitted(prepared))
    _show_notes(uns_of(prepared)["notes"])
    return prepared


def _missing_line(data: AnnData, preparation: Preparation) -> str:
    cleaned = mark_gaps(data, preparation.normalize, preparation.zeros)
    line = f"Missing values: {np.isnan(cleaned.table.values).mean():.1%}"
    n_infinite = int(cleaned.n_infinite.sum())
    return f"{line}, with {count(n_infinite, 'infinite value')}" if n_infinite else line


def _show_joined(data: AnnData) -> None:
    uns = uns_of(data)
    _show(overview.genes_line(data))
    for name, record in uns["experiments"].items():
        samples = data.var[data.var[EXPERIMENT] == name]
        _show(
            f"{name}: {record['format']}, {count(record['n_genes'], 'gene')}, "
            f"{overview.experiment_line(samples, record['time_unit'])}",
            f"  {record['normalization']['summary']} A gene's level is taken as its "
            f"{record['normalization']['level']}.",
        )
    _show(*what_was_fitted(data), *overview.label_lines(data))
    own = tuple(f"{name}: " for name in uns["experiments"])
    _show_notes([note for note in uns["notes"] if not note.startswith(own)])
    _show("To list every sample, add --design. To learn more of one experiment, inspect it alone.")


def _show_sets(data: AnnData, request: Request) -> None:
    n_notes = len(uns_of(data)["notes"])
    every, tested = read_sets(data, request)
    _show(*overview.set_lines(data, every, tested, request.scan))
    _show_notes(uns_of(data)["notes"][n_notes:])


def _show_notes(notes: list[str]) -> None:
    notes = list(dict.fromkeys(notes))
    _show(*notes[:_MOST_NOTES])
    if len(notes) > _MOST_NOTES:
        _show(f"And {count(len(notes) - _MOST_NOTES, 'more note')}, which a run's report has.")


def _show(*lines: str) -> None:
    for line in lines:
        print(printable(line), flush=True)


def _print_design(experiments: Sequence[ExperimentSpec]) -> list[str]:
    tables, warnings = [], []
    for experiment in experiments:
        with about(experiment.name) if len(experiments) > 1 else nullcontext():
            table, doubts = guess_design(experiment)
        if len(experiments) > 1:
            table[EXPERIMENT] = experiment.name
            doubts = [f"{experiment.name}: {doubt}" for doubt in doubts]
        tables.append(table)
        warnings += doubts
    _print(pd.concat(tables), float_format="%.10g")
    say(
        "Check each course and time, fill in the blanks, and give this sheet as --samples. "
        "To leave a column out, write any reason under left_out."
    )
    return warnings


def _print(table: pd.DataFrame, **style: Any) -> None:
    spreadsheet_safe(table).to_csv(sys.stdout, sep="\t", index=False, lineterminator="\n", **style)
    sys.stdout.flush()


def _matrix(data: AnnData) -> pd.DataFrame:
    header = [f"{time:.12g}" for time in data.var[TIME]]
    if len(data.var[COURSE].cat.categories) > 1:
        header = [
            f"{course} {time}".strip()
            for course, time in zip(data.var[COURSE], header, strict=True)
        ]
    table = pd.DataFrame(data.X, columns=header)
    table.insert(0, "label", data.obs[LABEL].to_numpy())
    table.insert(0, "gene", data.obs_names)
    return table
