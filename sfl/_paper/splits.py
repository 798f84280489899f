"""Random splits into labeled, unlabeled and test curves, shared by all methods."""

from typing import NamedTuple

import numpy as np

from sfl._errors import InputError

_SKIP = "leave the comparison out (--no-compare, or `experiments: []` in the config)."


class Split(NamedTuple):
    """Row numbers for one fit."""

    repeat: int
    label_ratio: float
    labeled: np.ndarray
    unlabeled: np.ndarray
    test: np.ndarray


def check_codes(codes: np.ndarray) -> None:
    """Refuse labels that cannot be split into training and test genes of several classes."""
    known = codes[codes >= 0]
    n_classes = len(np.unique(known))
    if n_classes < 2:
        raise InputError(
            "Comparing methods needs labeled genes of two classes, and cannot use a gene that is "
            f"in several. Label a second one, or {_SKIP}"
        )
    if len(known) == n_classes:
        raise InputError(
            f"Comparing methods needs more genes than classes, and each of the {n_classes} classes "
            f"has only one labeled gene. Label more genes, or {_SKIP}"
        )


def split_sizes(codes: np.ndarray, n_train: int, n_test: int) -> tuple[int, int]:
    """The sizes asked for, shrunk in proportion when there are too few labeled curves."""
    known = codes[codes >= 0]
    n_classes = len(np.unique(known))
    check_codes(codes)
    if len(known) < n_train + n_test:
        n_train = min(round(len(known) * n_train / (n_train + n_test)), len(known) - 1)
    n_train = max(n_train, n_classes)
    return n_train, min(n_test, len(known) - n_train)


def classes_first(rows: np.ndarray, codes: np.ndarray) -> np.ndarray:
    """`rows` with the first curve of each class moved to the front."""
    first = np.sort(np.unique(codes[rows], return_index=True)[1])
    return np.concatenate([rows[first], np.delete(rows, first)])


def mask_labels(
    repeat: int,
    train: np.ndarray,
    test: np.ndarray,
    n_classes: int,
    label_ratios: list[float],
    pool: np.ndarray | None = None,
) -> list[Split]:
    """Label the head of `train`. The unlabeled curves are `pool`, or else the rest of `train`."""
    splits = []
    for ratio in label_ratios:
        size = max(round(ratio * len(train)), n_classes)
        unlabeled = train[size:] if pool is None else pool
        splits.append(Split(repeat, ratio, train[:size], unlabeled, test))
    return splits


def draw_splits(
    codes: np.ndarray,
    label_ratios: list[float],
    *,
    n_train: int,
    n_test: int,
    repeats: int,
    seed: int,
    pool: np.ndarray | None = None,
    n_unlabeled: int = 0,
) -> list[Split]:
    """Splits of the curves with `codes` >= 0, with `n_unlabeled` rows of `pool` if one is given.

    A repeat has its own random stream, so it is the same in both schemes, at any number of
    repeats and with any list of ratios. Its labeled sets are nested, and hold every class.
    """
    n_train, n_test = split_sizes(codes, n_train, n_test)
    known = np.flatnonzero(codes >= 0)
    n_classes = len(np.unique(codes[known]))
    splits = []
    for repeat in range(repeats):
        rng = np.random.default_rng([seed, repeat])
        rows = classes_first(rng.permutation(known), codes)
        sampled = None if pool is None else rng.permutation(pool)[:n_unlabeled]
        train, test = rows[:n_train], rows[n_train : n_train + n_test]
        splits += mask_labels(repeat, train, test, n_classes, label_ratios, sampled)
    return splits
