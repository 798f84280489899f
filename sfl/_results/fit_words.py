"""What was fitted, in the one sentence that the terminal, both pages and the methods share."""

import pandas as pd
from anndata import AnnData

from sfl import _fields as fields
from sfl._numerics.change.design import Design, n_groups
from sfl._numerics.change.fit import is_smooth
from sfl._preprocessing.blocks import block_names
from sfl._preprocessing.samples import as_numbers, roles_of, sample_design
from sfl._reading.roles import Roles
from sfl._reading.samples.kept_columns import as_headed
from sfl._wording import in_words, quoted


def what_was_fitted(data: AnnData) -> list[str]:
    """A sentence for each experiment."""
    if not (joined := fields.experiments(data)):
        return [f"Each gene was fitted with {_model(data.var, roles_of(fields.uns_of(data)))}."]
    samples = {name: data.var[data.var[fields.EXPERIMENT] == name] for name in joined}
    return [
        f"In {name}, each gene was fitted with {_model(samples[name], roles_of(uns))}."
        for name, uns in joined.items()
    ]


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
