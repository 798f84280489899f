"""How many threads the work takes."""

from collections.abc import Iterator
from contextlib import contextmanager

from threadpoolctl import threadpool_limits


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """On matrices this small, more would wait for each other, and change the rounding."""
    with threadpool_limits(1):
        yield
