"""sfl scan"""

from argparse import Namespace

from sfl._api.arguments import source_of
from sfl._api.scan import load_for_scan, scan_loaded
from sfl._cli.parser import checked_flags, input_files
from sfl._fields import run
from sfl._files.atomic import refuse_overwrite
from sfl._files.folder import whole_run
from sfl._loading.load import headline
from sfl._options import IN_SCANS, PREPARING, SCANNING, pick
from sfl._plots.scan import draw_scan
from sfl._progress import say, warn
from sfl._report.scan import write_scan_report
from sfl._scan.summary import next_step, summary_lines
from sfl._storing.dataset import write_dataset
from sfl._storing.names import SCAN_FILES

_HIGHLIGHTS = {"Sets": "sets.tsv", "Candidates": "candidates.tsv", "Report": "report.html"}


def main(arguments: Namespace) -> None:
    folder, options = arguments.output, checked_flags(arguments, IN_SCANS)
    settings = pick(options, (*PREPARING, *SCANNING, "seed", "sets"))
    settings["source"] = source_of(arguments.expression, options)
    inputs = [*input_files(arguments), *arguments.sets]
    refuse_overwrite((folder / name for name in SCAN_FILES), inputs)

    data = load_for_scan(arguments.expression, options)
    say(headline(data))
    warn(early := list(run(data)["warnings"]))
    leftovers: list[str] = []
    with whole_run(folder, (), (), leftovers) as staging:
        scan_loaded(data, options)
        write_dataset(data, staging, SCAN_FILES)
        draw_scan(data, staging)
        write_scan_report(staging / "report.html", data, settings)
    warn([warning for warning in run(data)["warnings"] if warning not in early] + leftovers)
    say("\n".join(["", *summary_lines(data), "", *next_step(data, settings), ""]))
    for title, name in _HIGHLIGHTS.items():
        say(f"{title}: {folder / name}")
