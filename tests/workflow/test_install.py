"""sfl installed into a new environment, and used far from the checkout."""

import sys
import sysconfig
import venv

import pytest
from support import ROOT, run, table

PIP = [sys.executable, "-m", "pip"]
OFFLINE = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation"]


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_init_run_and_classify(tmp_path, needs, source):
    venv.create(tmp_path / "env")
    python, sfl = (tmp_path / "env" / "bin" / name for name in ("python", "sfl"))
    # Borrow the dependencies. A path line does not run the .pth file that points to the checkout.
    (packages,) = tmp_path.glob("env/lib/*/site-packages")
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    if source == "wheel":
        run([*PIP, "wheel", *OFFLINE, "--wheel-dir", tmp_path, ROOT], tmp_path)
        (package,) = tmp_path.glob("sfl-*.whl")
    else:
        needs((ROOT / ".git").exists(), "needs a git checkout")
        package = f"git+{ROOT.as_uri()}"
    run([python, *PIP[1:], "install", *OFFLINE, "--ignore-installed", package], tmp_path)
    assert str(packages) in run([python, "-c", "import sfl; print(sfl.__file__)"], tmp_path)

    run([sfl, "init"], tmp_path)
    run([sfl, "run", "--cores", "2", "--config", "experiments=[]"], tmp_path)
    table().to_csv(tmp_path / "mine.csv", index=False)
    run([sfl, "classify", "mine.csv", "-o", "out", "--no-compare"], tmp_path)
    assert "demo: genes" in (tmp_path / "results/report.html").read_text()
    assert "mine.csv: genes" in (tmp_path / "out/report.html").read_text()
