"""Find what changes in a gene-expression time course, and which genes belong together."""

import sys
from importlib import import_module
from typing import Any

from sfl._moved import FormerNames

__version__ = "0.5.0"

sys.meta_path.append(FormerNames())  # Last, so that it is asked only for what is not there.

# Loaded on first use: scikit-learn and anndata take seconds to import, and most jobs need one.
# __init__.pyi lists the same names for type checkers.
_PUBLIC = {
    "AdaptiveSFLDA": "_estimators.adaptive",
    "FLDA": "_estimators.flda",
    "GaussianSmoother": "_estimators.smoother",
    "InputError": "_errors",
    "LabeledKFold": "_estimators.folds",
    "MemberFinder": "_estimators.members",
    "Model": "_storing.model",
    "SFLDA": "_estimators.sflda",
    "SNAKEFILE": "_location",
    "classify": "_api.classify",
    "contrast": "_api.contrast",
    "predict": "_api.predict",
    "read_timecourse": "_reading.timecourse",
    "scan": "_api.scan",
}
__all__ = list(_PUBLIC)


def __getattr__(name: str) -> Any:
    if name not in _PUBLIC:
        raise AttributeError(f"module 'sfl' has no attribute {name!r}")
    return getattr(import_module(f"sfl.{_PUBLIC[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
