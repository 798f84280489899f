import os
from pathlib import Path

import numpy as np
import pytest
from threadpoolctl import threadpool_limits

# Read once, before any test changes the environment or the working folder.
DATA_DIR = Path(os.environ.get("SFL_DATA_DIR", "missing")).resolve()


def require(condition, reason):
    """Skip for want of something outside the checkout. CI provides everything, so there, fail."""
    if not condition:
        (pytest.fail if os.environ.get("SFL_TEST_EVERYTHING") else pytest.skip)(reason)


@pytest.fixture(scope="session", autouse=True)
def one_thread():
    """Tests run side by side, so library threads would only compete."""
    with threadpool_limits(1):
        yield


@pytest.fixture(scope="session")
def needs():
    return require


@pytest.fixture(scope="session")
def spellman_dir():
    require((DATA_DIR / "combined.txt").exists(), "needs the Spellman files in SFL_DATA_DIR")
    return DATA_DIR


@pytest.fixture(scope="session")
def growth_path():
    path = DATA_DIR.parent / "growth" / "growth.tsv"
    require(path.exists(), "needs growth/growth.tsv beside SFL_DATA_DIR")
    return path


@pytest.fixture(scope="session")
def cdc15(spellman_dir):
    from sfl._datasets import spellman

    return spellman.load(spellman_dir, "cdc15")


@pytest.fixture
def waves():
    """Uneven times, 90 noisy waves in three phases, and their class codes."""
    rng = np.random.default_rng(0)
    times = np.sort(rng.uniform(0, 120, 16))
    codes = np.arange(90) % 3
    curves = np.sin(times / 15 + 2 * codes[:, None]) + rng.normal(0, 0.7, (90, 16))
    return times, curves, codes
