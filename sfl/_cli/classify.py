"""sfl classify"""

from argparse import Namespace

from sfl._classify.summary import summary_lines
from sfl._cli.flags import given_flags, input_files
from sfl._cli.narrator import Narrator
from sfl._config.request import from_flags
from sfl._fields import uns_of
from sfl._files.atomic import refuse_overwrite
from sfl._pipeline.classify import classify_to_folder
from sfl._storing.file_names import DATASET_FILES
from sfl._threads import using_threads


def main(arguments: Namespace) -> None:
    folder, narrator = arguments.output, Narrator()
    request = from_flags("classify", arguments.expression, given_flags(arguments))
    if arguments.no_compare:
        request = request.with_schemes([])
    refuse_overwrite((folder / name for name in DATASET_FILES), input_files(arguments))

    with using_threads(request.threads, owns_process=arguments.owns_process):
        data, about_folder = classify_to_folder(request, folder, narrator.loaded)
    highlights = {
        "Candidates": folder / "candidates.tsv",
        "Predictions": folder / "predictions.tsv",
        "Report": folder / "report.html",
    }
    narrator.finished(uns_of(data)["warnings"] + about_folder, summary_lines(data), highlights)
