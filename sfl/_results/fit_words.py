"""What was fitted, in the sentences that the terminal, both pages and the methods share."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl import _fields as fields
from sfl._numerics.change.design import Design, n_groups
from sfl._numerics.change.fit import is_smooth
from sfl._numerics.change.subjects import is_followed
from sfl._preprocessing.blocks import block_names
from sfl._preprocessing.samples import as_numbers, roles_of, sample_design
from sfl._reading.roles import Roles
from sfl._reading.samples.kept_columns import as_headed
from sfl._wording import examples, in_words, quoted


def what_was_fitted(data: AnnData) -> list[str]:
    """A sentence for each experiment."""
    return _for_each_experiment(data, lambda *own: f"each gene was fitted with {_model(*own)}")


def single_subjects(data: AnnData) -> list[str]:
    """A sentence for each experiment in which a compared course may rest on one subject."""
    return _for_each_experiment(data, _single_subjects)


def _for_each_experiment(data: AnnData, say: Callable[[pd.DataFrame, Roles], str]) -> list[str]:
    if not (joined := fields.experiments(data)):
        text = say(data.var, roles_of(fields.uns_of(data)))
        return [f"{text[0].upper()}{text[1:]}."] if text else []
    texts = {
        name: say(data.var[data.var[fields.EXPERIMENT] == name], roles_of(uns))
        for name, uns in joined.items()
    }
    return [f"In {name}, {text}." for name, text in texts.items() if text]


def _single_subjects(var: pd.DataFrame, roles: Roles) -> str:
    design = sample_design(var, roles)
    if n_groups(design.courses) == 1:
        return ""
    if not (followed := [each for each in design.blocks if is_followed(design, each)]):
        return (
            "no subject or culture was recorded as sampled over time. If a condition rests on "
            "one, its differences may be that subject's own"
        )
    counts = pd.DataFrame(np.transpose(followed)).groupby(design.courses, sort=False).nunique()
    if (single := counts.index[counts.max(axis=1) == 1]).empty:
        return ""
    return (
        f"there is only one subject or culture for {examples(single)}, so the differences may be "
        "that subject's own"
    )


def _model(var: pd.DataFrame, roles: Roles) -> str:
    design, allowed_for, averaged = sample_design(var, roles), [], []
    for name, blocks in zip(block_names(var, roles), design.blocks, strict=True):
        if design.lie_in_one_time(blocks):
            averaged.append(name)
        else:
            allowed_for.append(f"{name} ({n_groups(blocks):,} blocks)")
    allowed_for += [_covariate(var[heading]) for heading in roles.covariates]

    text = _curves(design, roles)
    if allowed_for:
        text += f", allowing for {in_words(allowed_for)}"
    if averaged:
        text += f", with the samples that share {in_words(averaged)} counted as one"
    return text if allowed_for or averaged else f"{text}, and no block or covariate"


def _curves(design: Design, roles: Roles) -> str:
    text = "a smooth curve over time" if is_smooth(design) else "a mean for each time"
    if (n_courses := n_groups(design.courses)) == 1:
        return text
    text += f" in each of {n_courses:,} courses"
    factors = " by ".join(quoted(as_headed(name)) for name in roles.course)
    return f"{text} ({factors})" if factors else text


def _covariate(column: pd.Series) -> str:
    form = "a slope" if as_numbers(column) is not None else f"{column.nunique():,} categories"
    return f"{quoted(as_headed(str(column.name)))} ({form})"
