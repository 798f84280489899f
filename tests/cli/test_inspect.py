"""What `sfl inspect` shows."""

import numpy as np
import pandas as pd
import pytest

from sfl._cli import main

rng = np.random.default_rng(0)


@pytest.fixture
def inspect(write, capsys):
    def run(*tables):
        paths = [write(table.to_csv(), f"table{i}.csv") for i, table in enumerate(tables)]
        assert main(["inspect", *map(str, paths)]) == 0
        return capsys.readouterr().out

    return run


def table(names, mean=0):
    genes = pd.Index([f"g{i}" for i in range(40)], name="gene")
    return pd.DataFrame(rng.normal(mean, 1, (40, len(names))), genes, names)


@pytest.mark.parametrize(
    "names",
    [
        [f"{t}h" for t in range(300)],
        [f"{t}h_rep{n + 1}" for t in range(5) for n in range(30)],
        [f"line{a}{b}x_{t}h" for a in "abcdef" for b in "abcdef" for t in range(4)],
    ],
    ids=["times", "replicates", "courses"],
)
def test_it_stays_a_screenful(inspect, names):
    lines = inspect(table(names).assign(label=[f"class {i}" for i in range(40)])).splitlines()
    assert len(lines) <= 40
    assert max(map(len, lines)) <= 160


def test_infinite_values_are_counted_as_missing(inspect):
    values = table(["0h", "1h", "2h", "3h", "4h"])
    values.iloc[:2, 0] = -np.inf
    assert "Missing values: 1.0%, with 2 infinite values" in inspect(values)


def test_each_experiment_shows_its_unit_and_its_level(inspect):
    ratios, amounts = table(["0h", "1h", "2h"]), table(["0 min", "5 min", "9 min"], mean=9)
    assert "level is taken as its response" in inspect(ratios)
    first, second = inspect(ratios, amounts).split("table1:")
    assert ("0 to 2 h" in first, "response" in first) == (True, True)
    assert ("0 to 9 min" in second, "abundance" in second) == (True, True)
