"""A mix's own datum temperature and Q, from specimens cured at three temperatures (ASTM C1074, Annex A1)."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import linear_regression

from maturity.rules.curves import Curve, Form, Point, least_squares
from maturity.rules.functions import KELVIN
from qcsite.core.figures import plain
from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _

FEWEST_TEMPERATURES = 3
# One more than the hyperbola's three parameters, or the fit would pass through any strengths at all.
FEWEST_AGES = 4


@dataclass(frozen=True)
class Specimen:
    temperature: float
    age_hours: float
    strength: float


@dataclass(frozen=True)
class Rate:
    """The hyperbola of strength against age, in hours, at one curing temperature."""

    temperature: float
    curve: Curve

    @property
    def k(self) -> float:
        return self.curve.parameters["k"]


@dataclass(frozen=True)
class Derivation:
    rates: tuple[Rate, ...]
    datum: float
    q: float


def derive(specimens: Sequence[Specimen], *, offset: bool = False) -> Derivation:
    """T0 is where the line of k against temperature meets zero; Q is minus the slope of ln k against 1/T."""
    sets = defaultdict(list)
    for specimen in specimens:
        sets[specimen.temperature].append(Point(specimen.age_hours, specimen.strength))
    if len(sets) < FEWEST_TEMPERATURES:
        raise Refusal(
            _("The constants need specimens cured at %(fewest)d or more temperatures. These have %(count)d.")
            % {"fewest": FEWEST_TEMPERATURES, "count": len(sets)}
        )
    rates = tuple(_rate(temperature, points, offset) for temperature, points in sorted(sets.items()))
    line = linear_regression([rate.temperature for rate in rates], [rate.k for rate in rates])
    arrhenius = linear_regression([1 / (rate.temperature + KELVIN) for rate in rates], [math.log(r.k) for r in rates])
    if line.slope <= 0 or arrhenius.slope >= 0:
        raise Refusal(_("The warmer specimens gained strength no faster than the cooler ones. Check the temperatures."))
    return Derivation(rates, datum=-line.intercept / line.slope, q=-arrhenius.slope)


def _rate(temperature: float, points: Sequence[Point], offset: bool) -> Rate:
    ages = len({point.maturity for point in points})
    if ages < FEWEST_AGES:
        raise Refusal(
            _("The set cured at %(temperature)s °C needs %(fewest)d or more different ages. It has %(count)d.")
            % {"temperature": plain(temperature), "fewest": FEWEST_AGES, "count": ages}
        )
    try:
        return Rate(temperature, least_squares(points, Form.HYPERBOLIC, offset=offset))
    except Refusal as refusal:
        raise Refusal(
            _("The set cured at %(temperature)s °C: %(problem)s")
            % {"temperature": plain(temperature), "problem": refusal.message}
        ) from refusal
