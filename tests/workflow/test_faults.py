import os
import signal
import subprocess
import time

import pytest
from support import SFL, SMALL, environment, table, workflow

FILE = "données 'v2' {final}.csv"
OWN = f'datasets:\n  - {{name: mine, expression: "{FILE}"}}\n'


def project(folder, config):
    folder.mkdir(exist_ok=True)
    table().to_csv(folder / FILE, index=False)
    (folder / "config.yaml").write_text(config, encoding="utf-8")
    return folder


def stop_during(folder, log, how, *arguments):
    """Start a run, and signal all its processes once a job has opened `log`."""
    process = subprocess.Popen(
        [*SFL, "run", "--cores", "1", *arguments],
        cwd=folder,
        env=environment(folder),
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # As in a terminal.
    )
    while not (folder / "logs" / log).exists():
        assert process.poll() is None, f"the run ended before {log}"
        time.sleep(0.005)
    os.killpg(process.pid, how)
    return process.communicate()[1], process.returncode


@pytest.mark.slow
def test_a_run_stopped_at_each_stage_ends_like_an_undisturbed_one(tmp_path):
    calm = project(tmp_path / "calm", OWN + SMALL + "repeats_per_job: 1")
    tables = [f"results/mine/{name}.tsv" for name in ("masked/scores", "predictions")]
    workflow(calm, *tables, cores=4)

    folder = project(tmp_path / "stopped", OWN + SMALL)
    stop_during(folder, "mine/filter.log", signal.SIGKILL)
    assert "--unlock" in workflow(folder, ok=False)
    workflow(folder, "--unlock")
    output, code = stop_during(folder, "mine/smooth.log", signal.SIGINT)
    assert (code, "Interrupted" in output, "Traceback" in output) == (130, True, False)
    stages = [
        "masked/split",
        "masked/fit-0",
        "masked/score",
        "masked/figures",
        "predict",
        "figures",
    ]
    for log in [*(f"mine/{stage}.log" for stage in stages), "report.log"]:
        # Jobs that do not depend on each other may come in either order.
        if not (folder / "logs" / log).exists():
            stop_during(folder, log, signal.SIGKILL, "--nolock")
            assert (folder / "results/INCOMPLETE.txt").exists()
    workflow(folder)
    for name in tables:
        assert (folder / name).read_bytes() == (calm / name).read_bytes()
    assert (folder / "results/report.html").read_text().rstrip().endswith("</html>")
    assert not [*folder.rglob(".partial*"), *folder.rglob("INCOMPLETE.txt")]


@pytest.mark.parametrize("n_labeled", [0, 1])
def test_too_few_labels_stop_the_run_before_any_job(tmp_path, n_labeled):
    project(tmp_path, OWN.replace("expression:", "label_column: label, expression:"))
    table(n_labeled=n_labeled).to_csv(tmp_path / FILE, index=False)
    output = workflow(tmp_path, ok=False)
    assert "label" in output.partition(FILE)[2]
    assert "Snakefile" not in output
    assert not [*tmp_path.glob("logs"), *tmp_path.glob("results")]


def test_a_changed_input_reruns_and_a_damaged_stage_is_named(tmp_path):
    project(tmp_path, OWN)
    workflow(tmp_path, "results/mine/dropped.tsv")
    (tmp_path / "results/mine/stages/filtered.h5ad").write_text("cut off")
    assert "h5ad file is damaged" in workflow(tmp_path, "results/mine/masked/splits.tsv", ok=False)
    table(n_noise=3).to_csv(tmp_path / FILE, index=False)
    os.utime(tmp_path / FILE, (0, 0))  # Even an older file counts as a change.
    assert "mine: 63 genes" in workflow(tmp_path, "results/mine/dropped.tsv")
