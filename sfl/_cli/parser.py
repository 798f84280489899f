"""Commands and flags."""

from argparse import ArgumentParser
from collections.abc import Iterable
from pathlib import Path

from sfl import __version__
from sfl._options import (
    ANALYSIS,
    IN_SCANS,
    JOINING,
    OF_EXPERIMENT,
    OPTIONS,
    OWN_SCANNING,
    PREPARING,
    PRESENTING,
    READING,
    RUNNING,
    SCANNING,
)


def _add_options(parser: ArgumentParser, title: str, names: Iterable[str]) -> None:
    group = parser.add_argument_group(title)
    for name in names:
        flag, option = f"--{name.replace('_', '-')}", OPTIONS[name]
        if not option.metavar:
            group.add_argument(flag, action="store_true", default=None, help=option.help)
            continue
        default = "" if option.default is None else f" (default: {option.default})"
        action = "append" if option.repeated or name in OF_EXPERIMENT else "store"
        group.add_argument(flag, action=action, metavar=option.metavar, help=option.help + default)


def _add_reading(parser: ArgumentParser, names: Iterable[str] = READING) -> None:
    parser.add_argument(
        "expression",
        metavar="EXPRESSION",
        nargs="+",
        help="a table of genes and samples, an h5ad file of cells, a folder with a file for each "
        "sample, or a GEO accession. Several are joined on their genes, and are named after their "
        "files, or as in heat=a.tsv. To give an option to one alone, write --samples heat=FILE",
    )
    _add_options(parser, "reading", (*names, *JOINING))


def _add_folder(parser: ArgumentParser) -> None:
    text = "the folder for the tables, the figures and report.html"
    parser.add_argument("-o", "--output", metavar="DIR", type=Path, required=True, help=text)


def _add_contrast(parser: ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="a scan's folder")
    parser.add_argument("course", metavar="COURSE", nargs="?", help="needless if there is only one")
    text = "the course to compare it with (default: the scan's; with --reference-time, itself)"
    parser.add_argument("reference", metavar="REFERENCE", nargs="?", help=text)
    text = "a sampled time, such as 240 or 4h (default: the mean over the shared times)"
    parser.add_argument("--time", metavar="TIME", help=text)
    text = "the reference's time (default: the same or, within one course, its start)"
    parser.add_argument("--reference-time", metavar="TIME", help=text)
    text = "the table to write: .tsv, .csv or .xlsx (default: print it)"
    parser.add_argument("-o", "--output", metavar="FILE", type=Path, help=text)


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="sfl",
        description="Scan a gene-expression time course for what changes, or classify its genes "
        "from a few known ones.",
        epilog="To try it, run `sfl example`. Each command has its own --help.",
    )
    parser.add_argument("--version", action="version", version=f"sfl {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, text: str) -> ArgumentParser:
        return commands.add_parser(name, help=text, description=f"{text[0].upper()}{text[1:]}.")

    scan = command(
        "scan", "find what changes over time or between conditions, and in which patterns"
    )
    _add_reading(scan, [name for name in READING if name in IN_SCANS])
    sets = OPTIONS["sets"]
    scan.add_argument("--sets", action="append", metavar=sets.metavar, help=sets.help)
    _add_folder(scan)
    _add_options(scan, "preparing", PREPARING)
    _add_options(scan, "scanning", (*OWN_SCANNING, *SCANNING, "seed", *PRESENTING, *RUNNING))

    _add_contrast(command("contrast", "compare any two courses or times of a finished scan"))

    classify = command(
        "classify", "find more genes like the known ones, and say how far to trust each list"
    )
    _add_reading(classify)
    _add_folder(classify)
    classify.add_argument(
        "--no-compare", action="store_true", help="skip the comparison with the paper's methods"
    )
    _add_options(classify, "preparing", PREPARING)
    _add_options(classify, "analysis", (*ANALYSIS, *PRESENTING, *RUNNING))

    predict = command("predict", "apply a model from `sfl classify` to another table")
    predict.add_argument(
        "model", metavar="MODEL", type=Path, help="a model from sfl classify, or its folder"
    )
    _add_reading(predict)
    predict.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        type=Path,
        required=True,
        help="the table of predictions: .tsv, .csv or .xlsx",
    )
    _add_options(predict, "analysis", RUNNING)

    inspect = command("inspect", "show how a table is understood, before you analyse it")
    _add_reading(inspect)
    _add_options(inspect, "preparing", PREPARING)
    _add_options(
        inspect,
        "matching a collection",
        ("sets", "set_column", "member_column", "min_size", "max_size"),
    )
    shown = inspect.add_mutually_exclusive_group()
    shown.add_argument("--table", action="store_true", help="print the parsed matrix as TSV")
    shown.add_argument(
        "--design", action="store_true", help="print a sample sheet to edit and pass as --samples"
    )

    example = command("example", "write a small synthetic experiment to try sfl on")
    example.add_argument(
        "folder",
        metavar="DIR",
        type=Path,
        nargs="?",
        default=Path("example"),
        help="default: example",
    )

    init = command("init", "write a starter config.yaml")
    init.add_argument(
        "folder", metavar="DIR", type=Path, nargs="?", default=Path(), help="default: this folder"
    )

    run = command(
        "run", "run the Snakemake workflow here: config.yaml's datasets, or else the paper's study"
    )
    run.add_argument(
        "snakemake_args",
        nargs="*",
        metavar="ARG",
        help="passed on to Snakemake. Without --cores N, it takes all the cores that it may use; "
        "--full-log shows all of Snakemake's output",
    )
    return parser
