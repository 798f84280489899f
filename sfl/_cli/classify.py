"""sfl classify: the workflow's stages on one table, in one process."""

from argparse import Namespace
from pathlib import Path

from anndata import AnnData
from threadpoolctl import threadpool_limits

from sfl._cli.parser import reading_options
from sfl._config.settings import PREPARATION, Settings, dataset_settings, load_config
from sfl._discovery.load import describe, load_dataset
from sfl._discovery.predict import add_predictions
from sfl._discovery.tables import prediction_table
from sfl._errors import InputError
from sfl._files.atomic import refuse_overwrite
from sfl._paper.coefficients import add_flda
from sfl._paper.experiment import score_genes, split_genes
from sfl._paper.smooth import add_coefficients
from sfl._paper.summary import summarize
from sfl._plots.genes import draw_dataset
from sfl._plots.scores import draw_experiment
from sfl._progress import say
from sfl._report.page import Results, write_report
from sfl._storing.curves import write_curves
from sfl._storing.model import Model
from sfl._storing.tables import write_table

# One short experiment, so that the report can compare methods without a long wait.
_COMPARISON = {"label_ratios": [0.1, 0.3, 0.6, 1.0], "extra_label_ratios": []}
_QUICK = {"split": {"repeats": 5}, "masked": _COMPARISON, "real_unlabeled": _COMPARISON}


def main(arguments: Namespace) -> None:
    folder, name = arguments.output, Path(arguments.expression).name
    flags = {key: getattr(arguments, key) for key in (*PREPARATION, "folds", "seed")}
    settings = dataset_settings(load_config(None, _QUICK | flags, "the command line"), "")
    source = settings["source"] = {"expression": arguments.expression} | reading_options(arguments)
    refuse_overwrite(
        (folder / file for file in ("predictions.tsv", "dropped.tsv", "curves.h5ad", "model")),
        (arguments.expression, arguments.labels, arguments.samples),
    )

    data, dropped = load_dataset(name, source, {key: settings[key] for key in PREPARATION})
    say(describe(data))
    write_table(dropped, folder / "dropped.tsv")
    # The matrices are small, so more threads would only wait for each other.
    with threadpool_limits(1):
        add_coefficients(data, **settings["smoothing"])
        add_flda(data, settings["seed"], **settings["flda"])
        finder = add_predictions(data, settings["folds"], settings["seed"])
        Model(finder.classifier_, time_unit=data.uns["time_unit"]).save(folder / "model")
        write_table(prediction_table(data), folder / "predictions.tsv")
        settings["experiments"] = [] if arguments.no_compare else _compare(data, folder, settings)
    write_curves(data, folder / "curves.h5ad")
    draw_dataset(data, folder)
    write_report(folder / "report.html", [Results(data, folder, settings)])
    say(f"Cross-validated accuracy: {data.uns['prediction']['accuracy']:.1%}")
    say(f"Predictions: {folder / 'predictions.tsv'}\nReport: {folder / 'report.html'}")


def _compare(data: AnnData, folder: Path, settings: Settings) -> list[str]:
    """Run the experiment that suits the data, and return its name in a list."""
    name = "real_unlabeled" if data.obs["pool"].any() else "masked"
    design = settings[name]
    try:
        gene_lists = split_genes(data, seed=settings["seed"], **design, **settings["split"])
    except InputError as error:
        data.uns["warnings"].append(f"Methods were not compared. {error}")
        return []
    fitting = {"methods": settings["methods"], "criteria": settings["criteria"]}
    scores = score_genes(data, gene_lists, **fitting, **settings["flda"])
    summary = summarize(scores)
    for stem, table in [("splits", gene_lists), ("scores", scores), ("summary", summary)]:
        write_table(table, folder / name / f"{stem}.tsv")
    draw_experiment(
        summary, folder / name, data.uns["name"], design["label_ratios"], synthetic=False
    )
    return [name]
