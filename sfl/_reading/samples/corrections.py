"""A design.tsv says some things twice, and a correction may have reached only the idle copy."""

import pandas as pd

from sfl._fields import BLOCK, COURSE, TIME
from sfl._reading.roles import Roles
from sfl._reading.table.source import Records
from sfl._wording import in_words, quoted


def half_made_corrections(place: str, records: Records, roles: Roles) -> list[str]:
    """A warning for each of sfl's own columns that disagrees with those that it was made from."""
    table = pd.DataFrame(records)
    table = table[table["left_out"] == ""]
    warnings = []
    for own, origins in {TIME: roles.time, COURSE: roles.course, BLOCK: roles.blocks[:1]}.items():
        if not origins or not {own, TIME} <= set(table):
            continue
        beside = [TIME] if own == COURSE else []  # A shared start has conditions of its own.
        made, given = [own, *beside], [*origins, *beside]
        if not (_decides(table, given, made) or _decides(table, made, given)):
            warnings.append(
                f"{place}: {quoted(own)} disagrees with {in_words([*map(quoted, origins)])}, which "
                f"it was made from. Only {quoted(own)} counts, so make any correction there."
            )
    return warnings


def _decides(table: pd.DataFrame, keys: list[str], others: list[str]) -> bool:
    """Whether rows that agree in the `keys` also agree in the `others`."""
    return table.duplicated(keys).equals(table.duplicated([*keys, *others]))
