"""One horizontal axis that holds every course, side by side."""

from collections.abc import Mapping

import numpy as np
from anndata import AnnData
from matplotlib.axes import Axes

from sfl._fields import experiment_of_course, time_unit
from sfl._numerics.change.alignment import aligned_times
from sfl._numerics.layout import Layout
from sfl._plots.style import SMALL, axes_width, round_ticks, short
from sfl._preprocessing.samples import sample_layout
from sfl._wording import time_title

_DIGIT_INCHES, _LETTER_INCHES, _LINE_INCHES = 0.072, 0.075, 0.1
_MOST_UPRIGHT = 14  # Letters.


class TimeAxis:
    """Each distinct time adds one unit to the width of its course.

    Within a course, times are to scale or, if `even`, one unit apart.
    """

    def __init__(self, samples: Layout, units: Mapping[str, str], *, even: bool = False) -> None:
        self.layout, self._even = samples.distinct(), even
        self._courses = self.layout.columns()
        # Where the courses differ in their unit, it goes with each one's name.
        self._own_units = units if len(set(units.values())) > 1 else {}
        self.title = time_title("" if self._own_units else short(next(iter(units.values()))))

    @classmethod
    def of(cls, data: AnnData, *, even: bool = False, layout: Layout | None = None) -> "TimeAxis":
        """For all the samples, unless `layout` has only some courses and times."""
        layout = layout or sample_layout(data)
        return cls(layout, {name: time_unit(data, name) for name in layout.columns()}, even=even)

    @classmethod
    def overlaid(cls, data: AnnData, distinct: Layout) -> tuple["TimeAxis", np.ndarray]:
        """An even axis on which an experiment's courses share their times.

        With it comes the place of each course and time in `distinct`. Times that nearly agree
        share one.
        """
        owners = experiment_of_course(data)
        shared = Layout.of(
            distinct.times.copy(), [owners.get(name, "") for name in distinct.courses]
        )
        for own in shared.columns().values():
            shared.times[own] = aligned_times(distinct.times[own], distinct.courses[own])
        units = {
            own: time_unit(data, name)
            for own, name in zip(shared.courses, distinct.courses, strict=True)
        }
        axis = cls(shared, units, even=True)
        return axis, axis.positions(shared)

    @property
    def name_inches(self) -> float:
        """The height of the courses' names."""
        return 0.28 if self._own_units else 0.15

    def upright_inches(self, width: float) -> float:
        """The height of the courses' names on end, if they would be cut in `width`; or else 0."""
        per_unit = width / len(self.layout.times)
        needs = {name: min(len(name), _MOST_UPRIGHT) * _LETTER_INCHES for name in self._courses}
        fit = all(needs[name] <= len(own) * per_unit for name, own in self._courses.items())
        return 0 if fit or len(needs) == 1 else max(needs.values())

    def name_upright(self, axes: Axes) -> None:
        size = min(SMALL["size"], 72 * axes_width(axes) / len(self._courses))
        style = SMALL | {"transform": axes.get_xaxis_transform(), "rotation": 90, "size": size}
        for name, columns in self._courses.items():
            text = short(name, _MOST_UPRIGHT)
            axes.text(columns.mean(), 1.05, text, ha="center", va="bottom", **style)

    def inches(self, least: float) -> float:
        """A width that leaves each course an inch, within reason."""
        shortest = min(map(len, self._courses.values()))
        # A short course beside long ones still needs room for its name.
        for_shortest = min(0.8 * len(self.layout.times) / shortest, 1.5 * least)
        return float(np.clip(max(len(self._courses), for_shortest), least, 2.5 * least))

    def positions(self, layout: Layout) -> np.ndarray:
        found = np.empty(len(layout.times))
        for name, places in layout.columns().items():
            columns = self._courses[name]
            knots = columns if self._even else columns[[0, -1]]
            found[places] = np.interp(layout.times[places], self.layout.times[knots], knots)
        return found

    def lines(self, curves: np.ndarray, layout: Layout | None = None) -> np.ndarray:
        """Curves x points x (x, y), with a break between courses."""
        layout = layout or self.layout
        points = np.stack(np.broadcast_arrays(self.positions(layout), curves), axis=-1)
        starts = [columns[0] for columns in layout.columns().values()]
        return np.insert(points, starts[1:], np.nan, axis=-2)

    def dress(
        self, axes: Axes, *, ticks: bool = True, names: bool = True, gaps: bool = True
    ) -> None:
        """Set the limits and part the courses; add times beneath and course names above.

        On an even axis, white `gaps` part them. Otherwise grey lines do.
        """
        axes.set_xlim(-0.5, len(self.layout.times) - 0.5)
        per_unit = axes_width(axes) / len(self.layout.times)
        axes.xaxis.set_visible(ticks)
        if ticks:
            self._mark_times(axes, per_unit)
        if len(self._courses) == 1:
            return
        place = axes.get_xaxis_transform()
        edges = [columns[0] - 0.5 for columns in self._courses.values()][1:]
        color, width = ("white", min(2, 25 * per_unit)) if self._even and gaps else ("0.75", 0.6)
        axes.vlines(edges, 0, 1, color, transform=place, linewidth=width)
        for name, columns in self._courses.items() if names else ():
            letters = int(len(columns) * per_unit / _LETTER_INCHES)
            text = short(name, max(letters, 3))
            if unit := self._own_units.get(name):
                text += f"\n({short(unit, max(letters - 2, 3))})"
            axes.text(
                columns.mean(), 1.02, text, transform=place, ha="center", va="bottom", **SMALL
            )

    def _mark_times(self, axes: Axes, per_unit: float) -> None:
        """Every course gets two times or more: across, or else on end. Failing that, none does."""
        marks, title = self._ticks(per_unit), self.title
        n_needed = sum(min(len(own), 2) for own in self._courses.values())
        if not self._even or len(marks) >= n_needed:
            axes.set_xticks(list(marks), list(marks.values()))
        else:
            step = int(np.ceil(_LINE_INCHES / per_unit))
            spaced = (own[: len(own) // step * step : step] for own in self._courses.values())
            places = np.concatenate(list(spaced))
            if len(places) < n_needed:
                places, times = places[:0], self.layout.times
                span = f"{times.min():z.4g} to {times.max():z.4g}"
                title += " in each course" if self._own_units else f": {span} in each course"
            labels = [f"{self.layout.times[place]:z.4g}" for place in places]
            axes.set_xticks(places, labels, rotation=90, size=6.5)
        axes.set_xlabel(title)

    def _ticks(self, per_unit: float) -> dict[float, str]:
        """For each course, as many evenly spaced labels as fit."""
        marks: dict[float, str] = {}
        end = -np.inf
        for name, columns in self._courses.items():
            times = self.layout.times[columns]
            room = (max(len(f"{time:.7g}") for time in times) + 2) * _DIGIT_INCHES
            most = int(np.clip(len(columns) * per_unit / room, 1, 8))
            if self._even or (len(times) <= most and np.ptp(np.diff(times)) == 0):
                times = times[:: -(-len(times) // most)]
            else:
                round_times = round_ticks(most).tick_values(*times[[0, -1]])
                times = [time for time in round_times if times[0] <= time <= times[-1]]
            places = self.positions(Layout.of(times, [name] * len(times)))
            for time, place in zip(times, places, strict=True):
                label = f"{time:z.7g}"
                half = (len(label) + 0.5) * _DIGIT_INCHES / per_unit / 2
                # The next course's first time matters more than this one's last.
                crowds_next = place + half > columns[-1] + 1 - _DIGIT_INCHES / per_unit
                if place - half > end and not (crowds_next and name != self.layout.courses[-1]):
                    marks[place], end = label, place + half
        return marks
