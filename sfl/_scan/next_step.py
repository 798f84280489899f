"""The `sfl classify` command that takes a scan further."""

import shlex
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import asdict
from typing import Any

from anndata import AnnData

from sfl._datasets.catalog import FILE_ROLES
from sfl._fields import Q_TIME
from sfl._options import DEFAULT_VALUES, OF_EXPERIMENT, OPTIONS
from sfl._reading.labels.classes import class_key, spell
from sfl._request import Request
from sfl._scan.gene_summary import passing
from sfl._scan.summary import leaders
from sfl._wording import setting

_SUGGESTED_SETS = 3
_WITHOUT_A_FLAG = DEFAULT_VALUES | {"missing": "keep"}  # What a user's table gets.


def next_step(data: AnnData, request: Request) -> list[str]:
    """Lines that show how to classify the best sets; none if no set was found."""
    if request.scan.sets is None:
        hint = f"For the processes behind this, give the Gene Ontology as {setting('sets')}."
        return [hint] if passing(data, Q_TIME).any() else []
    chosen = [name for name in leaders(data)["set"] if _can_be_a_class(name)][:_SUGGESTED_SETS]
    if not chosen or not request.dataset.experiments:
        return []
    words = [*classify_words(request), f"--classes={','.join(chosen)}", "-o", "classified"]
    return ["For limits, recall and a model, choose some sets and run:", f"  {shlex.join(words)}"]


def _can_be_a_class(name: str) -> bool:
    """Not so `none` or `NA`, which mean that a gene has no class."""
    return bool(spell(Counter([name]), chosen=[class_key(name)])[0])


def classify_words(request: Request, path: Callable[[str], str] = str) -> list[str]:
    """The command that reads and prepares the data as `request` does, up to --classes.

    `path` rewrites the name of each file.
    """
    dataset = request.dataset
    words, own_flags = ["sfl", "classify"], []
    for number, experiment in enumerate(dataset.experiments, 1):
        if not experiment.named_by_user and not experiment.own_options:
            words.append(path(experiment.table))
            continue
        name = experiment.name if experiment.named_by_user else f"table{number}"
        words.append(f"{name}={path(experiment.table)}")
        values = {**experiment.reading, **asdict(experiment.preparation)}
        for option in sorted(experiment.own_options):
            own_flags += _flag(option, values[option], path, f"{name}=")

    shared = {**dataset.reading, **asdict(dataset.preparation)}
    shared |= {"labels": request.scan.sets, "ontology": request.scan.ontology, "seed": request.seed}
    shared["label_column"] = request.scan.set_column
    shared.setdefault("gene_column", request.scan.member_column)
    for option in (*OF_EXPERIMENT, "labels", "label_column", "ontology", "seed"):
        if shared.get(option) not in (None, _WITHOUT_A_FLAG.get(option)):
            words += _flag(option, shared[option], path)
    return words + own_flags + (["--join", "conditions"] if dataset.are_conditions else [])


def _flag(option: str, value: Any, path: Callable[[str], str], prefix: str = "") -> list[str]:
    flag = f"--{option.replace('_', '-')}"
    if not OPTIONS[option].metavar:
        return [flag] if value else []
    values = list(value.values()) if isinstance(value, Mapping) else value
    texts = [str(item) for item in (values if isinstance(values, list) else [values])]
    if option in FILE_ROLES:
        texts = [path(text) for text in texts]
    if not OPTIONS[option].repeated:
        texts = [",".join(texts)]
    words = []
    for text in texts:
        # After a space, a value that starts with a dash would pass for a flag.
        words += [f"{flag}={prefix}{text}"] if text.startswith("-") else [flag, prefix + text]
    return words
