"""Why a set was not found, or not tested."""

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl import _fields as fields
from sfl._numerics.scan.evaluate import SetTests
from sfl._request import ScanSettings
from sfl._results.candidates import with_categories
from sfl._scan.collection import Sets

NOT_WITH_TIME = "its genes vary together, but not with time"
CANNOT_TELL = "its genes vary together, but there are too few samples to tell if with time"
TOO_FAINT = "its genes vary together, but are too faint or incomplete to test over time"
VARY_TOGETHER = (NOT_WITH_TIME, CANNOT_TELL, TOO_FAINT)


def reasons_not_found(data: AnnData, tests: SetTests, q_time: np.ndarray, fdr: float) -> np.ndarray:
    """The first test that each set fails; an empty string if it fails none."""
    change = fields.uns_of(data)["change"]
    failed = {
        "its genes are no more alike than others": tests.q > fdr,
        "its genes stand out only slightly": ~tests.is_distinct,
        TOO_FAINT: np.isnan(q_time) & np.isfinite(change["detectable"]),
        NOT_WITH_TIME if change["decisive"] else CANNOT_TELL: ~(q_time <= fdr),
    }
    return np.select(list(failed.values()), list(failed), "").astype(object)


def untested_sets(every: Sets, settings: ScanSettings) -> pd.DataFrame:
    outside = {
        "none of its genes is measured": every.sizes == 0,
        f"it has under {settings.min_size} measured genes": every.sizes < settings.min_size,
        f"it has over {settings.max_size} measured genes": every.sizes > settings.max_size,
    }
    columns = {
        "set": every.names,
        "description": every.descriptions,
        "genes": every.sizes,
        fields.REASON: np.select(list(outside.values()), list(outside), ""),
    }
    table = pd.DataFrame(columns)
    return with_categories(table[table[fields.REASON] != ""].sort_values("set", ignore_index=True))
