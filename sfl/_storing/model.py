"""The model file: a zip of NumPy arrays and one JSON header, read without pickle."""

import json
import zipfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from sfl import __version__
from sfl._errors import InputError
from sfl._estimators.adaptive import AdaptiveSFLDA
from sfl._fields import NO_CALL
from sfl._files.atomic import atomic_path
from sfl._reading.samples.times import unit_of

FORMAT_VERSION = 1
_MAX_BYTES = 2**30


@dataclass
class Model:
    """A fitted classifier, and how its training table was prepared.

    `preparation` may set `log`, `center` and `max_missing`, which `sfl predict` then repeats.
    With a `time_unit`, it converts times given in another.
    """

    classifier: AdaptiveSFLDA
    preparation: dict[str, Any] = field(default_factory=dict)
    time_unit: str = ""

    def __post_init__(self) -> None:
        if not isinstance(self.classifier, AdaptiveSFLDA):
            raise InputError("A model file holds a fitted AdaptiveSFLDA, and no other classifier.")
        if NO_CALL in self.classifier.classes_.tolist():
            raise InputError(f"`{NO_CALL}` is the call for a gene of no class. Rename that class.")
        if self.time_unit and not unit_of(self.time_unit):
            raise InputError(f"time_unit is {self.time_unit!r}; give one such as min, h or d.")
        self.time_unit = self.time_unit and unit_of(self.time_unit)

    def save(self, path: str | Path) -> None:
        header = {
            "format": FORMAT_VERSION,
            "sfl": __version__,
            "classes": self.classifier.classes_.tolist(),
            "preparation": self.preparation,
            "time_unit": self.time_unit,
        }
        arrays: dict[str, Any] = self.classifier.get_state()
        with atomic_path(path) as scratch, scratch.open("wb") as file:
            np.savez_compressed(file, header=json.dumps(header), **arrays)

    @classmethod
    def load(cls, path: str | Path) -> "Model":
        if not Path(path).is_file():
            raise InputError(f"{path}: no such file. Give the `model` that `sfl classify` wrote.")
        try:
            with zipfile.ZipFile(path) as archive:
                if sum(member.file_size for member in archive.infolist()) > _MAX_BYTES:
                    raise ValueError("it unpacks to more than 1 GiB")
            with np.load(path, allow_pickle=False) as stored:
                state = dict(stored)
            header = json.loads(state.pop("header").item())
            if header["format"] <= FORMAT_VERSION:
                classifier = AdaptiveSFLDA.from_state(state, np.array(header["classes"]))
                return cls(classifier, dict(header["preparation"]), str(header["time_unit"]))
        except Exception as error:  # zipfile, zlib, NumPy and json each have their own.
            raise InputError(
                f"{path}: this model file is damaged, or is no sfl model ({error}). "
                "Copy it again, or make a new one with `sfl classify`."
            ) from error
        raise InputError(
            f"{path}: written by a newer sfl (format {header['format']}). Upgrade sfl."
        )
