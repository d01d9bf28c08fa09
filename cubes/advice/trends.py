"""A series' recent results, as the early-warning statistics see them."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

from cubes.models import Series
from cubes.rules import trends
from cubes.rules.series import pair_difference
from cubes.rules.strength import SCALE
from qcsite.core import clock

WINDOW = 200  # Samples, so that the work does not grow with the series.


class Point(NamedTuple):
    number: str
    cast_on: date
    result: float
    counted: bool
    cubes: tuple[int, ...]


@dataclass(frozen=True)
class Trend:
    series: Series

    @cached_property
    def points(self) -> list[Point]:
        latest = self.series.samples.filter(result__isnull=False).order_by("-order_key")[:WINDOW]
        rows = latest.values_list("number", "cast_on", "result", "counted", "cube_a", "cube_b")
        return [
            Point(number, cast_on, (result or 0) / SCALE, counted, tuple(cube for cube in cubes if cube is not None))
            for number, cast_on, result, counted, *cubes in rows
        ][::-1]

    @cached_property
    def counted(self) -> list[Point]:
        return [point for point in self.points if point.counted]

    @cached_property
    def shifts(self) -> list[tuple[Point, trends.Shift]]:
        found = trends.shifts([point.result for point in self.counted])
        return [(self.counted[shift.at], shift) for shift in found]

    @cached_property
    def pairs(self) -> list[tuple[Point, float]]:
        """Each pair, disregarded or not, with its difference in per cent."""
        return [(point, share) for point in self.points if (share := pair_difference(point.cubes)) is not None]

    @property
    def within_pair_sd(self) -> float | None:
        ranges = [abs(point.cubes[0] - point.cubes[1]) / SCALE for point, _ in self.pairs]
        return trends.sd_from_ranges(ranges) if ranges else None

    @cached_property
    def limit(self) -> int:
        """On the next group: that of the first sample still awaited, or of concrete cast today."""
        after = self.points[-1].cast_on if self.points else date.min
        awaited = self.series.samples.filter(verdict="pending", result=None, cube_lost=False, cast_on__gte=after)
        cast_on = awaited.order_by("cast_on").values_list("cast_on", flat=True).first() or clock.today()
        return self.series.specification.mean_limit(self.series.criterion_on(cast_on))

    @cached_property
    def chances(self) -> trends.Chances | None:
        return trends.chances_of_failing([result / SCALE for result in self.series.latest], self.limit)
