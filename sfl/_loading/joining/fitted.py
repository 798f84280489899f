"""What a model remembers of each experiment, and which of them a new table stands for."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, Self

import numpy as np
from anndata import AnnData

from sfl import _fields as fields
from sfl._errors import InputError
from sfl._loading.joining.joined_names import names_in_path, without_prefix
from sfl._numerics.layout import Layout
from sfl._preprocessing.kinds import recognise
from sfl._preprocessing.normalizer import Normalizer
from sfl._request import ExperimentSpec
from sfl._wording import examples, quoted


class FittedExperiment(NamedTuple):
    name: str
    courses: dict[str, str]  # From each course's own name to its name in the model.
    samples: list[str]
    time_unit: str
    preparation: dict[str, Any]
    normalizer: Normalizer

    def layout(self, whole: Layout) -> Layout:
        """Its part of the model's layout, with the courses under their own names."""
        own_names = {joined: own for own, joined in self.courses.items()}
        columns = np.isin(whole.courses, list(own_names))
        return Layout.of(whole.times[columns], [own_names[name] for name in whole.courses[columns]])

    def header(self) -> dict[str, Any]:
        """All but the normaliser, for JSON."""
        return {key: value for key, value in self._asdict().items() if key != "normalizer"}

    @classmethod
    def from_header(cls, header: Mapping[str, Any], normalizer: dict[str, Any]) -> Self:
        return cls(**header, normalizer=Normalizer.from_state(normalizer))


def fitted_experiments(data: AnnData) -> list[FittedExperiment]:
    fitted = []
    for name, record in fields.experiments(data).items():
        var = data.var[data.var[fields.EXPERIMENT] == name]
        experiment = FittedExperiment(
            name,
            dict(zip(record["courses"], var[fields.COURSE].unique(), strict=True)),
            [without_prefix(name, sample) for sample in var.index],
            record["time_unit"],
            plain_values(record["preparation"]),
            Normalizer.from_state(record["normalizer"]),
        )
        fitted.append(experiment)
    return fitted


def plain_values(options: Mapping[str, object]) -> dict[str, Any]:
    """An h5ad file gives numbers back as NumPy's, which JSON refuses."""
    return {key: np.asarray(value).item() for key, value in options.items()}


def match_experiments(
    fitted: Sequence[FittedExperiment],
    layout: Layout,
    given: Sequence[tuple[ExperimentSpec, AnnData]],
) -> list[tuple[FittedExperiment, ExperimentSpec, AnnData]]:
    """Pair each new table with one of the model's experiments, in the model's order.

    Names decide where they can. Any other choice is a guess, and gets a warning in the table's uns.
    """
    by_name = [_by_name(fitted, *table) for table in given]
    named = {some[0].name for some in by_name if len(some) == 1}
    chosen: dict[str, tuple[ExperimentSpec, AnnData]] = {}
    for place, ((experiment, data), candidates) in enumerate(zip(given, by_name, strict=True)):
        if len(candidates) > 1:
            free = [each for each in candidates if each.name not in {*named, *chosen}]
            candidates = _by_likeness(free or candidates, layout, data)
            if len(given) == len(fitted):
                candidates = [e for e in candidates if e is fitted[place]] or candidates
            if len(candidates) > 1:
                raise InputError(
                    f"It is not clear which experiment {quoted(experiment.name)} stands for. "
                    f"{how_to_name(fitted)}"
                )
            fields.uns_of(data)["warnings"].append(
                f"The table {quoted(experiment.name)} was taken for this experiment, though "
                f"neither its name nor its samples' names show that. {how_to_name(fitted)}"
            )
        if (name := candidates[0].name) in chosen:
            raise InputError(
                f"Both {quoted(chosen[name][0].name)} and {quoted(experiment.name)} seem to stand "
                f"for the experiment {quoted(name)}. {how_to_name(fitted)}"
            )
        chosen[name] = experiment, data
    return [(each, *chosen[each.name]) for each in fitted if each.name in chosen]


def _by_name(
    fitted: Sequence[FittedExperiment], experiment: ExperimentSpec, data: AnnData
) -> list[FittedExperiment]:
    """The experiments that are left by the table's name, and then by those of its samples."""
    if experiment.named_by_user:
        if found := [each for each in fitted if each.name == experiment.name]:
            return found
        raise InputError(
            f"The model has no experiment {quoted(experiment.name)}. {how_to_name(fitted)}"
        )
    file_names = names_in_path(experiment.table)
    return _narrowed(
        list(fitted),
        lambda each: each.name in file_names[:1],
        lambda each: set(data.var_names) == set(each.samples),
        lambda each: each.name in file_names,
    )


def _by_likeness(
    candidates: list[FittedExperiment], layout: Layout, data: AnnData
) -> list[FittedExperiment]:
    kind, unit = recognise(np.asarray(data.X)), fields.uns_of(data)["time_unit"]
    return _narrowed(
        candidates,
        lambda each: set(data.var_names) <= set(each.samples),
        lambda each: kind == each.normalizer.looked,
        lambda each: set(data.var[fields.TIME]) == set(each.layout(layout).times),
        lambda each: set(data.var[fields.COURSE]) <= set(each.courses),
        lambda each: unit == each.time_unit,
    )


def _narrowed(
    candidates: list[FittedExperiment], *tests: Callable[[FittedExperiment], bool]
) -> list[FittedExperiment]:
    """Those that pass each test in turn. A test that none passes is skipped."""
    for test in tests:
        candidates = list(filter(test, candidates)) or candidates
    return candidates


def how_to_name(fitted: Sequence[FittedExperiment]) -> str:
    first = fitted[0].name
    return (
        f"The model has {examples([each.name for each in fitted], 12)}. Say which a table is by "
        f'writing {first}=TABLE, or in Python [{{"name": "{first}", "expression": table}}].'
    )
