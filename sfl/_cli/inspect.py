"""sfl inspect"""

import sys
from argparse import Namespace
from io import TextIOWrapper

import pandas as pd
from anndata import AnnData

from sfl._cli.parser import reading_options
from sfl._preparing.prepare import prepare
from sfl._progress import printable, say
from sfl._reading.timecourse import read_timecourse
from sfl._storing.tables import spreadsheet_safe


def main(arguments: Namespace) -> None:
    data = read_timecourse(arguments.expression, **reading_options(arguments))
    if isinstance(sys.stdout, TextIOWrapper):  # The locale may not be able to spell the names.
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    if arguments.table:
        table = pd.DataFrame(data.X, columns=[f"{time:.12g}" for time in data.var["time"]])
        table.insert(0, "label", data.obs["label"].to_numpy())
        table.insert(0, "gene", data.obs_names)
        spreadsheet_safe(table).to_csv(sys.stdout, sep="\t", index=False, lineterminator="\n")
        warnings = data.uns["warnings"]
    else:
        print(printable(_overview(data)), flush=True)
        warnings = prepare(data)[0].uns["warnings"]
    for warning in warnings:
        say(f"Warning: {warning}")


def _overview(data: AnnData) -> str:
    classes = data.obs["label"].value_counts(sort=False)
    unit = f" ({data.uns['time_unit']})" if data.uns["time_unit"] else ""
    return "\n".join(
        [
            f"Format: {data.uns['format']}",
            f"Genes: {data.n_obs:,} ({', '.join(data.obs_names[:3])}{', ...' * (data.n_obs > 3)})",
            f"Samples: {data.n_vars}, at {data.var['time'].nunique()} times{unit}",
            *(f"  {sample} -> {time:g}" for sample, time in data.var["time"].items()),
            f"Missing values: {pd.isna(data.X).mean():.1%}",
            f"Labeled genes: {classes.sum():,}",
            *(f"  {name}: {size:,}" for name, size in classes.items()),
            *data.uns["notes"],
        ]
    )
