"""Put prepared experiments side by side, with one row for each gene."""

import json
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl import _fields as fields
from sfl._fields import ABUNDANCE, COURSE, EXPERIMENT, GENE, LABEL, REASON, SHARED, SYMBOL, uns_of
from sfl._loading.joining.genes import link_genes
from sfl._loading.joining.joined_names import with_prefix
from sfl._loading.joining.labels import label_genes, label_inputs
from sfl._loading.joining.read import about
from sfl._loading.origin import add_inputs
from sfl._options import TableReading
from sfl._preprocessing.blocks import settle_design
from sfl._preprocessing.normalizer import Normalizer
from sfl._preprocessing.prepare import prepare
from sfl._preprocessing.samples import roles_of, scaled_values
from sfl._reading.labels.obs import labels_in_use
from sfl._reading.roles import Roles
from sfl._wording import count, examples, quoted


class Part(NamedTuple):
    """One experiment, ready to be joined."""

    name: str
    rows: pd.DataFrame  # `obs` as it was read.
    data: AnnData  # The usable rows, normalised.
    courses: dict[str, str]  # The joined name of each course.

    @classmethod
    def of(cls, name: str, data: AnnData, courses: dict[str, str], **preparation: Any) -> "Part":
        """`preparation` holds the arguments of `prepare`."""
        rows = data.obs.copy()
        data.obs[LABEL] = np.nan  # A known gene that is unusable here may be usable elsewhere.
        with about(name):
            prepared, _ = prepare(data, **preparation)
            settle_design(prepared)
        # A model's normaliser, in place of the option, is stored as `normalizer` already.
        options = preparation.items()
        uns_of(prepared)["preparation"] = {
            k: v for k, v in options if not isinstance(v, Normalizer)
        }
        return cls(name, rows, prepared, courses)


def join(parts: Sequence[Part], reading: TableReading) -> tuple[AnnData, pd.DataFrame]:
    """The usable genes of all experiments, labeled as `reading` says; and `obs` for every gene."""
    tables = {part.name: part.rows for part in parts}
    genes = link_genes(tables)
    obs, remarks, classes_ordered, descriptions = label_genes(tables, genes, reading)

    values, scaled, abundances, reasons = [], [], {}, {}
    is_scaled = any(fields.SCALED in part.data.layers for part in parts)
    for part in parts:
        gene_of_row = pd.Series(genes[part.name], part.rows.index)
        usable = gene_of_row[part.data.obs_names].to_numpy()
        values.append(_gene_means(np.asarray(part.data.X), usable, len(obs)))
        if is_scaled:
            scaled.append(_gene_means(scaled_values(part.data), usable, len(obs)))
        abundances[part.name] = part.data.obs[ABUNDANCE].groupby(usable).mean()
        dropped = uns_of(part.data)["dropped"]
        reasons[part.name] = dropped[REASON].groupby(gene_of_row[dropped[GENE]].to_numpy()).first()
    why = _reasons_to_drop(parts, values, reasons)
    keep = why == ""

    kept = AnnData(np.hstack([block[keep] for block in values]), obs[keep].copy(), _var(parts))
    if is_scaled:
        kept.layers[fields.SCALED] = np.hstack([block[keep] for block in scaled])
    kept.obs[LABEL] = labels_in_use(kept.obs, obs[LABEL].cat.categories)
    kept.obs[ABUNDANCE] = _relative_abundance(abundances).reindex(range(len(obs))).to_numpy()[keep]
    kept.uns.update(_joined_uns(parts))
    uns = uns_of(kept)
    uns["classes_ordered"] = classes_ordered
    if descriptions:
        uns["descriptions"] = json.dumps(descriptions)
    uns["dropped"] = obs.loc[~keep, [GENE, SYMBOL]].reset_index(drop=True)
    uns["dropped"].insert(1, REASON, why[~keep])
    uns["n_dropped"] = len(uns["dropped"])
    uns["notes"] += [_sharing(genes), *_renamed(tables, genes, obs.index), *remarks.notes]
    uns["warnings"] += [*remarks.warnings, *_lost_labels(obs[~keep])]
    for role, files in label_inputs(reading).items():
        add_inputs(kept, files, role)
    return kept, obs


