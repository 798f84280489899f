"""sfl installed into a new environment, and used far from the checkout."""

import sys
import sysconfig
import tomllib
import venv
from importlib.metadata import distribution

import pytest
import yaml
from packaging.requirements import Requirement
from support import ROOT, run, table

PIP = [sys.executable, "-m", "pip"]
OFFLINE = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation"]


def borrow_dependencies(packages):
    """Link the product's packages alone, so that the test tools cannot cover for a missing one."""
    for pin in (ROOT / "envs/requirements.txt").read_text().splitlines():
        if not pin.startswith("#"):
            package = distribution(pin.partition("==")[0])
            for name in {file.parts[0] for file in package.files} - {"..", "__pycache__"}:
                if not (packages / name).exists():
                    (packages / name).symlink_to(package.locate_file(name))


@pytest.mark.parametrize("source", [pytest.param("wheel", marks=pytest.mark.slow), "git"])
def test_init_run_and_classify(tmp_path, needs, source):
    venv.create(tmp_path / "env")
    python, sfl = (tmp_path / "env" / "bin" / name for name in ("python", "sfl"))
    (packages,) = tmp_path.glob("env/lib/*/site-packages")
    (packages / "tools.pth").write_text(sysconfig.get_path("purelib"))  # pip and the build backend
    if source == "wheel":
        run([*PIP, "wheel", *OFFLINE, "--wheel-dir", tmp_path, ROOT], tmp_path)
        (package,) = tmp_path.glob("sfl-*.whl")
    else:
        needs((ROOT / ".git").exists(), "needs a git checkout")
        package = f"git+{ROOT.as_uri()}"
    run([python, *PIP[1:], "install", *OFFLINE, "--ignore-installed", package], tmp_path)
    (packages / "tools.pth").unlink()
    borrow_dependencies(packages)
    assert str(packages) in run([python, "-c", "import sfl; print(sfl.__file__)"], tmp_path)

    table().to_csv(tmp_path / "mine.csv", index=False)
    run([sfl, "classify", "mine.csv", "-o", "out", "--no-compare"], tmp_path)
    assert "mine.csv" in (tmp_path / "out/report.html").read_text()
    run([sfl, "init"], tmp_path)
    own = ["--config", "experiments=[]", "datasets=[{name: mine, expression: mine.csv}]"]
    if source == "git":  # pip builds the same wheel from it.
        assert "results/mine/model" in run([sfl, "run", "--dry-run", *own], tmp_path)
        return
    for more in [], ["--report", "snakemake.html"]:
        run([sfl, "run", "--cores", "2", *more, *own], tmp_path)
    by_command, by_workflow = (
        tmp_path / top / "predictions.tsv" for top in ("out", "results/mine")
    )
    assert by_workflow.read_text() == by_command.read_text()


def test_the_pins_agree_and_lie_within_the_declared_ranges():
    lines = (ROOT / "envs/requirements.txt").read_text().splitlines()
    pins = dict(line.split("==") for line in lines if not line.startswith("#"))
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    ranges = {needed.name: needed.specifier for needed in map(Requirement, declared)}
    assert [name for name in ranges if pins[name] not in ranges[name]] == []
    conda = yaml.safe_load((ROOT / "envs/sfl.yaml").read_text())["dependencies"]
    assert {entry.replace("-base", "") for entry in conda[1:]} == {
        f"{name} ={pins[name]}" for name in ranges if name != "snakemake"
    }
