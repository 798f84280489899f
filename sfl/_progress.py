"""Messages and progress bars, on standard error."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from tqdm import tqdm

_HIDDEN: ContextVar[bool | None] = ContextVar("hidden", default=None)  # None: unless on a terminal.


def progress(what: str, total: int | None = None, items: Iterable | None = None) -> tqdm:
    """A bar that shows only on a terminal, and only once the work proves slow."""
    return tqdm(items, desc=what, total=total, disable=_HIDDEN.get(), delay=1, leave=False)


@contextmanager
def without_bars() -> Iterator[None]:
    token = _HIDDEN.set(True)
    try:
        yield
    finally:
        _HIDDEN.reset(token)


def printable(text: str) -> str:
    """Names from users' files must not reach the terminal as control codes."""
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)


def say(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        say(f"Warning: {warning}")
