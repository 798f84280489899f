import tracemalloc

import numpy as np
import pytest
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import log_loss

from sfl import AdaptiveSFLDA, InputError, read_timecourse
from sfl._numerics import rows
from sfl._numerics.adaptive import ensemble, model
from sfl._paper.splits import draw_splits

TIMES = np.arange(0.0, 48, 3)


def phases(n, rng, times=TIMES, n_classes=3, noise=0.5):
    codes = np.arange(n) % n_classes
    waves = np.cos(2 * np.pi * (times / 24 - codes[:, None] / n_classes))
    return waves * rng.uniform(0.7, 1.5, (n, 1)) + rng.normal(0, noise, waves.shape), codes


def fit(labeled, codes, pool, times=TIMES, **options):
    y = np.r_[codes, np.full(len(pool), -1)]
    return AdaptiveSFLDA(times, **options).fit(np.r_[labeled, pool], y)


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture(scope="module")
def fitted():
    """Three phases, against a background of noise."""
    rng = np.random.default_rng(1)
    return fit(*phases(90, rng), rng.normal(0, 0.5, (300, 16)))


@pytest.mark.parametrize("seed", range(6))
def test_order_names_and_units_change_nothing(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    if seed >= 4:  # As for a large table: samples are taken, and rows come in blocks.
        monkeypatch.setattr(model, "_MAX_CURVES", 50)
        monkeypatch.setattr(ensemble, "_MAX_COMPARED", 20)
        monkeypatch.setattr(rows, "_BLOCK_VALUES", 300)
    times = rng.choice(48, 14).astype(float)
    X, y = phases(120, rng, times, n_classes=4)
    y[40:] = -1
    if seed % 2:
        X[40:] = rng.normal(0, 0.5, (80, 14))
    X[rng.uniform(size=X.shape) < 0.1] = np.nan
    expected, called = AdaptiveSFLDA(times).fit(X, y).assess(X)

    order, columns, names = rng.permutation(120), rng.permutation(14), rng.permutation(4)
    changed = 10.0 ** rng.choice([-9, 9]) * X[:, columns]
    other = AdaptiveSFLDA(times[columns] / 60 - 3)
    other.fit(changed[order], np.append(names, -1)[y[order]])
    assert other.pool_kind_ == ("background" if seed % 2 else "classes")
    np.testing.assert_allclose(other.predict_proba(changed)[:, names], expected, atol=1e-6)
    np.testing.assert_array_equal(other.call(changed), called)


def test_a_withheld_or_tiny_pool_is_not_used(rng):
    (X, y), pool = phases(30, rng), phases(100, rng)[0]
    expected = fit(X, y, pool[:0]).predict_proba(pool)
    for other in (fit(X, y, pool, use_unlabeled=False), fit(X, y, pool[:5])):
        assert other.pool_kind_ == "none"
        np.testing.assert_array_equal(other.predict_proba(pool), expected)


def test_a_pool_of_the_classes_helps_and_pure_noise_does_no_harm(rng):
    errors = []
    for _ in range(6):
        X, y = phases(812, rng, noise=1.2)
        pools = (X[:0], X[12:312], rng.normal(0, X.std(), (300, 16)))
        errors.append([1 - fit(X[:12], y[:12], pool).score(X[312:], y[312:]) for pool in pools])
    alone, helped, noisy = np.mean(errors, axis=0)
    assert helped < 0.85 * alone
    assert noisy < alone + 0.01


def unlike_yeast(kind, rng):
    """Times, 500 curves and their classes."""
    times = np.linspace(0, 1, {"four times": 4, "150 times": 150}.get(kind, 20))
    y = np.arange(500) % 2
    side, wave = y[:, None], np.sin(6 * np.pi * times + 1)
    own, noise = rng.normal(size=(500, 1)), rng.normal(size=(500, len(times)))
    curves = {
        "four times": 2 * side * np.cos(3 * times) + 0.6 * noise,
        "150 times": 0.6 * side * wave + noise,
        "baselines": 1000 + 50 * own + 1.5 * side * wave + noise,
        "small direction": 30 * own * times + 30 * own[::-1] + 0.1 * side * wave + 0.06 * noise,
        "amplitude": (1 + 2 * side) * wave + noise,
        "level": 1.2 * side + noise,
        "heavy tails": 2 * side * wave + rng.standard_t(2.5, noise.shape),
        "any phase": 2 * side * np.sin(6 * np.pi * times + 9 * own) + 0.7 * noise,
    }
    return times, curves[kind], y


@pytest.mark.parametrize(
    "kind",
    [
        *("four times", "150 times", "baselines", "small direction"),
        *("amplitude", "level", "heavy tails", "any phase"),
    ],
)
def test_it_finds_what_carries_the_class(kind, rng):
    times, X, y = unlike_yeast(kind, rng)
    found = fit(X[:40], y[:40], X[40:200], times)
    assert found.converged_
    assert found.score(X[200:], y[200:]) > 0.92


def test_thirty_classes_and_one_with_a_single_member(rng):
    shapes = rng.normal(size=(30, 6))
    y = np.r_[0, np.repeat(np.arange(1, 30), 3)]
    found = AdaptiveSFLDA().fit(shapes[y] + rng.normal(0, 0.1, (len(y), 6)), y)
    assert found.score(shapes, np.arange(30)) > 0.9


def test_labels_beyond_the_compared_sample_are_used(rng, monkeypatch):
    monkeypatch.setattr(ensemble, "_MAX_COMPARED", 30)
    X, y = phases(4000, rng, noise=1.5)
    peer = LogisticRegression().fit(X[:2000], y[:2000]).score(X[2000:], y[2000:])
    assert AdaptiveSFLDA(TIMES).fit(X[:2000], y[:2000]).score(X[2000:], y[2000:]) > peer - 0.01


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("n_times", [1, 3, 16])
@pytest.mark.parametrize("fault", ["rows", "column", "all flat", "all missing", "two curves"])
def test_degenerate_tables_give_probabilities(fault, n_times, rng):
    X, y = phases(40, rng, TIMES[:n_times])
    y[20:] = -1
    if fault == "rows":
        X[[0, 20]], X[[1, 21]], X[[2, 22], 0], X[[3, 23], 0] = np.nan, 2, np.inf, 1e200
    elif fault == "column":
        X[:, 0] = np.nan
    elif fault == "two curves":
        X, y = X[:2], y[:2]
    else:
        X[:] = 3 if fault == "all flat" else np.nan
    found = AdaptiveSFLDA().fit(X, y)
    restored = AdaptiveSFLDA.from_state(found.get_state(), found.classes_)
    np.testing.assert_allclose(restored.predict_proba(X).sum(axis=1), 1)


def test_calls_go_to_the_classes_only(fitted, rng):
    X = phases(300, rng)[0]
    assert fitted.call(X).mean() > 0.9
    assert fitted.call(np.where(rng.uniform(size=X.shape) < 0.3, np.nan, X)).mean() > 0.85
    for unlike in (rng.normal(0, 0.5, X.shape), rng.permuted(X, axis=1)):
        assert fitted.call(unlike).mean() < 0.15
    assert fitted.call(50 * X).mean() > 0.9
    assert not fitted.call([[np.nan] * 16, [0] * 16, [1] + [np.nan] * 15]).any()


def test_calls_without_a_background(rng):
    X, y = phases(600, rng)
    for pool in (X[:0], X[60:300]):
        found = fit(X[:60], y[:60], pool)
        assert found.call(X[300:]).mean() > 0.93
        for size in (0.1, 0.5, 2):
            assert found.call(rng.normal(0, size, (300, 16))).mean() < 0.1


def test_class_members_hidden_in_a_background_are_called(rng):
    X, y = phases(300, rng)
    noise = rng.normal(0, 0.5, (400, 16))
    found = fit(X[:100], y[:100], np.r_[X[100:], noise])
    assert found.call(X[100:]).mean() > 0.75
    assert found.call(noise).mean() < 0.05


@pytest.mark.parametrize(
    "times", [TIMES[::2], TIMES[:-1] + 1.5, np.arange(45.0, 0, -1), TIMES[2:12].repeat(2)]
)
def test_prediction_on_another_grid(fitted, times, rng):
    X, y = phases(300, rng, times)
    assert np.mean(fitted.predict(X, times) == y) > 0.97
    assert fitted.call(X, times).mean() > 0.8
    assert fitted.call(rng.normal(0, 0.5, X.shape), times).mean() < 0.1


def test_it_refuses_to_extrapolate(fitted):
    with pytest.raises(InputError, match=r"from 3 to 48.*from 0 to 45"):
        fitted.predict(np.zeros((1, 16)), TIMES + 3)
    with pytest.raises(InputError, match="each of the 16 columns"):
        fitted.predict(np.zeros((1, 16)), TIMES[1:])


def test_coefficient_functions_point_at_the_time_that_differs(rng):
    times, y = np.tile(TIMES, 2)[::-1], np.arange(200) % 2
    X = 100 * (rng.normal(size=(200, 32)) + 2 * np.outer(y, times == 12))
    found = AdaptiveSFLDA(times).fit(X, y)
    grid, functions = found.coefficient_functions()
    np.testing.assert_array_equal(grid, TIMES)
    assert grid[functions[1].argmax()] == grid[functions[0].argmin()] == 12
    odds = [
        np.diff(np.log(found.predict_proba(X + step * (times == 12)))).mean() for step in (0, 1)
    ]
    assert odds[1] - odds[0] == pytest.approx(np.ptp(functions[:, 4]), rel=0.05)


def test_memory_does_not_follow_the_pool(rng):
    X, y = phases(600_000, rng, TIMES[:12])
    X[rng.uniform(size=X.shape) < 0.05], y[60:] = np.nan, -1
    tracemalloc.start()
    AdaptiveSFLDA().fit(X, y)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < X.nbytes


def test_cdc15_beats_logistic_regression_and_calls_few_unclassified_genes(cdc15, rng):
    X, y = np.asarray(cdc15.X), cdc15.obs["label"].cat.codes.to_numpy()
    pool = np.flatnonzero(cdc15.obs["pool"])
    design = {"n_train": 300, "n_test": 332, "repeats": 6, "seed": 0, "n_unlabeled": 500}
    figures = []
    for *_, labeled, unlabeled, test in draw_splits(y, [0.6], pool=pool, **design):
        ours = fit(X[labeled], y[labeled], X[unlabeled], cdc15.var["time"])
        both = (ours, LogisticRegression().fit(X[labeled], y[labeled]))
        groups = (X[test], X[np.setdiff1d(pool, unlabeled)], rng.permuted(X[test], axis=1))
        figures.append(
            [each.score(X[test], y[test]) for each in both]
            + [log_loss(y[test], each.predict_proba(X[test])) for each in both]
            + [ours.call(group).mean() for group in groups]
        )
    accuracy, peer, loss, peer_loss, held_out, unclassified, shuffled = np.mean(figures, axis=0)
    assert accuracy > peer + 0.01
    assert loss < peer_loss
    assert held_out >= 0.75
    assert unclassified <= 0.15
    assert shuffled <= 0.05


def test_growth_curves_are_classified_and_called(growth_path):
    data = read_timecourse(growth_path)
    X, y = np.asarray(data.X), data.obs["label"].cat.codes.to_numpy()
    found = fit(X[::3], y[::3], X[1::3], data.var["time"])
    assert found.pool_kind_ == "classes"
    assert found.score(X[2::3], y[2::3]) > 0.85
    assert found.call(X[2::3]).mean() > 0.9
