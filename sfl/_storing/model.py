"""The model file: a zip of NumPy arrays and one JSON header, read without pickle."""

import io
import json
import zipfile
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import IO, Any, Self

import numpy as np
from anndata import AnnData
from numpy.lib.format import read_array

from sfl import __version__
from sfl._errors import InputError
from sfl._estimators.adaptive import AdaptiveSFLDA
from sfl._estimators.members import MemberFinder
from sfl._fields import NO_CALL, class_names, uns_of
from sfl._files.atomic import write_bytes
from sfl._loading.joining.fitted import FittedExperiment, fitted_experiments, plain_values
from sfl._numerics.adaptive.state import is_version_1
from sfl._numerics.layout import Layout
from sfl._preprocessing.normalizer import Normalizer
from sfl._reading.times import unit_of
from sfl._storing.file_names import FORMAT_VERSION, MODEL

_MAX_BYTES = 2**30
_NORMALIZER = "normalizer."  # What the names of its arrays start with.


@dataclass
class Model:
    """A fitted classifier, and how its training table was prepared.

    `preparation` may set `log`, `center` and `max_missing`, which `sfl predict` then repeats.
    With a `time_unit`, it converts times given in another. `normalizer` is fitted by `classify`.
    A model of joined tables keeps those three for each of its `experiments` instead.
    """

    classifier: AdaptiveSFLDA | MemberFinder
    preparation: dict[str, Any] = field(default_factory=dict)
    time_unit: str = ""
    normalizer: Normalizer | None = field(default=None, repr=False, compare=False)
    experiments: list[FittedExperiment] = field(default_factory=list, repr=False, compare=False)

    def __post_init__(self) -> None:
        if not isinstance(self.classifier, AdaptiveSFLDA | MemberFinder):
            raise InputError("A model file holds a fitted AdaptiveSFLDA or MemberFinder, no other.")
        if NO_CALL in self.classifier.classes_.tolist():
            raise InputError(f"`{NO_CALL}` is the call for a gene of no class. Rename that class.")
        if self.time_unit and not unit_of(self.time_unit):
            raise InputError(f"time_unit is {self.time_unit!r}; give one such as min, h or d.")
        self.time_unit = self.time_unit and unit_of(self.time_unit)

    @classmethod
    def fitted_to(cls, data: AnnData, classifier: AdaptiveSFLDA | MemberFinder) -> Self:
        """A model that prepares new tables as `data` was prepared."""
        if experiments := fitted_experiments(data):
            return cls(classifier, experiments=experiments)
        uns = uns_of(data)
        normalizer = Normalizer.from_state(uns["normalizer"])
        return cls(classifier, plain_values(uns["preparation"]), uns["time_unit"], normalizer)

    @property
    def layout(self) -> Layout:
        """The `times` and `courses` of the samples that it was fitted to."""
        return Layout(self.classifier.times_, self.classifier.courses_)

    @property
    def has_scores(self) -> bool:
        """False for a model of format 1, which has only a rule for calls."""
        return getattr(self.classifier, "version_1_rule_", None) is None

    @cached_property
    def finder(self) -> MemberFinder:
        """The estimator behind the scores and calls."""
        if isinstance(self.classifier, MemberFinder):
            return self.classifier
        if not self.has_scores:
            raise InputError("A model of format 1 has no scores. Make a new one: `sfl classify`.")
        return MemberFinder.from_state(self.classifier.get_state(), self.classifier.classes_)

    def normalization(self) -> Normalizer:
        """Without a fitted step, as in format 1, values are only logged, and only if asked."""
        return self.normalizer or Normalizer(log=bool(self.preparation.get("log")))

    @property
    def normalizers(self) -> list[Normalizer]:
        """That of each table that it was fitted to."""
        return [each.normalizer for each in self.experiments] or [self.normalization()]

    def to_bytes(self) -> bytes:
        header = {
            "format": FORMAT_VERSION,
            "sfl": __version__,
            "classes": self.classifier.classes_.tolist(),
            "preparation": self.preparation,
            "time_unit": self.time_unit,
            "experiments": [experiment.header() for experiment in self.experiments],
        }
        arrays: dict[str, Any] = self.classifier.get_state()
        if self.normalizer:
            arrays |= _arrays_of(self.normalizer, _NORMALIZER)
        for number, experiment in enumerate(self.experiments):
            arrays |= _arrays_of(experiment.normalizer, f"{number}.{_NORMALIZER}")
        np.savez_compressed(file := io.BytesIO(), header=json.dumps(header), **arrays)
        return file.getvalue()

    def save(self, path: str | Path) -> None:
        write_bytes(path, self.to_bytes())

    @classmethod
    def load(cls, path: str | Path) -> Self:
        """From a model file, or from the output folder that holds one."""
        if not (file := model_file(path)).is_file():
            raise InputError(f"{file}: no such file. Give the `model` that `sfl classify` wrote.")
        return cls._read(file, str(file))

    @classmethod
    def from_result(cls, result: AnnData) -> Self:
        """The model behind what `classify` returned, or behind a curves.h5ad."""
        if "model" not in result.uns:
            raise InputError("This AnnData holds no model. Give the result of `sfl.classify`.")
        return cls._read(io.BytesIO(uns_of(result)["model"].tobytes()), 'uns["model"]')

    @classmethod
    def _read(cls, file: Path | IO[bytes], place: str) -> Self:
        try:
            with zipfile.ZipFile(file) as archive:
                if sum(member.file_size for member in archive.infolist()) > _MAX_BYTES:
                    raise ValueError("it unpacks to more than 1 GiB")
                # Reading a member whole checks its CRC, and read_array refuses pickles.
                state = {
                    name.removesuffix(".npy"): read_array(io.BytesIO(archive.read(name)))
                    for name in archive.namelist()
                }
            header = json.loads(state.pop("header").item())
            if header["format"] <= FORMAT_VERSION:
                return cls._from_state(header, state)
        except Exception as error:  # zipfile, zlib, NumPy and json each have their own.
            raise InputError(
                f"{place}: this model file is damaged, or is no sfl model ({error}). "
                "Copy it again, or make a new one with `sfl classify`."
            ) from error
        raise InputError(
            f"{place}: written by a newer sfl (format {header['format']}). Upgrade sfl."
        )

    @classmethod
    def _from_state(cls, header: dict[str, Any], state: dict[str, np.ndarray]) -> Self:
        own = _take_arrays(state, _NORMALIZER)
        experiments = [
            FittedExperiment.from_header(entry, _take_arrays(state, f"{number}.{_NORMALIZER}"))
            for number, entry in enumerate(header.get("experiments", []))
        ]
        classes = np.array(header["classes"])
        preparing = dict(header["preparation"]), str(header["time_unit"])
        normalizer = Normalizer.from_state(own) if own else None
        if is_version_1(state):
            classifier = AdaptiveSFLDA.from_state(state, classes)
            return cls(classifier, *preparing, normalizer, experiments)
        finder = MemberFinder.from_state(state, classes)
        model = cls(finder.classifier_ or finder, *preparing, normalizer, experiments)
        model.finder = finder
        return model


def add_model(data: AnnData, finder: MemberFinder) -> None:
    """Keep the model file's bytes in `uns`, where `Model.from_result` finds them."""
    bare = MemberFinder.from_state(finder.get_state(), class_names(data))
    uns_of(data)["model"] = np.frombuffer(Model.fitted_to(data, bare).to_bytes(), dtype=np.uint8)


def _arrays_of(normalizer: Normalizer, prefix: str) -> dict[str, Any]:
    return {prefix + key: part for key, part in normalizer.get_state().items()}


def _take_arrays(state: dict[str, np.ndarray], prefix: str) -> dict[str, np.ndarray]:
    """Remove from `state` the arrays whose names start with `prefix`, and return them."""
    keys = [key for key in state if key.startswith(prefix)]
    return {key.removeprefix(prefix): state.pop(key) for key in keys}


def model_file(path: str | Path) -> Path:
    return Path(path, MODEL) if Path(path).is_dir() else Path(path)
