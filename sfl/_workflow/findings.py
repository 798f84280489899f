"""What a job learned of a dataset, in a file that planning and the terminal read quickly."""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Self

from sfl._files.atomic import write_text
from sfl._workflow.messages import paragraphs


@dataclass
class Findings:
    name: str
    warnings: list[str]
    lines: list[str]
    comparable: bool = True  # Whether its labels allow a comparison of methods.
    labeled: bool = True

    def save(self, path: str | Path) -> None:
        write_text(path, json.dumps(asdict(self), indent=2))

    @classmethod
    def load(cls, path: str | Path) -> Self:
        return cls(**json.loads(Path(path).read_text("utf-8")))


def summarised(datasets: list[Findings], more_warnings: Iterable[str] = ()) -> str:
    """All the warnings, then what was found in each dataset."""
    warnings = [
        f"Warning{f' ({found.name})' if len(datasets) > 1 else ''}: {warning}"
        for found in datasets
        for warning in found.warnings
    ]
    warnings += [f"Warning: {warning}" for warning in more_warnings]
    return paragraphs([*dict.fromkeys(warnings)], *(found.lines for found in datasets))
