"""A synthetic cell-cycle experiment, for runs that have no real data."""

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl._datasets.catalog import PHASES

_N_GENES, _N_PERIODIC = 4000, 800
_PERIOD = 110
_PHASE_ENDS = np.array([0.16, 0.44, 0.58, 0.76])  # As shares of the cycle.


def generate(seed: int) -> AnnData:
    """Damped waves labeled by the phase of their peak, among drifting genes with no label."""
    rng = np.random.default_rng(seed)
    times = np.r_[0, 20, 40, np.arange(60, 250, 10), 260, 280].astype(float)
    shape = (_N_GENES, len(times))
    drift = rng.normal(0, 0.035, shape) * np.sqrt(np.diff(times, prepend=-10))
    values = drift.cumsum(axis=1) + rng.normal(size=shape) * rng.uniform(0.1, 0.4, (_N_GENES, 1))

    periodic = rng.permutation(_N_GENES)[:_N_PERIODIC]
    peak = rng.uniform(size=_N_PERIODIC)
    angle = 2 * np.pi * (times / _PERIOD - rng.normal(peak, 0.02)[:, None])
    amplitude = rng.lognormal(-0.3, 0.4, (_N_PERIODIC, 1))
    values[periodic] += amplitude * np.exp(-times / 400) * (np.cos(angle) + 0.2 * np.cos(2 * angle))
    values -= values.mean(axis=1, keepdims=True)
    values[rng.uniform(size=shape) < 0.006] = np.nan

    codes = np.full(_N_GENES, -1)
    codes[periodic] = np.searchsorted(_PHASE_ENDS, peak)
    genes = [f"demo{number:04d}" for number in range(1, _N_GENES + 1)]
    obs = {"label": pd.Categorical.from_codes(codes, PHASES), "gene": genes}
    var = {"time": times, "course": pd.Categorical([""] * len(times))}
    return AnnData(
        values,
        obs=pd.DataFrame(obs | {"symbol": "", "listed_in": ""}, index=genes),
        var=pd.DataFrame(var, index=[f"t{time:g}" for time in times]),
        uns={
            "time_unit": "min",
            "synthetic": True,
            "classes_ordered": True,
            "warnings": [],
            "notes": [],
        },
    )
