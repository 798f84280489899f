"""sfl inspect"""

import sys
from argparse import Namespace
from io import TextIOWrapper
from typing import Any

import pandas as pd
from anndata import AnnData

from sfl._cli.parser import preparing_options, reading_options
from sfl._fields import COURSE, LABEL, TIME, run
from sfl._preparing.prepare import prepare
from sfl._progress import printable, say
from sfl._reading.locate import locate
from sfl._reading.samples.choice import EACH
from sfl._reading.samples.design import best_guess
from sfl._reading.timecourse import draft_design, read_timecourse
from sfl._storing.tables import spreadsheet_safe


def main(arguments: Namespace) -> None:
    options = {"course": EACH} | reading_options(arguments)
    preparation = preparing_options(arguments)
    if isinstance(sys.stdout, TextIOWrapper):  # The locale may not be able to spell the names.
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    if arguments.design:
        warnings = _print_design(arguments.expression, options)
    elif arguments.table:
        data = read_timecourse(arguments.expression, **options)
        _print(_matrix(data))
        warnings = data.uns["warnings"]
    else:
        data = read_timecourse(arguments.expression, **options)
        print(printable(_overview(data)), flush=True)
        prepared = run(prepare(data, **preparation)[0])
        lines = dict.fromkeys([prepared["normalization"]["summary"], *prepared["notes"]])
        print(printable("\n".join(lines)), flush=True)
        warnings = prepared["warnings"]
    for warning in warnings:
        say(f"Warning: {warning}")


def _print_design(expression: str, options: dict[str, Any]) -> list[str]:
    path, *_ = locate(expression, options.pop("sha256", None), options.pop("annotation", None))
    options.pop("classes", None)
    options.pop("ontology", None)
    design, warnings = best_guess(draft_design(path, **options))
    _print(design, float_format="%.10g")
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


def _overview(data: AnnData) -> str:
    classes = data.obs[LABEL].value_counts(sort=False)
    unit = f" ({data.uns['time_unit']})" if data.uns["time_unit"] else ""
    lines = [
        f"Format: {data.uns['format']}",
        f"Genes: {data.n_obs:,} ({', '.join(data.obs_names[:3])}{', ...' * (data.n_obs > 3)})",
    ]
    for course, times in data.var.groupby(COURSE, observed=True)[TIME]:
        title = f"Samples of {course}" if course else "Samples"
        lines.append(f"{title}: {len(times)}, at {times.nunique()} times{unit}")
        lines += [f"  {sample} -> {time:g}" for sample, time in times.items()]
    lines += [f"Missing values: {pd.isna(data.X).mean():.1%}", f"Labeled genes: {classes.sum():,}"]
    return "\n".join(lines + [f"  {name}: {size:,}" for name, size in classes.items()])
