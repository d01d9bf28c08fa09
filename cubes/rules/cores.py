"""Judges a set of cores from one location by clause 10.3.4.3. No allowance is made for age."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

EACH_PERCENT = 75
MEAN_PERCENT = 85


@dataclass(frozen=True, slots=True)
class Assessment:
    """`strengths` are the laboratory's estimated in-situ cube strengths, in MPa."""

    grade: int
    strengths: Sequence[Decimal]
    sound: bool  # No core shows segregation or honeycombing.

    @property
    def lowest(self) -> Decimal:
        return min(self.strengths)

    @property
    def mean(self) -> Decimal:
        return sum(self.strengths, Decimal(0)) / len(self.strengths)

    @property
    def each_limit(self) -> Decimal:
        return Decimal(self.grade * EACH_PERCENT) / 100

    @property
    def mean_limit(self) -> Decimal:
        return Decimal(self.grade * MEAN_PERCENT) / 100

    @property
    def each_holds(self) -> bool:
        return self.lowest >= self.each_limit

    @property
    def mean_holds(self) -> bool:
        return sum(self.strengths) >= self.mean_limit * len(self.strengths)

    @property
    def acceptable(self) -> bool:
        return self.sound and self.each_holds and self.mean_holds
