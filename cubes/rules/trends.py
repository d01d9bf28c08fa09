"""Statistics that show trouble coming. They are advice, and reach no verdict. docs/trends.md gives the methods."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from math import sqrt
from statistics import NormalDist, fmean, stdev
from typing import NamedTuple

from cubes.rules.limits import GROUP_SIZE

FEWEST_RESULTS = 15  # Fewer say too little of the scatter.
SHIFT_THRESHOLD = 3.75  # Standard errors. tests/benchmarks/cusum_error.py measures what it finds and mistakes.
SHORTEST_LEVEL = 3  # One or two odd results are strays, not a new level.
_RANGE_OF_TWO = 1.128  # The mean range of two normal values, in standard deviations.


class Shift(NamedTuple):
    at: int  # The index of the first result at the new level.
    before: float
    after: float


class Chances(NamedTuple):
    next_group: float  # The next result with the three before it.
    any_group: float  # Four results still to come.


def cusum(results: Sequence[float]) -> list[float]:
    """The running sum of each result less the mean of them all. It bends where their level changes."""
    mean = fmean(results)
    return list(accumulate(result - mean for result in results))


def shifts(results: Sequence[float]) -> list[Shift]:
    """Where the mean changed, in order."""
    if len(results) < FEWEST_RESULTS:
        return []
    # From successive differences, since a shift would inflate the ordinary SD and so hide itself.
    scatter = sd_from_ranges([abs(b - a) for a, b in pairwise(results)])
    edges = [0, *_splits(results, 0, scatter), len(results)]
    levels = [fmean(results[start:end]) for start, end in pairwise(edges)]
    return [Shift(at, *pair) for at, pair in zip(edges[1:-1], pairwise(levels), strict=True)]


def _splits(results: Sequence[float], offset: int, scatter: float) -> list[int]:
    n = len(results)
    if n < 2 * SHORTEST_LEVEL or not scatter:
        return []
    sums = cusum(results)
    places = range(SHORTEST_LEVEL, n - SHORTEST_LEVEL + 1)
    size, at = max((abs(sums[k - 1]) / sqrt(k * (n - k) / n), k) for k in places)
    if size <= SHIFT_THRESHOLD * scatter:
        return []
    return [*_splits(results[:at], offset, scatter), offset + at, *_splits(results[at:], offset + at, scatter)]


def sd_from_ranges(ranges: Sequence[float]) -> float:
    """The SD that these differences between two like values imply."""
    return fmean(ranges) / _RANGE_OF_TWO


def chances_of_failing(latest: Sequence[float], limit: float) -> Chances | None:
    """If results go on normal and independent, with the mean and SD of `latest`."""
    if len(latest) < FEWEST_RESULTS or not (sd := stdev(latest)):
        return None
    mean = fmean(latest)
    needed = GROUP_SIZE * limit - sum(latest[1 - GROUP_SIZE :])
    return Chances(NormalDist(mean, sd).cdf(needed), NormalDist(mean, sd / sqrt(GROUP_SIZE)).cdf(limit))
