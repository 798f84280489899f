"""Layer the defaults, the user's config.yaml and overrides into the settings of a run."""

from copy import deepcopy
from functools import cache
from pathlib import Path
from typing import Any

from sfl._config.experiments import with_blocks
from sfl._config.parse import parse_yaml
from sfl._config.schema import checked, hint, schema
from sfl._datasets.catalog import BUILT_IN, KEEPS_GAPS
from sfl._errors import InputError
from sfl._location import DEFAULTS
from sfl._options import OWN_SCANNING, PRESENTING, pick

Settings = dict[str, Any]
SCHEMES = ("masked", "real_unlabeled")

_ENTRY_KEYS = schema()["properties"]["datasets"]["items"]["properties"]
_PER_DATASET = [key for key in _ENTRY_KEYS if key in schema()["properties"]]
_OPTIONAL = (*PRESENTING, "sets", *OWN_SCANNING)
_SOURCE_KEYS = [key for key in _ENTRY_KEYS if key not in (*_PER_DATASET, *_OPTIONAL, "name")]
_OF_LABELS = {"labels", "label_column", "classes"}
_RESERVED = ("simulation", "report.html", "report-partial.html")


@cache
def defaults() -> Settings:
    """Every setting at its default. Callers share the result, so none may change it."""
    return checked(parse_yaml(DEFAULTS)[0], str(DEFAULTS), {})


def load_config(
    path: Path | None = None,
    overrides: Settings | None = None,
    origin: str = "--config or --configfile",
) -> Settings:
    """The checked settings. `origin` says, in messages, where the `overrides` came from."""
    config = deepcopy(defaults())
    if path:
        settings, lines = parse_yaml(path)
        config = _merged(config, checked(settings, str(path), lines))
    config = _merged(config, checked(overrides or {}, origin, {}))
    _check_datasets(config, origin if "datasets" in (overrides or {}) else str(path))
    return config


def _merged(base: Settings, changes: Settings) -> Settings:
    return base | {
        key: _merged(base[key], value) if isinstance(base.get(key), dict) else value
        for key, value in changes.items()
    }


def _entries(config: Settings) -> list[Settings]:
    return [{"name": entry} if isinstance(entry, str) else entry for entry in config["datasets"]]


def dataset_names(config: Settings) -> list[str]:
    return [entry["name"] for entry in _entries(config)]


def dataset_settings(config: Settings, name: str) -> Settings:
    """One dataset's settings after its overrides; `source` holds those for reading its files."""
    entry = with_blocks(next((entry for entry in _entries(config) if entry["name"] == name), {}))
    overrides = {key: entry[key] for key in _PER_DATASET if key in entry}
    settings = _merged({key: config[key] for key in (*_PER_DATASET, "seed")}, overrides)
    settings["missing"] = meaning_of_missing(
        settings["missing"], name if name in BUILT_IN else None
    )
    settings |= pick(entry, _OPTIONAL)
    return settings | {"source": {key: entry[key] for key in _SOURCE_KEYS if key in entry}}


def meaning_of_missing(asked: str, built_in: str | None) -> str:
    """`auto` keeps the user's genes with gaps, and drops a built-in dataset's as the paper does."""
    if asked != "auto":
        return asked
    return "drop" if built_in and built_in not in KEEPS_GAPS else "keep"


def scanned_names(config: Settings) -> list[str]:
    return [entry["name"] for entry in _entries(config) if "sets" in entry]


def classified_names(config: Settings) -> list[str]:
    """A dataset with `sets` is only scanned, unless it also says where its labels are."""
    return [
        entry["name"]
        for entry in _entries(config)
        if "sets" not in entry or entry["name"] in BUILT_IN or entry.keys() & _OF_LABELS
    ]


def may_lack_labels(config: Settings, name: str) -> bool:
    """Its entry names neither labels nor sets, so it is scanned unless its table holds labels."""
    entry = next((entry for entry in _entries(config) if entry["name"] == name), {})
    return name not in BUILT_IN and not entry.keys() & {*_OF_LABELS, "sets"}


def _check_datasets(config: Settings, origin: str) -> None:
    taken = set(_RESERVED)
    for name in dataset_names(config):
        try:
            source = dataset_settings(config, name)["source"]
        except InputError as error:
            raise InputError(f"{origin}: dataset `{name}`: {error}") from error
        if name.casefold() in taken:
            fault = "is a name already in use. Choose another."
        elif name in BUILT_IN and source:
            fault = f"is built in and takes no `{next(iter(source))}`. Give your data another name."
        elif name not in BUILT_IN and "expression" not in source:
            fault = f"is not built in and names no `expression` file. {hint(name, list(BUILT_IN))}"
        else:
            taken.add(name.casefold())
            continue
        raise InputError(f"{origin}: dataset `{name}` {fault}")
