"""Foretells a 28-day result from its 7-day cubes, and says what the next result must be. Neither is a verdict."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from statistics import fmean, median
from typing import NamedTuple

from cubes.rules.limits import COMPLIANCE_AGE, GROUP_SIZE, Criterion, Specification
from cubes.rules.strength import SCALE

EARLY_AGE = 7
LAST_ALERT_AGE = 10  # APP-167 tests on days 7 to 10. A cube under the level then was under it on day 7.
LEAST_PAIRS = 20
MOST_PAIRS = 40
COVERAGE_PERCENT = 90

_LEAD = timedelta(days=COMPLIANCE_AGE - EARLY_AGE)


class Pair(NamedTuple):
    """A sample with both ages, in MPa."""

    cast: date
    early: float
    result: float


class Prediction(NamedTuple):
    result: float
    low: float
    high: float


@dataclass(frozen=True)
class Predictor:
    """Ratios of 28-day to 7-day strength. A ratio, unlike a fitted line, carries a very low batch down with it."""

    pairs: int
    ratio: float
    low_ratio: float
    high_ratio: float

    def __call__(self, early: float) -> Prediction:
        return Prediction(early * self.ratio, early * self.low_ratio, early * self.high_ratio)


class Errors(NamedTuple):
    """How the predictor has done. A positive bias means that it promised too much."""

    predictions: int
    bias: float
    mean_error: float
    worst_error: float
    within: int


class Place(NamedTuple):
    """One sample in series order: its result or its prediction, or neither. `limit` is for the mean that it ends."""

    value: float | None
    predicted: bool
    limit: int


class LikelyGroup(NamedTuple):
    first: int
    last: int
    mean: float
    limit: int


def predictor(pairs: Sequence[Pair]) -> Predictor | None:
    """From the latest pairs. The kth smallest and largest of n ratios hold the next with chance 1 − 2k/(n + 1)."""
    ratios = sorted(pair.result / pair.early for pair in pairs[-MOST_PAIRS:])
    if len(ratios) < LEAST_PAIRS:
        return None
    k = (len(ratios) + 1) * (100 - COVERAGE_PERCENT) // 200
    return Predictor(len(ratios), median(ratios), ratios[k - 1], ratios[-k])


def record_of_error(pairs: Sequence[Pair]) -> Errors | None:
    """Predicts each of the latest results again, from only the results that were due by its own 7th day."""
    errors, within = [], 0
    for pair in pairs[-MOST_PAIRS:]:
        if predict := predictor([known for known in pairs if known.cast <= pair.cast - _LEAD]):
            prediction = predict(pair.early)
            errors.append(prediction.result - pair.result)
            within += predict.low_ratio <= pair.result / pair.early <= predict.high_ratio
    if not errors:
        return None
    sizes = [abs(error) for error in errors]
    return Errors(len(errors), fmean(errors), fmean(sizes), max(sizes), within)


def likely_failed_groups(places: Sequence[Place]) -> list[LikelyGroup]:
    """Groups of 4 with a prediction in them whose mean falls short. Of a run that overlaps, only the worst."""
    runs: list[list[LikelyGroup]] = []
    for last in range(GROUP_SIZE - 1, len(places)):
        first = last - GROUP_SIZE + 1
        members = places[first : last + 1]
        values = [place.value for place in members if place.value is not None]
        if len(values) < GROUP_SIZE or not any(place.predicted for place in members):
            continue
        group = LikelyGroup(first, last, fmean(values), places[last].limit)
        if group.mean < group.limit:
            if not runs or runs[-1][-1].last < first:
                runs.append([])
            runs[-1].append(group)
    return [min(run, key=lambda group: group.mean - group.limit) for run in runs]


class Headroom(NamedTuple):
    """Scaled strengths. `for_mean` is None while the next result would be alone."""

    for_mean: int | None
    for_itself: int
    mean_limit: int

    @property
    def least(self) -> int:
        return max(self.for_mean or 0, self.for_itself)


def headroom(specification: Specification, criterion: Criterion | None, latest: Sequence[int]) -> Headroom:
    """The least that the next result must be, for itself and the group that it ends to pass (Table 10.2)."""
    others, limit = latest[-(GROUP_SIZE - 1) :], specification.mean_limit(criterion)
    for_mean = (len(others) + 1) * limit * SCALE - sum(others) if others else None
    return Headroom(for_mean, specification.individual_limit * SCALE, limit)
