import numpy as np
import pytest
from scipy.spatial.distance import cdist
from sklearn.model_selection import GridSearchCV, LeaveOneOut
from sklearn.neighbors import KNeighborsClassifier
from sklearn.semi_supervised import LabelSpreading
from sklearn.svm import SVC

from sfl._numerics.tuning import stratified_folds
from sfl._paper.baselines import svm
from sfl._paper.baselines.fsvm import FunctionalSVM
from sfl._paper.baselines.illgc import ILLGC, RIDGE
from sfl._paper.baselines.knn import KNN
from sfl._paper.baselines.llgc import LLGC
from sfl._paper.methods import METHODS


@pytest.fixture
def hard(waves):
    _, curves, codes = waves
    return curves + np.random.default_rng(1).normal(0, 1.3, curves.shape), codes


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize("n_labeled", [3, 4, 30])
def test_every_method_learns_despite_gaps_and_tiny_classes(waves, name, n_labeled):
    times, curves, codes = waves
    curves[::7, 3] = np.nan
    y = np.where(np.arange(60) < n_labeled, codes[:60], -1)
    model = METHODS[name].build(times=times, n_basis=8).fit(curves[:60], y)
    assert model.score(curves[60:], codes[60:]) > (0.8 if n_labeled == 30 else 0.3)


def test_knn_matches_a_leave_one_out_search(hard):
    search = GridSearchCV(
        KNeighborsClassifier(), {"n_neighbors": range(1, 26, 1)}, cv=LeaveOneOut()
    )
    X, y = hard[0][:27], hard[1][:27]
    assert KNN().fit(X, y).n_neighbors_ == search.fit(X, y).best_params_["n_neighbors"]


def test_svm_reaches_a_grid_searchs_best_score(hard):
    distances = cdist(hard[0], hard[0], "sqeuclidean")
    grid = {"gamma": svm.GAMMAS / np.median(distances[distances > 0]), "C": svm.COSTS}
    results = GridSearchCV(SVC(), grid).fit(*hard).cv_results_
    chosen = svm.SVM().fit(*hard).model_
    place = results["params"].index({"gamma": chosen.gamma, "C": chosen.C})
    assert results["mean_test_score"][place] == pytest.approx(results["mean_test_score"].max())


def test_functional_svm_measures_l2_distance(waves):
    times, curves, codes = waves
    model = FunctionalSVM(times, 8).fit(curves, codes)
    gap = np.diff(model.smoother_.transform(curves[:2]), axis=0)
    grid = np.linspace(times[0], times[-1], 5000)
    integral = np.trapezoid(model.smoother_.inverse_transform(gap, grid)[0] ** 2, dx=1 / 4999)
    assert ((gap @ model.metric_) ** 2).sum() == pytest.approx(integral, rel=1e-5)


def test_llgc_is_the_limit_of_label_spreading(waves):
    _, curves, codes = waves
    y = np.where(np.arange(90) < 20, codes, -1)
    model = LLGC().fit(curves[:60], y[:60])
    model.gamma_, model.alpha_ = 0.2, 0.9
    peer = LabelSpreading(gamma=0.2, alpha=0.9, max_iter=5000, tol=1e-12).fit(curves, y)
    np.testing.assert_allclose(model.predict_proba(curves[60:]), peer.label_distributions_[60:])


def test_illgc_minimises_its_objective(waves):
    _, curves, codes = waves
    model = ILLGC().fit(curves, np.where(np.arange(90) < 20, codes, -1))
    kernel = np.exp(-model.gamma_ * cdist(curves, curves, "sqeuclidean"))
    affinity = kernel - np.eye(90)

    def objective(weights):
        scores = kernel @ weights
        scaled = scores / np.sqrt(affinity.sum(axis=1, keepdims=True))
        rough = (affinity * cdist(scaled, scaled, "sqeuclidean")).sum() / 2
        misfit = ((scores - model.seeds_) ** 2).sum()
        return model.alpha_ * rough + (1 - model.alpha_) * misfit + RIDGE * np.vdot(weights, scores)

    for nudge in np.random.default_rng(0).normal(0, 1e-5, (10, 90, 3)):
        assert objective(model.weights_ + nudge) > objective(model.weights_)


@pytest.mark.parametrize(
    ("counts", "n_folds"), [([9, 9], 5), ([9, 3], 3), ([4, 1], 4), ([1, 1], 0)]
)
def test_folds_keep_every_class_in_training(counts, n_folds):
    codes = np.repeat([0, 1], counts)
    folds = stratified_folds(codes)
    assert len(folds) == n_folds
    assert all(set(codes[train]) == {0, 1} and not set(train) & set(test) for train, test in folds)
