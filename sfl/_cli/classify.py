"""sfl classify: the workflow's stages on one table, in one process."""

from argparse import Namespace
from pathlib import Path

from anndata import AnnData
from threadpoolctl import threadpool_limits

from sfl._api.arguments import source_of
from sfl._api.classify import analyse, load_table
from sfl._classify.summary import summary_lines
from sfl._cli.parser import checked_flags, input_files
from sfl._config.settings import Settings, dataset_settings, load_config
from sfl._errors import InputError
from sfl._fields import POOL, class_names, run
from sfl._files.atomic import refuse_overwrite
from sfl._files.folder import whole_run
from sfl._loading.load import headline
from sfl._options import ANALYSIS, DEFAULT_VALUES, OPTIONS, pick
from sfl._paper.coefficients import add_flda
from sfl._paper.smooth import add_coefficients
from sfl._plots.genes import draw_dataset
from sfl._progress import say, warn
from sfl._report.page import Results, write_report
from sfl._storing.dataset import write_dataset
from sfl._storing.names import DATASET_FILES, MODEL, RELEASED_FILES
from sfl._storing.tables import write_table

# One short experiment, so that the report can compare methods without a long wait.
_COMPARISON = {"label_ratios": [0.1, 0.3, 1.0], "extra_label_ratios": []}
_QUICK = {"split": {"repeats": 3}, "masked": _COMPARISON, "real_unlabeled": _COMPARISON}
_MOST_COMPARED = 20  # Classes. The cost of a fit grows with their cube.
_HIGHLIGHTS = {
    "Candidates": "candidates.tsv",
    "Predictions": "predictions.tsv",
    "Report": "report.html",
}


def main(arguments: Namespace) -> None:
    folder, options = arguments.output, checked_flags(arguments, OPTIONS)
    settings = dataset_settings(load_config(None, _QUICK | pick(options, DEFAULT_VALUES)), "")
    settings["source"] = source_of(arguments.expression, options)
    refuse_overwrite((folder / name for name in DATASET_FILES), input_files(arguments))

    data = load_table(arguments.expression, options)
    say(headline(data))
    warn(early := list(run(data)["warnings"]))
    leftovers: list[str] = []
    released = RELEASED_FILES if (folder / MODEL).is_file() else ()
    with whole_run(folder, RELEASED_FILES, released, leftovers) as staging, threadpool_limits(1):
        analyse(data, **pick(options, ANALYSIS))
        add_coefficients(data, **settings["smoothing"])
        add_flda(data, settings["seed"], **settings["flda"])
        settings["experiments"] = [] if arguments.no_compare else _compare(data, staging, settings)
        write_dataset(data, staging)
        draw_dataset(data, staging)
        write_report(staging / "report.html", [Results(data, staging, settings)])
    warn([warning for warning in run(data)["warnings"] if warning not in early] + leftovers)
    say("\n".join(["", *summary_lines(data), ""]))
    for title, name in _HIGHLIGHTS.items():
        say(f"{title}: {folder / name}")


def _compare(data: AnnData, folder: Path, settings: Settings) -> list[str]:
    """Run the experiment that suits the data, and return its name in a list."""
    # Late, so that --no-compare is spared these imports.
    from sfl._paper.experiment import score_genes, split_genes
    from sfl._paper.summary import summarize
    from sfl._plots.scores import draw_experiment

    if len(class_names(data)) > _MOST_COMPARED:
        run(data)["notes"].append(
            f"Methods were not compared, as that takes minutes with over {_MOST_COMPARED} classes. "
            "The workflow (`sfl run`) compares them for any number."
        )
        return []
    name = "real_unlabeled" if data.obs[POOL].any() else "masked"
    design = settings[name]
    try:
        gene_lists = split_genes(data, seed=settings["seed"], **design, **settings["split"])
    except InputError as error:
        run(data)["notes"].append(f"Methods were not compared. {error}")
        return []
    fitting = {"methods": settings["methods"], "criteria": settings["criteria"]}
    scores = score_genes(data, gene_lists, **fitting, **settings["flda"])
    summary = summarize(scores)
    for stem, table in [("splits", gene_lists), ("scores", scores), ("summary", summary)]:
        write_table(table, folder / name / f"{stem}.tsv")
    title, synthetic = run(data)["name"], run(data)["synthetic"]
    draw_experiment(summary, folder / name, title, design["label_ratios"], synthetic=synthetic)
    return [name]
