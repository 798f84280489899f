"""The workflow as a module of another, whose own rule makes the table."""

import sys

import pytest
from support import run, table

import sfl

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("module")]
CONFIG = """
genome: not a setting of sfl
datasets: [{name: shared, expression: made/table.csv}]
inner:
  datasets: [{name: mine, expression: table.csv, labels: labels.csv}]
  methods: [flda]
  experiments: [masked]
  split: {repeats: 1}
  masked: {label_ratios: [0.5], extra_label_ratios: []}
"""
PARENT = f"""
configfile: "config.yaml"
UNREPORTED = "study/results/mine/real_unlabeled/splits.tsv"

rule all:
    input: "results/shared/dropped.tsv", "study/results/report.html", UNREPORTED

module plain:
    snakefile: {sfl.SNAKEFILE!r}
    config: config

use rule * from plain as plain_*

module prefixed:
    snakefile: {sfl.SNAKEFILE!r}
    config: config["inner"]
    prefix: "study"

use rule * from prefixed as prefixed_*

rule make_table:
    input: "raw.csv"
    output: "{{folder,made|study}}/table.csv"
    shell: "cp {{input}} {{output}}"

assert set(config) == {{"genome", "datasets", "inner"}} and "seed" not in config["inner"]
"""


def snakemake(folder, *arguments, **options):
    return run([sys.executable, "-m", "snakemake", "--cores", "2", *arguments], folder, **options)


def write_parent(folder, config=CONFIG):
    (folder / "Snakefile").write_text(PARENT)
    (folder / "config.yaml").write_text(config)
    table().to_csv(folder / "raw.csv", index=False)
    table()[["gene", "label"]].to_csv(folder / "labels.csv", index=False)


@pytest.fixture(scope="module")
def parent(tmp_path_factory):
    folder = tmp_path_factory.mktemp("parent")
    write_parent(folder)
    return folder, snakemake(folder)


def test_results_and_logs_follow_the_prefix(parent):
    folder = parent[0]
    assert (folder / "study/results/mine/masked/scores.tsv").exists()
    assert (folder / "study/results/mine/real_unlabeled/splits.tsv").exists()
    assert "mine" in (folder / "study/results/report.html").read_text()
    assert [path.name for path in (folder / "results").iterdir()] == ["shared"]
    assert [path.name for path in (folder / "logs").iterdir()] == ["shared"]


def test_only_a_change_upstream_causes_a_rerun(parent):
    folder = parent[0]
    assert "Nothing to be done" in snakemake(folder, "--dry-run")
    table(seed=1).to_csv(folder / "raw.csv", index=False)
    plan = snakemake(folder, "--dry-run")
    assert all(name in plan for name in ("make_table", "plain_filter", "prefixed_predict"))


def test_the_environment_is_the_modules_own(tmp_path):
    write_parent(tmp_path)
    check = """
for job_rule in workflow.rules:
    if job_rule.conda_env:
        print(os.path.exists(str(job_rule.basedir.join(job_rule.conda_env))))
"""
    (tmp_path / "Snakefile").write_text(PARENT + check)
    output = snakemake(tmp_path, "--list-target-rules").split()
    assert ("True" in output, "False" in output) == (True, False)


def test_a_misspelt_key_of_the_module_is_named(tmp_path):
    write_parent(tmp_path, CONFIG + "  flods: 3\n")
    assert "sfl module: unknown setting `flods`" in snakemake(tmp_path, "--dry-run", ok=False)
