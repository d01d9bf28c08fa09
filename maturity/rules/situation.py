"""The facts that an element is judged on."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from enum import StrEnum
from functools import cached_property

from maturity.rules.curves import Curve
from maturity.rules.forecast import Forecast, forecast, slowest
from maturity.rules.functions import MaturityFunction
from maturity.rules.history import Point, hours_between
from maturity.rules.stages import Stage
from maturity.rules.striking import Estimate, estimate, last_to_arrive
from maturity.rules.summary import Summary
from qcsite.core.words import Phrase

# Policy: a log that starts above this, so soon after casting, is not believed.
HOTTEST_START, FRESH_UNTIL_H = 50, 3


@dataclass(frozen=True)
class Gauge:
    """A sensor that counts: in the element's concrete, and not set aside."""

    name: str
    summary: Summary
    taken_out: bool = False  # Its probe will give no more readings.


class Specimens(StrEnum):
    CUBES = "cubes"  # Site-cured.
    CORES = "cores"
    RESULTS = "results"  # At 28 days.


@dataclass(frozen=True)
class Test:
    """Strength found by crushing: site-cured cubes, cores, or the pour's 28-day results.

    One that is not `sound` (a lone cube, a pair too far apart, rejected cores, a failed pour) can show weakness,
    but never strength.
    """

    what: Phrase
    at: datetime
    strength: Decimal
    sound: bool = True
    marks: tuple[str, ...] = ()  # Of site-cured cubes.
    timed: bool = True  # If not, `at` is the latest that it can have been.
    specimens: Specimens = Specimens.CUBES
    lowest: Decimal | None = None  # Of passing results, whose `strength` is deemed and not measured.

    @property
    def measured(self) -> Decimal:
        return self.strength if self.lowest is None else self.lowest

    @property
    def is_lone_cube(self) -> bool:
        return len(self.marks) == 1 and not self.sound


@dataclass(frozen=True)
class Situation:
    stage: Stage
    required: Decimal | None
    cast: datetime
    blended: bool
    stated_period_h: Decimal | None = None
    cold_declared: bool = False
    first_cold_h: float | None = None
    gauges: tuple[Gauge, ...] = ()
    tests: tuple[Test, ...] = ()
    function: MaturityFunction | None = None
    curve: Curve | None = None
    # Why the calibration or the apparatus may not support a permit.
    obstacles: tuple[Phrase, ...] = ()
    too_few_samples: Phrase | None = None  # Why passing 28-day results are not among the tests.

    def time_at(self, age_h: float | Decimal) -> datetime:
        return self.cast + timedelta(seconds=round(age_h * 3600))

    @cached_property
    def unread(self) -> list[Gauge]:
        return [gauge for gauge in self.gauges if not gauge.summary.last]

    @cached_property
    def too_hot(self) -> list[Gauge]:
        """Sensors that start hotter than fresh concrete: in °F, say, which the fault rule cannot tell."""
        return [
            g
            for g in self.gauges
            if (first := g.summary.first) and first.age_h <= FRESH_UNTIL_H and first.celsius > HOTTEST_START
        ]

    @cached_property
    def arrival(self) -> Point | None:
        """The reading at which the last sensor got there."""
        if self.required is None:
            return None
        return last_to_arrive(gauge.summary.arrival(self.required) for gauge in self.gauges)

    @cached_property
    def governing(self) -> Gauge | None:
        """The last sensor to get there; until all have, the weakest of those that have not."""
        required = self.required
        if self.unread or not self.gauges:
            return next(iter(self.unread), None)
        if required is None:
            return min(self.gauges, key=self._standing)
        if arrival := self.arrival:
            tied = [g for g in self.gauges if (own := g.summary.arrival(required)) and own.age_h == arrival.age_h]
            return min(tied, key=self._standing)
        return min((gauge for gauge in self.gauges if not gauge.summary.arrival(required)), key=self._standing)

    def estimate_at(self, point: Point | None) -> Estimate | None:
        return estimate(point, self.curve, self.blended) if point and self.curve else None

    def flatters(self, test: Test) -> bool:
        """Whether every sensor's corrected strength, when the specimens were crushed, was more than they bore."""
        age_h = hours_between(self.cast, test.at)
        estimates = (self.estimate_at(gauge.summary.at_test(age_h)) for gauge in self.gauges)
        return all(each and each.corrected and each.corrected > test.strength for each in estimates)

    @cached_property
    def latest(self) -> Estimate | None:
        """The governing sensor's strength at its last good reading."""
        governing = self.governing
        return self.estimate_at(governing.summary.last) if governing else None

    @cached_property
    def forecast(self) -> Forecast | None:
        if self.required is None or not (self.curve and self.function):
            return None
        forecasts = []
        for gauge in self.gauges:
            summary = gauge.summary
            if summary.arrival(self.required):
                continue
            if gauge.taken_out or not (summary.last and summary.outlook):
                return None
            forecasts.append(
                forecast(summary.last, summary.outlook, self.function, self.curve, self.blended, self.required)
            )
        return slowest(forecasts) if forecasts else None

    def _standing(self, gauge: Gauge) -> tuple[Decimal, float]:
        now = self.estimate_at(gauge.summary.last)
        return (now.corrected or Decimal(0), now.maturity) if now else (Decimal(0), 0.0)
