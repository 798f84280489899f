"""How the results were made: settings, versions, and a methods paragraph with its citations."""

import platform
from collections.abc import Iterator
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from typing import Any

import yaml
from anndata import AnnData

from sfl import __version__
from sfl._fields import (
    ABUNDANCE,
    BLOCK,
    CELLS,
    COURSE,
    EXPERIMENT,
    GENE,
    SIZE_FACTOR,
    ExperimentUns,
    Uns,
    experiments,
    of_labeled_gene,
    uns_of,
)
from sfl._paper.methods import METHODS
from sfl._preprocessing.kinds import DESCRIPTIONS
from sfl._preprocessing.samples import distinct_samples, sample_layout, weights_of
from sfl._preprocessing.usable import gaps_may_be_low
from sfl._report.paths import without_folders
from sfl._request import Request
from sfl._results.caveats import FAINT
from sfl._results.fit_words import what_was_fitted
from sfl._wording import count, in_words

_PACKAGES = ("numpy", "scipy", "pandas", "anndata", "scikit-learn", "matplotlib", "snakemake")
KAWANO = (
    "Kawano S, Konishi S (2012). Semi-supervised logistic discrimination for functional data. "
    "arXiv:1102.4399."
)
AS_TWO_ROWS = "by the mean and the first principal component of its standardised genes"
_OF_THE_TEST = [
    "Benjamini Y, Hochberg Y (1995). Controlling the false discovery rate: a practical and "
    "powerful approach to multiple testing. Journal of the Royal Statistical Society B 57:289-300.",
    "Liu Y, Xie J (2020). Cauchy combination test: a powerful test with analytic p-value "
    "calculation under arbitrary dependency structures. Journal of the American Statistical "
    "Association 115:393-402.",
    "Smyth GK (2004). Linear models and empirical Bayes methods for assessing differential "
    "expression in microarray experiments. Statistical Applications in Genetics and Molecular "
    "Biology 3:3.",
]


def versions() -> dict[str, str]:
    found = {"sfl": __version__, "Python": platform.python_version()}
    for package in _PACKAGES:
        with suppress(PackageNotFoundError):
            found[package] = version(package)
    return found


def as_yaml(settings: dict[str, Any]) -> str:
    shown = without_folders(settings, settings)
    return yaml.safe_dump(shown, sort_keys=False, allow_unicode=True, default_flow_style=None)


def row_noun(data: AnnData) -> str:
    """Rows are called genes unless some share one."""
    return "gene" if data.obs[GENE].is_unique else "row"


def summed_cells(data: AnnData) -> int:
    """How many single cells make the samples in use."""
    design = uns_of(data)["design"].drop_duplicates("sample")
    return int(design.loc[design["left_out"] == "", CELLS].sum()) if CELLS in design else 0


def references(datasets: list[AnnData], *, of_classes: bool = True) -> list[str]:
    """What the methods paragraphs cite."""
    cited = [KAWANO] if of_classes else []
    cited.append(
        "Pedregosa F et al. (2011). Scikit-learn: machine learning in Python. Journal of Machine "
        "Learning Research 12:2825-2830."
    )
    if any("change" in data.uns for data in datasets):
        cited += _OF_THE_TEST
    if any("candidates" in data.uns for data in datasets):
        cited.append(
            "Kanamori T, Hido S, Sugiyama M (2009). A least-squares approach to direct importance "
            "estimation. Journal of Machine Learning Research 10:1391-1445."
        )
    if any(SIZE_FACTOR in data.var for data in datasets):
        cited.append(
            "Anders S, Huber W (2010). Differential expression analysis for sequence count data. "
            "Genome Biology 11:R106."
        )
    if any(uns_of(data)["spellman"] for data in datasets):
        cited.append(
            "Spellman PT et al. (1998). Comprehensive identification of cell cycle-regulated genes "
            "of the yeast Saccharomyces cerevisiae by microarray hybridization. Molecular Biology "
            "of the Cell 9:3273-3297. Its label file is intended for non-commercial use only."
        )
    return sorted(cited)


