"""What the user asked for, checked and typed. Every step of the pipeline takes it from here.

`sfl/_config/request.py` makes one from a call, from flags or from the config.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto
from pathlib import Path
from typing import Any, Literal, Self

from sfl._options import Level, Normalize, TableReading, Zeros


@dataclass(frozen=True)
class Preparation:
    normalize: Normalize
    log: bool
    center: bool
    level: Level
    zeros: Zeros
    missing: Literal["drop", "keep"]
    max_missing: float


@dataclass(frozen=True)
class ExperimentSpec:
    """One table, and the options that apply to it: its own, and else the dataset's."""

    name: str
    named_by_user: bool
    table: Any  # A path, an accession, an address, a DataFrame or an AnnData.
    reading: TableReading  # Only those that are set.
    preparation: Preparation
    own_options: frozenset[str]


class Origin(Enum):
    USER = auto()
    SPELLMAN = auto()
    DEMO = auto()


@dataclass(frozen=True)
class DatasetSpec:
    name: str
    title: str | None
    origin: Origin
    experiments: tuple[ExperimentSpec, ...]  # The demo has none.
    is_list: bool  # Whether the tables came as a list, even of one.
    reading: TableReading  # This and the next are what the experiments share.
    preparation: Preparation
    are_conditions: bool = False  # Whether several tables are the conditions of one experiment.

    @property
    def is_joined(self) -> bool:
        return len(self.experiments) > 1 and not self.are_conditions

    @property
    def overall_preparation(self) -> Preparation:
        """That of its only table, or else the shared one."""
        return self.experiments[0].preparation if len(self.experiments) == 1 else self.preparation

    @property
    def place(self) -> str:
        """What a message calls it: its file, if it has just one."""
        tables = [experiment.table for experiment in self.experiments]
        is_one_file = len(tables) == 1 and isinstance(tables[0], str | Path)
        return str(tables[0]) if is_one_file else self.name


@dataclass(frozen=True)
class ClassifySettings:
    recall: float | None  # None lets each class choose its limit.
    folds: int


@dataclass(frozen=True)
class ScanSettings:
    sets: Any  # A file, a list of files, a dict from each set's name to its genes, or None.
    ontology: str | None
    set_column: str | None
    member_column: str | None
    reference: str | None
    min_lfc: float | None
    patterns: int | None  # None lets the data decide their number.
    fdr: float
    min_size: int
    max_size: int
    top: int


@dataclass(frozen=True)
class Smoothing:
    n_basis: int | Literal["auto"]
    zeta: float | Literal["auto"]


@dataclass(frozen=True)
class FldaSettings:
    lam: float | Literal["auto"]
    gbic_d: Literal["nullity", "rank"]
    em_tolerance: float


@dataclass(frozen=True)
class SplitSizes:
    n_train: int
    n_test: int
    repeats: int


@dataclass(frozen=True)
class Scheme:
    """One way to choose the unlabeled genes. The config calls these `experiments`."""

    label_ratios: list[float]
    extra_label_ratios: list[float]
    n_unlabeled: int | None = None  # With None, they are the training genes whose label is hidden.


@dataclass(frozen=True)
class Study:
    """The paper's comparison of methods."""

    smoothing: Smoothing
    methods: list[str]
    criteria: list[str]
    flda: FldaSettings
    split: SplitSizes
    schemes: Mapping[str, Scheme]
    chosen: tuple[str, ...]  # The names of the schemes to run.


@dataclass(frozen=True)
class Request:
    dataset: DatasetSpec
    seed: int
    threads: int | None  # None takes those that are allowed.
    classify: ClassifySettings
    scan: ScanSettings
    study: Study
    # The settings as a report prints them, in the config's words and order. No step reads them.
    shown: dict[str, Any]

    def with_schemes(self, names: list[str]) -> Self:
        study = replace(self.study, chosen=tuple(names))
        return replace(self, study=study, shown=self.shown | {"experiments": names})
