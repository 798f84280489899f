import os
import signal
import subprocess
import sys
import threading
import time

import numpy as np
import pytest
from support import SFL, run, table

import sfl
from sfl._files.folder import MANIFEST
from sfl._numerics import rows
from sfl._threads import allowed_cores, in_processes, in_threads, meanwhile, using_threads

forks = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")


@pytest.fixture
def eight_cores(monkeypatch):
    monkeypatch.setattr("joblib.cpu_count", lambda: 8)
    monkeypatch.setattr(os, "environ", {})
    return os.environ


@pytest.mark.parametrize(
    ("granted", "cores"),
    [
        ({}, 8),
        ({"SLURM_CPUS_PER_TASK": "2", "SLURM_CPUS_ON_NODE": "6"}, 2),
        ({"NSLOTS": "3"}, 3),
        ({"NCPUS": "64"}, 8),
        ({"NSLOTS": "", "NCPUS": "all", "PBS_NUM_PPN": "0"}, 8),
    ],
)
def test_a_schedulers_grant_limits_the_cores(eight_cores, granted, cores):
    eight_cores.update(granted)
    assert allowed_cores() == cores


@pytest.mark.parametrize("granted", [1, 2])
def test_a_run_without_cores_takes_those_that_it_may(tmp_path, granted):
    words = ["run", "--full-log", "resources/spellman/search.txt"]
    output = run([*SFL, *words], tmp_path, SLURM_CPUS_PER_TASK=str(granted))
    assert f"Provided cores: {min(granted, allowed_cores())}" in output


def threads_at_work(asked):
    def slowly(_):
        time.sleep(0.02)
        return threading.get_ident()

    with using_threads(asked):
        return len(set(in_threads(slowly, range(40))))


def test_threads_stay_within_the_allowance(eight_cores):
    eight_cores.update(SLURM_CPUS_PER_TASK="3")
    assert [threads_at_work(asked) for asked in (None, 1, 2, 5)] == [3, 1, 2, 3]
    eight_cores.update(OMP_NUM_THREADS="1")
    assert [threads_at_work(asked) for asked in (None, 2)] == [1, 2]


@forks
@pytest.mark.parametrize("owns_process", [True, False])
def test_only_sfls_own_process_is_forked_and_results_keep_their_order(eight_cores, owns_process):
    with using_threads(3, owns_process=owns_process):
        done = list(in_processes(lambda number: (number, os.getpid()), range(200)))
    numbers, processes = zip(*done, strict=True)
    assert numbers == tuple(range(200))
    assert (os.getpid() not in processes) == owns_process


@forks
@pytest.mark.parametrize(
    ("work", "error"),
    [
        (lambda: sfl.Model.load("no such model"), sfl.InputError),
        (lambda: os.kill(os.getpid(), signal.SIGKILL), MemoryError),
    ],
)
def test_a_workers_failure_reaches_the_caller(eight_cores, work, error):
    with using_threads(2, owns_process=True), pytest.raises(error), meanwhile(work):
        pass


@forks
@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGINT])
def test_no_worker_outlives_its_run(ending):
    program = """
import joblib, os, signal, time
from sfl._threads import meanwhile, using_threads
joblib.cpu_count = lambda: 2
signal.signal(signal.SIGINT, signal.default_int_handler)
def work():
    print(os.getpid(), flush=True)
    time.sleep(300)
with using_threads(2, owns_process=True), meanwhile(work):
    time.sleep(300)
"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, "-c", program], **pipes) as parent:
        assert int(parent.stdout.readline()) != parent.pid
        parent.send_signal(ending)
        # The pipe ends only when every process that holds it has.
        assert parent.communicate(timeout=60)[0] == b""


def test_threads_change_no_number_in_python(eight_cores, monkeypatch):
    monkeypatch.setattr(rows, "_BLOCK_VALUES", 20_000)
    frame = table(n_noise=300)
    one, three = (sfl.classify(frame, threads=threads) for threads in (1, 3))
    again = [sfl.predict(one, frame, threads=threads) for threads in (1, 3)]
    for first, second in [(one, three), again]:
        for key in ("scores", "probabilities"):
            np.testing.assert_array_equal(first.obsm[key], second.obsm[key])
    with pytest.raises(sfl.InputError, match="`threads` is 0"):
        sfl.classify(frame, threads=0)


@pytest.mark.parametrize("words", [["classify"], ["scan", "--sets", "sets.gmt"]])
def test_threads_change_no_file_of_a_command(tmp_path, words):
    frame = table(n_noise=2400)
    frame.to_csv(tmp_path / "data.csv", index=False)
    lines = [
        "\t".join([f"s{name}", "", *genes]) for name, genes in frame[:400].groupby("label")["gene"]
    ]
    (tmp_path / "sets.gmt").write_text("\n".join(lines) + "\n")
    for threads in "12":
        run([*SFL, *words, "data.csv", "--threads", threads, "-o", threads], tmp_path)
    assert (tmp_path / "1" / MANIFEST).read_text() == (tmp_path / "2" / MANIFEST).read_text()
