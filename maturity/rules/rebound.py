"""Rebound hammer tests at an early age (PNAP APP-167). A result is never a verdict, and releases no formwork."""

import math
import statistics
from collections.abc import Callable, Iterable, Sequence
from datetime import date, timedelta
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from qcsite.core.figures import exact, plain
from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _

# Rebound number and MPa, both rising.
Table = Sequence[tuple[Decimal, Decimal]]


class Kind(StrEnum):
    """Each is of a higher grade than what it meets."""

    ON_TRANSFER = "on_transfer"  # Vertical, on a pile cap, footing, raft, transfer plate or transfer beam.
    UNDER_FLOOR = "under_floor"  # Vertical, under beams and slabs.
    TRANSFER_BEAM = "transfer_beam"
    BEAM = "beam"


VERTICAL = (Kind.ON_TRANSFER, Kind.UNDER_FLOOR)
PERCENT_TESTED = {Kind.ON_TRANSFER: 50, Kind.UNDER_FLOOR: 10, Kind.TRANSFER_BEAM: 50, Kind.BEAM: 10}
PERCENT_WITNESSED = 10
FIRST_DAY, LAST_DAY = 7, 10

# Policy: the set rule.
FEWEST_READINGS = 9
STRAY_OVER_PERCENT, MOST_STRAYS_PERCENT = 25, 20

LOWEST_NUMBER, HIGHEST_NUMBER = 10, 100  # A hammer's scale.
STRONGEST = 200
MOST_READINGS = 40


def needed_of(kind: str, elements: int) -> int:
    """Policy: of one floor's elements of one kind, rounded up."""
    return _share(elements, PERCENT_TESTED[Kind(kind)])


def witnesses_needed(tests: int) -> int:
    return _share(tests, PERCENT_WITNESSED)


def days_for(cast_on: date, next_working_day: Callable[[date], date]) -> tuple[date, date]:
    """From the 7th day to the 10th, or to the next working day where the 10th is none."""
    return cast_on + timedelta(days=FIRST_DAY), next_working_day(cast_on + timedelta(days=LAST_DAY))


class Set(NamedTuple):
    size: int
    median: Decimal
    strays: int

    @property
    def is_short(self) -> bool:
        return self.size < FEWEST_READINGS

    @property
    def is_scattered(self) -> bool:
        return 100 * self.strays > MOST_STRAYS_PERCENT * self.size

    @property
    def stands(self) -> bool:
        return not (self.is_short or self.is_scattered)


def set_of(readings: Sequence[Decimal]) -> Set:
    median = statistics.median(readings)
    strays = sum(100 * abs(reading - median) > STRAY_OVER_PERCENT * median for reading in readings)
    return Set(len(readings), median, strays)


def converted(table: Table, number: Decimal) -> Decimal | None:
    """Policy: in a straight line between the table's rows, and never beyond them."""
    for (low, weak), (high, strong) in pairwise(table):
        if low <= number <= high:
            return weak + (strong - weak) * (number - low) / (high - low)
    return None


def is_alert(level: Decimal, strength: Decimal | None, table: Table, median: Decimal) -> bool:
    """A median below the table has no strength, but is known to be weaker than the table's first row."""
    below_the_table = bool(table) and median < table[0][0] and table[0][1] <= level
    return below_the_table or (strength is not None and strength < level)


def checked_number(number: Decimal, field: str = "readings") -> Decimal:
    if not (number.is_finite() and LOWEST_NUMBER <= number <= HIGHEST_NUMBER):
        message = _("%(number)s is no rebound number: a hammer reads from %(low)d to %(high)d.")
        raise Refusal(message % {"number": number, "low": LOWEST_NUMBER, "high": HIGHEST_NUMBER}, field)
    return number


def checked_table(rows: Iterable[Sequence[Decimal | float | int]]) -> Table:
    table = sorted({(exact(number), exact(mpa)) for number, mpa in rows})
    if len(table) == 1:
        raise Refusal(_("A conversion table needs at least two rows."), "table")
    for number, mpa in table:
        if not (LOWEST_NUMBER <= number <= HIGHEST_NUMBER and 0 < mpa <= STRONGEST):
            message = _("No hammer gives %(mpa)s MPa at %(number)s. Give the rebound number first, then MPa.")
            raise Refusal(message % {"number": plain(number), "mpa": plain(mpa)}, "table")
    for (low, weak), (high, strong) in pairwise(table):
        if low == high or strong <= weak:
            message = _("Strength must rise with the rebound number. Check the rows for %(low)s and %(high)s.")
            raise Refusal(message % {"low": plain(low), "high": plain(high)}, "table")
    return table


def _share(count: int, percent: int) -> int:
    return math.ceil(Fraction(count * percent, 100))
