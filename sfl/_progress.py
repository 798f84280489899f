"""Messages and progress bars, on standard error."""

import sys
from collections.abc import Iterable

from tqdm import tqdm


def progress(what: str, total: int | None = None, items: Iterable | None = None) -> tqdm:
    """A bar that shows only on a terminal, and only once the work proves slow."""
    return tqdm(items, desc=what, total=total, disable=None, delay=1, leave=False)


def printable(text: str) -> str:
    """Names from users' files must not reach the terminal as control codes."""
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)


def say(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)
