"""What was read, in a screenful of text, however many samples, courses and classes there are."""

import pandas as pd
from anndata import AnnData

from sfl._fields import (
    ABUNDANCE,
    COURSE,
    GENE,
    LABEL,
    REASON,
    SHARED,
    TIME,
    Normalization,
    known_members,
    uns_of,
)
from sfl._request import ScanSettings
from sfl._scan.collection import Sets
from sfl._scan.reasons import untested_sets
from sfl._wording import count, examples, setting

_MOST_LINES = 20  # Of samples.
_MOST_COURSES = 6
_MOST_CLASSES = 8
_MOST_TIMES = 60  # Of all courses together.
_WIDTH = 100


def genes_line(data: AnnData) -> str:
    names = [name if len(name) <= 30 else f"{name[:27]}..." for name in data.obs_names[:3]]
    if data.n_obs > len(names):
        names.append("...")
    return f"Genes: {data.n_obs:,} ({', '.join(names)})"


def sample_lines(data: AnnData) -> list[str]:
    """A line for each sample if they are few, else for each time, else a list of the times."""
    samples, unit = data.var.assign(name=data.var_names), uns_of(data)["time_unit"]
    if SHARED in samples:
        samples["name"] = samples[SHARED].where(samples[SHARED] != "", samples["name"])
    design = uns_of(data)["design"].drop_duplicates("sample").set_index("sample")
    if "cells" in design:
        samples["cells"] = design["cells"].reindex(samples["name"]).to_numpy()
    courses = list(samples.groupby(COURSE, observed=True))
    n_times = sum(course[TIME].nunique() for _, course in courses)
    shown, lines = courses[:_MOST_COURSES], []
    for name, course in shown:
        title = f"Samples of {name}" if name else "Samples"
        times = count(course[TIME].nunique(), "time") + (f" ({unit})" if unit else "")
        lines.append(f"{title}: {len(course):,}, at {times}")
        if len(samples) <= _MOST_LINES:
            lines += [_line(course.iloc[[row]]) for row in range(len(course))]
        elif n_times <= _MOST_LINES:
            lines += [_line(group) for _, group in course.groupby(TIME)]
        else:
            lines += _list_of_times(course, _MOST_TIMES // len(shown))
    if len(shown) < len(courses):
        lines.append(f"And {count(len(courses) - len(shown), 'more course')}.")
    if len(samples) > _MOST_LINES:
        lines.append("To list every sample, add --design.")
    return lines


def _line(group: pd.DataFrame) -> str:
    """Samples at one time."""
    others = f" and {len(group) - 1:,} more" if len(group) > 1 else ""
    return f"  {group['name'].iloc[0]}{others} -> {_time(group)}"


def _time(group: pd.DataFrame) -> str:
    time = f"{group[TIME].iloc[0]:g}"
    return f"{time} ({count(int(group['cells'].sum()), 'cell')})" if "cells" in group else time


def _list_of_times(course: pd.DataFrame, most: int) -> list[str]:
    times = course[TIME].unique()
    shown = times if len(times) <= most else [*times[: most - 1], times[-1]]
    items = [_time(course[course[TIME] == time]) for time in shown]
    if len(shown) < len(times):
        items.insert(-1, "...")
    per_line = max(_WIDTH // (max(map(len, items)) + 2), 1)
    starts = range(0, len(items), per_line)
    return ["  " + ", ".join(items[start : start + per_line]) for start in starts]


def label_lines(data: AnnData) -> list[str]:
    members = known_members(data)
    sizes = pd.Series(members.sum(axis=0), data.obs[LABEL].cat.categories)
    lines = [f"Labeled genes: {members.any(axis=1).sum():,}"]
    lines += [f"  {name}: {size:,}" for name, size in sizes.iloc[:_MOST_CLASSES].items()]
    if len(sizes) > _MOST_CLASSES:
        lines.append(f"  and {count(len(sizes) - _MOST_CLASSES, 'more class')}")
    return lines


def set_lines(data: AnnData, every: Sets, tested: Sets, settings: ScanSettings) -> list[str]:
    genes, reasons = data.obs[GENE], untested_sets(every, settings)[REASON].value_counts()
    return [
        f"Sets: {len(every.names):,}, which hold {genes[every.named_rows].nunique():,} of the "
        f"{count(genes.nunique(), 'usable gene')}",
        f"  {len(tested.names):,} would be tested, such as {examples(tested.names, 3)}",
        *(f"  {size:,} would not: {reason}" for reason, size in reasons.items()),
    ]


def level_line(normalization: Normalization) -> str:
    if normalization["level"] == ABUNDANCE:
        taken = "its abundance, so it is compared with genes of like abundance"
    else:
        taken = "its response, so it counts as signal"
    return f"A gene's level is taken as {taken}. To change that, set {setting('level')}."


def experiment_line(samples: pd.DataFrame, unit: str) -> str:
    times = samples[TIME]
    return (
        f"{count(len(samples), 'sample')} in {count(samples[COURSE].nunique(), 'course')}, "
        f"from {times.min():g} to {times.max():g} {unit}".strip()
    )
