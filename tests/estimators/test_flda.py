import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.exceptions import ConvergenceWarning
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import make_pipeline

import sfl
from sfl._numerics import logistic

both = pytest.mark.parametrize("estimator", [sfl.FLDA, sfl.SFLDA])


@both
def test_reference_values(cdc15, estimator):
    codes = cdc15.obs["label"].cat.codes.to_numpy()
    model = estimator(cdc15.var["time"], n_basis=10, zeta=0.01, lam=1e-4).fit(cdc15.X, codes)
    found = (model.deviance_, model.gic_, model.gbic_)
    assert found == pytest.approx((857.142, 889.048, 1068.924), abs=1e-3)
    assert (model.predict(cdc15.X) != codes)[codes >= 0].sum() == 161
    printed = clone(model).set_params(gbic_d="rank").fit(cdc15.X, codes)
    assert printed.gbic_ == pytest.approx(903.348, abs=1e-3)


@pytest.mark.parametrize("criterion", ["gic", "gbic"])
def test_sflda_as_printed_equals_flda(waves, criterion):
    times, curves, codes = waves
    y = np.where(np.arange(90) < 30, codes, -1)
    semi = sfl.SFLDA(times, criterion=criterion).fit(curves, y)
    supervised = sfl.FLDA(times, criterion=criterion).fit(curves[:30], y[:30])
    assert (semi.path_.em_steps == 1).all()
    assert semi.lam_ == supervised.lam_
    np.testing.assert_allclose(semi.path_.weights, supervised.path_.weights, atol=1e-6)


def test_with_criterion_equals_a_new_fit(waves):
    times, curves, codes = waves
    model = sfl.FLDA(times).fit(curves, codes)
    direct = sfl.FLDA(times, criterion="gic").fit(curves, codes)
    np.testing.assert_array_equal(model.with_criterion("gic").coef_, direct.coef_)
    assert direct.gic_ == model.path_.gic.min()
    assert model.gbic_ == model.path_.gbic.min()


def test_log_odds_are_integrals_of_the_coefficient_functions(waves):
    times, curves, codes = waves
    curves = curves * np.hanning(16) ** 4
    model = sfl.FLDA(times, n_basis=9).fit(curves, codes)
    wide = np.linspace(-200, 320, 5000)
    smoothed = model.smoother_.inverse_transform(model.smoother_.transform(curves), wide)
    beta = model.smoother_.inverse_transform(model.coef_, wide)
    integrals = np.trapezoid(smoothed[:, None] * beta, wide / np.ptp(times))
    log_p = np.log(model.predict_proba(curves))
    np.testing.assert_allclose(log_p[:, :2] - log_p[:, 2:], model.intercept_ + integrals, atol=1e-6)
    grid, functions = model.coefficient_functions()
    np.testing.assert_allclose(functions[:2], model.smoother_.inverse_transform(model.coef_, grid))


@both
def test_works_inside_scikit_learn(waves, estimator):
    times, curves, codes = waves
    piped = make_pipeline(sfl.GaussianSmoother(times, 8), estimator(n_basis="precomputed"))
    scores = cross_val_score(estimator(times, 8), curves, codes, cv=3)
    np.testing.assert_array_equal(cross_val_score(piped, curves, codes, cv=3), scores)
    assert scores.mean() > 0.85
    search = GridSearchCV(estimator(times, 8), {"lam": [1e6, 1e-3]}, scoring="neg_log_loss", cv=3)
    assert search.fit(pd.DataFrame(curves), codes).best_params_ == {"lam": 1e-3}


@pytest.mark.parametrize("marker", [-1, None, np.nan])
@pytest.mark.parametrize("names", [[0, 1, 2], ["G1", "M/G1", "S"]])
def test_every_marker_means_unlabeled(waves, marker, names):
    times, curves, codes = waves
    y = [names[code] for code in codes[:45]] + [marker] * 45
    model = sfl.SFLDA(times, 8).fit(curves, y)
    assert model.classes_.tolist() == names
    assert model.score(curves, y) == model.score(curves[:45], y[:45]) > 0.9


@both
@pytest.mark.parametrize("lam", ["auto", 1e-12])
def test_hard_cases_stay_finite(waves, estimator, lam):
    times, curves, codes = waves
    separable = curves + 50 * codes[:, None]
    one_member = np.r_[3, codes[1:]]
    for X, y in [
        (separable, codes),
        (curves * 0, codes),
        (curves * 0 + 7, codes),
        (curves, one_member),
    ]:
        model = estimator(times, 6, lam=lam).fit(X, y)
        assert np.isfinite([model.gic_, model.gbic_, *model.predict_proba(X).ravel()]).all()


def test_a_choice_at_the_grids_end_is_recorded(waves):
    times, curves, codes = waves
    assert sfl.FLDA(times, 6, criterion="gic").fit(curves + 9 * codes[:, None], codes).lam_at_edge_
    assert not sfl.FLDA(times, 6).fit(curves, np.r_[codes[:60], codes[59:-1]]).lam_at_edge_


def test_non_convergence_is_recorded(waves, monkeypatch):
    monkeypatch.setattr(logistic, "_MAX_STEPS", 1)
    with pytest.warns(ConvergenceWarning):
        assert not sfl.FLDA(n_basis=6).fit(*waves[1:]).converged_