def _titles(methods: list[str]) -> str:
    return ", ".join(METHODS[name].title for name in methods)


def dataset_methods(data: AnnData, request: Request) -> str:
    study = request.study
    sentences = [
        *data_methods(data, request.seed),
        *score_methods(data, "class"),
        *_calls(data, request.classify.recall),
    ]
    if study.chosen:
        sentences.append(
            f"Methods ({_titles(study.methods)}) were compared on "
            f"{count(study.split.repeats, 'shared random split')} into training and test "
            "genes. For those of Kawano and Konishi (2012), each course was smoothed with Gaussian "
            "basis functions under a second-difference penalty."
        )
    return " ".join(sentences)


def data_methods(data: AnnData, seed: int) -> Iterator[str]:
    """From the values to each gene's test over time."""
    if uns_of(data)["synthetic"]:
        yield "The time courses were synthetic."
    if uns_of(data)["spellman"]:
        yield "Measurements and phase labels are from Spellman et al. (1998)."
    yield (
        f"Time courses were analysed with sfl {__version__} (seed {seed}), which builds on "
        "scikit-learn (Pedregosa et al., 2011)."
    )
    yield from _preparation(data)
    if "change" in data.uns:  # Results of an earlier format were not tested.
        yield from _time_test(data)


def _time_test(data: AnnData) -> Iterator[str]:
    yield from what_was_fitted(data)
    yield (
        "Each gene was tested for change over time by F tests of the first 1, 2, 4, ... cosines in "
        "the rank of time, on the values that it had, with moderated variances (Smyth, 2004). The "
        "p-values were combined by Cauchy's rule (Liu and Xie, 2020), and adjusted for the number "
        "of genes (Benjamini and Hochberg, 1995)."
    )
    if BLOCK in data.var:
        yield (
            "Where subjects or batches were followed over time, each effect was tested against "
            "their own variation in it, if that exceeded the rest of the noise."
        )
    samples = data.var.iloc[distinct_samples(data.var)[0]]
    weights = zip(samples.index, weights_of(samples), strict=True)
    if lowered := [f"{name} ({weight:.2g})" for name, weight in weights if weight < 1]:
        yield f"Outlying samples were given weights below 1: {in_words(lowered)}."
    if experiments(data):
        yield "Each experiment was tested in its own noise."
    if n_faint := uns_of(data)["change"]["n_faint"]:
        yield f"Genes with {FAINT}, after scaling, were not tested ({n_faint:,})."
    if uns_of(data).get("pseudotime"):
        yield "Time was a pseudotime, which makes these q-values optimistic."


def score_methods(data: AnnData, noun: str) -> Iterator[str]:
    """The scores are the same for a class and for a set."""
    if len(sample_layout(data).distinct().times) < data.n_vars:
        yield "For the scores, replicates (samples of one course and time) were averaged."
    yield (
        f"A gene's score for a {noun} is the log of how much denser the {noun}'s genes are than "
        "all genes around its curve, by a least-squares density ratio (Kanamori et al., 2009). "
        "The best of a curve's weaker copies was taken, so that strength never lowers a score."
    )
    if (n_courses := len(sample_layout(data).columns())) > 1:
        yield (
            f"The {n_courses} courses were scored separately and together, and weighted for each "
            f"{noun} by how well its held-out genes ranked."
        )
    if uns_of(data)["normalization"]["level"] == ABUNDANCE:
        yield "Chance was measured on genes of like abundance."
    else:
        yield "A gene's mean level was taken as part of its response."


