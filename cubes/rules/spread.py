"""The mean and standard deviation of a set of results, compared exactly."""

from collections.abc import Sequence
from decimal import Decimal
from functools import cache
from math import sqrt
from typing import NamedTuple

from cubes.rules.limits import STOP_VARIATION_PERCENT, Specification
from cubes.rules.strength import SCALE


class Spread(NamedTuple):
    """Sums over two or more scaled results. Policy: the SD divides by n − 1."""

    n: int
    total: int
    squares: int

    @classmethod
    def of(cls, results: Sequence[int]) -> "Spread":
        return cls(len(results), sum(results), sum(result * result for result in results))

    @property
    def mean(self) -> float:
        return self.total / (self.n * SCALE)

    @property
    def sd(self) -> float:
        return sqrt(self._scatter / (self.n * (self.n - 1) * SCALE * SCALE))

    @property
    def variation(self) -> float:
        """The coefficient of variation, in per cent."""
        return sqrt(100 * 100 * self._scatter * self.n / ((self.n - 1) * self.total**2))

    @property
    def _scatter(self) -> int:
        return self.n * self.squares - self.total * self.total

    def beyond_sd(self, limit: Decimal) -> int:
        """Positive over the limit, negative under it, zero on it. Variances are compared, as roots are inexact."""
        n, total, squares = self
        return n * squares - total * total - _scaled_square(limit) * n * (n - 1)

    def beyond_stop(self, specification: Specification) -> int:
        """As `beyond_sd`, against the limit of condition (iv) or (v)."""
        if (limit := specification.stop_sd) is not None:
            return self.beyond_sd(limit)
        return 100 * 100 * self._scatter * self.n - (STOP_VARIATION_PERCENT * self.total) ** 2 * (self.n - 1)


@cache
def _scaled_square(limit: Decimal) -> int:
    return int(limit * SCALE) ** 2
