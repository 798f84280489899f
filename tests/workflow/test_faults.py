import os
import signal
import subprocess
import time

from support import SFL, SMALL, environment, table, workflow

FILE = "données 'v2' {final}.csv"
OWN = f'datasets:\n  - {{name: mine, expression: "{FILE}"}}\n'
TABLES = ["mine/masked/scores.tsv", "mine/masked/summary.tsv", "mine/predictions.tsv"]


def project(folder, config):
    folder.mkdir(exist_ok=True)
    table().to_csv(folder / FILE, index=False)
    (folder / "config.yaml").write_text(config, encoding="utf-8")
    return folder


def kill_during(folder, log):
    """Start a run, and kill all its processes once a job has opened `log`."""
    process = subprocess.Popen(
        [*SFL, "run", "--cores", "1"],
        cwd=folder,
        env=environment(folder),
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    while not (folder / "logs" / log).exists():
        assert process.poll() is None, f"the run ended before {log}"
        time.sleep(0.005)
    os.killpg(process.pid, signal.SIGKILL)
    process.wait()


def test_a_run_killed_at_each_stage_ends_like_an_undisturbed_one(tmp_path):
    calm = project(tmp_path / "calm", OWN + SMALL + "repeats_per_job: 1")
    workflow(calm, *(f"results/{name}" for name in TABLES), cores=4)
    killed = project(tmp_path / "killed", OWN + SMALL)
    stages = ["filter", "smooth", "masked/split", "masked/fit-0", "masked/score", "masked/figures"]
    for log in [*(f"mine/{stage}.log" for stage in [*stages, "predict", "figures"]), "report.log"]:
        # Jobs that do not depend on each other may come in either order.
        if not (killed / "logs" / log).exists():
            kill_during(killed, log)
            workflow(killed, "--unlock")
    workflow(killed)
    for name in TABLES:
        assert (killed / "results" / name).read_bytes() == (calm / "results" / name).read_bytes()
    assert (killed / "results/report.html").read_text().endswith("</html>")
    assert not list(killed.rglob(".partial*"))


def test_a_broken_dataset_costs_the_others_nothing(tmp_path):
    others = "  - {name: bad, expression: bad.csv}\n  - {name: lost, expression: lost.csv}\n"
    project(tmp_path, OWN + others + "experiments: []")
    (tmp_path / "bad.csv").write_text("gene,liver,brain\na,1,2\n")
    output = workflow(tmp_path, cores=1, ok=False)
    assert "Failed at bad/filter: bad.csv" in output
    assert "Failed at lost/filter: lost.csv" in output
    assert (tmp_path / "results/mine/predictions.tsv").exists()
    partial = (tmp_path / "results/report-partial.html").read_text()
    assert all(part in partial for part in ("mine: genes", "is incomplete", "bad.csv"))


def test_a_changed_input_reruns_and_a_damaged_stage_is_named(tmp_path):
    project(tmp_path, OWN)
    workflow(tmp_path, "results/mine/dropped.tsv")
    (tmp_path / "results/mine/stages/filtered.h5ad").write_text("cut off")
    assert "h5ad file is damaged" in workflow(tmp_path, "results/mine/masked/splits.tsv", ok=False)
    table(n_noise=3).to_csv(tmp_path / FILE, index=False)
    os.utime(tmp_path / FILE, (0, 0))  # Even an older file counts as a change.
    assert "mine: 63 genes" in workflow(tmp_path, "results/mine/masked/splits.tsv")
