"""A model of membership as named arrays. Saved files hold these names, so they must not change."""

import numpy as np

from sfl._numerics.adaptive import state as classifier_state
from sfl._numerics.arrays import State, checked_arrays, numbers, stored_layout
from sfl._numerics.layout import Layout
from sfl._numerics.membership.basis import Basis
from sfl._numerics.membership.courses import columns_of_bases
from sfl._numerics.membership.features import Features, n_features
from sfl._numerics.membership.kernel import Expansion
from sfl._numerics.membership.model import Membership
from sfl._numerics.membership.scorer import Scorer
from sfl._numerics.version_2 import Version2Membership

AnyMembership = Membership | Version2Membership

_PREFIX = "member_"
_NEVER = np.finfo(float).max  # Stands for an infinite limit: stored numbers are finite.


def to_arrays(model: AnyMembership) -> State:
    if isinstance(model, Version2Membership):
        return model.to_arrays()
    scorer = model.scorer
    own = {"shares": model.shares, "limits": model.limits.clip(max=_NEVER)}
    own["course_weights"] = scorer.weights
    for number, basis in enumerate(scorer.bases):
        parts = basis._asdict() | basis.features._asdict()
        parts["coefficients"] = scorer.coefficients[number]
        del parts["features"], parts["layout"]
        own |= {f"{number}_{name}": part for name, part in parts.items()}
    if model.vote is not None:
        own |= {f"vote_{name}": part for name, part in model.vote._asdict().items()}

    state = {_PREFIX + name: np.array(part, dtype=float) for name, part in own.items()}
    if model.classifier is not None:
        state |= classifier_state.to_arrays(model.classifier, None)
    return state | {"times": model.layout.times.copy(), "courses": model.layout.courses.copy()}


def from_arrays(state: State, n_classes: int) -> AnyMembership:
    """The inverse of `to_arrays`; ValueError names an array that is missing or cannot be right."""
    if Version2Membership.is_in(state):
        return Version2Membership.from_arrays(state, n_classes)
    layout = stored_layout(state)
    distinct = layout.distinct()
    bases, coefficients = [], []
    for number, columns in enumerate(columns_of_bases(distinct)):
        own_layout = Layout(distinct.times[columns], distinct.courses[columns])
        basis, of_classes = _basis(state, f"{_PREFIX}{number}_", own_layout, n_classes)
        bases.append(basis)
        coefficients.append(of_classes)

    shapes = {
        "shares": (n_classes,),
        "limits": (n_classes,),
        "course_weights": (len(bases), n_classes),
    }
    arrays = checked_arrays(state, shapes, _PREFIX)
    return Membership(
        layout,
        Scorer(bases, coefficients, arrays["course_weights"]),
        arrays["shares"],
        np.where(arrays["limits"] < _NEVER, arrays["limits"], np.inf),
        classifier_state.from_arrays(state, n_classes)[0] if n_classes > 1 else None,
        _vote(state, bases[-1].landmarks.shape[1], n_classes),
    )


def _basis(state: State, prefix: str, layout: Layout, n_classes: int) -> tuple[Basis, np.ndarray]:
    """A basis, and the classes' coefficients in it."""
    n_times = len(layout.times)
    n_landmarks = _n_landmarks(state, prefix)
    width = n_features(layout, numbers(state, f"{prefix}experiments"))
    shapes = {
        **dict.fromkeys(["experiments", "scale", "swings_about_level", "mean"], (n_times,)),
        **dict.fromkeys(["covariance", "whitener"], (n_times, n_times)),
        **dict.fromkeys(["softness", "width", "weakest"], ()),
        **dict.fromkeys(["centres", "deviations", "weights"], (width,)),
        "landmarks": (n_landmarks, width),
        "coefficients": (n_classes, n_landmarks),
    }
    arrays = checked_arrays(state, shapes, prefix)
    features = Features(layout, *(arrays[name] for name in Features._fields[1:]))
    basis = Basis(features, arrays["landmarks"], float(arrays["width"]), float(arrays["weakest"]))
    return basis, arrays["coefficients"]


def _vote(state: State, width: int, n_classes: int) -> Expansion | None:
    prefix = f"{_PREFIX}vote_"
    if not any(name.startswith(prefix) for name in state):
        return None
    n_landmarks = _n_landmarks(state, prefix)
    shapes = {"landmarks": (n_landmarks, width), "width": (), "weights": (n_landmarks, n_classes)}
    return Expansion(**checked_arrays(state, shapes, prefix))


def _n_landmarks(state: State, prefix: str) -> int:
    return max(len(np.atleast_1d(numbers(state, f"{prefix}landmarks"))), 1)
