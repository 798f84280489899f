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
from sfl._io.atomic import atomic_path

FORMAT_VERSION = 1
_MAX_BYTES = 2**30


@dataclass
class Model:
    """A fitted classifier, and how its training table was prepared."""

    classifier: AdaptiveSFLDA
    preparation: dict[str, Any] = field(default_factory=dict)
    time_unit: str = ""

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
