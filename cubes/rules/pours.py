"""A pour's verdict: a failed mean fails every batch between its first and last samples (10.3.4.2)."""

from collections.abc import Collection
from datetime import date, datetime, time
from enum import StrEnum
from typing import NamedTuple

from cubes.rules.series import Clock, Verdict
from qcsite.core.clock import HONG_KONG


class PourVerdict(StrEnum):
    PASS = "pass"
    FAIL = "fail"
    PENDING = "pending"
    DISREGARDED = "disregarded"
    UNSAMPLED = "unsampled"


class Placing(NamedTuple):
    day: date
    started: datetime | None = None
    ended: datetime | None = None


class Span(NamedTuple):
    """When a failed group's first and last samples were taken."""

    first_day: date
    first_time: Clock
    last_day: date
    last_time: Clock


def lies_within(placing: Placing, span: Span, sampled: bool) -> bool:
    """Whether a pour has a batch in the span, apart from what its own samples' verdicts show.

    Policy: a pour with no sample in the series is within unless its times prove it outside. A sampled pour's place
    is that of its samples, unless its times prove that placing went on inside the span.
    """
    if not sampled:
        started, ended = placing.started or _at(placing.day, time.min), placing.ended or _at(placing.day, time.max)
        first, last = _at(span.first_day, span.first_time, time.min), _at(span.last_day, span.last_time, time.max)
        return started <= last and ended >= first
    if not (placing.started and placing.ended):
        return False
    first, last = _at(span.first_day, span.first_time, time.max), _at(span.last_day, span.last_time, time.min)
    return max(placing.started, first) < min(placing.ended, last)


def pour_verdict(samples: Collection[Verdict], within_failed_group: bool) -> PourVerdict:
    if within_failed_group or Verdict.FAIL in samples:
        return PourVerdict.FAIL
    for worst in (Verdict.DISREGARDED, Verdict.PENDING, Verdict.PASS):
        if worst in samples:
            return PourVerdict(worst)
    return PourVerdict.UNSAMPLED


def _at(day: date, clock: Clock, otherwise: time = time.min) -> datetime:
    return datetime.combine(day, otherwise if clock is None else clock, HONG_KONG)
