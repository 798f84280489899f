"""Assemble the report of a scan."""

from pathlib import Path

from anndata import AnnData

from sfl._fields import ABUNDANCE, uns_of
from sfl._numerics.scan.evaluate import MAX_Q, MIN_AUC, TOP_SHARE
from sfl._report import provenance
from sfl._report.data_section import describe_data
from sfl._report.rendering import write_page
from sfl._report.sets import scan_payload
from sfl._request import Request
from sfl._scan.summary import leaders
from sfl._wording import count

_BENJAMINI = (
    "Benjamini Y, Hochberg Y (1995). Controlling the false discovery rate: a practical and "
    "powerful approach to multiple testing. Journal of the Royal Statistical Society B 57:289-300."
)


def write_scan_report(path: Path, data: AnnData, request: Request) -> None:
    """The scan's tables and figures must already be in the folder of `path`."""
    dataset = describe_data(data, request) | {
        "folder": path.parent,
        "headline": _headline(data),
        "methods": _methods(data, request.seed),
    }
    write_page(
        path,
        "scan.html.j2",
        dataset=dataset,
        scan=uns_of(data)["scan"],
        controls=_controls(data),
        limits={"q": MAX_Q, "auc": MIN_AUC, "top": f"{TOP_SHARE:.0%}"},
        payload=scan_payload(data, request, path.parent),
        references=provenance.references([data], _BENJAMINI),
    )


def _headline(data: AnnData) -> str:
    sets = uns_of(data)["sets"]
    tested = f"{count(len(sets), 'gene set')} tested"
    if not sets["found"].any():
        return f"Of {tested}, none stands out from chance."
    found, groups = count(sets["found"].sum(), "set"), count(len(leaders(data)), "group")
    return f"Found {found} whose genes share a pattern, in {groups}, among {tested}."


def _controls(data: AnnData) -> str:
    """The genes that a set's own were compared with."""
    text = "other genes"
    if uns_of(data)["normalization"]["level"] == ABUNDANCE:
        text += " of like abundance"
    if uns_of(data)["scan"]["controls"] == "named":
        text += " that the collection names"
    return text


def _methods(data: AnnData, seed: int) -> str:
    scan, sets = uns_of(data)["scan"], uns_of(data)["sets"]
    sentences = [
        *provenance.shared_methods(data, seed, "set"),
        f"Of {count(scan['n_sets'], 'gene set')}, the {len(sets):,} with {scan['min_size']} to "
        f"{scan['max_size']} measured genes were tested.",
        f"Each member was scored as if it were no member, and ranked among {_controls(data)}.",
        "A set's ranks were combined by Fisher's method, allowing for their dependence, and "
        "adjusted for the number of sets (Benjamini and Hochberg, 1995).",
        f"A set was found if its q-value was at most {MAX_Q} and its area under the ROC curve at "
        f"least {MIN_AUC}.",
        "Found sets were grouped, best first, by the correlation of their scores.",
        f"A found set's candidates are its best-scoring genes that are not members, up to "
        f"{scan['top']}.",
    ]
    return " ".join(sentences)