def _gene_means(values: np.ndarray, genes: np.ndarray, n_genes: int) -> np.ndarray:
    """A row for each gene: the mean of its probes, or NaN.

    Probes differ in level, so they are centred first. Otherwise a gap in one would make a step.
    """
    probes = pd.DataFrame(values)
    levels = probes.mean(axis=1)
    shapes = probes.sub(levels, axis=0).groupby(genes).mean()
    means = shapes.add(levels.groupby(genes).mean(), axis=0)
    return means.reindex(range(n_genes)).to_numpy()


def _relative_abundance(abundances: dict[str, pd.Series]) -> pd.Series:
    """Each experiment has a scale of its own, so its median gene counts as zero."""
    table = pd.DataFrame(abundances).dropna(axis=1, how="all")
    return (table - table.median()).mean(axis=1).astype(float)


def _reasons_to_drop(
    parts: Sequence[Part], values: list[np.ndarray], reasons: dict[str, pd.Series]
) -> np.ndarray:
    """Why each gene is left out, or an empty string. One usable experiment is enough."""
    lacking = np.column_stack([np.isnan(block).all(axis=1) for block in values])
    why = np.full(len(lacking), "", dtype=object)
    for part, lacks in zip(parts, lacking.T, strict=True):
        if uns_of(part.data)["preparation"].get("missing") == "drop":
            why[lacks] = "missing values"
    unusable = np.flatnonzero(lacking.all(axis=1))
    first_reason = pd.concat(reasons.values()).groupby(level=0).first()
    why[unusable] = first_reason[unusable]
    return why


def _sample_names(parts: Sequence[Part]) -> dict[str, dict[str, str]]:
    """By experiment. Samples keep their names, unless two experiments have one in common."""
    own = {
        part.name: {*part.data.var_names, *uns_of(part.data)["design"]["sample"]} for part in parts
    }
    distinct = len(set().union(*own.values())) == sum(map(len, own.values()))
    return {
        name: {sample: sample if distinct else with_prefix(name, sample) for sample in samples}
        for name, samples in own.items()
    }


def _in_joined_terms(table: pd.DataFrame, part: Part) -> pd.DataFrame:
    courses = [part.courses.get(name, name) for name in table[COURSE]]
    return table.assign(**{COURSE: courses, EXPERIMENT: part.name})


def _var(parts: Sequence[Part]) -> pd.DataFrame:
    names, tables = _sample_names(parts), []
    for part in parts:
        table = _in_joined_terms(part.data.var, part).rename(names[part.name])
        if SHARED in table:
            table[SHARED] = table[SHARED].map(names[part.name])
        tables.append(table)
    var = stacked(tables)
    for column in (COURSE, EXPERIMENT):
        var[column] = pd.Categorical(var[column], categories=var[column].unique())
    return var


def _design(parts: Sequence[Part]) -> pd.DataFrame:
    names, tables = _sample_names(parts), []
    for part in parts:
        table = _in_joined_terms(uns_of(part.data)["design"], part)
        tables.append(table.assign(sample=table["sample"].map(names[part.name])))
    return stacked(tables).reset_index(drop=True)


def stacked(tables: list[pd.DataFrame]) -> pd.DataFrame:
    """Only some experiments may have a column, and HDF5 cannot store gaps or numbers among text."""
    table = pd.concat(tables)
    for heading in table.columns.difference(table.select_dtypes("number").columns):
        table[heading] = table[heading].astype(object).map(str, na_action="ignore").fillna("")
    return table


