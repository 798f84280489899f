"""The two simulated problems of Kawano and Konishi's section 5.1."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np


class Simulated(NamedTuple):
    times: np.ndarray
    values: np.ndarray
    truth: np.ndarray
    codes: np.ndarray


def _case1(codes: np.ndarray, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray, float]:
    times = np.linspace(0, 2, 50)
    first = codes[:, None] == 0
    amplitude = rng.uniform(np.where(first, 0.3, 0.1), np.where(first, 1.3, 0.6))
    # The paper's N(0, 0.1) is a variance: an sd of 0.1 halves its printed errors.
    return times, amplitude * np.sin(np.where(first, 1, 1.02) * np.pi * times), 0.1**0.5


def _case2(codes: np.ndarray, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray, float]:
    times = np.linspace(1, 21, 101)
    shift = np.where(codes == 0, -4, 4) * (1 - rng.uniform(size=len(codes)))
    return times, np.maximum(6 - np.abs(times - 11), 0) + shift[:, None], 1.0


CASES: dict[str, Callable] = {"case1": _case1, "case2": _case2}


def simulate(case: str, n_curves: int, rng: np.random.Generator) -> Simulated:
    """Noisy curves whose two classes alternate, so that any even run of rows is balanced."""
    codes = np.arange(n_curves) % 2
    times, truth, noise = CASES[case](codes, rng)
    return Simulated(times, truth + rng.normal(0, noise, truth.shape), truth, codes)


def case_title(case: str) -> str:
    return case.replace("case", "Case ")
