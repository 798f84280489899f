"""Which times of different courses are compared with each other, and the curve that they share."""

import numpy as np
import pandas as pd

from sfl._numerics.change.design import Design, indicators

_NEAR = 0.2  # Of the step to the next time, on either side.


def aligned(design: Design) -> Design:
    """The design, with the times that nearly agree between courses made one."""
    return design._replace(times=aligned_times(design.times, design.courses))


def aligned_times(times: np.ndarray, courses: np.ndarray) -> np.ndarray:
    """Each run of close times becomes its first, if the courses do not meet there otherwise.

    >>> aligned_times(np.array([0, 15, 60, 1, 16, 62]), np.repeat(["a", "b"], 3)).tolist()
    [0, 15, 60, 0, 15, 60]
    """
    distinct, moved = np.unique(times), times.copy()
    steps = np.r_[np.inf, np.diff(distinct), np.inf]  # Step i leads up to time i.
    for step in np.unique(steps[1:-1]):
        borders = np.flatnonzero(steps > step)
        firsts, ends = borders[:-1], borders[1:]
        spans, room = distinct[ends - 1] - distinct[firsts], np.fmin(steps[firsts], steps[ends])
        is_close = (spans >= step) & (spans <= _NEAR * room) & np.isfinite(room)
        for first, end in zip(firsts[is_close], ends[is_close], strict=True):
            run = (times >= distinct[first]) & (times <= distinct[end - 1])
            if _is_one_time(moved[run], courses[run]):
                moved[run] = distinct[first]
    return moved


def _is_one_time(times: np.ndarray, courses: np.ndarray) -> bool:
    """Not if the courses meet within the run, or if one has replicates at several of its times."""
    met = pd.Series(has_company(times, courses)).groupby(courses).mean()
    n_replicated = (pd.Series(times).groupby(courses).value_counts() > 1).groupby(level=0).sum()
    return len(met) > 1 and (met < 0.5).all() and (n_replicated < 2).all()


def has_company(times: np.ndarray, courses: np.ndarray) -> np.ndarray:
    """For each column, whether another course has a sample at its time."""
    return pd.Series(courses).groupby(times).transform("nunique").to_numpy() > 1


def in_common_range(design: Design) -> np.ndarray:
    """The columns at whose time at least two courses are under way."""
    spans = [design.times[own] for own in indicators(design.courses).T]
    under_way = [(design.times >= span.min()) & (design.times <= span.max()) for span in spans]
    return np.sum(under_way, axis=0) > 1


def common_curve(design: Design) -> np.ndarray:
    """Columns x ever quicker cosines, from a constant on: a curve that all courses could follow.

    If the courses mostly meet, each time has its own mean. Otherwise the curve is as free as the
    most finely sampled course, and the other times are interpolated.
    """
    grid = np.unique(design.times)
    if has_company(design.times, design.courses).mean() < 0.5:
        grids = (np.unique(design.times[own]) for own in indicators(design.courses).T)
        grid = np.union1d(max(grids, key=len), grid[[0, -1]])
    ranks = np.interp(design.times, grid, np.arange(len(grid)))
    return np.cos(np.pi * np.outer((ranks + 0.5) / len(grid), np.arange(len(grid))))
