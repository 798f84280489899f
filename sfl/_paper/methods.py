"""The table of methods. It imports no estimator, so that checking a config stays quick."""

from dataclasses import dataclass, field
from importlib import import_module
from typing import Any


@dataclass(frozen=True)
class Method:
    title: str
    estimator: str  # Its module and class under sfl._estimators.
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
        module, name = self.estimator.split(".")
        model = getattr(import_module(f"sfl._estimators.{module}"), name)(**self.options)
        known = model.get_params()
        return model.set_params(**{key: settings[key] for key in settings if key in known})


_SMOOTHED = {"n_basis": "precomputed"}

METHODS = {
    "sflda": Method("SFLDA", "sflda.SFLDA", "#0072B2", "o", _SMOOTHED, twin="flda"),
    "flda": Method("FLDA", "flda.FLDA", "#E69F00", "x", _SMOOTHED),
    "adaptive_sflda": Method(
        "Adaptive SFLDA", "adaptive.AdaptiveSFLDA", "#D55E00", "D", twin="adaptive_flda"
    ),
    "adaptive_flda": Method(
        "Adaptive FLDA", "adaptive.AdaptiveSFLDA", "#009E73", "s", {"use_unlabeled": False}
    ),
    "logistic": Method("Logistic regression", "logistic.Logistic", "#000000", "^"),
    "svm": Method("SVM", "svm.SVM", "#CC79A7", "v"),
    "knn": Method("kNN", "knn.KNN", "#56B4E9", "P"),
    "fsvm": Method("Functional SVM", "fsvm.FunctionalSVM", "#882255", "<", _SMOOTHED),
    "llgc": Method("LLGC", "llgc.LLGC", "#777777", "*"),
    "illgc": Method("ILLGC", "illgc.ILLGC", "#332288", ">"),
}


def method_title(method: str, criterion: str = "") -> str:
    return METHODS[method].title + (f" ({criterion.upper()})" if criterion else "")
