"""Settle the subjects or batches that the tests of change allow for, and say what they hide."""

import re

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl._fields import BLOCK, COURSE, SHARED, TIME, uns_of
from sfl._numerics.change.design import Design, linked, n_groups
from sfl._numerics.change.f_tests import p_values
from sfl._numerics.change.hypotheses import block_hypothesis
from sfl._numerics.sample_fit import strong_genes
from sfl._preprocessing.covariates import check_covariates
from sfl._preprocessing.sample_check import weigh_samples
from sfl._preprocessing.samples import block_columns, roles_of, sample_design, scaled_values
from sfl._reading.roles import Roles
from sfl._reading.samples.kept_columns import as_headed
from sfl._reading.samples.lanes import LIBRARY
from sfl._reading.samples.sheet import OWN_DESIGN
from sfl._wording import examples, quoted, setting

_ACTS_AS_BATCH = 0.05  # The median gene's p-value. Noise that genes share seldom takes it so low.
_LAST_MARK = re.compile(r"(\d+|(?<![^\W\d_])[^\W\d_])$")  # The 2 of WT_4h_rep2, or the B of 4h_B.
_TECHNICAL = re.compile(r"(?i)(?<![a-z])tech(nical)?[ _.-]?(r|rep[a-z]*)?[ _.-]?\d+")


def settle_design(data: AnnData) -> None:
    """Settle one prepared experiment's blocks, check its covariates, and weigh its samples."""
    uns_of(data)["warnings"] += _technical_replicates(data.var)
    _add_blocks(data)
    check_covariates(data)
    weigh_samples(data)


def block_names(var: pd.DataFrame, roles: Roles) -> list[str]:
    """What a message calls each kind of block."""
    names = [quoted(as_headed(name)) for name in roles.blocks] or ["the replicate number"]
    return names[: len(block_columns(var, roles))]


def _add_blocks(data: AnnData) -> None:
    """Without a recorded block, the replicate numbers may be one."""
    uns, roles = uns_of(data), roles_of(uns_of(data))
    if "block_column" not in uns and (marks := _replicates_as_batches(data)) is not None:
        _store(data, marks)
    design, names = sample_design(data.var, roles), block_names(data.var, roles)
    sentences = []
    for name, column, blocks in zip(
        names, block_columns(data.var, roles), design.blocks, strict=True
    ):
        taken = f"{name} is taken as a block"
        if not roles.blocks:
            taken = "The replicates act as batches, and are taken as blocks"
        sentences.append(f"{taken} ({examples(data.var[column].unique(), 4)}).")
        uns["warnings"] += _confounding(design, blocks, name)
    uns["blocking"] = " ".join(sentences)
    if sentences:
        uns["notes"].append(f"{uns['blocking']} To change that, set {setting('block_column')}.")


def _technical_replicates(var: pd.DataFrame) -> list[str]:
    """A warning, if replicates are named alike but for a mark such as techrep2."""
    names = pd.Series(_sample_names(var), var.index)
    unmarked = var[[COURSE, TIME]].assign(name=names.str.replace(_TECHNICAL, "", regex=True))
    repeats = names[unmarked.duplicated(keep=False) & names.map(_TECHNICAL.search).notna()]
    if repeats.empty:
        return []
    return [
        f"Technical replicates ({examples(repeats, 2)}) vary less than biological ones, so too "
        f"many genes will seem to change. To merge them, give them one `{LIBRARY}` in a sample "
        "sheet."
    ]


def _replicates_as_batches(data: AnnData) -> np.ndarray | None:
    """Replicate 1 may be one batch in all courses, or another culture in each."""
    design, marks = sample_design(data.var, roles_of(uns_of(data))), _replicate_marks(data)
    if not 1 < len(set(marks)) < len(set(design.samples)):
        return None
    genes, nothing = strong_genes(scaled_values(data)), np.zeros(data.n_vars)

    def matter(blocks: np.ndarray, beside: np.ndarray) -> bool:
        p = p_values(genes, block_hypothesis(design, blocks, beside), moderated=False)
        return bool(np.isfinite(p).any() and np.nanmedian(p) < _ACTS_AS_BATCH)

    in_course = data.var[COURSE].to_numpy(dtype=object) + " " + marks
    if SHARED not in data.var and matter(in_course, beside=marks):
        return in_course
    return marks if matter(marks, beside=nothing) else None


def _replicate_marks(data: AnnData) -> np.ndarray:
    """The ends of the samples' names, if they number the replicates; else the design's numbers."""
    var, design = data.var, uns_of(data)["design"]
    points = var.groupby([COURSE, TIME], observed=True)
    found = [_LAST_MARK.search(name) for name in _sample_names(var)]
    ends = pd.Series([each[0] if each else "" for each in found], var.index)
    are_distinct = not var[[COURSE, TIME]].assign(end=ends).duplicated().any()
    if are_distinct and all(found) and ends.nunique() <= points.size().max():
        return ends.to_numpy(dtype=object)
    numbers = dict(zip(design["sample"], design["replicate"], strict=True))
    return np.array([f"{numbers[name]:g}" for name in _sample_names(var)], dtype=object)


def _sample_names(var: pd.DataFrame) -> np.ndarray:
    """As the design has them."""
    shared = var[SHARED].astype(str) if SHARED in var else ""
    return np.where(shared == "", var.index, shared)


def _store(data: AnnData, marks: np.ndarray) -> None:
    data.var[BLOCK], design = marks, uns_of(data)["design"]
    of_sample = dict(zip(_sample_names(data.var), marks, strict=True))
    blocks = design["sample"].map(of_sample)
    if LIBRARY in design:  # A library's sample has the name of its first lane.
        blocks = blocks.groupby([design["course"], design[LIBRARY]]).transform("first")
    n_own = design.columns.isin(OWN_DESIGN).cumprod().sum()  # The sheet's columns come after.
    design.insert(n_own, BLOCK, blocks.fillna("").astype(object))


def _confounding(design: Design, blocks: np.ndarray, name: str) -> list[str]:
    others = "the other blocks alone" if len(design.blocks) > 1 else "none"
    remedy = f"If it does not matter, set {setting('block_column')} to {others}."
    n_blocks, warnings = n_groups(blocks), []
    if design.lie_in_one_time(blocks):
        if n_blocks == len(set(design.times)):
            warnings.append(
                f"{name} is confounded with time: each time has a block of its own. So the samples "
                "of a time count as one, and only changes that run through several times are "
                f"found. A drift from block to block would pass for one. {remedy}"
            )
    elif n_groups(linked(design.times, blocks)) > 1:
        warnings.append(
            f"{name} is confounded with time: some times have no block in common. A change from "
            "one such time to another cannot be told from the blocks' own difference, and is "
            f"left out of the tests. {remedy}"
        )
    if design.lie_in_one_course(blocks) and n_blocks == len(set(design.courses)):
        warnings.append(
            f"{name} is confounded with the courses: each is a block of its own. So they are "
            f"compared in shape, and not in level. {remedy}"
        )
    return [f"{warning[0].upper()}{warning[1:]}" for warning in warnings]
