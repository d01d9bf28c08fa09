"""The one source of "now". The rules' dates are Hong Kong dates."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date, datetime
from zoneinfo import ZoneInfo

HONG_KONG = ZoneInfo("Asia/Hong_Kong")

_held: ContextVar[datetime | None] = ContextVar("held", default=None)


def now() -> datetime:
    return (_held.get() or datetime.now(HONG_KONG)).astimezone(HONG_KONG)


def today() -> date:
    return now().date()


def day_of(moment: datetime) -> date:
    return moment.astimezone(HONG_KONG).date()


@contextmanager
def held_at(moment: datetime) -> Iterator[None]:
    """Lets the demo and the tests act at another time, in this thread only."""
    token = _held.set(moment)
    try:
        yield
    finally:
        _held.reset(token)
