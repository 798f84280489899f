"""sfl contrast"""

import sys
from argparse import Namespace

from anndata import AnnData

from sfl._fields import SYMBOL, time_unit
from sfl._files.atomic import refuse_overwrite
from sfl._progress import say
from sfl._reading.times import time_text
from sfl._results.asked_contrast import asked_contrast
from sfl._results.comparisons import FOLD_CHANGE, Comparison
from sfl._results.gene_columns import ROW
from sfl._storing.curves import read_results
from sfl._storing.file_names import SCAN_FILES
from sfl._storing.tables import print_table, write_table


def main(arguments: Namespace) -> None:
    if arguments.output:
        own = [arguments.folder, *(arguments.folder / name for name in SCAN_FILES)]
        refuse_overwrite([arguments.output], own)
    data = read_results(arguments.folder)
    asked = arguments.course, arguments.reference, arguments.time, arguments.reference_time
    result, comparisons = asked_contrast(data, *asked)
    table = data.obs[[SYMBOL]].join(result).rename_axis(ROW).reset_index()
    if arguments.output:
        write_table(table, arguments.output)
    else:
        print_table(table, sys.stdout)

    fdr = data.uns.get("gene_scan", {}).get("fdr", 0.05)
    sizes = result[FOLD_CHANGE][result["q"] <= fdr]
    outcome = f"{(sizes > 0).sum():,} up and {(sizes < 0).sum():,} down, at q <= {fdr:g}"
    if result["q"].isna().all():
        outcome = "there are too few replicates for a test"
    say(f"{_in_words(data, comparisons)}: {outcome}.")


def _in_words(data: AnnData, comparisons: list[Comparison]) -> str:
    first = comparisons[0]
    if len(comparisons) > 1:
        return f"{first.course} over {first.reference}, on average over {len(comparisons)} times"
    unit = time_unit(data, first.course)
    sides = (f"{name} at {time_text(time, unit)}".strip() for name, time in (first[:2], first[2:]))
    return " over ".join(sides)
