"""The manual's commands and examples work as written."""

import os
import re
import shlex
import sys
from pathlib import Path

import pytest
from support import ROOT, read_text_table, run

from sfl._config.schema import schema
from sfl._config.settings import load_config

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PATH = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def pages_with(language, but=""):
    found = [page for page in PAGES if blocks(page, language) and page.name != but]
    return pytest.mark.parametrize("page", found, ids=lambda page: page.name)


def follow(page, folder):
    run(["bash", "-euo", "pipefail", "-c", "".join(blocks(page, "sh"))], folder, PATH=PATH)


def test_the_tutorial_ends_as_it_says(tmp_path):
    follow(ROOT / "docs/own-data.md", tmp_path)
    for path in ("out/predictions.tsv", "results/mine/predictions.tsv"):
        genes = read_text_table(tmp_path / path).set_index("gene")
        assert genes.loc[["x1", "x2", "x3"], "call"].tolist() == ["dawn", "dusk", "none"]
    assert read_text_table(tmp_path / "new.tsv")["predicted"].tolist() == ["dawn"]


@pages_with("sh", but="own-data.md")
def test_shell_blocks_run(page, tmp_path):
    follow(page, tmp_path)


@pages_with("python")
def test_python_blocks_run(page, tmp_path):
    run([sys.executable, "-c", "".join(blocks(page, "python"))], tmp_path)


@pages_with("yaml")
def test_config_blocks_are_valid(page, tmp_path):
    for block in blocks(page, "yaml"):
        (tmp_path / "config.yaml").write_text(block)
        assert load_config(tmp_path / "config.yaml") != load_config()


@pages_with("console")
def test_long_commands_pass_a_dry_run(page, tmp_path):
    for line in "".join(blocks(page, "console")).splitlines():
        words = shlex.split(line, comments=True)
        if words[0] == "make":
            run([*words, "--dry-run", "--directory", ROOT], tmp_path)
        elif words[0] == "snakemake":
            run([*words, "--dry-run", "--snakefile", ROOT / "Snakefile"], tmp_path, PATH=PATH)
        else:
            # Benchmarks need peers that the tests do not install.
            assert (ROOT / next(word for word in words if word.endswith(".py"))).exists()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / (path or page.name)
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings]


def test_every_setting_is_in_the_reference():
    text, top = (ROOT / "docs/config.md").read_text("utf-8"), schema()["properties"]
    inner = [key for rule in top.values() for key in rule.get("properties", {}) if "." not in key]
    for key in [*top, *inner, *top["datasets"]["items"]["properties"]]:
        assert re.search(rf"[`.]{key}[`.]", text), key
