"""The table of methods. It imports no estimator, so that checking a config stays quick."""

from dataclasses import dataclass, field
from importlib import import_module
from typing import Any


@dataclass(frozen=True)
class Method:
    title: str
    estimator: str  # Its module and class under sfl.
    color: str
    marker: str
    options: dict[str, Any] = field(default_factory=dict)
    twin: str | None = None  # The same method without unlabeled curves.

    @property
    def smoothed(self) -> bool:
        """Whether it is fitted to basis coefficients rather than raw values."""
        return self.options.get("n_basis") == "precomputed"

    def build(self, **settings: Any) -> Any:
        """A new estimator, given those of `settings` that it has."""
        module, name = self.estimator.rsplit(".", 1)
        model = getattr(import_module(f"sfl.{module}"), name)(**self.options)
        known = model.get_params()
        return model.set_params(**{key: settings[key] for key in settings if key in known})


_SMOOTHED = {"n_basis": "precomputed"}

METHODS = {
    "sflda": Method("SFLDA", "_estimators.sflda.SFLDA", "#0072B2", "o", _SMOOTHED, twin="flda"),
    "flda": Method("FLDA", "_estimators.flda.FLDA", "#E69F00", "x", _SMOOTHED),
    "adaptive_sflda": Method(
        "Adaptive SFLDA", "_estimators.adaptive.AdaptiveSFLDA", "#D55E00", "D", twin="adaptive_flda"
    ),
    "adaptive_flda": Method(
        "Adaptive FLDA",
        "_estimators.adaptive.AdaptiveSFLDA",
        "#009E73",
        "s",
        {"use_unlabeled": False},
    ),
    "logistic": Method("Logistic regression", "_paper.baselines.logistic.Logistic", "#000000", "^"),
    "svm": Method("SVM", "_paper.baselines.svm.SVM", "#CC79A7", "v"),
    "knn": Method("kNN", "_paper.baselines.knn.KNN", "#56B4E9", "P"),
    "fsvm": Method(
        "Functional SVM", "_paper.baselines.fsvm.FunctionalSVM", "#882255", "<", _SMOOTHED
    ),
    "llgc": Method("LLGC", "_paper.baselines.llgc.LLGC", "#777777", "*"),
    "illgc": Method("ILLGC", "_paper.baselines.illgc.ILLGC", "#332288", ">"),
}


def method_title(method: str, criterion: str = "") -> str:
    return METHODS[method].title + (f" ({criterion.upper()})" if criterion else "")
