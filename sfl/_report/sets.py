"""A scan's sets, members and candidates, for its page. assets/sets.js unpacks them."""

import base64
import gzip
import shlex
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from anndata import AnnData
from matplotlib.colors import to_hex
from scipy import sparse

from sfl import _fields as fields
from sfl._plots.groups import found_responses, groups_in_time, set_title, shades
from sfl._plots.scan import COLORS, FULL_SHADE
from sfl._report.packing import MAX_GENES, MAX_NUMBERS, pack, pack_genes
from sfl._request import Request
from sfl._scan.next_step import classify_words

_FILES = ("sets.tsv", "candidates.tsv", "background.txt")
_N_SHADES = 101


def scan_payload(data: AnnData, request: Request, folder: Path) -> dict[str, Any]:
    """Sets are numbered as in uns["sets"], and genes by their place on the page."""
    uns = fields.uns_of(data)
    members = sparse.csc_array(data.obsm[fields.MEMBERS])
    candidate_rows = data.obs_names.get_indexer(uns["candidates"]["row"])
    rows = _rows_that_fit(data, members, candidate_rows)
    on_page, responses = members[rows], found_responses(data)
    row_kind = "<u2" if len(rows) <= 2**16 else "<u4"
    return pack_genes(data, rows) | {
        "sets": _sets(data),
        "groups": [group._asdict() for group in groups_in_time(data, responses)],
        "members": {"rows": pack(on_page.indices, row_kind), "starts": pack(on_page.indptr, "<u4")},
        "candidates": _candidates(data, pd.Index(rows).get_indexer(candidate_rows)),
        **_shades(shades(data, responses)),
        "weights": _weights(uns["contributions"]),
        "command": _command(request),
        "files": {name: _zipped(folder / name) for name in _FILES},
    }


def _rows_that_fit(data: AnnData, members: sparse.csc_array, candidates: np.ndarray) -> np.ndarray:
    """All rows or, of too many, those of the best sets, then the candidates, then the others."""
    n_found = fields.uns_of(data)["sets"]["found"].sum()
    of_found_sets = members.indices[: members.indptr[n_found]]
    wanted = np.concatenate([of_found_sets, candidates, members.indices, np.arange(data.n_obs)])
    return np.sort(pd.unique(wanted)[: min(MAX_GENES, MAX_NUMBERS // data.n_vars)])


def _sets(data: AnnData) -> dict[str, Any]:
    sets = fields.uns_of(data)["sets"]
    names, descriptions = sets["set"].tolist(), sets["description"].tolist()
    titles = map(set_title, names, descriptions)
    courses = pd.Index(data.var[fields.COURSE].astype(str).unique())
    return {
        "name": names,
        "description": descriptions,
        "by_description": [int(title != name) for title, name in zip(titles, names, strict=True)],
        "leader": pd.Index(names).get_indexer(sets["group"]).tolist(),
        "course": courses.get_indexer(sets["course"]).tolist(),
        "size": sets["genes"].tolist(),
        "q": pack(sets["q"], "<f8"),
        **{key: pack(sets[key]) for key in ("auc", "enrichment", "peak_time", "trough_time")},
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


def _shades(rows: np.ndarray) -> dict[str, Any]:
    """The figure's colours. Each found set's samples are places among them; the last is missing."""
    levels = np.append(np.linspace(-1, 1, _N_SHADES), np.nan)
    places = np.nan_to_num(np.rint((rows + 1) / 2 * (_N_SHADES - 1)), nan=_N_SHADES)
    colors = COLORS((levels / FULL_SHADE + 1) / 2)
    return {"colors": [to_hex(color) for color in colors], "shades": pack(places, "u1")}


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
