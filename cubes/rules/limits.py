"""The numbers of clause 10.3.4.2, each stated once."""

from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from enum import StrEnum

CUBE_SIZES = (100, 150)
LARGEST_AGGREGATE_FOR_100_MM = 20

COMPLIANCE_AGE = 28
ACCEPTED_AGES = range(27, 30)  # Policy: outside these days the test is investigated.
ASSUMED_COMPLIANCE_AGES = range(24, 43)  # Policy: for a file that states no purpose.

GROUP_SIZE = 4
SET_SIZE = 40
CHANGE_DELAY = timedelta(days=35)

LOWEST_GRADE_WITH_CRITERIA = 20
HIGHEST_GRADE_STOPPED_BY_SD = 60
STOP_VARIATION_PERCENT = 14

PAIR_INQUIRY_PERCENT = 15
PAIR_DISREGARD_PERCENT = 20


class Criterion(StrEnum):
    C1 = "C1"
    C2 = "C2"

    @property
    def other(self) -> "Criterion":
        return Criterion.C2 if self is Criterion.C1 else Criterion.C1


class Sets(StrEnum):
    """Which sets of 40 decide between C1 and C2."""

    ROLLING = "rolling"
    BLOCKS = "blocks"


# Table 10.2, and conditions (i) to (vii), by cube size.
_MEAN_MARGIN = {Criterion.C1: {100: 7, 150: 5}, Criterion.C2: {100: 5, 150: 3}, None: {100: 3, 150: 2}}
_INDIVIDUAL_MARGIN = {100: 2, 150: 3}
_INDIVIDUAL_MARGIN_BELOW_C20 = 2
_SWITCHING_SD = {100: Decimal("5.5"), 150: Decimal(5)}
_STOP_SD = {100: Decimal("8.5"), 150: Decimal(8)}
_RESUMPTION_MEAN_MARGIN = {100: 12, 150: 10}
_RESUMPTION_EACH_MARGIN = {100: 5, 150: 4}


def cube_size_for(largest_aggregate: int) -> int:
    return 150 if largest_aggregate > LARGEST_AGGREGATE_FOR_100_MM else 100


@dataclass(frozen=True, slots=True)
class Specification:
    """What a series is judged against. Limits are in MPa."""

    grade: int
    cube_size: int = 100
    start: Criterion = Criterion.C1
    sets: Sets = Sets.ROLLING

    @property
    def has_criteria(self) -> bool:
        """Below C20 there is no C1 or C2, no pair rule and no stop."""
        return self.grade >= LOWEST_GRADE_WITH_CRITERIA

    @property
    def individual_margin(self) -> int:
        return _INDIVIDUAL_MARGIN[self.cube_size] if self.has_criteria else _INDIVIDUAL_MARGIN_BELOW_C20

    @property
    def individual_limit(self) -> int:
        return self.grade - self.individual_margin

    def mean_margin(self, criterion: Criterion | None) -> int:
        return _MEAN_MARGIN[(criterion or self.start) if self.has_criteria else None][self.cube_size]

    def mean_limit(self, criterion: Criterion | None) -> int:
        return self.grade + self.mean_margin(criterion)

    @property
    def switching_sd(self) -> Decimal:
        return _SWITCHING_SD[self.cube_size]

    @property
    def stop_sd(self) -> Decimal | None:
        """Condition (iv). None above C60, where (v) limits the coefficient of variation instead."""
        return _STOP_SD[self.cube_size] if self.grade <= HIGHEST_GRADE_STOPPED_BY_SD else None

    @property
    def resumption_mean(self) -> int:
        return self.grade + _RESUMPTION_MEAN_MARGIN[self.cube_size]

    @property
    def resumption_each(self) -> int:
        return self.grade + _RESUMPTION_EACH_MARGIN[self.cube_size]
