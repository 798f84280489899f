"""The best candidates of each found set, ranked as `classify` ranks those of a class."""

from functools import partial

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl import _fields as fields
from sfl._preprocessing.samples import sample_layout
from sfl._progress import progress
from sfl._results.candidates import best_first, candidate_table, with_categories
from sfl._results.resembles import resembles
from sfl._scan.sets import RankedSets
from sfl._threads import in_processes

_SCORES_AT_ONCE = 40_000_000  # Rows times sets. It bounds the memory.


def add_candidates(data: AnnData, ranked: RankedSets, top: int) -> None:
    scorer, members, names = ranked.scorer, ranked.sets.members, ranked.found_names.tolist()
    genes = pd.factorize(data.obs[fields.GENE])[0]
    known = np.split(members.indices, members.indptr[1:])[: len(names)]
    # In single precision a row's place changes its rounding, so the file must not decide it.
    by_name = data.obs_names.argsort()
    curves, places = np.asarray(data.X)[by_name], np.argsort(by_name)

    lists, scores = [], [np.empty(0)]
    step = max(_SCORES_AT_ONCE // data.n_obs, 1)
    with progress("Ranking candidates", total=len(names)) as bar:
        for start in range(0, len(names), step):
            batch = np.arange(len(names))[start : start + step]
            by_set = scorer.only(batch).scores(curves, sample_layout(data))[places].T.copy()
            choose = partial(_best_new_rows, data, genes, top)
            for rows, own in in_processes(choose, zip(known[start:], by_set, strict=False)):
                lists.append(rows)
                scores.append(own)
            bar.update(len(batch))
    table = candidate_table(data, "set", names, lists, np.concatenate(scores))
    table["resembles"] = pd.Series(resembles(data, scorer, lists, known), dtype=object)
    fields.uns_of(data)["candidates"] = with_categories(table)


def _best_new_rows(
    data: AnnData, genes: np.ndarray, top: int, one_set: tuple[np.ndarray, np.ndarray]
) -> tuple[np.ndarray, np.ndarray]:
    """From a set's own rows and all rows' scores, to its candidates' rows and their scores."""
    own_rows, scores = one_set
    n_rows = np.bincount(genes)
    is_member = np.zeros(len(n_rows), dtype=bool)
    is_member[genes[own_rows]] = True
    rows = _highest(scores, np.flatnonzero(~is_member[genes]), top * n_rows.max())
    rows = best_first(data, rows, scores)[:top]
    return rows, scores[rows]


def _highest(scores: np.ndarray, rows: np.ndarray, n: int) -> np.ndarray:
    """The `n` of `rows` with the highest scores, and any that tie with the last, in no order."""
    if len(rows) <= n:
        return rows
    least = np.partition(scores[rows], -n)[-n]
    return rows[scores[rows] >= least]
