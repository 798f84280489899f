"""How the results were made: settings, versions, and a methods paragraph with its citations."""

import platform
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from numbers import Real
from typing import Any

import yaml
from anndata import AnnData

from sfl import __version__
from sfl._fields import SIZE_FACTOR, run
from sfl._paper.methods import METHODS
from sfl._preparing.kinds import DESCRIPTIONS
from sfl._preparing.layout import sample_layout
from sfl._report.findings import row_noun
from sfl._wording import count

_PACKAGES = ("numpy", "scipy", "pandas", "anndata", "scikit-learn", "matplotlib", "snakemake")


def versions() -> dict[str, str]:
    found = {"sfl": __version__, "Python": platform.python_version()}
    for package in _PACKAGES:
        with suppress(PackageNotFoundError):
            found[package] = version(package)
    return found


def as_yaml(settings: dict[str, Any]) -> str:
    return yaml.safe_dump(settings, sort_keys=False, allow_unicode=True, default_flow_style=None)


def references(datasets: list[AnnData]) -> list[str]:
    cited = [
        "Kawano S, Konishi S (2012). Semi-supervised logistic discrimination for functional data. "
        "arXiv:1102.4399.",
        "Pedregosa F et al. (2011). Scikit-learn: machine learning in Python. Journal of Machine "
        "Learning Research 12:2825-2830.",
    ]
    if any(SIZE_FACTOR in data.var for data in datasets):
        cited.append(
            "Anders S, Huber W (2010). Differential expression analysis for sequence count data. "
            "Genome Biology 11:R106."
        )
    if any(run(data)["spellman"] for data in datasets):
        cited.append(
            "Spellman PT et al. (1998). Comprehensive identification of cell cycle-regulated genes "
            "of the yeast Saccharomyces cerevisiae by microarray hybridization. Molecular Biology "
            "of the Cell 9:3273-3297. Its label file is intended for non-commercial use only."
        )
    return sorted(cited)


def _titles(methods: list[str]) -> str:
    return ", ".join(METHODS[name].title for name in methods)


def dataset_methods(data: AnnData, settings: dict[str, Any]) -> str:
    sentences = [
        "The time courses were synthetic." * bool(run(data)["synthetic"]),
        "Measurements and phase labels are from Spellman et al. (1998)."
        * bool(run(data)["spellman"]),
        f"Time courses were analysed with sfl {__version__} (seed {settings['seed']}), which "
        "builds on scikit-learn (Pedregosa et al., 2011).",
        *_preparation(data),
        *_calls(data, settings["recall"]),
    ]
    if settings["experiments"]:
        sentences.append(
            f"Methods ({_titles(settings['methods'])}) were compared on "
            f"{count(settings['split']['repeats'], 'shared random split')} into training and test "
            "genes. For those of Kawano and Konishi (2012), each course was smoothed with Gaussian "
            "basis functions under a second-difference penalty."
        )
    return " ".join(filter(None, sentences))


def _preparation(data: AnnData) -> list[str]:
    asked, normalization = run(data)["preparation"], run(data)["normalization"]
    gaps = "any" if asked["missing"] == "drop" else f"more than {asked['max_missing']:.0%}"
    kind, steps = normalization["kind"], normalization["summary"].partition(": ")[2].rstrip(".")
    layout = sample_layout(data)
    n_courses = len(layout.columns())
    # One usable course keeps a gene, unless no gap is allowed anywhere.
    where = " in every course" * (n_courses > 1 and asked["missing"] != "drop")
    return [
        f"Values were treated as {DESCRIPTIONS[kind]} ({steps})."
        if kind in DESCRIPTIONS
        else f"Values were not normalised ({steps}).",
        "Size factors are medians of ratios (Anders and Huber, 2010)." * (SIZE_FACTOR in data.var),
        "Each gene was centred on its mean." * bool(asked["center"]),
        f"{row_noun(data).capitalize()}s with {gaps} missing values or without variation{where} "
        f"were removed, leaving {data.n_obs:,} of {data.n_obs + run(data)['n_dropped']:,}.",
        "Replicates (samples of one course and time) were averaged."
        if len(layout.distinct().times) < data.n_vars
        else "There were no replicates.",
        f"The {n_courses} courses were analysed jointly, each at its own times." * (n_courses > 1),
    ]


def _calls(data: AnnData, recall: float | str) -> list[str]:
    classes, prediction = run(data)["classes"], run(data)["prediction"]
    limit = "to maximise an estimate of precision times recall"
    if isinstance(recall, Real):
        limit = f"for a recall of {recall:.0%}"
    return [
        f"Each gene was scored for membership of {count(len(classes), 'class')} by comparing "
        f"{count(classes['known'].sum(), 'known gene')} with all others.",
        "Classes were told apart with the help of Adaptive SFLDA, sfl's own extension of "
        "semi-supervised functional logistic discrimination (Kawano and Konishi, 2012), "
        f"with a held-out accuracy of {prediction['accuracy']:.1%}." * (len(classes) > 1),
        f"Known genes were scored by {prediction['folds']}-fold cross-validation"
        f"{', with the rows of a gene kept together' * (row_noun(data) == 'row')}.",
        f"Each class's limit was set {limit}. Unlabeled genes past a limit are that class's "
        "candidates, and a gene was called as the best class whose limit it passed.",
        "A class whose known genes ranked no better than chance got no calls."
        * (not classes["findable"].all()),
        "Recall and enrichment were measured on known genes that had no part in setting the limit.",
    ]


def simulation_methods(settings: dict[str, Any]) -> str:
    study = settings["simulation"]
    return (
        "The simulation of Kawano and Konishi (2012) was run "
        f"{count(study['repeats'], 'time')} with "
        f"sfl {__version__} (seed {settings['seed']}), which builds on scikit-learn (Pedregosa et "
        f"al., 2011), each time with {study['n_train']} training and {study['n_test']} test "
        f"curves. All methods ({_titles(study['methods'])}) saw the same curves and labels."
    )
