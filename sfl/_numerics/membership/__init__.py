"""Whether a gene belongs to a set of genes: scores, limits, and how far they can be trusted.

`universe.py` and `learning.py` are the engine, which `fit.py` puts to use.
docs/membership.md gives the method.
"""
