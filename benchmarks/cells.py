"""Single cells: how well hidden members are found, and the cost of reading many cells.

    python benchmarks/cells.py accuracy cells.h5ad labels.tsv --time-column clock_pseudotime
    python benchmarks/cells.py size

`size` writes synthetic files to a temporary folder. Each is read in a process of its own, by sfl
and by a peer that loads the whole file with anndata and sums it by one sparse product.
"""

import resource
import subprocess
import sys
import time
from argparse import ArgumentParser, Namespace
from pathlib import Path
from tempfile import TemporaryDirectory

import anndata
import h5py
import numpy as np
import pandas as pd
from anndata.io import sparse_dataset, write_elem
from discovery import RANKERS, USUAL_SIZE, compare, draw_labels
from printing import markdown
from scipy import sparse

import sfl

N_GENES, BLOCK = 20_000, 5_000
MOST_GB, MOST_GROWTH = (
    2,
    1.5,
)  # The second is the time for each cell, in the largest over the least.


def accuracy(options: Namespace) -> None:
    """The test of discovery.py, with its usual number of known genes."""
    truth = pd.read_csv(options.labels, sep="\t", index_col=0, dtype=str)["label"]
    rows = []
    for repeat in range(options.repeats):
        rng = np.random.default_rng([options.seed, USUAL_SIZE, repeat])
        given = draw_labels(truth, USUAL_SIZE, rng)
        result = sfl.classify(options.cells, given, time_column=options.time_column)
        rows.append(compare(result, truth, repeat))
    scores = pd.DataFrame(rows)[list(RANKERS)]
    print(markdown(scores.agg(["mean", "sem"]).rename_axis("average precision")))


def write_cells(path: Path, n_cells: int, density: float) -> None:
    """One block of random counts, over and over, under different pseudotimes."""
    rng = np.random.default_rng(0)
    block = sparse.random(BLOCK, N_GENES, density, "csr", np.float32, rng)
    block.data = np.ceil(3 * block.data)
    block.indptr = block.indptr.astype(np.int64)
    obs = pd.DataFrame({"pseudotime": rng.uniform(size=n_cells)}).rename(index="cell{}".format)
    var = pd.DataFrame(index=[f"gene{number}" for number in range(N_GENES)])
    anndata.AnnData(obs=obs, var=var).write_h5ad(path)
    with h5py.File(path, "a") as file:
        write_elem(file, "X", block, dataset_kwargs={"chunks": True})
        for _ in range(n_cells // BLOCK - 1):
            sparse_dataset(file["X"]).append(block)


def read(options: Namespace) -> None:
    """Print the seconds of processor time, the peak memory in GB, and the sum of all values."""
    reader = sfl.read_timecourse if options.reader == "sfl" else read_whole
    start = time.process_time()
    summed = reader(options.cells)
    seconds = time.process_time() - start
    print(seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20, summed.X.sum())


def read_whole(path: Path) -> anndata.AnnData:
    data = anndata.read_h5ad(path)
    bins = pd.qcut(data.obs["pseudotime"], 15, labels=False).to_numpy()
    members = sparse.csr_matrix((np.ones(data.n_obs), (bins, np.arange(data.n_obs))))
    return anndata.AnnData((members @ data.X).toarray().T)


def size(options: Namespace) -> None:
    rows = {}
    for n_cells in (options.cells // 10, options.cells):
        with TemporaryDirectory() as folder:
            write_cells(path := Path(folder, "cells.h5ad"), n_cells, options.density)
            for reader in ("sfl", "anndata"):
                command = [sys.executable, __file__, "read", reader, str(path)]
                rows[reader, n_cells] = [*map(float, subprocess.check_output(command).split())]
    table = pd.DataFrame(rows, ["seconds", "peak GB", "total"]).T.rename_axis(["reader", "cells"])
    print(markdown(table[["seconds", "peak GB"]]))
    ours, peer = table.loc["sfl"], table.loc["anndata"]
    per_cell = ours["seconds"] / ours.index
    growth = per_cell.iloc[-1] / per_cell.iloc[0]
    print(f"Time for each cell, with ten times the cells: {growth:.2f} times as much.")
    print(f"Against the peer:\n{(ours / peer).iloc[-1].round(2).to_string()}")
    if not ours["total"].equals(peer["total"]):
        sys.exit("The sums differ from the peer's.")
    if growth > MOST_GROWTH or ours["peak GB"].max() > MOST_GB:
        sys.exit(f"Missed the targets: linear time, and at most {MOST_GB} GB.")


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(required=True)
    command = commands.add_parser("accuracy")
    command.add_argument("cells")
    command.add_argument("labels")
    command.add_argument("--time-column")
    command.add_argument("--repeats", type=int, default=10)
    command.add_argument("--seed", type=int, default=0)
    command.set_defaults(run=accuracy)
    command = commands.add_parser("size")
    command.add_argument("--cells", type=int, default=500_000)
    command.add_argument("--density", type=float, default=0.02)
    command.set_defaults(run=size)
    command = commands.add_parser("read", help="one measurement, for `size`")
    command.add_argument("reader", choices=["sfl", "anndata"])
    command.add_argument("cells")
    command.set_defaults(run=read)
    options = parser.parse_args()
    options.run(options)


if __name__ == "__main__":
    main()
