"""Record what a file holds, and say how two records differ: a table's, column by column."""

import difflib
import hashlib
import io
import zipfile

import h5py
import numpy as np
import pandas as pd

MOST_LINES = 12
ROUNDING = 1e-5  # Tables are written with six digits.


def digest(content):
    return f"{len(content)} bytes, SHA-256 {hashlib.sha256(content).hexdigest()}"


def text_of(path):
    """A text file as it is. An h5ad file or a model gets a line for each of its arrays."""
    if path.suffix == ".h5ad":
        return "\n".join(lines_of_h5ad(path))
    if path.name == "model":
        with zipfile.ZipFile(path) as model:
            return "\n".join(f"{name}: {digest(model.read(name))}" for name in model.namelist())
    try:
        return path.read_bytes().decode()
    except UnicodeDecodeError:
        return digest(path.read_bytes())


def lines_of_h5ad(path):
    with h5py.File(path) as file:
        names = []
        file.visit(names.append)
        for name in names:
            if isinstance(file[name], h5py.Dataset):
                values = np.asarray(file[name][()])
                is_text = values.dtype.kind == "O"
                content = repr(values.tolist()).encode() if is_text else values.tobytes()
                yield f"{name}: {digest(content)}"


def changes(name, old, new):
    """Lines that tell two texts apart."""
    if name.endswith(".tsv") and old and new:
        tables = [
            pd.read_csv(io.StringIO(text), sep="\t", dtype=str, keep_default_na=False)
            for text in (old, new)
        ]
        if len(tables[0]) == len(tables[1]):
            return list(changed_columns(*tables)) or ["only in rounding"]
    lines = difflib.unified_diff(old.split("\n"), new.split("\n"), n=0)
    return [line[:200] for line in list(lines)[2 : 2 + MOST_LINES]]


def changed_columns(old, new):
    if list(new)[: old.shape[1]] != list(old):
        yield f"the columns {', '.join(old)} became {', '.join(new)}"
    elif added := list(new)[old.shape[1] :]:
        yield f"new columns: {', '.join(added)}"
    for heading in old.columns.intersection(new.columns):
        numbers = [pd.to_numeric(table[heading], errors="coerce") for table in (old, new)]
        differs = (old[heading] != new[heading]) & ~np.isclose(*numbers, rtol=ROUNDING, atol=0)
        if differs.any():
            row = differs.idxmax()
            example = f"{old[heading][row]!r} to {new[heading][row]!r}"
            yield f"{heading}: {differs.sum()} of {len(old)} rows, such as {example}"[:200]
