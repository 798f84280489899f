"""The three ways to make a request. Loose input ends here.

A call and the flags are first put in the form of a dataset's settings in the config.
"""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Literal, cast

from sfl._config.experiments import with_blocks
from sfl._config.schema import checked_block, checked_options
from sfl._config.settings import (
    SCHEMES,
    Settings,
    dataset_settings,
    defaults,
    load_config,
    meaning_of_missing,
)
from sfl._datasets.catalog import DEMO, SPELLMAN
from sfl._errors import InputError
from sfl._loading.joining.joined_names import experiment_names
from sfl._options import (
    DEFAULT_VALUES,
    IN_SCANS,
    JOINING,
    OF_EXPERIMENT,
    OPTIONS,
    OWN_SCANNING,
    PREPARING,
    READING,
    SCANNING,
    Options,
    PredictOptions,
    ScanOptions,
    TableReading,
    pick,
)
from sfl._request import (
    ClassifySettings,
    DatasetSpec,
    ExperimentSpec,
    FldaSettings,
    Origin,
    Preparation,
    Request,
    ScanSettings,
    Scheme,
    Smoothing,
    SplitSizes,
    Study,
)

Command = Literal["classify", "scan", "predict", "inspect"]

_KEYWORDS: dict[Command, list[str]] = {
    "classify": list(Options.__annotations__),
    "scan": [name for name in ScanOptions.__annotations__ if name in IN_SCANS],
    "predict": list(PredictOptions.__annotations__),
}
_SHOWN_OF_SCAN = (*PREPARING, *SCANNING, "seed", "sets", *OWN_SCANNING)
# A short comparison of methods, so that the command's report has one without a long wait.
_FEW_RATIOS = {"label_ratios": [0.1, 0.3, 1.0], "extra_label_ratios": []}
_QUICK_STUDY = {"experiments": SCHEMES, "split": {"repeats": 3}} | dict.fromkeys(
    SCHEMES, _FEW_RATIOS
)


def from_call(command: Command, tables: Any, options: Mapping[str, Any], **objects: Any) -> Request:
    """`objects` are the labels, samples and sets, which may be in memory and so go unchecked."""
    checked = checked_options(options, _KEYWORDS[command], f"sfl.{command}")
    return _from_options(command, tables, checked | objects, {})


def from_flags(command: Command, tables: Any, flags: Mapping[str, Any]) -> Request:
    # `inspect` leaves the flags for reading to the reader's own checks.
    unchecked = pick(flags, READING) if command == "inspect" else {}
    given = {name: value for name, value in flags.items() if name not in unchecked}
    options = checked_options(given, OPTIONS, "the command line") | unchecked
    if command != "classify":
        return _from_options(command, tables, options, {})
    config = load_config(None, _QUICK_STUDY | pick(options, DEFAULT_VALUES))
    return _from_options(command, tables, options, dataset_settings(config, ""))


def from_config(name: str, settings: Settings) -> Request:
    """`settings` are those of `dataset_settings`, or as many of them as a job's params hold."""
    origin = Origin.SPELLMAN if name in SPELLMAN else Origin.DEMO if name == DEMO else Origin.USER
    return _request(name, origin, pick(settings, settings), shown=settings)


def _from_options(command: Command, tables: Any, options: Settings, study: Settings) -> Request:
    settings = with_blocks(options | {"expression": tables})
    expression = settings.pop("expression")
    if isinstance(expression, list):
        expression = _checked_blocks(expression, command)
    if settings.get("sets") is not None and settings.get("labels") is None:
        settings = _with_columns_of_sets(command, settings, expression)
    source = {"expression": expression} | pick(settings, (*READING, *JOINING))
    shown = (study or pick(settings, _SHOWN_OF_SCAN)) | {"source": source}
    if settings.get("sets") is not None and "labels" not in source:  # The ontology is the sets'.
        source = source | {"ontology": None}
    return _request(_name(expression), Origin.USER, study | settings | {"source": source}, shown)


def _with_columns_of_sets(command: Command, settings: Settings, table: Any) -> Settings:
    """The options that name the columns of `labels` serve `sets` too."""
    from sfl._reading.labels.label_files import has_heading  # Late, for the Snakefile's sake.

    settings, sets = dict(settings), settings["sets"]
    label, gene = settings.get("label_column"), settings.get("gene_column")
    if label and (command == "scan" or has_heading(sets, label)):
        settings["set_column"] = settings.get("set_column") or settings.pop("label_column")
    if gene and has_heading(sets, gene) and has_heading(table, gene) is False:
        settings["member_column"] = settings.get("member_column") or settings.pop("gene_column")
    return settings


def _checked_blocks(blocks: list[Settings], command: Command) -> list[Settings]:
    if not blocks:
        raise InputError("The list of tables is empty. Give at least one.")
    allowed: Iterable[str] = OF_EXPERIMENT
    if command == "predict":  # The model does the preparing.
        allowed = [name for name in OF_EXPERIMENT if name in READING]
    return [checked_block(block, allowed, number) for number, block in enumerate(blocks, 1)]


def _name(expression: Any) -> str:
    if isinstance(expression, list):
        return " + ".join(experiment_names(expression))
    name = Path(expression).name if isinstance(expression, str | Path) else "data"
    return name.encode("utf-8", "replace").decode()  # HDF5 refuses a name in another encoding.


def _request(name: str, origin: Origin, given: Settings, shown: Settings) -> Request:
    settings, source = defaults() | given, given.get("source", {})
    recall = None if settings["recall"] == "auto" else float(settings["recall"])
    ontology = settings.get("ontology") or source.get("ontology")
    scanning: Settings = {name: settings.get(name) for name in (*OWN_SCANNING, *SCANNING)}
    return Request(
        _dataset(name, origin, settings, source),
        settings["seed"],
        settings.get("threads"),
        ClassifySettings(recall, settings["folds"]),
        ScanSettings(
            settings.get("sets"),
            ontology,
            **scanning,
        ),
        _study(settings),
        shown,
    )


def _dataset(name: str, origin: Origin, settings: Settings, source: Settings) -> DatasetSpec:
    """`source["expression"]` is one table, or a list of blocks whose options override the rest."""
    built_in = None if origin is Origin.USER else name

    def reading(block: Settings) -> TableReading:
        return cast(TableReading, pick(source | pick(block, READING), READING))

    def preparation(block: Settings) -> Preparation:
        options = pick(settings | block, PREPARING)
        options["missing"] = meaning_of_missing(options["missing"], built_in)
        return Preparation(**options)

    tables = source.get("expression", [])
    is_list = isinstance(tables, list)
    blocks = tables if is_list else [{"expression": tables}]
    experiments = tuple(
        ExperimentSpec(
            own_name,
            "name" in block,
            block["expression"],
            reading(block),
            preparation(block),
            own_options=frozenset(block.keys() & OF_EXPERIMENT),
        )
        for own_name, block in zip(experiment_names(blocks), blocks, strict=True)
    )
    title = settings.get("title")
    are_conditions = source.get("join") == "conditions" and len(experiments) > 1
    shared = reading({}), preparation({})
    return DatasetSpec(name, title, origin, experiments, is_list, *shared, are_conditions)


def _study(settings: Settings) -> Study:
    return Study(
        Smoothing(**settings["smoothing"]),
        settings["methods"],
        settings["criteria"],
        FldaSettings(**settings["flda"]),
        SplitSizes(**settings["split"]),
        {name: Scheme(**settings[name]) for name in SCHEMES},
        chosen=tuple(settings["experiments"]),
    )
