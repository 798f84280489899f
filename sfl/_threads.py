"""How many threads the work takes."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from threadpoolctl import threadpool_limits

# What Slurm, Grid Engine, LSF, Torque and PBS Pro grant a job.
_GRANTS = (
    "SLURM_CPUS_PER_TASK",
    "SLURM_CPUS_ON_NODE",
    "NSLOTS",
    "LSB_DJOB_NUMPROC",
    "PBS_NUM_PPN",
    "NCPUS",
)


def allowed_cores() -> int:
    """Those of the machine, as far as its affinity, a container and a scheduler allow."""
    from joblib import cpu_count  # Late, so --help answers at once.

    return min([cpu_count(), *_counts_in(_GRANTS)])


def _counts_in(variables: Iterable[str]) -> list[int]:
    values = (os.environ.get(name, "").strip() for name in variables)
    return [int(value) for value in values if value.isdecimal() and int(value)]


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """On matrices this small, more would wait for each other, and change the rounding."""
    with threadpool_limits(1):
        yield
