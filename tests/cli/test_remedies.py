"""A message's remedy exists in the command that shows it, and works on the file."""

import ast
import shlex
import sys
from functools import cache
from importlib import import_module
from pathlib import Path

import grimp
import pandas as pd
import pytest
from anndata import AnnData
from remedy_cases import CASES, COUNTS, FILES

import sfl
from sfl._cli import main
from sfl._cli.parser import build_parser
from sfl._wording import setting

PACKAGE = Path(sfl.__file__).parent
COMMANDS = build_parser()._subparsers._group_actions[0].choices
# A command may import a message that it cannot reach.
UNREACHED = {
    "classify": dict.fromkeys(
        [
            "_reading.labels.collection",
            "_scan.collection",
            "_scan.difference_summary",
            "_scan.next_step",
            "_scan.patterns",
        ],
        "the two share their writers",
    ),
    "scan": {
        "_classify.verdicts": "the two share their writers",
        "_loading.classes": "a scan needs no labels",
        "_reading.labels.classes": "said only of `classes` as given",
        "_reading.labels.labeling": "said only of `labels` as given",
    },
    "predict": {
        "_loading.classes": "a model needs no labels",
        "_preprocessing.doubts": "a new table is compared with the model instead",
        "_preprocessing.normalizer": "said only while it is fitted",
        "_preprocessing.prepare": "not said of a new table",
        "_preprocessing.scale": "likewise",
        "_preprocessing.zeros": "likewise",
    },
}


# The functions whose messages no case brings about.
WITHOUT_A_CASE = {
    "with_blocks": "of a list in Python or the config",
    "read_frame": "of a DataFrame",
    "paths_of": "of a Python object",
    "open_sheet": "it only names a DataFrame",
    "_given_times": "it only names a dict",
    "fetch_values": "GEO is tested against a server",
    "annotation_of": "likewise",
    "_download": "likewise",
    "check_shape": "it takes a huge table",
    "coarsen_times": "it takes a fit of 1,001 times",
}


@cache
def settings_in(module):
    """Each `setting(...)` in a module, with the name of the function around it."""
    path = PACKAGE.joinpath(*module.split(".")[1:]).with_suffix(".py")
    parts = ast.walk(ast.parse(path.read_text())) if path.exists() else ()
    return {
        node: getattr(part, "name", "")
        for part in parts
        if isinstance(part, ast.Module | ast.FunctionDef)
        for node in ast.walk(part)
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "setting"
    }


def options_named(module):
    nodes = (node for call in settings_in(module) for node in ast.walk(call))
    texts = (node.value for node in nodes if isinstance(node, ast.Constant))
    return {f"--{text.replace('_', '-')}" for text in texts if text}


@pytest.fixture(scope="module")
def imports():
    return grimp.build_graph("sfl", cache_dir=None)


@pytest.mark.parametrize("command", ["classify", "scan", "predict", "inspect"])
def test_every_option_that_a_command_can_name_is_its_own(imports, command):
    flags = COMMANDS[command]._option_string_actions.keys()
    foreign = {
        module: options_named(module) - flags
        for module in imports.find_upstream_modules(f"sfl._cli.{command}")
        if module.removeprefix("sfl.") not in UNREACHED.get(command, ())
    }
    assert {module: names for module, names in foreign.items() if names} == {}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("remedies")
    for name, content in FILES.items():
        (path / name).parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, AnnData):
            content.write_h5ad(path / name)
        elif isinstance(content, pd.DataFrame):
            content.to_csv(path / name, index=False)
        else:
            (path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    with pd.ExcelWriter(path / "book.xlsx") as book:
        COUNTS.to_excel(book, sheet_name="first")
        COUNTS.to_excel(book, sheet_name="second")
    assert not main(["scan", str(path / "courses.csv"), "-o", str(path / "compared")])
    for name, table in (("one", "t.csv"), ("two", "courses.csv")):
        result = sfl.classify(path / table, path / "known.csv")
        sfl.Model.from_result(result).save(path / f"{name}.model")
    return path


def said_by(words, capsys):
    """The exit code, and the lines that are printed."""
    command = [] if words[0] in COMMANDS else ["inspect"]
    output = {"scan": "scanned", "classify": "classified", "predict": "new.tsv"}.get(words[0])
    code = main([*command, *words, *(["-o", output] if output else [])])
    printed = capsys.readouterr()
    return code, (printed.out + printed.err).splitlines()


def without(words, flag):
    if flag not in words:
        return words
    at = words.index(flag)
    return words[:at] + words[at + (1 if flag == "--log" else 2) :]


def check_remedy(faulty, remedy, capsys):
    words, added = shlex.split(faulty), shlex.split(remedy.removeprefix("without "))
    messages = {line for line in said_by(words, capsys)[1] if f"({added[0]})" in line}
    assert messages, faulty

    for flag in (word for word in added if word.startswith("--")):
        words = without(words, flag)
    code, lines = said_by(words if remedy.startswith("without") else words + added, capsys)
    assert code == 0, (faulty, lines)
    assert messages.isdisjoint(lines), faulty
    complaints = [line for line in lines if line.startswith("Warning")]
    assert not any(f"({added[0]})" in line for line in complaints), faulty


def test_every_message_has_a_case_that_its_remedy_mends(imports, folder, monkeypatch, capsys):
    reached = set()

    def noted(name):
        caller = sys._getframe(1)
        reached.add((caller.f_globals["__name__"], caller.f_lineno))
        return setting(name)

    modules = [module for module in imports.modules if settings_in(module)]
    for module in modules:
        monkeypatch.setattr(import_module(module), "setting", noted)
    monkeypatch.chdir(folder)
    for faulty, remedy in CASES:
        check_remedy(faulty, remedy, capsys)

    missed = {
        function
        for module in modules
        for call, function in settings_in(module).items()
        if function and (module, call.lineno) not in reached
    }
    assert missed == WITHOUT_A_CASE.keys()
