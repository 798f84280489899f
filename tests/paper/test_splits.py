import numpy as np
import pytest

from sfl import InputError
from sfl._paper.splits import draw_splits, split_sizes

CODES = np.r_[np.repeat([0, 1, 2], [400, 231, 1]), np.full(900, -1)]
DESIGN = {"n_train": 300, "n_test": 332, "seed": 1}


def test_masked_splits_partition_the_labeled_genes_and_hold_every_class():
    splits = draw_splits(CODES, [0.001, 0.15, 0.5], repeats=20, **DESIGN)
    assert [len(split.labeled) for split in splits[:3]] == [3, 45, 150]
    for split in splits:
        assert len(split.test) == 332
        assert sorted([*split.labeled, *split.unlabeled, *split.test]) == list(range(632))
        assert set(CODES[split.labeled]) == {0, 1, 2}
    assert len({tuple(split.test) for split in splits}) == 20


def test_a_repeat_is_the_same_whatever_else_is_drawn():
    pool = np.arange(700, 1500)
    masked = draw_splits(CODES, [0.2], repeats=2, **DESIGN)[1]
    real = draw_splits(CODES, [0.1, 0.2], repeats=9, pool=pool, n_unlabeled=500, **DESIGN)[3]
    np.testing.assert_array_equal(masked.labeled, real.labeled)
    np.testing.assert_array_equal(masked.test, real.test)
    assert len(set(real.unlabeled) & set(pool)) == 500


@pytest.mark.parametrize(("n", "sizes"), [(1000, (300, 332)), (93, (44, 49)), (3, (2, 1))])
def test_sizes_adapt(n, sizes):
    assert split_sizes(np.arange(n) % 2, 300, 332) == sizes


def test_too_few_labels_say_what_to_change():
    with pytest.raises(InputError, match="more genes than classes"):
        split_sizes(np.array([0, 1, -1]), 300, 332)
