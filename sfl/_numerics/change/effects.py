"""What a hypothesis is made of: sums of squares, and the noise that each is held against."""

from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse

from sfl._numerics.change.design import Units
from sfl._numerics.change.least_squares import Model


class Squares(NamedTuple):
    """A sum of squares: what the `added` models leave, less what the `taken` ones leave."""

    added: tuple[Model, ...]
    taken: tuple[Model, ...] = ()

    @classmethod
    def between(cls, smaller: Model, larger: Model) -> Self:
        return cls((smaller,), (larger,))

    def less(self, other: "Squares") -> "Squares":
        return Squares(self.added + other.taken, self.taken + other.added)

    @property
    def df(self) -> int:
        """For a row without gaps."""
        return sum(model.df for model in self.added) - sum(model.df for model in self.taken)

    def mean_square(self, columns: sparse.csr_array) -> float:
        """What random multiples of `columns`, of variance 1, are expected to add to it."""
        added, taken = (sum(model.leaves(columns) for model in part) for part in self)
        return (added - taken) / self.df


class Stratum(NamedTuple):
    """How much the units that an effect was applied to, such as subjects, differ in it."""

    squares: Squares
    # How many times more their differences add to the effect than to `squares`. It is 1 in a
    # balanced design, and larger if a few subjects gave most of the samples.
    share: float


class Effect(NamedTuple):
    signal: Squares
    residual: Squares  # It includes the strata.
    strata: tuple[Stratum, ...] = ()
    needs_strata: bool = False  # Whether the residual alone says nothing of its noise.


class Hypothesis(NamedTuple):
    """A null model, and alternatives that add effects to it. Models have a row for each unit."""

    units: Units
    null: Model
    alternatives: list[list[Effect]]
    ramp: np.ndarray | None = (
        None  # For each column: a steady change of 1, of the kind in question.
    )

    @property
    def noise_df(self) -> int:
        """The degrees of freedom that the finest alternative leaves."""
        return min((effect.residual.df for effect in self._effects()), default=0)

    @property
    def models(self) -> list[Model]:
        """All that must be fitted, each once."""
        models = [self.null]
        for effect in self._effects():
            for squares in (effect.signal, effect.residual, *(s.squares for s in effect.strata)):
                models += [*squares.added, *squares.taken]
        return list(dict.fromkeys(models))

    def _effects(self) -> Iterator[Effect]:
        return (effect for effects in self.alternatives for effect in effects)


def plain_alternatives(null: Model, models: list[Model]) -> list[list[Effect]]:
    """Without strata, each model is one effect, and all that it leaves is noise."""
    return [[Effect(Squares.between(null, model), Squares((model,)))] for model in models]
