"""The samples of an AnnData, as the numerical code takes them."""

from anndata import AnnData

from sfl._fields import COURSE, TIME
from sfl._numerics.layout import Layout


def sample_layout(data: AnnData) -> Layout:
    return Layout.of(data.var[TIME], data.var.get(COURSE))
