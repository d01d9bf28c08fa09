"""A sensor's readings as maturity: what is left out, what is credited, and why."""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from maturity.rules.functions import MaturityFunction

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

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
    """The good readings are held as three columns: a gateway's log is long, and is read again at every batch."""

    ages_h: list[float]
    temperatures: list[float]
    maturities: list[float]
    faults: list[Fault]
    gaps: list[Gap]

    @cached_property
    def points(self) -> list[Point]:
        return list(map(Point, self.ages_h, self.temperatures, self.maturities))

    def point(self, index: int) -> Point:
        return Point(self.ages_h[index], self.temperatures[index], self.maturities[index])

    @property
    def maturity(self) -> float:
        return self.maturities[-1] if self.maturities else 0.0

    def at(self, age_h: float) -> Point | None:
        """The last good reading up to that age."""
        count = self.count_by(age_h)
        return self.point(count - 1) if count else None

    def count_by(self, age_h: float) -> int:
        return bisect_right(self.ages_h, age_h)

    def until(self, age_h: float) -> "History":
        count = self.count_by(age_h)
        return History(
            self.ages_h[:count],
            self.temperatures[:count],
            self.maturities[:count],
            [fault for fault in self.faults if fault.age_h <= age_h],
            [gap for gap in self.gaps if gap.end_h <= age_h],
        )


def hours_between(start: datetime, end: datetime) -> float:
    return (end - start).total_seconds() / 3600


def longest_interval_h(start_h: float) -> float:
    """How long after a reading at this age the next is due, grace included."""
    minutes = EARLY_INTERVAL_MIN if start_h < CLOSE_READINGS_UNTIL_H else LATER_INTERVAL_MIN
    return (minutes + GRACE_MIN) / 60


def is_jump(change: Any, hours: Any) -> Any:
    """Of two numbers, or of two arrays."""
    return abs(change) > JUMP + JUMP_PER_HOUR * hours + _DUST


def history(
    readings: Iterable[Reading], cast: datetime, function: MaturityFunction, *, until_h: float = LATEST_H
) -> History:
    """Maturity from the first good reading at or after `cast`, the end of placing. Readings come in order of time.

    Calibration cubes cure for longer than the method serves on site, so they pass a later `until_h`.
    """
    log = list(readings)
    return history_by_age([hours_between(cast, at) for at, _ in log], [each for _, each in log], function, until_h)


def history_by_age(
    ages_h: "ArrayLike", temperatures: "ArrayLike", function: MaturityFunction, until_h: float = LATEST_H
) -> History:
    """As `history`, from hours since casting and °C. Stored logs come this way, as making datetimes is slow."""
    import numpy as np

    ages, celsius = np.asarray(ages_h, float), np.asarray(temperatures, float)
    served = (ages >= 0) & (ages <= until_h + _DUST)
    ages, celsius, faults = _without_faults(ages[served], celsius[served])

    hours, credited = np.diff(ages), np.minimum(celsius, MOST_CREDITED)
    early = ages[:-1] < CLOSE_READINGS_UNTIL_H
    on_time = hours <= np.where(early, longest_interval_h(0), longest_interval_h(CLOSE_READINGS_UNTIL_H)) + _DUST
    bridged = hours <= LONGEST_BRIDGED_H + _DUST
    taken = np.where(on_time, (credited[:-1] + credited[1:]) / 2, np.minimum(credited[:-1], credited[1:]))
    distinct, which = np.unique(taken, return_inverse=True)
    rates = np.array([function.rate(each) for each in distinct.tolist()])[which]
    maturities = np.zeros_like(ages)
    maturities[1:] = np.cumsum(np.where(bridged, rates * hours, 0)).round(_PLACES)
    gaps = list(map(Gap, ages[:-1][~on_time].tolist(), ages[1:][~on_time].tolist(), bridged[~on_time].tolist()))
    return History(ages.tolist(), celsius.tolist(), maturities.tolist(), faults, gaps)


def steady_maturity(celsius: float, hours: float, function: MaturityFunction) -> float:
    """The maturity of cubes in a tank at one temperature."""
    return function.rate(min(celsius, MOST_CREDITED)) * hours


def _without_faults(
    ages: "NDArray[Any]", celsius: "NDArray[Any]"
) -> tuple["NDArray[Any]", "NDArray[Any]", list[Fault]]:
    import numpy as np

    in_range, reset = (celsius >= COLDEST) & (celsius <= HOTTEST), abs(celsius - RESET_VALUE) < _DUST
    good = in_range & ~reset
    causes = dict.fromkeys(np.flatnonzero(~in_range).tolist(), Cause.RANGE)
    causes |= dict.fromkeys(np.flatnonzero(reset).tolist(), Cause.RESET)
    # A jump is measured from the last good reading, so each is followed until a reading is good again.
    left = np.flatnonzero(good)
    age, value, resumed = ages[left], celsius[left], -1
    for last in np.flatnonzero(is_jump(np.diff(value), np.diff(age))).tolist():
        if last >= resumed:
            resumed = last + 1
            while resumed < len(left) and is_jump(value[resumed] - value[last], age[resumed] - age[last]):
                causes[int(left[resumed])] = Cause.JUMP
                resumed += 1
    good[list(causes)] = False
    faults = list(map(Fault, ages[~good].tolist(), celsius[~good].tolist(), map(causes.__getitem__, sorted(causes))))
    return ages[good], celsius[good], faults
