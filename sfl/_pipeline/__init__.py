"""What follows what. The command, Python and the workflow's scripts all come through here.

    load -+-> classify -+-> outputs
          +-> scan -----+
          +-> study ----+        predict and simulation stand alone.

A `*_job` is the part that one rule of the workflow runs, from files to files. Each job is a new
process, so the slow imports that only some need (figures, pages, estimators) are made late.
"""
