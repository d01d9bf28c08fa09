"""From maturity to the earliest striking time (11.7.5.4)."""

from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from maturity.rules.curves import Curve
from maturity.rules.history import EARLIEST_H, LATEST_H, History, Point
from qcsite.core.figures import exact

# Table 11.2. "Blended" is a mix with pfa or ggbs.
FACTOR_STEP_H = 48
FACTOR = Decimal("0.8")
EARLY_BLENDED_FACTOR = Decimal("0.7")


def correction_factor(age_h: float, blended: bool) -> Decimal:
    """Table 11.2, by real time since casting."""
    return EARLY_BLENDED_FACTOR if blended and age_h <= FACTOR_STEP_H else FACTOR


@dataclass(frozen=True)
class Estimate:
    """In-situ strength at one reading, in MPa. There is none below the lowest calibrated maturity."""

    age_h: float
    maturity: float
    estimated: Decimal | None
    factor: Decimal

    @property
    def corrected(self) -> Decimal | None:
        return None if self.estimated is None else self.estimated * self.factor

    def meets(self, required: Decimal) -> bool:
        return self.corrected is not None and self.corrected >= required


def estimate(point: Point, curve: Curve, blended: bool) -> Estimate:
    strength = curve.estimate(point.maturity)
    estimated = None if strength is None else exact(strength)
    return Estimate(point.age_h, point.maturity, estimated, correction_factor(point.age_h, blended))


def earliest_strike(history: History, curve: Curve, blended: bool, required: Decimal) -> Point | None:
    """The first reading, from 24 h to 336 h inclusive, whose corrected strength is at least `required`."""
    first, end = bisect_left(history.ages_h, EARLIEST_H), history.count_by(LATEST_H)

    def meets(index: int) -> bool:
        return estimate(history.point(index), curve, blended).meets(required)

    # Maturity, the curve and the factor never fall, so once a reading meets it, all later ones do.
    index = bisect_left(range(end), True, first, key=meets)
    return history.point(index) if index < end else None


def last_to_arrive(arrivals: Iterable[Point | None]) -> Point | None:
    """Of several sensors' earliest striking readings, the one that governs. None until all have got there."""
    listed = list(arrivals)
    arrived = [point for point in listed if point]
    return max(arrived) if arrived and len(arrived) == len(listed) else None
