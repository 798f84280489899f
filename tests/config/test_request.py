"""A call, the flags and the config ask for the same thing in the same way."""

from dataclasses import FrozenInstanceError, fields, replace

import pytest

from sfl._config.request import from_call, from_config, from_flags
from sfl._config.settings import dataset_settings, load_config
from sfl._options import ANALYSIS, PREPARING, SCANNING
from sfl._request import ClassifySettings, Origin, Preparation, ScanSettings

TABLES = [
    {"expression": "a.tsv", "name": "x", "log": True, "sheet": "own"},
    {"expression": "b.tsv"},
]
OPTIONS = {"sheet": "all", "max_missing": "0.2", "recall": "0.8", "title": "T"}


def configured(entry):
    name = entry["name"]
    return from_config(name, dataset_settings(load_config(None, {"datasets": [entry]}), name))


def test_the_three_fronts_make_one_request():
    called = from_call("classify", TABLES, OPTIONS, labels="known.tsv")
    flagged = from_flags("classify", TABLES, OPTIONS | {"labels": "known.tsv"})
    listed = configured({"name": "mine", "expression": TABLES, "labels": "known.tsv", **OPTIONS})
    assert called.dataset == flagged.dataset == replace(listed.dataset, name="x + b")
    assert called.classify == flagged.classify == listed.classify == ClassifySettings(0.8, 5)
    first, second = called.dataset.experiments
    assert (first.reading["sheet"], second.reading["sheet"]) == ("own", "all")
    assert first.preparation == replace(second.preparation, log=True)
    with pytest.raises(FrozenInstanceError):
        called.seed = 0


@pytest.mark.parametrize(
    ("entry", "origin", "missing"),
    [
        ({"name": "demo"}, Origin.DEMO, "drop"),
        ({"name": "spellman_elu"}, Origin.SPELLMAN, "drop"),
        ({"name": "spellman_elu", "missing": "keep"}, Origin.SPELLMAN, "keep"),
        ({"name": "spellman_all"}, Origin.SPELLMAN, "keep"),
        ({"name": "mine", "expression": "a"}, Origin.USER, "keep"),
    ],
)
def test_what_missing_means(entry, origin, missing):
    dataset = configured(entry).dataset
    assert (dataset.origin, dataset.preparation.missing) == (origin, missing)


def test_a_users_file_named_like_a_built_in_dataset_is_the_users():
    dataset = from_call("classify", "demo", {}).dataset
    assert (dataset.name, dataset.origin, dataset.preparation.missing) == (
        "demo",
        Origin.USER,
        "keep",
    )


def test_every_option_has_a_field():
    records = [(Preparation, PREPARING), (ClassifySettings, ANALYSIS), (ScanSettings, SCANNING)]
    for record, options in records:
        assert set(options) - {"seed"} <= {field.name for field in fields(record)}
