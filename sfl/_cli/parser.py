"""Commands and flags."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from sfl import __version__

# Each is an argument of `read_timecourse` and a key of a dataset in config.yaml.
_READING = {
    "labels": ("FILE", "genes and their classes, unless the table has a label column"),
    "samples": ("FILE", "a sheet with sample and time columns, if the headers hold no times"),
    "course": ("NAME", "which columns: a course's name, a pattern, or names with commas between"),
    "times": ("T1,T2,...", "a time for each column"),
    "sheet": ("NAME", "the worksheet of an xlsx file"),
    "gene_column": ("NAME", "the column of gene names"),
    "label_column": ("NAME", "the column of classes"),
    "time_column": ("NAME", "the column of times in a long table or sample sheet"),
    "value_column": ("NAME", "the column of values in a long table"),
    "layer": ("NAME", "the layer of an h5ad file to read in place of X"),
    "orientation": ("WAY", "genes_by_samples or samples_by_genes, if the file does not show it"),
    "decimal": ("MARK", "the decimal mark, . or ,"),
    "encoding": ("NAME", "the text encoding, such as cp1252"),
    "sha256": ("HASH", "the file's hash; needed when EXPRESSION is a URL"),
}


def _add_reading(parser: ArgumentParser) -> None:
    parser.add_argument("expression", metavar="EXPRESSION", help="a table of genes and samples")
    group = parser.add_argument_group("reading")
    for name, (metavar, text) in _READING.items():
        group.add_argument(f"--{name.replace('_', '-')}", metavar=metavar, help=text)


def reading_options(arguments: Namespace) -> dict[str, Any]:
    options = {name: value for name in _READING if (value := getattr(arguments, name)) is not None}
    for name in ("times", "course"):
        if "," in options.get(name, ""):
            options[name] = [part.strip() for part in options[name].split(",")]
    return options


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="sfl", description="Classify gene-expression time courses from partial labels."
    )
    parser.add_argument("--version", action="version", version=f"sfl {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, text: str) -> ArgumentParser:
        return commands.add_parser(name, help=text, description=f"{text[0].upper()}{text[1:]}.")

    classify = command("classify", "classify every gene; write predictions, a model and a report")
    _add_reading(classify)
    classify.add_argument(
        "-o", "--output", metavar="DIR", type=Path, required=True, help="a folder"
    )
    group = classify.add_argument_group("analysis")
    group.add_argument("--log", action="store_true", default=None, help="take log2(value + 1)")
    group.add_argument("--center", action="store_true", default=None, help="subtract gene means")
    group.add_argument("--missing", choices=["keep", "drop"], help="genes with gaps (keep)")
    group.add_argument("--max-missing", metavar="SHARE", help="most gaps in a kept gene (0.5)")
    group.add_argument("--folds", metavar="N", help="cross-validation folds (5)")
    group.add_argument("--seed", metavar="N", help="decides all randomness (1998)")
    group.add_argument("--no-compare", action="store_true", help="skip comparing the methods")

    predict = command("predict", "apply a saved model to new genes")
    predict.add_argument("model", metavar="MODEL", type=Path, help="a model from sfl classify")
    _add_reading(predict)
    predict.add_argument("-o", "--output", metavar="FILE", type=Path, required=True, help="a TSV")

    inspect = command("inspect", "show how a table is understood")
    _add_reading(inspect)
    inspect.add_argument("--table", action="store_true", help="print the parsed matrix as TSV")

    init = command("init", "write a starter config.yaml")
    init.add_argument("folder", metavar="DIR", type=Path, nargs="?", default=Path())

    run = command("run", "run the workflow in the current folder")
    run.add_argument("snakemake_args", nargs="*", metavar="ARG", help="passed on to Snakemake")
    return parser
