"""The design of data that the reader did not account for, such as the demo."""

import pandas as pd

from sfl._fields import COURSE, TIME


def plain_design(var: pd.DataFrame, source: str) -> pd.DataFrame:
    replicates = var.groupby([COURSE, TIME], observed=True).cumcount() + 1
    design = var[[COURSE, TIME]].assign(replicate=replicates, left_out="", source=source)
    return design.rename_axis("sample").reset_index()
