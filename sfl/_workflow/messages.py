"""The workflow's own words to the user: paragraphs that can be cut to fit a screen."""

import logging
from collections.abc import Iterable

from sfl._progress import printable
from sfl._wording import count

# The attribute of a log record that tells these messages from Snakemake's, and its values.
ROLE, EARLY, OUTCOME = "sfl_role", "early", "outcome"
ERROR_MARK = "ERROR: "  # In a job's log, what follows is the cause of its failure.


def tell(logger: logging.Logger, role: str, text: str) -> None:
    if text:
        logger.warning(printable(text), extra={ROLE: role})


def paragraphs(*groups: Iterable[str]) -> str:
    """
    >>> paragraphs(["a", "b"], [], ["c"])
    'a\\nb\\n\\nc'
    """
    return "\n\n".join(filter(None, map("\n".join, groups)))


def fitted(text: str, room: int) -> list[str]:
    """At most `room` lines. Paragraphs share them evenly, and the last is kept if any is.

    >>> fitted("a\\nb\\nc\\nd\\n\\ne\\n\\nf", 4)
    ['a', '... and 3 more lines.', 'e', 'f']
    """
    text = text.strip()
    if len(whole := text.splitlines()) <= room:
        return whole
    groups = [group.splitlines() for group in text.split("\n\n")]
    share = room
    while share > 2 and sum(min(len(group), share) for group in groups) > room:
        share -= 1
    *body, last = (_cut(group, share) for group in groups)
    return _cut([line for group in body for line in group], max(room - len(last), 1)) + last


def _cut(lines: list[str], room: int) -> list[str]:
    if len(lines) <= room:
        return lines
    return [*lines[: room - 1], f"... and {count(len(lines) - room + 1, 'more line')}."]