def _preparation(data: AnnData) -> Iterator[str]:
    uns, joined = uns_of(data), experiments(data)
    if n_cells := summed_cells(data):
        time = "pseudotime" if uns.get("pseudotime") else "time"
        yield f"{n_cells:,} single cells were summed into samples by their {time}."
    if joined:
        for name, own in joined.items():
            n_courses = data.var.loc[data.var[EXPERIMENT] == name, COURSE].nunique()
            removed = _unusable(own, n_courses)
            yield f"In {name}, values were {_treatment(own)}, and genes {removed}."
        yield (
            "Each experiment was normalised on its own, and a gene's probes were averaged. The "
            f"experiments were then joined on {count(data.n_obs, 'gene')}, each usable in at least "
            "one of them."
        )
    else:
        yield f"Values were {_treatment(uns)}."
        n_courses = len(sample_layout(data).columns())
        yield (
            f"{row_noun(data).capitalize()}s {_unusable(uns, n_courses)}, "
            f"leaving {data.n_obs:,} of {data.n_obs + uns['n_dropped']:,}."
        )
    if SIZE_FACTOR in data.var:
        yield "Size factors are medians of ratios (Anders and Huber, 2010)."
    if len(sample_layout(data).distinct().times) == data.n_vars:
        yield "There were no replicates."


def _treatment(uns: Uns | ExperimentUns) -> str:
    kind, steps = uns["normalization"]["kind"], uns["normalization"]["steps"]
    text = f"treated as {DESCRIPTIONS[kind]}" if kind in DESCRIPTIONS else "not normalised"
    text += f" ({steps})"
    return f"{text} and centred on each gene's mean" if uns["preparation"]["center"] else text


def _unusable(uns: Uns | ExperimentUns, n_courses: int) -> str:
    asked = uns["preparation"]
    if asked["missing"] == "drop":
        return "with any missing values or without variation were removed"
    where = " in every course" if n_courses > 1 else ""  # One usable course keeps a gene.
    gaps = f"more than {asked['max_missing']:.0%} missing values"
    unless = ""
    if gaps_may_be_low(uns["normalization"]["kind"], uns["normalization"]["level"]):
        unless = ", unless their gaps followed the design"
    return f"with {gaps} or without variation{where} were removed{unless}"


def _calls(data: AnnData, recall: float | None) -> Iterator[str]:
    classes, prediction = uns_of(data)["classes"], uns_of(data)["prediction"]
    n_known = data.obs[GENE][of_labeled_gene(data)].nunique()
    together = ", with the rows of a gene kept together" if row_noun(data) == "row" else ""
    yield (
        f"Scores for {count(len(classes), 'class')} were learned from "
        f"{count(n_known, 'known gene')}, each of which was scored with its own label left "
        f"out{together}."
    )
    if "change" in data.uns:
        yield f"A class was tested over time {AS_TWO_ROWS}."
    if len(classes) > 1:
        yield (
            "Classes were told apart with the help of Adaptive SFLDA, sfl's own extension of "
            "semi-supervised functional logistic discrimination (Kawano and Konishi, 2012)."
        )
    if len(classes) > 1 and prediction["confusion"].any():
        yield (
            f"The accuracy in {prediction['folds']}-fold cross-validation was "
            f"{prediction['accuracy']:.1%}."
        )
    limit = "to maximise an estimate of precision times recall"
    if recall is not None:
        limit = f"for a recall of {recall:.0%}"
    yield (
        f"Each class's limit was set {limit}. Unlabeled genes past a limit are that class's "
        "candidates, and a gene was called as the best class whose limit it passed."
    )
    yield (
        "Recall and enrichment were measured on known genes that had no part in setting the limit. "
        "A list was given only if the lower 95% bound of its recall was above chance."
    )


def simulation_methods(settings: dict[str, Any]) -> str:
    study = settings["simulation"]
    return (
        "The simulation of Kawano and Konishi (2012) was run "
        f"{count(study['repeats'], 'time')} with "
        f"sfl {__version__} (seed {settings['seed']}), which builds on scikit-learn (Pedregosa et "
        f"al., 2011), each time with {study['n_train']} training and {study['n_test']} test "
        f"curves. All methods ({_titles(study['methods'])}) saw the same curves and labels."
    )