def _joined_uns(parts: Sequence[Part]) -> fields.Uns:
    """What `uns` says of the whole, from what it says of each experiment."""
    by_name = {part.name: uns_of(part.data) for part in parts}
    normalizations = {name: uns["normalization"] for name, uns in by_name.items()}
    units = {uns["time_unit"] for uns in by_name.values()}
    kinds = {done["kind"] for done in normalizations.values()}
    levels = {done["level"] for done in normalizations.values()}
    summaries = [f"{name}: {done['summary']}" for name, done in normalizations.items()]
    blockings = {name: uns["blocking"] for name, uns in by_name.items()}
    kept = [heading for uns in by_name.values() for heading in roles_of(uns).headings]
    hashes = {
        f"{name}: {file}": digest
        for name, uns in by_name.items()
        for file, digest in json.loads(uns["inputs"]).items()
    }
    return {
        "experiments": {part.name: _experiment_uns(part) for part in parts},
        "format": ", ".join(dict.fromkeys(uns["format"] for uns in by_name.values())),
        "time_unit": units.pop() if len(units) == 1 else "",
        "pseudotime": any(uns.get("pseudotime") for uns in by_name.values()),
        "blocking": "\n".join(f"{name}: {text}" for name, text in blockings.items() if text),
        "design": _design(parts),
        "roles": Roles(others=tuple(dict.fromkeys(kept))).as_lists(),
        "inputs": json.dumps(hashes),
        "normalization": {
            "kind": kinds.pop() if len(kinds) == 1 else fields.MIXED,
            "level": ABUNDANCE if ABUNDANCE in levels else fields.RESPONSE,
            "steps": "",
            "summary": "\n".join(summaries),
        },
        "notes": [f"{name}: {text}" for name, uns in by_name.items() for text in uns["notes"]],
        "warnings": [
            f"{name}: {text}" for name, uns in by_name.items() for text in uns["warnings"]
        ],
    }


def _experiment_uns(part: Part) -> fields.ExperimentUns:
    uns = uns_of(part.data)
    return {
        "format": uns["format"],
        "time_unit": uns["time_unit"],
        "pseudotime": uns.get("pseudotime", False),
        "preparation": uns["preparation"],
        "normalization": uns["normalization"],
        "normalizer": uns["normalizer"],
        "roles": roles_of(uns).as_lists(),
        "n_genes": part.data.obs[GENE].nunique(),
        "courses": np.array(list(part.courses), dtype=object),
    }


def _sharing(genes: dict[str, np.ndarray]) -> str:
    own = {name: np.unique(numbers) for name, numbers in genes.items()}
    n_experiments = np.bincount(np.concatenate(list(own.values())))
    sizes = ", ".join(f"{len(numbers):,} in {name}" for name, numbers in own.items())
    sentence = (
        f"Joined {count(len(genes), 'experiment')} on {count(len(n_experiments), 'gene')} "
        f"({sizes}), of which {(n_experiments == len(genes)).sum():,} are in all."
    )
    if probed := [name for name in genes if len(own[name]) < len(genes[name])]:
        sentence += f" The rows of a gene were averaged in {examples(probed)}."
    return sentence


def _renamed(
    tables: dict[str, pd.DataFrame], genes: dict[str, np.ndarray], names: pd.Index
) -> Iterator[str]:
    for experiment, obs in tables.items():
        pairs = zip(obs[GENE], names[genes[experiment]], strict=True)
        if renamed := {own: joined for own, joined in pairs if own != joined}:
            own, joined = next(iter(renamed.items()))
            yield (
                f"Joined {count(len(renamed), 'gene')} of {experiment} to another name, by symbol, "
                f"annotation, letter case or version: {quoted(own)} is {quoted(joined)}."
            )


def _lost_labels(dropped: pd.DataFrame) -> list[str]:
    if (lost := dropped.index[dropped[LABEL].notna()]).empty:
        return []
    return [
        f"Left out {count(len(lost), 'labeled gene')}: {examples(lost, 3)}. Check their values; "
        "dropped.tsv gives the reasons."
    ]
