"""Read a dataset that is one experiment: built in, one table, or a table for each condition."""

from anndata import AnnData

from sfl._datasets import demo, spellman
from sfl._datasets.catalog import SPELLMAN
from sfl._fields import uns_of
from sfl._loading.joining.conditions import read_conditions
from sfl._loading.origin import plain_design
from sfl._loading.read import read_alone
from sfl._request import DatasetSpec, Origin


def read_single(dataset: DatasetSpec, seed: int = 0) -> AnnData:
    """`seed` is the demo's."""
    if dataset.origin is Origin.DEMO:
        data = demo.generate(seed)
        uns_of(data)["design"] = plain_design(data.var, "the demo")
        uns_of(data)["inputs"] = "{}"
        return data
    if dataset.are_conditions:
        return read_conditions(dataset)
    (experiment,) = dataset.experiments
    if dataset.origin is Origin.SPELLMAN:
        return spellman.read(experiment.table, experiment.reading["labels"], SPELLMAN[dataset.name])
    return read_alone(experiment)
