"""How the results were made: settings, versions, and a methods paragraph with its citations."""

import platform
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from typing import Any

import yaml
from anndata import AnnData

from sfl import __version__
from sfl._paper.methods import METHODS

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
    if any(data.uns["spellman"] for data in datasets):
        cited.append(
            "Spellman PT et al. (1998). Comprehensive identification of cell cycle-regulated genes "
            "of the yeast Saccharomyces cerevisiae by microarray hybridization. Molecular Biology "
            "of the Cell 9:3273-3297. Its label file is intended for non-commercial use only."
        )
    return cited


def _titles(methods: list[str]) -> str:
    return ", ".join(METHODS[name].title for name in methods)


def dataset_methods(data: AnnData, settings: dict[str, Any]) -> str:
    gaps = "any" if settings["missing"] == "drop" else f"more than {settings['max_missing']:.0%}"
    sentences = [
        "The time courses were synthetic." * bool(data.uns["synthetic"]),
        "Measurements and phase labels are from Spellman et al. (1998)."
        * bool(data.uns["spellman"]),
        f"Time courses were analysed with sfl {__version__} (seed {settings['seed']}), which "
        "builds on scikit-learn (Pedregosa et al., 2011).",
        "Values were transformed to log2(x + 1)." * settings["log"],
        "Each gene was centred on its mean." * settings["center"],
        f"Genes with {gaps} missing values or without variation were removed, leaving "
        f"{data.n_obs:,} of {data.n_obs + data.uns['n_dropped']:,}.",
        f"A classifier was trained on {data.obs['label'].count():,} labeled genes with Adaptive "
        "SFLDA, sfl's own extension of functional logistic discrimination (Kawano and Konishi, "
        "2012), which learns its penalty from labeled and unlabeled curves.",
        f"Labeled genes were predicted by stratified {data.uns['prediction']['folds']}-fold "
        f"cross-validation (accuracy {data.uns['prediction']['accuracy']:.1%}).",
        "For display and for the methods of Kawano and Konishi (2012), curves were smoothed with "
        f"{data.uns['smoothing']['n_basis']} Gaussian basis functions under a second-difference "
        "penalty.",
    ]
    if settings["experiments"]:
        sentences.append(
            f"Methods ({_titles(settings['methods'])}) were compared on "
            f"{settings['split']['repeats']} shared random splits into training and test genes."
        )
    return " ".join(filter(None, sentences))


def simulation_methods(settings: dict[str, Any]) -> str:
    study = settings["simulation"]
    return (
        f"The simulation of Kawano and Konishi (2012) was repeated {study['repeats']} times with "
        f"sfl {__version__} (seed {settings['seed']}), which builds on scikit-learn (Pedregosa et "
        f"al., 2011), each time with {study['n_train']} training and {study['n_test']} test "
        f"curves. All methods ({_titles(study['methods'])}) saw the same curves and labels."
    )
