"""A scan's sets, members and candidates, for its page. assets/sets.js unpacks them."""

import base64
import gzip
import shlex
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from anndata import AnnData
from scipy import sparse

from sfl import _fields as fields
from sfl._report.packing import pack, pack_q
from sfl._request import Request
from sfl._scan.next_step import classify_words
from sfl._scan.reasons import VARY_TOGETHER
from sfl._wording import set_title

_FILES = ("sets.tsv", "candidates.tsv", "background.txt")


def wanted_rows(data: AnnData) -> np.ndarray:
    """For a page that cannot hold all: the found sets' members, the candidates, other members."""
    uns, members = fields.uns_of(data), sparse.csc_array(data.obsm[fields.MEMBERS])
    of_found_sets = members.indices[: members.indptr[uns["sets"]["found"].sum()]]
    candidates = data.obs_names.get_indexer(uns["candidates"]["row"])
    return np.concatenate([of_found_sets, candidates, members.indices])


def set_payload(data: AnnData, rows: np.ndarray, request: Request, folder: Path) -> dict[str, Any]:
    """Sets are numbered as in uns["sets"], and genes by their place in `rows`."""
    uns = fields.uns_of(data)
    on_page = sparse.csc_array(data.obsm[fields.MEMBERS])[rows]
    row_kind = "<u2" if len(rows) <= 2**16 else "<u4"
    return {
        "sets": _sets(data),
        "untested": _names_and_reasons(uns["untested_sets"]),
        "members": {"rows": pack(on_page.indices, row_kind), "starts": pack(on_page.indptr, "<u4")},
        "candidates": _candidates(data, data.obs_names[rows].get_indexer(uns["candidates"]["row"])),
        "weights": _weights(uns["contributions"]),
        "command": _command(request),
        "files": {name: _zipped(folder / name) for name in _FILES},
    }


def _names_and_reasons(sets: pd.DataFrame) -> dict[str, Any]:
    names, descriptions = sets["set"].tolist(), sets["description"].tolist()
    titles = map(set_title, names, descriptions)
    codes, reasons = pd.factorize(sets[fields.REASON].to_numpy(dtype=object))
    return {
        "name": names,
        "description": descriptions,
        "by_description": [int(title != name) for title, name in zip(titles, names, strict=True)],
        "size": sets["genes"].tolist(),
        "reason": pack(codes, "u1"),
        "reasons": reasons.tolist(),
        "together": [reason in VARY_TOGETHER for reason in reasons],
    }


def _sets(data: AnnData) -> dict[str, Any]:
    sets = fields.uns_of(data)["sets"]
    courses = pd.Index(data.var[fields.COURSE].astype(str).unique())
    figures = ["auc", "enrichment", "peak_time", "trough_time", fields.LOG2_CHANGE]
    tests = ["q", fields.Q_TIME, fields.Q_SHAPE, fields.Q_LEVEL, fields.Q_DIFFERENCE]
    differing = []
    if fields.Q_DIFFERENCE in sets:
        figures += [fields.LOG2_DIFFERENCE, fields.DIFFERENCE_TIME]
        differing = courses.get_indexer(sets[fields.DIFFERENCE_COURSE]).tolist()
    return _names_and_reasons(sets) | {
        "difference_course": differing,
        "pattern": sets[fields.PATTERN].cat.codes.tolist(),
        "course": courses.get_indexer(sets["course"]).tolist(),
        "figures": {key: pack(sets[key]) for key in figures},
        "q": {key: pack_q(sets[key]) for key in tests if key in sets},
    }


def _candidates(data: AnnData, places: np.ndarray) -> dict[str, Any]:
    """`places` are the candidates' rows on the page, or -1."""
    uns = fields.uns_of(data)
    table = uns["candidates"][places >= 0]
    return {
        "set": pack(pd.Index(uns["sets"]["set"]).get_indexer(table["set"]), "<u4"),
        "row": pack(places[places >= 0], "<u4"),
        "rank": pack(table["rank"], "<u4"),
        "score": pack(table["score"]),
        "resembles": table["resembles"].tolist(),
    }


def _weights(contributions: pd.DataFrame) -> dict[str, Any]:
    courses = list(dict.fromkeys(contributions["course"]))
    return {"courses": courses, "shares": pack(contributions["weight"])}


def _command(request: Request) -> str:
    """Up to --classes. The demo has no file to name, and so no command."""
    if not request.dataset.experiments:
        return ""

    def shown(text: str) -> str:
        path = Path(text)
        if not path.is_absolute():
            return text
        # Joined tables often share a name, and differ in their folders.
        with_folder = request.dataset.is_list and path.parent.name
        return f"{path.parent.name}/{path.name}" if with_folder else path.name

    return shlex.join(classify_words(request, path=shown))


def _zipped(path: Path) -> str:
    return base64.b64encode(gzip.compress(path.read_bytes(), compresslevel=4, mtime=0)).decode()
