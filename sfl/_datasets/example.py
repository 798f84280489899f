"""A synthetic RNA-seq experiment to try sfl on: the text of its files.

Three donors' cells are sampled for a day, with and without a treatment. Most genes are flat. The
others follow a pattern, and their symbols say which, so that a reader can check the results by eye.
"""

from pathlib import Path

import numpy as np
import pandas as pd

COUNTS, SAMPLES, SYMBOLS = "counts.tsv", "samples.tsv", "symbols.tsv"
KNOWN, SETS = "known.tsv", "sets.gmt"
_FIRST_LINE = "# SYNTHETIC counts, written by `sfl example`. They say nothing about real genes.\n"

_SEED = 1
_COURSES, _HOURS, _DONORS = ("control", "treated"), (0, 2, 4, 8, 12, 18, 24), ("D1", "D2", "D3")
_DONOR_SPREAD = 0.3  # Of a gene's level between donors, in log2.
_FLAT = "Flat"
_N_GENES = {"Early": 80, "Late": 120, "Down": 100, "Daily": 100, _FLAT: 2600}
_KNOWN_PATTERNS, _N_KNOWN = ("Early", "Late", "Down"), 20
_SETS_PER_PATTERN, _N_RANDOM_SETS = 3, 40


def files() -> dict[str, str]:
    """Each file's text, by its name."""
    rng = np.random.default_rng(_SEED)
    samples, genes = _samples(), _genes(rng)
    counts = _counts(genes, samples, rng)
    return {
        COUNTS: _FIRST_LINE + _as_tsv(counts),
        SAMPLES: _as_tsv(samples.assign(time=samples["time"].map("{}h".format))),
        SYMBOLS: _as_tsv(genes[["symbol"]]),
        KNOWN: _as_tsv(_known(genes, rng)),
        SETS: "".join(_gmt_lines(genes, rng)),
    }


def is_example(table: object) -> bool:
    """Whether `table` is a file of counts that says that it was made here."""
    if not isinstance(table, str | Path):
        return False
    try:
        with Path(table).open("rb") as file:
            start = file.read(len(_FIRST_LINE))
    except (OSError, ValueError):  # An accession, an address or a folder.
        return False
    return start == _FIRST_LINE.encode()


def _samples() -> pd.DataFrame:
    samples = pd.MultiIndex.from_product(
        [_COURSES, _HOURS, _DONORS], names=["course", "time", "donor"]
    ).to_frame()
    names = [f"S{number:02d}" for number in range(1, len(samples) + 1)]
    return samples.set_axis(pd.Index(names, name="sample"))


def _genes(rng: np.random.Generator) -> pd.DataFrame:
    patterns = np.repeat(list(_N_GENES), list(_N_GENES.values()))
    ids = [f"SYN{number:05d}" for number in range(1, len(patterns) + 1)]
    genes = pd.DataFrame({"pattern": rng.permutation(patterns)}, pd.Index(ids, name="gene_id"))
    numbers = genes.groupby("pattern").cumcount() + 1
    genes["symbol"] = genes["pattern"] + numbers.astype(str)
    # Whatever its pattern, a gene has from under one read in a sample to tens of thousands.
    genes["abundance"] = rng.lognormal(np.log(100), 1.8, len(genes))
    return genes


def _shape(pattern: str, hours: np.ndarray, treated: np.ndarray) -> np.ndarray:
    """The log2 fold change in each sample, for a gene of strength one."""
    if pattern == "Early":  # A pulse that peaks at 2 h.
        return np.where(treated, hours / 2 * np.exp(1 - hours / 2), 0)
    if pattern == "Late":  # A rise that is half done at 12 h.
        return np.where(treated, hours**4 / (hours**4 + 12**4), 0)
    if pattern == "Down":
        return np.where(treated, np.exp(-hours / 5) - 1, 0)
    if pattern == "Daily":  # A rhythm that peaks at 8 h, with or without the treatment.
        return np.cos(2 * np.pi * (hours - 8) / 24) / 2
    return np.zeros(len(hours))


def _counts(genes: pd.DataFrame, samples: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """Negative binomial, with DESeq2's trend: the dispersion falls as the mean rises."""
    hours, treated = samples["time"].to_numpy(), samples["course"].eq("treated").to_numpy()
    speeds = rng.lognormal(0, 0.15, len(genes))
    strengths = rng.lognormal(np.log(1.5), 0.45, (len(genes), 1))
    shapes = [
        _shape(pattern, hours * speed, treated)
        for pattern, speed in zip(genes["pattern"], speeds, strict=True)
    ]
    abundance = genes[["abundance"]].to_numpy()
    depths = rng.lognormal(0, 0.2, len(samples))
    own_levels = rng.normal(0, _DONOR_SPREAD, (len(genes), len(_DONORS)))
    of_donors = own_levels[:, samples["donor"].map(_DONORS.index)]
    means = abundance * 2 ** (strengths * np.array(shapes) + of_donors) * depths
    dispersions = (0.04 + 1 / abundance) * rng.lognormal(0, 0.4, abundance.shape)
    counts = rng.negative_binomial(1 / dispersions, 1 / (1 + means * dispersions))
    return pd.DataFrame(counts, genes.index, samples.index)


def _draw(genes: pd.DataFrame, n: int, rng: np.random.Generator) -> list[str]:
    """Symbols of `n` genes. As in real annotation, the well-expressed are the likelier."""
    weights = np.log1p(genes["abundance"].to_numpy())
    symbols = genes["symbol"].to_numpy()
    return rng.choice(symbols, n, replace=False, p=weights / weights.sum()).tolist()


def _known(genes: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    rows = []
    for pattern in _KNOWN_PATTERNS:
        members = genes[genes["pattern"] == pattern]
        rows += [(symbol, pattern.lower()) for symbol in _draw(members, _N_KNOWN, rng)]
    return pd.DataFrame(rows, columns=["gene", "label"]).set_index("gene")


def _gmt_lines(genes: pd.DataFrame, rng: np.random.Generator) -> list[str]:
    """Overlapping sets for each pattern, each with some flat genes too; then random sets."""
    sets = []
    flat = genes[genes["pattern"] == _FLAT]
    for pattern, members in genes[genes["pattern"] != _FLAT].groupby("pattern"):
        description = f"Synthetic: mostly {pattern} genes"
        for number in range(1, _SETS_PER_PATTERN + 1):
            size = int(rng.integers(20, 50))
            symbols = _draw(members, size, rng) + _draw(flat, size // 4, rng)
            sets.append([f"{pattern.lower()}_{number}", description, *symbols])
    for number in range(1, _N_RANDOM_SETS + 1):
        symbols = _draw(genes, int(rng.integers(15, 100)), rng)
        sets.append([f"random_{number}", "Synthetic: random genes", *symbols])
    return ["\t".join(cells) + "\n" for cells in sets]


def _as_tsv(table: pd.DataFrame) -> str:
    return table.to_csv(sep="\t", lineterminator="\n")
