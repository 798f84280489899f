"""Assemble the report of a scan."""

from collections.abc import Iterator
from pathlib import Path

from anndata import AnnData

from sfl._fields import ABUNDANCE, Q_DETECTION, Q_SHAPE, uns_of
from sfl._numerics.patterns import POOR_FIT
from sfl._numerics.scan.evaluate import MIN_AUC, MIN_ENRICHMENT, TOP_SHARE
from sfl._report import provenance
from sfl._report.data_section import describe_data
from sfl._report.rendering import write_page
from sfl._report.scanned_genes import scan_payload
from sfl._request import Request
from sfl._results.fit_words import single_subjects
from sfl._scan.difference_summary import difference_lines, reference_lines
from sfl._scan.gene_summary import caveat_lines, change_headline, detection_lines
from sfl._scan.summary import pattern_headline, set_differences, set_headline
from sfl._scan.tables import OF_DIFFERENCE
from sfl._wording import count, in_words


def write_scan_report(path: Path, data: AnnData, request: Request) -> None:
    """The scan's tables and figures must already be in the folder of `path`."""
    uns = uns_of(data)
    dataset = describe_data(data, request) | {
        "folder": path.parent,
        "headline": change_headline(data),
        "patterns": pattern_headline(data, "The changing genes"),
        "has_patterns": not uns["patterns"].empty,
        "differences": difference_lines(data),
        "difference_patterns": pattern_headline(data, "The differing genes", OF_DIFFERENCE),
        "qualifications": [*reference_lines(data), *single_subjects(data)],
        "detection": detection_lines(data),
        "caveats": caveat_lines(data),
        "methods": " ".join([*provenance.data_methods(data, request.seed), *_methods(data)]),
    }
    collection = None
    if "sets" in uns:
        collection = {**uns["scan"], "headline": set_headline(data), "controls": _controls(data)}
        collection["differences"] = set_differences(data)
    write_page(
        path,
        "scan.html.j2",
        dataset=dataset,
        collection=collection,
        limits={
            "q": uns["gene_scan"]["fdr"],
            "auc": MIN_AUC,
            "enrichment": f"{MIN_ENRICHMENT:g}",
            "top": f"{TOP_SHARE:.0%}",
        },
        payload=scan_payload(data, request, path.parent),
        references=provenance.references([data], of_classes=False),
    )


def _controls(data: AnnData) -> str:
    """The genes that a set's own were compared with."""
    text = "other genes"
    if uns_of(data)["normalization"]["level"] == ABUNDANCE:
        text += " of like abundance"
    if uns_of(data)["scan"]["controls"] == "named":
        text += " that the collection names"
    return text


def _methods(data: AnnData) -> Iterator[str]:
    uns = uns_of(data)
    if Q_SHAPE in data.obs:
        yield (
            "Courses were compared likewise: in shape by cosines of their own beside a common "
            "curve, and in level by their offsets from it."
        )
        yield from single_subjects(data)
    if len(factors := uns["gene_scan"]["factors"]):
        yield (
            f"Each factor ({in_words(list(factors))}) was tested so beside the others, and their "
            "interaction beside them all."
        )
    if uns["contrasts"]["tested"].any():
        yield (
            "Single times were compared by moderated t tests of the fitted means, with q-values "
            "for each comparison. Errors allowed for any subjects' own variation in it."
        )
    if least := uns["gene_scan"]["min_lfc"]:
        yield f"A gene counted only if its fitted change or difference reached {least:g} in log2."
    if Q_DETECTION in data.obs:
        yield (
            "The same questions were put to whether each value was detected, by score tests "
            "weighted by the number of gaps, and the two p-values were combined. Where detection "
            "followed the design, a course and time without any value was put at the 1st "
            "percentile of all values, or at the gene's lowest."
        )
    if len(uns["patterns"]):
        yield (
            f"The changing genes were divided into {count(len(uns['patterns']), 'pattern')} by "
            "k-means, started from Ward's clustering, on the shape, steps and strength of their "
            "mean curves. A gene was left out if the cosine between its curve and its pattern's "
            f"was under {POOR_FIT}."
        )
    if n_patterns := len(uns["difference_patterns"]):
        yield (
            f"The differing genes were divided into {count(n_patterns, 'pattern')} by k-means on "
            "the direction of their log2 differences from the reference."
        )
    if "sets" not in uns:
        return
    scan = uns["scan"]
    yield from provenance.score_methods(data, "set")
    yield (
        f"Of {count(scan['n_sets'], 'gene set')}, the {len(uns['sets']):,} with {scan['min_size']} "
        f"to {scan['max_size']} measured genes were tested."
    )
    yield f"Each member was scored as if it were no member, and ranked among {_controls(data)}."
    yield "A set's ranks were combined by Fisher's method, allowing for their dependence."
    yield f"A set was tested over time {provenance.AS_TWO_ROWS}, without moderation."
    yield (
        "It was found if both q-values, adjusted for the number of sets, were at most "
        f"{uns['gene_scan']['fdr']:g}, and if its area under the ROC curve was at least {MIN_AUC} "
        f"or its members were {MIN_ENRICHMENT:g} times enriched in the top {TOP_SHARE:.0%}."
    )
    yield (
        "Of the patterns that moved with a found set, it was put under the one most surely rich in "
        "it, by a hypergeometric test. A pattern was named by up to three sets with little overlap."
    )
    yield (
        "A found set's candidates are its best-scoring genes that are not members, up to "
        f"{scan['top']}."
    )
