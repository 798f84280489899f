"""How the benchmarks print their results."""

import pandas as pd


def markdown(table: pd.DataFrame) -> str:
    cells = table.map(lambda cell: f"{cell:.3f}" if isinstance(cell, float) else cell).reset_index()
    rows = [cells.columns, ["---"] * cells.shape[1], *cells.to_numpy()]
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in rows)
