"""Make samples comparable and take logs, in a way that a new table can repeat."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from sfl._errors import InputError
from sfl._preprocessing import size_factors as depth
from sfl._preprocessing.kinds import (
    COUNTS,
    DESCRIPTIONS,
    FEW_GENES,
    LINEAR,
    LOGS,
    MOST_NEGATIVE,
    NONE,
    OTHER,
    RATIOS,
    recognise,
    thinned,
)
from sfl._preprocessing.zeros import AUTO, MEASURED, MISSING
from sfl._wording import count, examples, quoted, setting

_MAX_REFERENCE = 50_000  # More genes no longer move a median.
_UNEVEN = 1.5  # Linear values usually come normalised; a sample this far off shows otherwise.


class NamedValues(NamedTuple):
    values: np.ndarray  # Genes x samples, NaN for missing.
    genes: pd.Index
    samples: pd.Index


class Outcome(NamedTuple):
    found: str  # What the values were taken for.
    steps: list[str]
    size_factors: np.ndarray | None
    warnings: list[str]


class Normalizer(NamedTuple):
    """What was learned from one table. The default changes nothing."""

    kind: str = NONE
    looked: str = OTHER  # What the table seemed to be, whatever the user said.
    log: bool = False  # The user asked for log2(value + 1).
    unit: float = 1.0  # The "1" of that formula, in the table's own numbers.
    floor: float = 0.0  # What a negative linear value is raised to.
    scaled: bool = False
    # The reference, and the size factors that it gave the table's own samples.
    genes: np.ndarray = np.empty(0, str)
    levels: np.ndarray = np.empty(0)
    samples: np.ndarray = np.empty(0, str)
    factors: np.ndarray = np.empty(0)
    # The fields of `Zeros`, a step that comes before all this.
    zeros: str = MEASURED
    zero_floor: float = 0.0
    # True for the paper's study and for models from before format 5, which keep their numbers.
    # Then no sample is moved, every row with too many gaps goes, and each course has its own bins.
    is_plain: bool = True

    @classmethod
    def fit(cls, table: NamedValues, normalize: str, log: bool, looked: str | None = None) -> Self:
        """`looked` is the kind of the values, if more than they themselves tell it."""
        if normalize == LOGS and log:
            raise InputError(
                f"{setting('normalize')} says that the values are logs, and {setting('log')} "
                "would take logs again. Leave out one of the two."
            )
        looked = looked or recognise(table.values)
        fitted = cls(looked if normalize == "auto" else normalize, looked, log)
        if fitted.kind not in (COUNTS, LINEAR):
            return fitted
        rows = depth.reference_rows(table.values)
        if len(rows) >= FEW_GENES:
            rows = thinned(rows[table.genes[rows].argsort()], _MAX_REFERENCE)
            levels = depth.reference_levels(values := table.values[rows])
            factors = depth.size_factors(values, levels)
            fitted = fitted._replace(
                scaled=fitted.kind == COUNTS or _are_uneven(factors),
                genes=table.genes[rows].to_numpy(str),
                levels=levels,
                samples=table.samples.to_numpy(str),
                factors=factors,
            )
        if fitted.kind == COUNTS:
            return fitted._replace(unit=depth.one_read(table.values)) if fitted.scaled else fitted
        some = thinned(table.values)
        if not (some > 0).any():
            return fitted
        # Adding 1 would flatten a table of fractions.
        unit = 1.0 if log else min(1.0, 10.0 ** round(np.log10(np.median(some[some > 0]))))
        return fitted._replace(unit=unit, floor=np.quantile(some[some >= 0], 0.001))

    @property
    def takes_logs(self) -> bool:
        return self.log or self.kind in (COUNTS, LINEAR, RATIOS)

    def transform(
        self, table: NamedValues, *, is_new: bool, earlier: Sequence[str] = ()
    ) -> Outcome:
        """Change `table.values` in place. `is_new` is false for the table that was fitted.

        The steps start with what was done `earlier`.
        """
        values, warnings, done = table.values, [], list(earlier)
        self._refuse_negatives(table, is_new)
        if self.kind == COUNTS and (empty := _without_reads(values)).any():
            values[:, empty] = np.nan
            warnings.append(
                f"No read in {count(int(empty.sum()), 'sample')}, taken as missing: "
                f"{examples(table.samples[empty])}. Check that the right columns were exported."
            )
        if self.kind == LINEAR and (negative := values < 0).any():
            values[negative] = self.floor
            done.append(f"{count(int(negative.sum()), 'negative value')} raised to {self.floor:g}")

        factors = self._size_factors(table, warnings) if self.genes.size else None
        if factors is not None and (self.scaled or _are_uneven(factors)):
            values /= factors
            done.append(f"divided by size factors of {factors.min():.3g} to {factors.max():.3g}")
        else:
            factors = None
        if self.kind == COUNTS and not self.genes.size:
            done.append("too few genes for size factors")
            warnings.append(
                f"Size factors need {FEW_GENES} genes with reads, so the samples were not scaled "
                "for depth. Give the whole table of counts, or values that are scaled already."
            )

        if self.log or self.kind in (COUNTS, LINEAR):
            _log_plus(table, self.unit)
            scaled = "value" if self.unit == 1 else f"value / {self.unit:.3g}"
            done.append(f"log2({scaled} + 1) taken")
        elif self.kind == RATIOS:
            if (unusable := values <= 0).any():
                values[unusable] = np.nan
                done.append(f"{count(int(unusable.sum()), 'value')} of 0 or less taken as missing")
            np.log2(values, out=values)
            done.append("log2 taken")
        found = "Normalisation is off"
        if self.kind != NONE:
            verb = "look like" if self.kind == self.looked and not is_new else "are taken as"
            found = f"The values {verb} {DESCRIPTIONS[self.kind]}"
        return Outcome(found, done, factors, warnings)

    def _refuse_negatives(self, table: NamedValues, is_new: bool) -> None:
        if self.kind not in MOST_NEGATIVE:
            return
        negative = table.values < 0
        if negative.sum() > MOST_NEGATIVE[self.kind] * (~np.isnan(table.values)).sum():
            remedy = (
                "Give values of the kind that the model was fitted to."
                if is_new
                else f"Set {setting('normalize')} to auto, or to logs if they are logs."
            )
            raise InputError(
                f"The values cannot be {DESCRIPTIONS[self.kind]}, for there is a minus sign on "
                f"{_some_of(table, negative)}. {remedy}"
            )

    def _size_factors(self, table: NamedValues, warnings: list[str]) -> np.ndarray | None:
        """Against the reference if it can be done; otherwise a warning says what was."""
        rows = table.genes.get_indexer(self.genes)
        values, levels = table.values[rows[rows >= 0]], self.levels[rows >= 0]
        values, levels = values[useful := (values > 0).any(axis=1)], levels[useful]
        columns = pd.Index(self.samples).get_indexer(table.samples)
        known = self.factors[columns] if (columns >= 0).all() else None
        if known is not None and depth.are_the_source(values, levels):
            return known  # However few or unusual these genes are.
        if len(levels) >= FEW_GENES:
            return depth.size_factors(values, levels)
        if not self.scaled:
            return None

        factors = None
        values = table.values[depth.reference_rows(table.values)]
        if len(values) >= FEW_GENES:
            own = depth.reference_levels(values)
            factors = depth.size_factors(values, own * np.median(self.levels) / np.median(own))
            instead = "were scaled to each other, and its median gene to the model's"
        elif known is not None:
            factors = known
            instead = "were given the size factors of the model's samples of the same names"
        else:
            instead = "were not scaled for depth"
        warnings.append(
            f"The table has {count(len(levels), 'gene')} of the model's reference, and scaling to "
            f"that needs {FEW_GENES}, so its samples {instead}. If you can, give the whole table, "
            "with the gene names that the model was fitted to."
        )
        return factors

    def get_state(self) -> dict[str, Any]:
        return self._asdict()

    @classmethod
    def from_state(cls, state: dict[str, Any]) -> Self:
        """The inverse of `get_state`. Raises ValueError or KeyError for any other arrays."""
        state = {"zeros": MEASURED, "zero_floor": 0.0, **state}  # Formats 1 and 2 lack these.
        state.setdefault("is_plain", True)
        arrays = {
            name: np.asarray(state[name]).astype(np.asarray(blank).dtype.type)
            for name, blank in cls().get_state().items()
        }
        restored = cls._make(array if array.ndim else array.item() for array in arrays.values())
        sizes = np.r_[restored.unit, restored.levels, restored.factors]
        if not (
            {restored.kind, restored.looked} <= {*DESCRIPTIONS, NONE}
            and restored.zeros in (AUTO, MEASURED, MISSING)
            and restored.genes.shape == restored.levels.shape
            and restored.samples.shape == restored.factors.shape
            and np.isfinite([*sizes, restored.floor, restored.zero_floor]).all()
            and (sizes > 0).all()
        ):
            raise ValueError("The model's normalisation holds impossible values.")
        return restored


def _are_uneven(factors: np.ndarray) -> bool:
    return bool(np.abs(np.log(factors)).max() > np.log(_UNEVEN))


def _without_reads(counts: np.ndarray) -> np.ndarray:
    """Samples of zeros alone. Among a few genes, that can be a true result."""
    is_zero = (counts == 0).sum(axis=0) >= FEW_GENES
    return is_zero & ~(counts > 0).any(axis=0)


def _log_plus(table: NamedValues, unit: float) -> None:
    values = table.values
    if (impossible := values <= -unit).any():
        raise InputError(
            f"log2(value + 1) cannot be taken of {_some_of(table, impossible)}. If the values "
            f"are logs already, turn off {setting('log')}."
        )
    values /= unit
    np.log1p(values, out=values)
    values /= np.log(2)


def _some_of(table: NamedValues, cells: np.ndarray) -> str:
    row, column = np.unravel_index(cells.argmax(), cells.shape)
    return (
        f"{count(int(cells.sum()), 'value')}, such as {table.values[row, column]:g} "
        f"(gene {quoted(table.genes[row])}, sample {quoted(table.samples[column])})"
    )
