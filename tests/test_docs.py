"""The manual's commands and examples work as written."""

import os
import re
import shlex
import sys
from pathlib import Path

import pytest
from support import ROOT, read_text_table, run

from sfl._cli.parser import build_parser
from sfl._config.schema import schema
from sfl._config.settings import load_config

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PATH = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def pages_with(language, but=()):
    found = [page for page in PAGES if blocks(page, language) and page.name not in but]
    return pytest.mark.parametrize("page", found, ids=lambda page: page.name)


def follow(page, folder):
    return run(["bash", "-euo", "pipefail", "-c", "".join(blocks(page, "sh"))], folder, PATH=PATH)


def promised(page, language):
    """The lines of the `output` blocks that follow the page's blocks in `language`."""
    lines, last = [], None
    for kind, text in re.findall(r"^```(\w+)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S):
        if kind != "output":
            last = kind
        elif last == language:
            lines += text.splitlines()
    return lines


def unprinted(lines, output):
    """Those of `lines` that `output` lacks, in order. Spacing is free, and ... is anything."""
    printed = [" ".join(line.split()) for line in output.splitlines()]
    missing = []
    for line in lines:
        pattern = ".*".join(re.escape(part.strip()) for part in " ".join(line.split()).split("..."))
        found = [place for place, text in enumerate(printed) if re.fullmatch(pattern, text)]
        if found:
            printed = printed[found[0] + 1 :]
        else:
            missing.append(line)
    return missing


def test_a_wrong_promise_is_noticed():
    assert unprinted(["a ... c", "x", "d", "a b c"], "a  b c\nd\n") == ["x", "a b c"]


def test_the_tutorial_ends_as_it_says(tmp_path):
    page = ROOT / "docs/own-data.md"
    assert not unprinted(promised(page, "sh"), follow(page, tmp_path))
    for path in ("out/predictions.tsv", "results/mine/predictions.tsv"):
        genes = read_text_table(tmp_path / path).set_index("gene")
        assert genes.loc[["x1", "x2", "x3"], "call"].tolist() == ["dawn", "dusk", "none"]
    assert read_text_table(tmp_path / "new.tsv")["predicted"].tolist() == ["dawn"]


def test_the_worked_example_ends_as_it_says(tmp_path, spellman_dir):
    page = ROOT / "docs/worked-example.md"
    (tmp_path / "resources").mkdir()
    (tmp_path / "resources/spellman").symlink_to(spellman_dir)
    assert not unprinted(promised(page, "sh"), follow(page, tmp_path))


@pages_with("sh", but=("own-data.md", "worked-example.md"))
def test_shell_blocks_print_what_the_page_says(page, tmp_path):
    assert promised(page, "sh"), "say what the commands print, in an `output` block"
    assert not unprinted(promised(page, "sh"), follow(page, tmp_path))


@pages_with("python")
def test_python_blocks_do_what_the_page_says(page, tmp_path, monkeypatch, capsys):
    code, lines = "".join(blocks(page, "python")), promised(page, "python")
    assert lines or re.search(r"^ *assert ", code, re.M), "add an assert or an `output` block"
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SFL_OFFLINE", "1")
    exec(compile(code, page.name, "exec"), {})
    assert not unprinted(lines, capsys.readouterr().out)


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
        elif words[:2] == ["sfl", "run"]:
            run([*words, "--dry-run"], tmp_path, PATH=PATH)
        elif words[0] == "sfl":
            assert build_parser().parse_args(words[1:]).command == words[1]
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
