"""Draw the manual's picture of the test for change, from two genes of Spellman's alpha course."""

import os
import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import sfl

GENES = {"YPL256C": "CLN2", "YFL039C": "ACT1"}
CURVES = {0: ("flat", "0.55"), 2: ("a slow curve", "#56B4E9"), 8: ("a quick curve", "#D55E00")}


def fitted(values: np.ndarray, n_cosines: int) -> np.ndarray:
    ranks = (np.arange(len(values)) + 0.5) / len(values)
    cosines = np.cos(np.pi * np.outer(ranks, range(n_cosines + 1)))
    seen = ~np.isnan(values)
    return cosines @ np.linalg.lstsq(cosines[seen], values[seen])[0]


def main() -> None:
    result = sfl.scan(Path(os.environ["SFL_DATA_DIR"], "combined.txt"), course="alpha")
    times = result.var["time"]
    figure = Figure(figsize=(7.5, 3), layout="constrained")
    panels = figure.subplots(1, len(GENES), sharey=True)
    for axes, (gene, symbol) in zip(panels, GENES.items(), strict=True):
        values, q = np.asarray(result[gene].X)[0], result.obs.loc[gene, "q_time"]
        axes.plot(times, values, "o", color="black", markersize=4, zorder=3, label="samples")
        for n_cosines, (name, color) in CURVES.items():
            axes.plot(times, fitted(values, n_cosines), color=color, label=name)
        finding = "changes" if q <= 0.05 else "no change is found"
        axes.set(title=f"{symbol}: {finding} (q = {q:.1g})", xlabel="Time (min)")
        axes.spines[["top", "right"]].set_visible(False)
    panels[0].set_ylabel("Log2 ratio")
    panels[1].legend(frameon=False, ncols=2, loc="lower center")
    figure.savefig(sys.argv[1], dpi=120)


if __name__ == "__main__":
    main()
