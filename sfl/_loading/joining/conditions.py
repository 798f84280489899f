"""Read several tables as the conditions of one experiment, to be normalised and tested together."""

import json
from dataclasses import replace
from typing import cast

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl._errors import InputError
from sfl._fields import COURSE, SHARED, TIME, uns_of
from sfl._loading.joining.join import stacked
from sfl._loading.joining.read import read_experiments
from sfl._loading.read import read_alone
from sfl._options import LABELING, PREPARING, TableReading, pick
from sfl._preprocessing.samples import roles_of
from sfl._reading.roles import Roles
from sfl._reading.times import Time, to_one_unit
from sfl._request import DatasetSpec
from sfl._wording import examples, quoted, setting

_FEWEST_SHARED = 0.5  # Of the shortest table's rows.


def read_conditions(dataset: DatasetSpec) -> AnnData:
    """Each table's courses are named after it. Rows are matched by name."""
    _refuse_own_preparation(dataset)
    names = [each.name for each in dataset.experiments]
    tables = dict(zip(names, read_experiments(dataset.experiments), strict=True))
    together = _side_by_side(tables)
    reading = cast(TableReading, pick(dataset.reading, (*LABELING, "encoding")))
    if "labels" not in reading:  # Each table's own column of labels has been read.
        reading.pop("label_column", None)
    data = read_alone(replace(dataset.experiments[0], table=together, reading=reading))

    uns, each = uns_of(data), {name: uns_of(table) for name, table in tables.items()}
    uns["format"] = ", ".join(dict.fromkeys(own["format"] for own in each.values()))
    sources = {text for own in each.values() for text in own["design"]["source"] if text}
    uns["design"]["source"] = " and ".join(sorted(sources))
    hashes = {
        f"{name}: {file}": digest
        for name, own in each.items()
        for file, digest in json.loads(own["inputs"]).items()
    }
    uns["inputs"] = json.dumps(hashes | json.loads(uns["inputs"]))
    uns["warnings"] += [f"{name}: {text}" for name, own in each.items() for text in own["warnings"]]
    uns["notes"] = [f"{name}: {text}" for name, own in each.items() for text in own["notes"]]
    uns["notes"].append(
        f"Read {examples(names)} as the conditions of one experiment. Whatever else sets the "
        "tables apart, such as a batch, cannot be told from the condition."
    )
    return data


def _refuse_own_preparation(dataset: DatasetSpec) -> None:
    for each in dataset.experiments:
        if own := sorted(each.own_options.intersection(PREPARING)):
            raise InputError(
                f"{quoted(each.name)} has its own `{own[0]}`, but conditions are prepared alike. "
                f"Give it once for all, or leave out {setting('join')}."
            )


def _side_by_side(tables: dict[str, AnnData]) -> AnnData:
    """One AnnData, as `read_timecourse` would have returned it."""
    every = [uns_of(table) for table in tables.values()]
    obs = pd.concat([table.obs.astype(object) for table in tables.values()])
    n_shared = (obs.index.value_counts() == len(tables)).sum()
    if n_shared < _FEWEST_SHARED * min(table.n_obs for table in tables.values()):
        firsts = "; ".join(f"{name} has {examples(t.obs_names, 2)}" for name, t in tables.items())
        raise InputError(
            f"The tables share only {n_shared:,} names of genes ({firsts}). Name the genes alike "
            "in all."
        )
    obs = obs.groupby(level=0, sort=False).first()
    values = np.hstack([table.to_df().reindex(obs.index) for table in tables.values()])

    unit, factors = _one_unit(tables)
    are_distinct = pd.concat([table.var for table in tables.values()]).index.is_unique
    parts = []
    for (name, table), factor in zip(tables.items(), factors, strict=True):
        var, prefix = table.var.copy(), "" if are_distinct else f"{name}_"
        courses = var[COURSE].astype(str)
        var[COURSE] = name if len(set(courses)) == 1 else name + "_" + courses
        var[TIME] *= factor
        if SHARED in var:
            var[SHARED] = var[SHARED].where(var[SHARED] == "", prefix + var[SHARED])
        parts.append(var.add_prefix(prefix, axis=0))

    data = AnnData(values, obs, stacked(parts))
    data.uns.update(time_unit=unit, roles=_shared_roles(tables).as_lists())
    data.uns["pseudotime"] = any(own.get("pseudotime") for own in every)
    if all(own.get("quantity") == every[0].get("quantity", ()) for own in every):
        data.uns["quantity"] = every[0]["quantity"]
    return data


def _one_unit(tables: dict[str, AnnData]) -> tuple[str, list[float]]:
    """The smallest unit of time, and what each table's times are multiplied by."""
    units = {name: uns_of(table)["time_unit"] for name, table in tables.items()}
    if any(units.values()) and (lacking := [name for name, unit in units.items() if not unit]):
        raise InputError(
            f"The times of {examples(lacking)} have no unit, and the other tables' have. Give "
            f"theirs with one in a sample sheet, {setting('samples')}."
        )
    ones = to_one_unit([Time(1, unit) for unit in units.values()])
    return ones[0].unit, [one.value for one in ones]


def _shared_roles(tables: dict[str, AnnData]) -> Roles:
    """Blocks and covariates are allowed for in all conditions or in none."""
    roles = {name: roles_of(uns_of(table)) for name, table in tables.items()}
    terms = {name: (*own.blocks, *own.covariates) for name, own in roles.items()}
    if len(set(terms.values())) > 1:
        listed = "; ".join(f"{name} has {examples(own) or 'none'}" for name, own in terms.items())
        raise InputError(
            f"The conditions must have the same blocks and covariates, but {listed}. Head them "
            f"alike in every sheet, or set {setting('block_column')} to none."
        )
    first = next(iter(roles.values()))
    others = {heading for own in roles.values() for heading in own.headings}
    kept = tuple(sorted(others - {*first.blocks, *first.covariates}))
    return Roles(blocks=first.blocks, covariates=first.covariates, others=kept)
