"""What experiments, and their courses and samples, are called once they are joined.

Free of heavy imports, since the command line names experiments too.
"""

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from pathlib import PurePath
from typing import Any

from sfl._errors import InputError
from sfl._wording import quoted

_SEPARATOR = ":"
_ENDINGS = re.compile(r"(\.[A-Za-z][A-Za-z0-9]{0,3})+$")  # .tsv.gz, but not the .5 of E7.5


def experiment_names(blocks: Sequence[Mapping[str, Any]]) -> list[str]:
    """The user's name for each; else its file's, or its folder's if files have the same name.

    >>> experiment_names([{"expression": x} for x in ("a/counts.tsv", "b/counts.tsv", "c.csv.gz")])
    ['a', 'b', 'c']
    """
    given = Counter(block["name"] for block in blocks if "name" in block)
    if repeated := [name for name, uses in given.items() if uses > 1]:
        raise InputError(f"Two experiments are named {quoted(repeated[0])}. Rename one.")
    options = [names_in_path(block["expression"]) for block in blocks]
    uses = Counter(name for some in options for name in set(some))
    names: list[str] = []
    for number, (block, some) in enumerate(zip(blocks, options, strict=True), 1):
        distinct = [name for name in some if uses[name] == 1]
        stem = some[0] if some else "experiment"
        name = distinct[0] if distinct else f"{stem}_{number}"
        while name in given or name in names:
            name += f"_{number}"
        names.append(block.get("name", name))
    return names


def names_in_path(table: object) -> list[str]:
    """The names of a table's file and folder. A table in memory has none."""
    if not isinstance(table, str | PurePath):
        return []
    path = PurePath(table)
    names = [_ENDINGS.sub("", path.name), path.parent.name]
    plain = [re.sub(r"[^\w.-]+", "_", name).strip("_.-") for name in names]
    return [name for name in plain if name]


def course_names(experiment: str, courses: Collection[str]) -> dict[str, str]:
    """The joined name of each of an experiment's courses.

    >>> course_names("heat", ["hs"]), course_names("liver", ["wt", "ko"])
    ({'hs': 'heat'}, {'wt': 'liver:wt', 'ko': 'liver:ko'})
    """
    if len(courses) == 1:
        return dict.fromkeys(courses, experiment)
    return {course: with_prefix(experiment, course) for course in courses}


def own_course_name(joined: str) -> str:
    """An experiment's name holds no separator."""
    return joined.partition(_SEPARATOR)[2] or joined


def with_prefix(experiment: str, name: str) -> str:
    return f"{experiment}{_SEPARATOR}{name}"


def without_prefix(experiment: str, name: str) -> str:
    return name.removeprefix(with_prefix(experiment, ""))
