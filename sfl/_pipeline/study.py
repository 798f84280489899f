"""The paper's study: smooth the genes, split them, fit every method, and summarise the scores."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import asdict
from pathlib import Path

import pandas as pd
from anndata import AnnData

from sfl._errors import InputError
from sfl._fields import LABEL, POOL, uns_of
from sfl._paper.scheme import score_genes, split_genes
from sfl._paper.smooth import add_coefficients
from sfl._paper.summary import summarize
from sfl._pipeline import outputs
from sfl._request import Request
from sfl._storing.curves import read_curves, write_curves
from sfl._storing.tables import read_table, write_table

_MOST_COMPARED = 20  # Classes. The cost of a fit grows with their cube.


def smooth(data: AnnData, request: Request) -> None:
    add_coefficients(data, request.study.smoothing.n_basis, request.study.smoothing.zeta)


def fit_flda(data: AnnData, request: Request) -> None:
    """On all labels, for the figure of its coefficient functions."""
    from sfl._paper.coefficients import add_flda

    add_flda(data, request.seed, **asdict(request.study.flda))


def split(data: AnnData, request: Request, scheme: str) -> pd.DataFrame:
    study = request.study
    return split_genes(
        data, **asdict(study.schemes[scheme]), **asdict(study.split), seed=request.seed
    )


def score(data: AnnData, request: Request, splits: pd.DataFrame) -> pd.DataFrame:
    study = request.study
    fitting = {"methods": study.methods, "criteria": study.criteria, **asdict(study.flda)}
    return score_genes(data, splits, **fitting)


def split_briefly(data: AnnData, request: Request) -> dict[str, pd.DataFrame]:
    """The splits of the one scheme that suits the data; or none, and a note on why not."""
    if not request.study.chosen:
        return {}
    if len(data.obs[LABEL].cat.categories) > _MOST_COMPARED:
        uns_of(data)["notes"].append(
            f"Methods were not compared, as that takes minutes with over {_MOST_COMPARED} classes. "
            "The workflow (`sfl run`) compares them for any number."
        )
        return {}
    scheme = "real_unlabeled" if data.obs[POOL].any() else "masked"
    try:
        return {scheme: split(data, request, scheme)}
    except InputError as error:
        uns_of(data)["notes"].append(f"Methods were not compared. {error}")
        return {}


def compare(
    data: AnnData, request: Request, by_scheme: Mapping[str, pd.DataFrame], folder: Path
) -> None:
    """Score the methods on each scheme's splits, and write the tables and figures."""
    for scheme, splits in by_scheme.items():
        scores = score(data, request, splits)
        summary = summarize(scores)
        for stem, table in [("splits", splits), ("scores", scores), ("summary", summary)]:
            write_table(table, folder / scheme / f"{stem}.tsv")
        uns, ratios = uns_of(data), request.study.schemes[scheme].label_ratios
        outputs.draw_comparison(
            summary, folder / scheme, uns["name"], ratios, synthetic=uns["synthetic"]
        )


def smooth_job(request: Request, loaded: Path, smoothed: Path) -> None:
    data = read_curves(loaded)
    smooth(data, request)
    write_curves(data, smoothed)


def split_job(request: Request, scheme: str, loaded: Path, splits: Path) -> None:
    write_table(split(read_curves(loaded), request, scheme), splits)


def fit_job(
    request: Request, repeats: Collection[int], smoothed: Path, splits: Path, scores: Path
) -> None:
    every = read_table(splits)
    write_table(score(read_curves(smoothed), request, every[every["repeat"].isin(repeats)]), scores)


def score_job(parts: Iterable[Path], scores: Path, summary: Path) -> None:
    gathered = pd.concat(map(read_table, parts), ignore_index=True)
    write_table(gathered, scores)
    write_table(summarize(gathered), summary)
