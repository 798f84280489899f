"""Small inputs, and ways to run sfl as a user does."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd

ROOT = Path(__file__).parent.parent
SFL = [sys.executable, "-m", "sfl"]
# Enough to reach every rule, in seconds.
SMALL = """
methods: [sflda, flda, adaptive_sflda, adaptive_flda]
experiments: [masked]
split: {repeats: 2}
masked: {label_ratios: [0.3, 0.6], extra_label_ratios: []}
"""


def table(classes=("early", "mid/late", "late"), n_labeled=60, n_noise=60, seed=0):
    """Labeled waves with a phase for each class, then unlabeled noise."""
    rng = np.random.default_rng(seed)
    times = np.arange(0, 48, 4)
    codes = np.arange(n_labeled) % len(classes)
    values = rng.normal(0, 0.4, (n_labeled + n_noise, len(times)))
    values[:n_labeled] += np.cos(2 * np.pi * (times / 24 - codes[:, None] / len(classes)))
    frame = pd.DataFrame(values.round(3), columns=[f"{time}h" for time in times])
    frame.insert(0, "label", [classes[code] for code in codes] + [""] * n_noise)
    frame.insert(0, "gene", [f"g{number:03d}" for number in range(len(frame))])
    return frame


def read_text_table(path):
    return pd.read_csv(path, sep="\t", dtype=str, keep_default_na=False)


def environment(folder, **changes):
    """No network, no real data and an empty cache, unless `changes` say otherwise."""
    clean = {key: value for key, value in os.environ.items() if not key.startswith("SFL_")}
    clean["OPENBLAS_NUM_THREADS"] = "1"  # Idle threads spin, and tests run side by side.
    return clean | {"SFL_OFFLINE": "1", "SFL_CACHE_DIR": str(folder / "cache")} | changes


def run(command, folder, ok=True, **changes):
    """The command's output, after checking its exit code and that it shows no traceback."""
    done = subprocess.run(
        command,
        cwd=folder,
        env=environment(folder, **changes),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=600,
    )
    assert (done.returncode == 0) == ok, done.stdout
    assert "Traceback" not in done.stdout, done.stdout
    return done.stdout


def workflow(folder, *arguments, cores=2, **options):
    return run([*SFL, "run", "--cores", str(cores), *arguments], folder, **options)
