"""A class, a score and a call for every gene; for a labeled gene, as if it had no label."""

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl import _fields as fields
from sfl._classify.calls import store_calls, store_classes, store_version_1_calls
from sfl._estimators.adaptive import AdaptiveSFLDA
from sfl._estimators.members import MemberFinder
from sfl._numerics.layout import Layout
from sfl._preprocessing.samples import sample_layout
from sfl._request import ClassifySettings
from sfl._results.contributions import contribution_table
from sfl._results.facts import column_facts, gene_names


def fit_classes(
    data: AnnData, settings: ClassifySettings, seed: int
) -> tuple[MemberFinder, np.ndarray]:
    """Store each row's class, score and call. Returns the fit, and the strata of abundance."""
    layout, values = sample_layout(data), np.asarray(data.X)
    classes = data.obs[fields.LABEL].cat.categories.to_numpy(dtype=str)
    members = pd.DataFrame(fields.known_members(data), columns=classes)
    used = fields.of_labeled_gene(data) | data.obs[fields.POOL].to_numpy()
    rows = slice(None) if used.all() else used  # A slice spares a copy of the matrix.

    finder = MemberFinder(*layout, settings.recall, settings.folds, seed, *column_facts(data))
    abundance = data.obs[fields.ABUNDANCE].to_numpy()
    finder.fit_sets(values[rows], members[rows], gene_names(data)[rows], abundance[rows])
    probabilities, scores = np.empty((2, data.n_obs, len(classes)))
    probabilities[rows], scores[rows] = finder.probabilities_, finder.scores_
    strata = np.full(data.n_obs, finder.strata_.max() + 1)
    strata[rows] = finder.strata_
    if not used.all():
        probabilities[~used], scores[~used] = finder.assess(values[~used])

    store_classes(data, classes, probabilities)
    store_calls(data, scores, finder.limits_)
    return finder, strata


def describe_fit(data: AnnData, finder: MemberFinder) -> None:
    """Store its accuracy, and how much each time and course counts."""
    uns, layout = fields.uns_of(data), sample_layout(data)
    uns["prediction"] = _prediction(data, finder, layout.distinct())
    uns["contributions"] = contribution_table(
        "class", fields.class_names(data), layout, finder.course_weights_, finder.course_aucs_
    )
    if not finder.converged_:
        uns["notes"] = [*uns["notes"], "A fit behind the predictions did not converge."]


def _prediction(data: AnnData, finder: MemberFinder, distinct: Layout) -> fields.Prediction:
    """Genes of several classes have no one right answer, so they are left out of the accuracy."""
    codes, classifier = fields.class_codes(data), finder.classifier_
    predicted = data.obs[fields.PREDICTED].cat.codes.to_numpy()
    confusion = np.zeros((len(finder.classes_),) * 2, dtype=int)
    np.add.at(confusion, (codes[codes >= 0], predicted[codes >= 0]), 1)
    return {
        "folds": finder.folds_,
        "confusion": confusion,
        "accuracy": confusion.trace() / confusion.sum() if confusion.any() else np.nan,
        "pool_kind": classifier.pool_kind_ if classifier else "none",
        "times": distinct.times,
        "courses": distinct.courses.astype(object),
        "coefficient_functions": (
            classifier.coefficient_functions()[1]
            if classifier
            else np.zeros((1, len(distinct.times)))
        ),
    }


def assess(
    model: MemberFinder | AdaptiveSFLDA, data: AnnData, times: np.ndarray, courses: np.ndarray
) -> None:
    """Store the class, score and call of new genes. `times` are in the model's unit.

    Only a model of format 1 comes as an `AdaptiveSFLDA`.
    """
    probabilities, outcome = model.assess(np.asarray(data.X), times, courses)
    store_classes(data, model.classes_, probabilities)
    if isinstance(model, MemberFinder):
        store_calls(data, outcome, model.limits_)
    else:
        store_version_1_calls(data, outcome)
