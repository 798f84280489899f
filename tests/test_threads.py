import os

import pytest
from support import SFL, run

from sfl._threads import allowed_cores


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
