"""Figures of the Monte Carlo study."""

from pathlib import Path

import numpy as np
import pandas as pd

from sfl._datasets.simulation import case_title, simulate
from sfl._plots import palette
from sfl._plots.scores import all_methods
from sfl._plots.style import figure
from sfl._wording import count


def draw_simulation(summaries: dict[str, pd.DataFrame], folder: Path, seed: int) -> None:
    """Write true_curves, and each case's error figure."""
    with figure(folder / "true_curves", "True curves before noise", 3.3, synthetic=True) as canvas:
        panels = canvas.subplots(1, len(summaries), squeeze=False)[0]
        for axes, case in zip(panels, summaries, strict=True):
            times, _, truth, codes = simulate(case, 10, np.random.default_rng(seed))
            for code, dashes in enumerate(["-", "--"]):
                color = palette.color(code)
                lines = axes.plot(times, truth[codes == code].T, dashes, color=color, linewidth=1)
                lines[0].set_label(f"Group {code + 1}")
            axes.set(title=case_title(case), xlabel="t", ylabel="h(t)")
        panels[0].legend()
    for case, summary in summaries.items():
        title = f"{case_title(case)}: {count(summary['repeats'].iloc[0], 'repeat')}"
        with figure(folder / case / "error", title, 4.4, synthetic=True) as canvas:
            all_methods(canvas, summary, "error")
