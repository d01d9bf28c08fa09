"""A sensor's readings as maturity: what is left out, what is credited, and why."""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

from maturity.rules.functions import MaturityFunction

Reading = tuple[datetime, float]

# 11.7.5.4: the method serves from 24 h to 14 days.
EARLIEST_H = 24
LATEST_H = 336

COLDEST, HOTTEST = -30.0, 100.0
RESET_VALUE = 85.0
JUMP, JUMP_PER_HOUR = 10.0, 5.0
MOST_CREDITED = 70.0

CLOSE_READINGS_UNTIL_H = 48
EARLY_INTERVAL_MIN, LATER_INTERVAL_MIN, GRACE_MIN = 30, 60, 1
LONGEST_BRIDGED_H = 3

# Ages and temperatures are decimals held in floats: 32.6 − 20.1 must be 12.5, and no more.
_PLACES = 9
_DUST = 1e-9


class Cause(StrEnum):
    RANGE = "range"
    RESET = "reset"
    JUMP = "jump"
    STUCK_HOT = "stuck_hot"
    HOT_START = "hot_start"


class Point(NamedTuple):
    """A good reading, and the maturity reached at it."""

    age_h: float
    celsius: float
    maturity: float


class Fault(NamedTuple):
    age_h: float
    celsius: float
    cause: Cause


class Gap(NamedTuple):
    """Too long an interval between good readings. If `bridged`, it took its lower end temperature; else nothing."""

    start_h: float
    end_h: float
    bridged: bool


@dataclass(frozen=True)
class History:
    points: list[Point]
    faults: list[Fault]
    gaps: list[Gap]

    @property
    def maturity(self) -> float:
        return self.points[-1].maturity if self.points else 0.0

    def at(self, age_h: float) -> Point | None:
        """The last good reading up to that age."""
        count = self.count_by(age_h)
        return self.points[count - 1] if count else None

    def count_by(self, age_h: float) -> int:
        return bisect_right(self.points, age_h, key=lambda point: point.age_h)

    def until(self, age_h: float) -> "History":
        return History(
            self.points[: self.count_by(age_h)],
            [fault for fault in self.faults if fault.age_h <= age_h],
            [gap for gap in self.gaps if gap.end_h <= age_h],
        )


def hours_between(start: datetime, end: datetime) -> float:
    return (end - start).total_seconds() / 3600


def longest_interval_h(start_h: float) -> float:
    """How long after a reading at this age the next is due, grace included."""
    minutes = EARLY_INTERVAL_MIN if start_h < CLOSE_READINGS_UNTIL_H else LATER_INTERVAL_MIN
    return (minutes + GRACE_MIN) / 60


def is_jump(change: float, hours: float) -> bool:
    return abs(change) > JUMP + JUMP_PER_HOUR * hours + _DUST


def history(
    readings: Iterable[Reading], cast: datetime, function: MaturityFunction, *, until_h: float = LATEST_H
) -> History:
    """Maturity from the first good reading at or after `cast`, the end of placing. Readings come in order of time.

    Calibration cubes cure for longer than the method serves on site, so they pass a later `until_h`.
    """
    return history_by_age(((hours_between(cast, at), celsius) for at, celsius in readings), function, until_h)


def history_by_age(
    readings: Iterable[tuple[float, float]], function: MaturityFunction, until_h: float = LATEST_H
) -> History:
    """As `history`, from (hours since casting, °C). Stored logs come this way, as making datetimes is slow."""
    points: list[Point] = []
    faults: list[Fault] = []
    gaps: list[Gap] = []
    last = None
    maturity = 0.0
    for age_h, celsius in readings:
        if age_h < 0:
            continue
        if age_h > until_h + _DUST:
            break
        if cause := _fault(age_h, celsius, last):
            faults.append(Fault(age_h, celsius, cause))
            continue
        if last:
            hours = age_h - last.age_h
            ends = min(last.celsius, MOST_CREDITED), min(celsius, MOST_CREDITED)
            if hours <= longest_interval_h(last.age_h) + _DUST:
                maturity += function.rate(sum(ends) / 2) * hours
            elif hours <= LONGEST_BRIDGED_H + _DUST:
                maturity += function.rate(min(ends)) * hours
                gaps.append(Gap(last.age_h, age_h, bridged=True))
            else:
                gaps.append(Gap(last.age_h, age_h, bridged=False))
        last = Point(age_h, celsius, round(maturity, _PLACES))
        points.append(last)
    return History(points, faults, gaps)


def steady_maturity(celsius: float, hours: float, function: MaturityFunction) -> float:
    """The maturity of cubes in a tank at one temperature."""
    return function.rate(min(celsius, MOST_CREDITED)) * hours


def _fault(age_h: float, celsius: float, last: Point | None) -> Cause | None:
    if not COLDEST <= celsius <= HOTTEST:
        return Cause.RANGE
    if abs(celsius - RESET_VALUE) < _DUST:
        return Cause.RESET
    if last and is_jump(celsius - last.celsius, age_h - last.age_h):
        return Cause.JUMP
    return None
