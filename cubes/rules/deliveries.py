"""A load against its order (11.7.5.1), and what a pour's loads add up to."""

from collections.abc import Collection
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import NamedTuple

from qcsite.core.clock import HONG_KONG
from qcsite.core.figures import plain
from qcsite.core.words import Phrase, gettext_noop, phrase

WARMEST = 30  # °C at placing, unless more has been shown to be harmless (10.3.7).
CONE_HEIGHT = 300  # mm. No slump can be more, so a larger figure is a flow.
LARGEST_SLUMP = 1000  # mm: a flow table's plate is smaller.
CLOCK_DRIFT = timedelta(minutes=5)  # A phone or a plant may be this far ahead.

_A_DAY, _DAWN = timedelta(days=1), time(6)

# The gate's page fills these in too, so that it can warn with no signal.
SLUMP_OUT = gettext_noop("Slump or flow of %(slump)s mm is outside %(least)s to %(most)s mm.")
NO_SLUMP = gettext_noop("%(slump)s mm is more than any slump, and the mix has no target flow.")
TOO_WARM = gettext_noop("%(temperature)s °C is over %(warmest)s °C (10.3.7).")
TOO_LATE = gettext_noop("%(minutes)s minutes since batching is over the limit of %(limit)s.")
WATER_ADDED = gettext_noop("%(water)s litres of water were added on site (10.3.5).")
OTHER_MIX = gettext_noop("The ticket's mix is %(mix)s, not this pour's %(ordered)s (11.7.5.1).")


class Limits(NamedTuple):
    """Policy: slump and time have no limit but the project's own."""

    target_slump: int | None = None
    tolerance: int | None = None
    warmest: int = WARMEST
    minutes: int | None = None

    @property
    def slumps(self) -> tuple[int, int] | None:
        if self.target_slump is None or self.tolerance is None:
            return None
        return max(0, self.target_slump - self.tolerance), self.target_slump + self.tolerance


class Load(NamedTuple):
    volume: Decimal
    arrived: datetime
    batched: datetime | None = None
    began: datetime | None = None
    ended: datetime | None = None
    slump: int | None = None
    temperature: Decimal | None = None
    water: Decimal | None = None

    @property
    def last_seen(self) -> datetime:
        return self.ended or self.began or self.arrived

    @property
    def minutes(self) -> int | None:
        """Policy: from batching to the end of discharge, or to the latest time that is known."""
        return None if self.batched is None else (self.last_seen - self.batched) // timedelta(minutes=1)


class Placed(NamedTuple):
    """Named as a pour's fields are."""

    volume: Decimal | None = None
    batches: int | None = None
    started_at: datetime | None = None
    ended_at: datetime | None = None


def moment_before(anchor: datetime, clock: time) -> datetime | None:
    """The latest moment with that clock time, up to `anchor`. None if it is so far back that it must be a slip."""
    gap = (anchor - datetime.combine(anchor.date(), clock, anchor.tzinfo)) % _A_DAY
    return anchor - gap if gap < _A_DAY / 2 else None


def moment_after(anchor: datetime, clock: time) -> datetime | None:
    gap = (datetime.combine(anchor.date(), clock, anchor.tzinfo) - anchor) % _A_DAY
    return anchor + gap if gap < _A_DAY / 2 else None


def arrival(cast_on: date, clock: time, placing: Collection[datetime], now: datetime) -> datetime:
    """A clock time is on the pour's day or after that midnight, whichever is nearer to the known times of placing."""
    same = datetime.combine(cast_on, clock, HONG_KONG)
    later = same + _A_DAY
    if later > now + CLOCK_DRIFT:
        return same
    if not placing:
        return later if clock < _DAWN and now - later < _A_DAY / 4 else same
    return min(later, same, key=lambda at: max(min(placing) - at, at - max(placing), timedelta(0)))


def faults(load: Load, limits: Limits) -> list[Phrase]:
    """A figure exactly at its limit meets it."""
    found = []
    if load.slump is not None:
        if limits.slumps and not limits.slumps[0] <= load.slump <= limits.slumps[1]:
            found.append(phrase(SLUMP_OUT, slump=load.slump, least=limits.slumps[0], most=limits.slumps[1]))
        elif not limits.slumps and load.slump > CONE_HEIGHT:
            found.append(phrase(NO_SLUMP, slump=load.slump))
    if load.temperature is not None and load.temperature > limits.warmest:
        found.append(phrase(TOO_WARM, temperature=plain(load.temperature), warmest=limits.warmest))
    if limits.minutes is not None and load.minutes is not None and load.minutes > limits.minutes:
        found.append(phrase(TOO_LATE, minutes=load.minutes, limit=limits.minutes))
    if load.water:
        found.append(phrase(WATER_ADDED, water=plain(load.water)))
    return found


def placed(loads: Collection[Load]) -> Placed:
    """Policy: a load is a batch. Placing has no end while the last load to begin is still discharging."""
    if not loads:
        return Placed()
    begun = sorted(loads, key=lambda load: (load.began or load.arrived, load.ended is None))
    ended = max(load.last_seen for load in loads) if begun[-1].ended else None
    return Placed(
        sum((load.volume for load in loads), Decimal(0)), len(loads), begun[0].began or begun[0].arrived, ended
    )


def is_short_of_plan(volume: Decimal | None, planned: Decimal | None) -> bool:
    """Policy: under 90% of the planned volume, the pour may still be going on, or its trucks be on paper."""
    return planned is not None and (volume or 0) * 100 < planned * 90


def followed(stated: Placed, before: Placed, after: Placed) -> Placed:
    """A pour's figures once its loads have changed.

    Policy: a figure that came from the loads follows them. One that a person gave only grows, since a few recorded
    trucks must not cut the samples needed, or make the concrete older.
    """

    def follow(name: str) -> object:
        own, was, now = (getattr(figures, name) for figures in (stated, before, after))
        if own is None or own == was:
            return now
        return own if now is None else (min if name == "started_at" else max)(own, now)

    return Placed._make(map(follow, Placed._fields))


def no_narrower(stated: Placed, figures: Placed) -> Placed:
    """`figures`, with times that cover at least what the stated ones do. An empty time covers the whole day."""
    started = stated.started_at and figures.started_at and min(stated.started_at, figures.started_at)
    ended = stated.ended_at and figures.ended_at and max(stated.ended_at, figures.ended_at)
    return figures._replace(started_at=started, ended_at=ended)
