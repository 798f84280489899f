"""Whether a curve changes over time, or differs between courses, by more than the samples' noise.

`hypotheses.py` turns a design into linear models, and `f_tests.py` compares them for every row.
docs/change.md gives the method.
"""
