"""Read and filter one dataset, built in or the user's."""

import json
from pathlib import Path
from typing import Any

import pandas as pd
from anndata import AnnData

from sfl._datasets import demo, spellman
from sfl._datasets.catalog import DEMO, FILE_ROLES, SPELLMAN
from sfl._errors import InputError
from sfl._files.download import file_sha256
from sfl._preparing.prepare import prepare
from sfl._reading.timecourse import read_timecourse

MAX_CLASSES = 60
_TINY_CLASS = 5


def load_dataset(
    name: str, source: dict[str, Any], preparation: dict[str, Any], seed: int | None = None
) -> tuple[AnnData, pd.DataFrame]:
    """The kept genes and the dropped ones. With no `source`, `name` is the demo."""
    if not source:
        data = demo.generate(seed or 0)
    elif "built_in" in source:
        data = spellman.read(source["expression"], source["labels"], SPELLMAN[name])
    else:
        options = {key: value for key, value in source.items() if key != "expression"}
        data = read_timecourse(source["expression"], **options)
    if "pool" not in data.obs:
        data.obs["pool"] = data.obs["label"].isna()
    data, dropped = prepare(data, **preparation)
    data.obs["label"] = data.obs["label"].cat.remove_unused_categories()
    data.uns.update(
        name=name,
        synthetic=not source,
        spellman="built_in" in source,
        preparation=preparation,
        n_dropped=len(dropped),
        inputs=json.dumps(_hashes(source)),
    )
    _check_classes(data, source.get("labels") or source.get("expression", DEMO))
    return data, dropped


def _hashes(source: dict[str, Any]) -> dict[str, str]:
    paths = {role: Path(source[role]).expanduser() for role in FILE_ROLES if role in source}
    # What is not a file is a URL, and was checked against the given hash.
    return {
        f"{path.name} ({role})": file_sha256(path) if path.is_file() else source["sha256"]
        for role, path in paths.items()
    }


def _check_classes(data: AnnData, label_file: str) -> None:
    counts = data.obs["label"].value_counts(sort=False)
    if len(counts) < 2:
        raise InputError(
            "\n".join(
                [
                    f"{label_file}: the kept genes have {len(counts)} class(es), and at least two "
                    "are needed. Add a `label` column to the table, or give a file with `gene` "
                    "and `label` columns as `labels` (--labels).",
                    *data.uns["warnings"],
                ]
            )
        )
    if len(counts) > MAX_CLASSES:
        raise InputError(
            f"{label_file}: {len(counts):,} different labels, past the limit of {MAX_CLASSES} "
            "classes. Check that `label_column` (--label-column) names the column of classes."
        )
    if tiny := [f"{name} ({count})" for name, count in counts.items() if count < _TINY_CLASS]:
        data.uns["warnings"].append(
            f"Classes with fewer than {_TINY_CLASS} labeled genes are learned and scored "
            f"unreliably: {', '.join(tiny)}."
        )


def describe(data: AnnData) -> str:
    """A dataset's size and warnings, for the terminal."""
    labels = data.obs["label"]
    lines = [
        f"{data.uns['name']}{' (SYNTHETIC data)' if data.uns['synthetic'] else ''}: "
        f"{data.n_obs:,} genes x {data.n_vars} samples, {labels.count():,} labeled in "
        f"{labels.nunique()} classes."
    ]
    return "\n".join(lines + [f"Warning: {warning}" for warning in data.uns["warnings"]])
