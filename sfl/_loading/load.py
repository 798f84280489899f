"""Read and filter one dataset, built in or the user's."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from anndata import AnnData

from sfl._datasets import demo, example, spellman
from sfl._datasets.catalog import SPELLMAN
from sfl._errors import InputError
from sfl._fields import CELLS, COURSE, GENE, LABEL, POOL, known_members, of_labeled_gene, run
from sfl._loading.design import plain_design
from sfl._loading.joining.experiments import (
    Experiment,
    experiments_of,
    read_experiment,
    read_source,
)
from sfl._loading.joining.join import Part, join
from sfl._loading.joining.names import course_names
from sfl._preprocessing.coarsening import coarsen_times
from sfl._preprocessing.layout import distinct_samples
from sfl._preprocessing.level import describe_level
from sfl._preprocessing.prepare import prepare
from sfl._preprocessing.sample_check import warn_of_samples
from sfl._reading.labels.classes import MAX_CLASSES
from sfl._wording import count, setting

_TINY_CLASS = 5


def load(
    name: str, source: Mapping[str, Any], preparation: Mapping[str, Any], seed: int | None = None
) -> AnnData:
    """As `load_values`, and an InputError unless the labels make classes that can be learned."""
    data = load_values(name, source, preparation, seed)
    _check_classes(data, _place(source.get("labels"), _place(source.get("expression"), name)))
    return data


def load_values(
    name: str, source: Mapping[str, Any], preparation: Mapping[str, Any], seed: int | None = None
) -> AnnData:
    """The usable genes, normalised, with or without labels. With no `source`, it is the demo."""
    preparation = dict(preparation)
    if preparation.get("missing") == "auto":
        preparation["missing"] = "keep"
    experiments = experiments_of(source, preparation) if source else []
    if len(experiments) > 1:
        data, _ = join([_part(experiment) for experiment in experiments], source)
    else:
        if experiments:
            source, preparation = experiments[0].source, experiments[0].preparation
        data = _load_one(name, source, preparation, seed)
    coarsen_times(data, _place(source.get("expression"), name))
    if POOL not in data.obs:
        data.obs[POOL] = data.obs[LABEL].isna()
    is_example = any(example.is_example(each.source["expression"]) for each in experiments)
    data.uns.update(
        name=name,
        synthetic=not source or is_example,
        spellman="built_in" in source,
        preparation=preparation,
    )
    return data


def _load_one(
    name: str, source: Mapping[str, Any], preparation: Mapping[str, Any], seed: int | None
) -> AnnData:
    if not source:
        data = demo.generate(seed or 0)
        run(data)["design"] = plain_design(data.var, "the demo")
        run(data)["inputs"] = "{}"
    elif "built_in" in source:
        data = spellman.read(source["expression"], source["labels"], SPELLMAN[name])
    else:
        data = read_source(source)
    try:
        data, _ = prepare(data, **preparation)
    except InputError as error:
        raise InputError(f"{_place(source.get('expression'), name)}: {error}") from error
    warn_of_samples(data)
    return data


def _part(experiment: Experiment) -> Part:
    data = read_experiment(experiment)
    part = Part.of(experiment, data, course_names(experiment.name, data.var[COURSE].unique()))
    warn_of_samples(part.data)
    return part


def _place(given: object, otherwise: str) -> str:
    """What a message calls an input, which may be several files, or none."""
    files = given if isinstance(given, list | tuple) else [given]
    return ", ".join(str(file) for file in files if isinstance(file, str | Path)) or otherwise


def _class_sizes(data: AnnData) -> pd.Series:
    """In genes, not rows. A gene of several classes counts for each."""
    genes, names = data.obs[GENE], data.obs[LABEL].cat.categories
    return pd.Series([genes[rows].nunique() for rows in known_members(data).T], names, dtype=int)


def _check_classes(data: AnnData, place: str) -> None:
    counts = _class_sizes(data)
    if counts.sum() < 2:
        problem = (
            f"{place}: {count(counts.sum(), 'usable gene')} with a label, and at least two are "
            "needed. Add a `label` column to the table, or give a file of known genes as "
            f"{setting('labels')}."
        )
        if not counts.sum():
            problem += (
                " If you have no genes of your own, `sfl scan` takes a collection of gene sets, "
                "such as the Gene Ontology, and finds those that move in your time course."
            )
        raise InputError("\n".join([problem, *run(data)["warnings"]]))
    if len(counts) > MAX_CLASSES:
        raise InputError(
            f"{place}: {len(counts):,} different labels, past the limit of {MAX_CLASSES} classes. "
            f"Choose some with {setting('classes')}, or check that {setting('label_column')} "
            "names the column of classes."
        )
    if tiny := [f"{name} ({size})" for name, size in counts.items() if size < _TINY_CLASS]:
        run(data)["warnings"].append(
            f"Classes with fewer than {_TINY_CLASS} labeled genes are learned and scored "
            f"unreliably: {', '.join(tiny)}. Label more genes, or merge those classes."
        )


def headline(data: AnnData) -> str:
    """A dataset's size and normalisation, for the terminal."""
    uns, sizes, n_courses = run(data), _class_sizes(data), data.var[COURSE].nunique()
    name = f"{uns['name']} (SYNTHETIC data)" if uns["synthetic"] else uns["name"]
    genes = count(n_genes := data.obs[GENE].nunique(), "gene")
    if n_genes < data.n_obs:
        genes += f" ({data.n_obs:,} rows)"
    samples = f"{len(distinct_samples(data.var)[0])} samples"
    if CELLS in uns["design"]:
        design = uns["design"].drop_duplicates("sample")  # A shared start has a row in each course.
        summed = design.loc[design["left_out"] == "", CELLS]
        samples += f" (from {summed.sum():,.0f} single cells)"
    if n_courses > 1:
        samples += f" in {n_courses} courses"
    line = f"{name}: {genes} x {samples}"
    if n_labeled := data.obs[GENE][of_labeled_gene(data)].nunique():
        line += f", {n_labeled:,} labeled in {count(len(sizes), 'class')}"
    line += "."
    if uns["n_dropped"]:
        line += f" {uns['n_dropped']:,} more left out."
    return "\n".join([line, uns["normalization"]["summary"], describe_level(data)])


def describe(data: AnnData) -> str:
    """The headline and the warnings, for a job's log."""
    return "\n".join([headline(data), *(f"Warning: {text}" for text in run(data)["warnings"])])
