"""How well a saved model's predictions agree with the labels of a new table."""

import pandas as pd
from anndata import AnnData

from sfl import _fields as fields
from sfl._wording import count, examples

_NEAR_CHANCE = 0.2  # Cohen's kappa.


def agreement(data: AnnData) -> tuple[str, list[str]]:
    """A sentence, empty if no gene has a label of the model's, and warnings."""
    names, labels = fields.class_names(data), data.obs[fields.LABEL].astype(object)
    codes = pd.Index(names).get_indexer(labels)
    warnings = []
    if unknown := sorted(set(labels[codes < 0].dropna())):
        warnings.append(
            f"The model has no class {examples(unknown)}, so those labels were not compared. "
            f"Use its names: {examples(names, 12)}."
        )
    predicted = data.obs[fields.PREDICTED].cat.codes.to_numpy()
    rows = (codes >= 0) & (predicted >= 0)
    if not rows.any():
        return "", warnings
    genes = count(int(rows.sum()), "labeled gene")
    called = data.obs[fields.CALL].cat.codes.to_numpy() == codes
    if len(set(codes[rows])) == 1:
        # With one class among the labels, only the calls on other genes show what chance is.
        calls = data.obs[fields.CALL].cat.codes.to_numpy()[~rows] == codes[rows][0]
        agreed, chance = called[rows].mean(), calls.mean() if len(calls) else 0.0
        sentence = f"Calls agree with {agreed:.0%} of {genes}; chance would give {chance:.0%}."
        doubtful = agreed <= 2 * chance and _is_near(agreed, chance)
    else:
        agreed = (predicted == codes)[rows].mean()
        shares = [pd.Series(side[rows]).value_counts(normalize=True) for side in (predicted, codes)]
        chance = (shares[0] * shares[1]).sum()
        sentence = (
            f"Predictions agree with {agreed:.0%} of {genes}; chance would give {chance:.0%}. "
            f"{called[rows].mean():.0%} are called as their class."
        )
        doubtful = _is_near(agreed, chance)
    if doubtful:
        warnings.append(
            f"Agreement with the labels is near or below chance ({agreed:.0%} against "
            f"{chance:.0%}), so do not trust these predictions. Check that the table has the "
            "model's sign, scale, time zero and conditions, or fit it anew with `sfl classify`."
        )
    return sentence, warnings


def _is_near(agreed: float, chance: float) -> bool:
    return agreed - chance < _NEAR_CHANCE * (1 - chance)
