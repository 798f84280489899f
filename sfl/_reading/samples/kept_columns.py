"""The sheet's own columns, as they are kept beside sfl's in design.tsv and in `var`."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

import pandas as pd

from sfl._errors import InputError
from sfl._fields import BLOCK, COURSE, EXPERIMENT, OWN_VAR, TIME
from sfl._reading.roles import ROLES, Roles
from sfl._reading.samples.sample import Sample
from sfl._reading.samples.sheet import OWN_DESIGN
from sfl._reading.samples.stated import Stated
from sfl._reading.table import headings
from sfl._reading.table.numbers import EMPTY, is_missing, is_number, to_number
from sfl._wording import count, examples, quoted, setting

# These are looked for under any spelling, when a design is read again.
_TAKEN_IN_ANY_CASE = ("sample", COURSE, EXPERIMENT, "left_out")
_PLAIN_NUMBER = re.compile(r"[+-]?(0|[1-9]\d{0,14})?(\.\d*)?(e[+-]?\d+)?", re.IGNORECASE)


class Kept(NamedTuple):
    texts: pd.DataFrame  # A row for each sample, by its position, under the sheet's headings.
    roles: Roles


def keep(
    samples: Sequence[Sample], stated: Stated, blocks: tuple[str, ...], own: Collection[str]
) -> Kept:
    """Every column that says more than the design does. `own` are those that sfl wrote."""
    texts = pd.DataFrame([s.record for s in samples], [s.position for s in samples], dtype=object)
    texts, earlier = texts.fillna(""), stated.earlier
    clock = next((sample.clock for sample in samples if sample.clock), "")
    roles = Roles(
        earlier.time if clock in ("", TIME) else (clock,),
        earlier.course or stated.course,
        (*earlier.blocks[:1], *blocks[1:]) if blocks[:1] == (BLOCK,) and earlier.blocks else blocks,
        stated.covariates,
    )
    in_design = {TIME} & {clock} | {BLOCK} & set(blocks[:1])
    if stated.course == (COURSE,) or not stated.courses_are_given:
        in_design.add(COURSE)
    names = [sample.name for sample in samples if sample.record]

    def says_more(heading: str) -> bool:
        cells = [sample.record[heading] for sample in samples if heading in sample.record]
        is_made_up = not heading.strip("'") or heading == "(condition)"
        return any(cells) and cells != names and not is_made_up and heading not in own

    kept = [h for h in texts if h not in in_design and (h in roles.headings or says_more(h))]
    others = tuple(heading for heading in kept if heading not in roles.headings)
    return Kept(texts[kept], roles._replace(others=others))


def beside_design(table: pd.DataFrame, kept: Kept) -> pd.DataFrame:
    """The design with the sheet's columns after its own, and then what each of those is for."""
    texts, roles = kept
    if "replicate" in roles.others and _says_the_same(table["replicate"], texts["replicate"]):
        texts = texts.drop(columns="replicate")
        roles = roles._replace(others=tuple(h for h in roles.others if h != "replicate"))
    if texts.columns.empty:
        return table
    names = _free_names(texts.columns, OWN_DESIGN)
    table = pd.concat([table, texts.rename(columns=names)], axis=1)
    return table.assign(**{ROLES: roles.renamed(names).as_text()})


def for_var(kept: Kept, positions: Sequence[int], names: Sequence[str], place: str) -> Kept:
    """The rows at `positions`, under the samples' `names`, with numbers as numbers."""
    texts = kept.texts.loc[positions].set_axis(names)
    columns = {
        heading: _covariate(cells, place) if heading in kept.roles.covariates else _typed(cells)
        for heading, cells in texts.items()
    }
    free = _free_names(texts.columns, OWN_VAR)
    table = pd.DataFrame(columns, texts.index).rename(columns=free)
    return Kept(table, kept.roles.renamed(free))


def as_headed(name: str) -> str:
    """A kept column's name, as the user knows it.

    >>> as_headed("sheet_depth"), as_headed("sheet_number")
    ('depth', 'sheet_number')
    """
    bare = name.removeprefix(headings.RENAMED)
    return bare if _is_taken(bare, (*OWN_VAR, *OWN_DESIGN)) else name


def _says_the_same(numbers: pd.Series, texts: pd.Series) -> bool:
    return all(text == f"{n:g}" for n, text in zip(numbers, texts, strict=True) if not pd.isna(n))


def _free_names(header: Collection[str], taken: Collection[str]) -> dict[str, str]:
    """Each heading as it is, unless sfl has a column of that name, or HDF5 cannot store it."""
    names = [heading.replace("/", "_") for heading in header]
    for place, name in enumerate(names):
        if _is_taken(name, taken):
            names[place] = headings.RENAMED + name
    return dict(zip(header, headings.make_unique(names), strict=True))


def _is_taken(name: str, taken: Collection[str]) -> bool:
    return name in (*taken, "_index", ".") or headings.key(name) in _TAKEN_IN_ANY_CASE


def _typed(cells: pd.Series) -> pd.Series:
    """Numbers if nothing would be lost, as it would of 007."""
    known = cells[~cells.str.lower().isin(EMPTY)]
    if known.empty or not all(_PLAIN_NUMBER.fullmatch(c) and is_number(c) for c in set(known)):
        return cells
    return pd.to_numeric(known).reindex(cells.index)


def _covariate(cells: pd.Series, place: str) -> pd.Series:
    """Numbers or categories, with one for every sample."""
    is_numeric = 2 * cells.map(is_number).sum() > (~cells.map(is_missing)).sum()
    values = _numbers(cells) if is_numeric else cells.mask(cells.str.lower().isin(EMPTY))
    if values.hasnans:
        faulty = cells[values.isna()]
        fault = "has no value" if faulty.map(is_missing).all() else "is not a number"
        shown = f", such as {quoted(faulty.iloc[0])}" if faulty.iloc[0] else ""
        raise InputError(
            f"{place}: the covariate {quoted(cells.name)} {fault} for "
            f"{count(len(faulty), 'sample')} ({examples(faulty.index, 3)}){shown}. Correct that, "
            f"leave those samples out, or leave it out of {setting('covariates')}."
        )
    return values


def _numbers(cells: pd.Series) -> pd.Series:
    """By the decimal mark that reads the most cells. The others, and infinite ones, are NaN."""
    readings = [cells.map(lambda cell, mark=mark: to_number(cell, mark)) for mark in ".,"]
    numbers = max(readings, key=pd.Series.count).astype(float)
    return numbers.mask(numbers.abs() == float("inf"))
