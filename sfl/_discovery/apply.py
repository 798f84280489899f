"""Apply a saved model to new genes."""

import numpy as np
import pandas as pd
from anndata import AnnData

from sfl._discovery.predict import assess
from sfl._discovery.tables import prediction_table
from sfl._fields import NO_CALL
from sfl._preparing.prepare import prepare
from sfl._reading.samples.times import Time, to_one_unit
from sfl._storing.model import Model


def apply_model(model: Model, data: AnnData) -> tuple[pd.DataFrame, list[str]]:
    """A row for every gene, and warnings. A gene that cannot be used gets no prediction."""
    kept, _ = prepare(data, **model.preparation | {"missing": "keep", "normalize": "none"})
    warnings, fitted = kept.uns["warnings"], model.classifier.times_
    times, unit = kept.var["time"].to_numpy(), kept.uns["time_unit"]
    if unit and model.time_unit:
        (new, old), _ = to_one_unit("", ["", ""], [Time(1, unit), Time(1, model.time_unit)])
        times = times * new / old
    elif unit or model.time_unit:
        warnings.append(
            f"Only one side names a time unit; both are read in {unit or model.time_unit}."
        )
    assess(model.classifier, kept, times, kept.var["course"].to_numpy())
    if (covered := np.ptp(times) / np.ptp(fitted)) < 0.75:
        warnings.append(
            f"The times cover only {covered:.0%} of the model's range ({fitted.min():g} to "
            f"{fitted.max():g}), so predictions are less sure. Check that the units agree."
        )
    table = prediction_table(kept).set_index("gene").reindex(data.obs_names)
    table = table.assign(label=data.obs["label"], call=table["call"].fillna(NO_CALL))
    return table.rename_axis("gene").reset_index(), warnings
