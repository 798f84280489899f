"""sfl scan"""

from argparse import Namespace

from sfl._cli.flags import given_flags, input_files
from sfl._cli.narrator import Narrator
from sfl._config.request import from_flags
from sfl._fields import uns_of
from sfl._files.atomic import refuse_overwrite
from sfl._pipeline.scan import scan_to_folder
from sfl._scan.next_step import next_step
from sfl._scan.summary import summary_lines
from sfl._storing.file_names import CONTRASTS, SCAN_FILES
from sfl._threads import using_threads
from sfl._workflow.messages import paragraphs


def main(arguments: Namespace) -> None:
    folder, narrator = arguments.output, Narrator()
    request = from_flags("scan", arguments.expression, given_flags(arguments))
    refuse_overwrite((folder / name for name in SCAN_FILES), input_files(arguments))

    with using_threads(request.threads, owns_process=arguments.owns_process):
        data, about_folder = scan_to_folder(request, folder, narrator.loaded)
    lines = paragraphs(summary_lines(data), next_step(data, request)).split("\n")
    highlights = {"Genes": folder / "genes.tsv", "Patterns": folder / "patterns.png"}
    if uns_of(data)["gene_scan"]["references"]:
        highlights["Differences"] = folder / "differences.png"
    highlights["Contrasts"] = (folder / CONTRASTS).parent
    if request.scan.sets is not None:
        highlights |= {"Sets": folder / "sets.tsv", "Candidates": folder / "candidates.tsv"}
    highlights["Report"] = folder / "report.html"
    narrator.finished(uns_of(data)["warnings"] + about_folder, lines, highlights)
