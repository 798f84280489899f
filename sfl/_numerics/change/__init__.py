"""Fit each gene's curves, and test whether they change or differ by more than the samples' noise.

`design.py` says what is known of the samples. `fit.py` fits the curves beside the blocks and
covariates, and `contrasts.py` gives any difference between them with its error. `hypotheses.py`
has the simpler models that `f_tests.py` compares. docs/change.md gives the method.
"""
