import numpy as np
import pytest
from scipy.special import softmax

from sfl import AdaptiveSFLDA


@pytest.fixture
def state():
    """Written out in full: saved models hold these arrays, and must keep their meaning."""
    rng = np.random.default_rng(0)
    return {
        "times": np.array([5.0, 0, 9, 5]),
        "scale": np.array(2.0),
        "mean": np.array([0.0, 1, 0]),
        "covariance": np.eye(3),
        "background_mean": np.zeros(3),
        "background_covariance": np.eye(3),
        "limits": np.array([-9.0, -99, 0]),
        "softness": np.array([0.5, 0.25]),
        "weights": rng.normal(size=(3, 3, 2)),
        "intercepts": np.array([0.3, -0.3]),
        "axes": rng.normal(size=(3, 2)),
        "quadratic_weights": rng.normal(size=(6, 2)),
        "slopes": rng.normal(size=(2, 3)),
        "pool_kind": np.array(2.0),
        "converged": np.array(1.0),
    }


def test_a_state_means_what_the_manual_says(state):
    model = AdaptiveSFLDA.from_state(state, ["a", "b"])
    x, doubt = np.array([-1, 2, 0]), 1  # The gap takes its mean, and adds its variance.
    direction = x / np.sqrt(x @ x + doubt + 0.5)
    shape = (x - x.mean()) / np.sqrt(3 * x.var() + doubt + 0.25)
    a, b = shape @ state["axes"]
    logits = np.r_[x, direction, shape] @ state["weights"].reshape(9, 2) + state["intercepts"]
    logits += [a, b, a * a, a * b, b * a, b * b] @ state["quadratic_weights"]
    probabilities, called = model.assess([[3, -2, np.nan, 5], [-3, -2, 0, -5], [40, 0, 0, 40]])
    np.testing.assert_allclose(probabilities[0], softmax(logits))
    assert called.tolist() == [True, False, False]
    assert (model.pool_kind_, model.converged_) == ("background", True)


def test_a_restored_model_is_the_same(waves):
    times, curves, codes = waves
    model = AdaptiveSFLDA(times).fit(curves, np.where(np.arange(90) < 30, codes, -1))
    restored = AdaptiveSFLDA.from_state(model.get_state(), model.classes_)
    np.testing.assert_equal(restored.assess(curves), model.assess(curves))
    np.testing.assert_equal(restored.coefficient_functions(), model.coefficient_functions())


def test_a_version_1_state_is_saved_again_as_it_came(state):
    np.testing.assert_equal(AdaptiveSFLDA.from_state(state, [0, 1]).get_state(), state)


def test_any_missing_or_damaged_array_is_refused(state):
    for name, array in state.items():
        with pytest.raises(ValueError, match=f"lacks the array '{name}'"):
            AdaptiveSFLDA.from_state({key: state[key] for key in state if key != name}, [0, 1])
        for damaged in (array * np.nan, array.astype(str), array[None], np.empty(0)):
            with pytest.raises(ValueError, match="The model"):
                AdaptiveSFLDA.from_state(state | {name: damaged}, [0, 1])


@pytest.mark.parametrize("name", ["scale", "softness", "covariance", "pool_kind"])
def test_impossible_values_are_refused(state, name):
    with pytest.raises(ValueError, match=name):
        AdaptiveSFLDA.from_state(state | {name: -state[name]}, [0, 1])


def test_the_classes_must_match(state):
    with pytest.raises(ValueError, match=r"classes need \(3, 3, 3\)"):
        AdaptiveSFLDA.from_state(state, [0, 1, 2])
