"""Share the work among cores, without changing any result.

Work is always cut into the same pieces, and their results are joined in the same order. The number
of threads only decides how many pieces are under way at once.

Large arrays suit threads, as NumPy releases the interpreter's lock for them. Many small steps need
processes. Those are forked, so that they share the data and the imports.
"""

import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Thread
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits

from sfl._progress import without_bars

# What Slurm, Grid Engine, LSF, Torque and PBS Pro grant a job.
_GRANTS = (
    *("SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE", "NSLOTS"),
    *("LSB_DJOB_NUMPROC", "PBS_NUM_PPN", "NCPUS"),
)
_MOST_BY_DEFAULT = 8  # More gain little, and the machine may be shared.
_TURNS = 16  # A worker takes its share in so many parts, so that all finish together.
# A new thread sees the default, so work within a piece is never shared out again.
_THREADS: ContextVar[int] = ContextVar("threads", default=1)
_MAY_FORK: ContextVar[bool] = ContextVar("may_fork", default=False)
_WORK: ContextVar[Callable[[int], Any]] = ContextVar("work")  # A forked worker's.
_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


def allowed_cores() -> int:
    """Those of the machine, as far as its affinity, a container and a scheduler allow."""
    from joblib import cpu_count  # Late, so --help answers at once.

    return min([cpu_count(), *_counts_in(_GRANTS)])


def _counts_in(variables: Iterable[str]) -> list[int]:
    values = (os.environ.get(name, "").strip() for name in variables)
    return [int(value) for value in values if value.isdecimal() and int(value)]


@contextmanager
def using_threads(asked: int | None, *, owns_process: bool = False) -> Iterator[None]:
    """Never more than are allowed. Snakemake tells a command its share by OMP_NUM_THREADS.

    A fork is safe only on Linux, and only in a process without a caller's threads.
    """
    wanted = asked or min([_MOST_BY_DEFAULT, *_counts_in(["OMP_NUM_THREADS"])])
    threads = _THREADS.set(1 if wanted == 1 else min(wanted, allowed_cores()))
    may_fork = _MAY_FORK.set(owns_process and sys.platform == "linux")
    try:
        # More threads within a product of matrices would change its rounding.
        with threadpool_limits(1):
            yield
    finally:
        _THREADS.reset(threads)
        _MAY_FORK.reset(may_fork)


def in_threads(work: Callable[[_Item], _Result], items: Iterable[_Item]) -> Iterator[_Result]:
    """`map`, with several items under way at once."""
    items = list(items)
    if (n_threads := min(_THREADS.get(), len(items))) < 2:
        return map(work, items)
    from joblib import Parallel, delayed

    parallel = Parallel(n_threads, backend="threading", return_as="generator")
    return parallel(map(delayed(work), items))


def for_each(work: Callable[[_Item], object], items: Iterable[_Item]) -> None:
    """As `in_threads`, for work that fills its own part of an array."""
    for _ in in_threads(work, items):
        pass


def in_processes(work: Callable[[_Item], _Result], items: Iterable[_Item]) -> Iterator[_Result]:
    """As `in_threads`, for work that changes nothing. Where no fork is safe, it is done in turn."""
    items = list(items)
    n_workers = min(_THREADS.get(), len(items))
    if n_workers < 2 or not _MAY_FORK.get():
        yield from map(work, items)
        return
    with _forked(lambda place: work(items[place]), n_workers) as pool:
        at_once = max(len(items) // (_TURNS * n_workers), 1)
        yield from pool.map(_do, range(len(items)), chunksize=at_once)


@contextmanager
def meanwhile(work: Callable[[], object]) -> Iterator[None]:
    """Do `work`, which only writes files, while the block runs; or failing that, before it."""
    if _THREADS.get() < 2 or not _MAY_FORK.get():
        work()
        yield
        return
    with _forked(lambda _: work(), 1) as pool:
        done = pool.submit(_do, 0)
        yield
        done.result()


@contextmanager
def _forked(work: Callable[[int], Any], n_workers: int) -> Iterator[Executor]:
    """Workers that end with the block, or with this process, even in the middle of a piece."""
    lifeline, held_end = os.pipe()
    start = (work, _THREADS.get() // n_workers, lifeline, held_end)
    pool = ProcessPoolExecutor(n_workers, multiprocessing.get_context("fork"), _start_worker, start)
    try:
        yield pool
    except BrokenExecutor as error:  # A worker was killed, as happens when memory runs out.
        raise MemoryError from error
    finally:
        os.close(held_end)
        pool.shutdown(cancel_futures=True)
        os.close(lifeline)


def _start_worker(work: Callable[[int], Any], n_threads: int, lifeline: int, held_end: int) -> None:
    def end_with_parent() -> None:
        os.read(lifeline, 1)
        os._exit(0)

    os.close(held_end)
    Thread(target=end_with_parent, daemon=True).start()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent answers Ctrl-C.
    _WORK.set(work)
    _THREADS.set(n_threads)
    _MAY_FORK.set(False)


def _do(place: int) -> Any:
    with without_bars():
        return _WORK.get()(place)
