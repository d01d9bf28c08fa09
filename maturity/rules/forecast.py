"""When the required strength is likely, as a range. A forecast is never a permission."""

from bisect import bisect_left
from decimal import Decimal
from typing import NamedTuple

from maturity.rules.curves import Curve
from maturity.rules.functions import MaturityFunction
from maturity.rules.history import EARLIEST_H, LATEST_H, MOST_CREDITED, History, Point
from maturity.rules.striking import FACTOR_STEP_H, correction_factor

RECENT_H = 12
FEWEST_HOURS = 2
MARGIN = 2.0
# Young concrete has yet to show its heat of hydration. The allowance for it runs down to nothing at 24 h.
HEAT_TO_COME = 15.0


class Outlook(NamedTuple):
    """The mean temperature from now on is expected between these."""

    cool: float
    warm: float


class Forecast(NamedTuple):
    """Ages in hours. None where that end of the range lies beyond the method's 14 days, or its curve."""

    soonest_h: float | None
    latest_h: float | None


def outlook(history: History) -> Outlook | None:
    if not history.ages_h:
        return None
    last = history.point(-1)
    first = bisect_left(history.ages_h, last.age_h - RECENT_H)
    if last.age_h - history.ages_h[first] < FEWEST_HOURS:
        return None
    temperatures = history.temperatures[first:]
    fall = max(temperatures) - last.celsius
    heat = HEAT_TO_COME * max(0.0, 1 - last.age_h / EARLIEST_H)
    return Outlook(min(temperatures) - fall - MARGIN, max(temperatures) + heat + MARGIN)


def forecast(
    last: Point, expected: Outlook, function: MaturityFunction, curve: Curve, blended: bool, required: Decimal
) -> Forecast:
    def arrival(celsius: float) -> float | None:
        rate = function.rate(min(celsius, MOST_CREDITED))
        for start, end in ((EARLIEST_H, FACTOR_STEP_H), (FACTOR_STEP_H, LATEST_H)):
            needed = curve.maturity_for(float(required / correction_factor(end, blended)))
            if needed is None or (needed > last.maturity and not rate):
                continue
            wait = (needed - last.maturity) / rate if needed > last.maturity else 0
            if (age_h := max(start, last.age_h + wait)) <= end:
                return age_h
        return None

    return Forecast(arrival(expected.warm), arrival(expected.cool))


def slowest(forecasts: list[Forecast]) -> Forecast:
    """An element waits for the last of its sensors."""

    def last_of(ages: list[float | None]) -> float | None:
        known = [age for age in ages if age is not None]
        return max(known) if len(known) == len(ages) else None

    return Forecast(last_of([each.soonest_h for each in forecasts]), last_of([each.latest_h for each in forecasts]))
