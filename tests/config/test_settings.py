import shutil

import anndata
import numpy as np
import pytest
from support import ROOT, SFL, run, table

from sfl import InputError
from sfl._config.parse import parse_yaml
from sfl._config.schema import checked
from sfl._config.settings import dataset_settings, load_config
from sfl._location import DEFAULTS
from sfl._options import DEFAULT_VALUES, pick


@pytest.fixture
def load(tmp_path):
    def load(text, encoding="utf-8", **overrides):
        (tmp_path / "config.yaml").write_bytes(text.encode(encoding))
        return load_config(tmp_path / "config.yaml", overrides)

    return load


def test_layers_merge_key_by_key(load):
    config = load(
        "split: {repeats: 3}\n"
        "datasets: [demo, {name: 0012, expression: no, split: {n_test: 9}}]\n"
        "flda: {lam: 1e-4}",
        split={"n_train": "50"},
    )
    own = dataset_settings(config, "0012")
    assert own["split"] == {"n_train": 50, "n_test": 9, "repeats": 3}
    assert (own["source"], own["flda"]["lam"]) == ({"expression": "no"}, 1e-4)
    assert (own["missing"], dataset_settings(config, "demo")["missing"]) == ("keep", "drop")


def test_the_starter_file_shows_each_default():
    shown = checked(parse_yaml(DEFAULTS)[0], "", {})
    assert pick(shown, DEFAULT_VALUES) == DEFAULT_VALUES
    assert "docs/" not in DEFAULTS.read_text()


def test_the_shipped_config_is_the_packages_defaults():
    assert (ROOT / "config.yaml").read_text() == DEFAULTS.read_text()


def test_an_edited_checkout_changes_no_command(tmp_path):
    checkout = tmp_path / "checkout"
    for name in ("sfl", "workflow"):
        shutil.copytree(ROOT / name, checkout / name)
    (checkout / "config.yaml").write_text("datasets: [mine]\nsmoothing: {n_basis: 4}\n")
    table().to_csv(checkout / "data.csv", index=False)
    run([*SFL, "classify", "data.csv", "--no-compare", "-o", "out"], checkout)
    assert anndata.read_h5ad(checkout / "out/curves.h5ad").uns["smoothing"]["n_basis"] > 4
    run([*SFL, "init", "new"], checkout)
    assert (checkout / "new/config.yaml").read_text() == DEFAULTS.read_text()


def test_a_dataset_takes_the_commands_options(load):
    entry = "{name: a, expression: t, labels: [x, y], classes: [2, 1], normalize: None, recall: .8}"
    config = load(f"datasets: [{entry}, spellman_all]")
    own = dataset_settings(config, "a")
    assert own["source"] == {"expression": "t", "labels": ["x", "y"], "classes": ["2", "1"]}
    assert (own["normalize"], own["recall"]) == ("none", 0.8)
    assert dataset_settings(config, "spellman_all")["missing"] == "keep"


@pytest.mark.parametrize(("text", "encoding"), [("随机种子", "gbk"), ("乱数の種です", "cp932")])
def test_another_script_must_be_saved_as_utf8(load, text, encoding):
    with pytest.raises(InputError, match=r"config.yaml, line 1: .*Save it as UTF-8\.$"):
        load(f"seed: 1 # {text}", encoding)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("end", ["\r\n", "\r", " \t\n"])
def test_the_way_it_was_saved_does_not_matter(load, encoding, end):
    text = DEFAULTS.read_text() + "# é\n"
    assert load(text.replace("\n", end), encoding) == load_config()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("seed: 1\nsplit:\n  repeets: 3", r"line 3: unknown setting `split.repeets`.*`repeats`"),
        ("seed: 1\nseed: 2", "line 2: `seed` is set twice"),
        ("masked: {label_ratios: [15]}", "line 1: `masked.label_ratios` is 15.*fraction"),
        ("methods: [sfda]", "Did you mean `sflda`"),
        ("flda: {lam: nan}", "positive number"),
        ("split:\n\trepeats: 3", "line 2: not valid YAML"),
        ("datasets:", "at least one dataset"),
        ("datasets: [spellman_cdc51]", "Did you mean `spellman_cdc15`"),
        ("datasets: [{name: ../up, expression: a}]", "folder name"),
        ("datasets: [{name: spellman_elu, expression: a}]", "is built in"),
        ("datasets: [{name: simulation, expression: a}]", "already in use"),
        ("datasets: [demo, demo]", "already in use"),
        ("datasets: [{expression: a}]", "has no `name`"),
        ("- a list", "the file is"),
        ("a: &a [*a]", "nested"),
    ],
)
def test_faults_name_the_place_and_the_remedy(load, text, message):
    with pytest.raises(InputError, match=f"config.yaml.*{message}"):
        load(text)


def test_damaged_configs_load_or_raise_input_error(load):
    rng, outcomes = np.random.default_rng(0), set()
    for _ in range(60):
        text = list(DEFAULTS.read_text())
        for place in rng.integers(len(text), size=2):
            text[place] = rng.choice(list(":-[]{},#&*!'\"\n 0a"))
        try:
            outcomes.add(type(load("".join(text))))
        except InputError:
            outcomes.add(InputError)
    assert outcomes == {dict, InputError}
