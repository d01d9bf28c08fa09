"""The maturity of calibration and validation cubes, from how they were cured.

On site, uncounted hours only delay striking. Here they would credit a strength to too low a maturity and so flatter
the curve. Hence a log with a hole in it is refused, and its short unlogged ends are counted.
"""

from maturity.rules.functions import MaturityFunction
from maturity.rules.history import LONGEST_BRIDGED_H, MOST_CREDITED, History, steady_maturity
from qcsite.core.figures import figure
from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _

COLDEST_TANK = 0
# Policy: the least curing, in °C and hours, that a calibration typed as maturities must reach.
LEAST_CURING = (20, 48)


def check_known(highest: float, function: MaturityFunction) -> None:
    """Ages or degree-days typed as maturities would give the slab its 28-day strength within hours."""
    least = steady_maturity(*LEAST_CURING, function)
    if highest < least:
        raise Refusal(
            _(
                "The highest maturity, %(highest)s %(unit)s, is less than two days at 20 °C would give (%(least)s). "
                "Maturity is counted in hours: check that these are not ages or days."
            )
            % {"highest": figure(highest, least), "least": figure(least), "unit": function.unit},
            "cubes",
        )


def in_tank(celsius: float, age_h: float, function: MaturityFunction) -> float:
    check_tank(celsius)
    return steady_maturity(celsius, age_h, function)


def check_tank(celsius: float) -> None:
    if not COLDEST_TANK <= celsius <= MOST_CREDITED:
        raise Refusal(
            _("The curing temperature must be from %(low)d to %(high)d °C.")
            % {"low": COLDEST_TANK, "high": MOST_CREDITED},
            "tank",
        )


def from_log(log: History, age_h: float, function: MaturityFunction) -> float:
    last = log.at(age_h)
    if last is None:
        raise _unlogged(0, age_h, age_h)
    first = log.points[0]
    holes = [(gap.start_h, gap.end_h) for gap in log.gaps if gap.end_h <= age_h]
    for start, end in [(0.0, first.age_h), *holes, (last.age_h, age_h)]:
        if round(end - start, 6) > LONGEST_BRIDGED_H:
            raise _unlogged(start, end, age_h)
    before = steady_maturity(first.celsius, first.age_h, function)
    return before + last.maturity + steady_maturity(last.celsius, age_h - last.age_h, function)


def _unlogged(start_h: float, end_h: float, age_h: float) -> Refusal:
    return Refusal(
        _(
            "The curing log has no good reading from %(start)s h to %(end)s h after casting, so the maturity of the "
            "cubes crushed at %(age)s h is not known. Check the casting time, or use a complete log."
        )
        % {"start": figure(start_h), "end": figure(end_h), "age": figure(age_h)},
        "log",
    )
