"""Gives each row of a table its time."""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone
from itertools import pairwise

from maturity.loggers import headings
from maturity.loggers.columns import ELAPSED_SECONDS, FIRST_EPOCH, LAST_EPOCH, Column
from maturity.loggers.date_order import dates_in, settle
from maturity.loggers.false_clocks import check_not_rearranged
from maturity.loggers.log import Log, offset_text
from maturity.loggers.numeric_times import Form, spelled_out
from qcsite.core import words
from qcsite.core.reading.cells import Unreadable, fold, quantity, text
from qcsite.core.reading.dates import (
    Clock,
    DateOrder,
    days_by_order,
    not_a_date,
    packed_not_serial,
    read_time_of_day,
    split_moment,
    stated_offset,
    swapped_by_excel,
)
from qcsite.core.reading.sheets import Cell, at
from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _

_DAY = 86_400
_MOST_ELAPSED = 3650 * _DAY
_EPOCH = re.compile(r"\d{10}(?:\d{3})?(?:\.\d+)?")
_DURATION = re.compile(r"(?:(\d{1,4})(?:d ?|\.| days?,? | ))?(\d{1,5}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?")
_START = re.compile(r"start|begin|trigger|launch|[開开]始|起始")


@dataclass(frozen=True)
class Hints:
    """What the user knows of a file's times, by the file's own clock."""

    date_order: DateOrder | None = None
    cast: datetime | None = None
    start: datetime | None = None
    # Whether rows with no dates may be counted from the casting time, where a page would ask instead.
    start_at_cast: bool = True


class Timeline:
    """Takes the rows one by one, and dates them only at the end, when the date order can be settled."""

    def __init__(self, columns: list[Column], notes: list[str]) -> None:
        self.columns = columns
        self._notes = notes
        self._date = next((column.index for column in columns if column.role == "date"), None)
        self._times = [column.index for column in columns if column.role == "time"]
        self._elapsed = next((column for column in columns if column.role in ELAPSED_SECONDS), None)
        self._time_form: Form = next((column.time_form for column in columns if column.role == "time"), "")
        self._parts = {headings.part_named(fold(c.heading)): c.index for c in columns if c.role == "part"}
        self.rows: list[int] = []
        self._days: list[str] = []
        self._clocks: list[Clock | None] = []
        # A million rows have few distinct dates and times, so each is worked out once.
        self._known_days: dict[Cell, str] = {}
        self._known_clocks: dict[Cell, Clock] = {}

    def add(self, number: int, cells: list[Cell]) -> None:
        """Raises Unreadable, and adds nothing, if the row has no time."""
        clock: Clock | None
        if self._parts:
            day, clock = self._from_parts(cells)
        elif self._times and (self._date is not None or not self._elapsed):
            day, clock = self._day_beside_time(cells), self._time_of_day(cells)
        elif self._date is not None:
            day, clock = self._moment(at(cells, self._date))
        else:
            assert self._elapsed
            day, clock = "", Clock(_elapsed_seconds(at(cells, self._elapsed.index), self._elapsed.role))
        self.rows.append(number)
        self._days.append(day)
        self._clocks.append(clock)

    def _from_parts(self, cells: list[Cell]) -> tuple[str, Clock | None]:
        part = {name: text(at(cells, index)) for name, index in self._parts.items()}
        if self._date is None:
            day = f"{part.get('year', '')}年{part.get('month', '')}月{part.get('day', '')}日"
            if not days_by_order(day):
                raise not_a_date(re.sub("[年月]", "-", day[:-1]))
        else:
            day = self._day_beside_time(cells)
        if "hour" not in part:
            return day, self._time_of_day(cells) if self._times else None
        clock = ":".join(part.get(name, "0") for name in ("hour", "minute", "second"))
        if "minute" not in part:
            clock = text(spelled_out(part["hour"], "hours"))
        since_midnight = read_time_of_day(" ".join([clock, *(text(at(cells, index)) for index in self._times)]))[0]
        return day, Clock(int(since_midnight.total_seconds()))

    def _moment(self, cell: Cell) -> tuple[str, Clock | None]:
        if isinstance(cell, datetime):
            return cell.date().isoformat(), Clock(cell.hour * 3600 + cell.minute * 60 + cell.second)
        shown = cell.strip() if isinstance(cell, str) else text(cell)
        front, _gap, back = shown.partition("T" if shown[10:11] == "T" else " ")
        if front in self._known_days and back in self._known_clocks:
            return self._known_days[front], self._known_clocks[back]
        if _EPOCH.fullmatch(shown):
            seconds = float(shown) / (1000 if float(shown) > LAST_EPOCH else 1)
            if FIRST_EPOCH <= seconds <= LAST_EPOCH:
                days, rest = divmod(int(seconds), _DAY)
                return (date(1970, 1, 1) + timedelta(days)).isoformat(), Clock(rest, UTC)
        day, clock = split_moment(cell)
        if not days_by_order(day):
            raise not_a_date(cell)
        if clock and back and day.rstrip("t") == front.lower():
            self._known_days[front], self._known_clocks[back] = day, clock
        return day, clock

    def _day_beside_time(self, cells: list[Cell]) -> str:
        """Empty where the row gives no date, and so follows on from the row before."""
        cell = "" if self._date is None else at(cells, self._date)
        if cell not in self._known_days:
            day = split_moment(cell)[0]
            if text(cell) and not days_by_order(day):
                raise not_a_date(cell)
            self._known_days[cell] = day
        return self._known_days[cell]

    def _time_of_day(self, cells: list[Cell]) -> Clock:
        cell = at(cells, self._times[0]) if len(self._times) == 1 else " ".join(text(at(cells, i)) for i in self._times)
        if cell not in self._known_clocks:
            since_midnight, zone = read_time_of_day(spelled_out(cell, self._time_form))
            self._known_clocks[cell] = Clock(int(since_midnight.total_seconds()), zone)
        return self._known_clocks[cell]

    def moments(self, hints: Hints, log: Log) -> tuple[list[datetime], timedelta | None]:
        """Each row's clock time, and that clock's offset from UTC if the file states it."""
        spelled = [day for day in dict.fromkeys(self._days) if day]
        if not any(self._clocks) and len(spelled) < len(self._days):
            raise Refusal(_("The readings have dates but no times of day. Say which column holds the time."), "columns")
        if doubt := packed_not_serial(self._known_days):
            raise Refusal(doubt)
        midnights: dict[str, datetime] = {}
        if spelled:
            notes = [*self._notes, *(fold(column.heading) for column in self.columns)]
            order = settle(spelled, notes, hints.date_order, hints.cast.date() if hints.cast else None, log.notice)
            midnights = {day: datetime.combine(days_by_order(day)[order], time()) for day in spelled}
        elapsed = self._date is None and self._elapsed is not None
        if not elapsed and _lacks_half_days(self._clocks):
            raise Refusal(_("The times go from 12 o'clock to 1 with no AM or PM. Export them on a 24-hour clock."))
        base = midnights[self._days[0]] if self._days[0] else self._start(hints, log, elapsed)
        moments, before = [], 0
        for day, clock in zip(self._days, self._clocks, strict=True):
            seconds = clock.seconds if clock else 0
            if day:
                base = midnights[day]
            elif not elapsed and seconds < before - 2 * 3600:
                base += timedelta(1)
            elif not elapsed and seconds < before and before - seconds < 3000:
                raise Refusal(_("The rows have no dates, and their times do not run forward. Add a date to each row."))
            moments.append(base + timedelta(0, seconds))
            before = seconds
        check_not_rearranged(moments, self._days)
        if not hints.date_order and (doubt := swapped_by_excel(spelled)):
            raise Refusal(doubt, "date_order")
        return self._on_one_clock(moments, log)

    def _start(self, hints: Hints, log: Log, elapsed: bool) -> datetime:
        """Where the rows' own times count from: the start of logging, or the midnight before it."""
        start = hints.start or self._noted_start(hints, log, elapsed)
        if start:
            message = _("The rows have no dates. They were counted from the start of logging, %(start)s.")
        elif hints.start_at_cast and (start := hints.cast):
            message = _(
                "The rows have no dates, and the file does not say when logging started. "
                "They were counted from the casting time, %(start)s: check that."
            )
        else:
            raise Refusal(_("The rows have no dates. Give the date and time at which logging started."), "start")
        log.notice(message % {"start": words.moment(start)})
        if elapsed:
            return start
        first = self._clocks[0].seconds if self._clocks[0] else 0
        midnight = datetime.combine(start.date(), time())
        # Logging that starts at 23:55 may have its first row after midnight.
        return midnight + timedelta(1 if start.hour * 3600 - first > _DAY * 3 / 4 else 0)

    def _noted_start(self, hints: Hints, log: Log, needs_time: bool) -> datetime | None:
        for note in self._notes:
            if not (named := _START.search(note) or (None if needs_time else re.match("date|日期|日付", note))):
                continue
            for days, rest in dates_in(note[named.end() :]):
                clock = re.search(r"(?:[上下]午 ?)?\d{1,2}:\d\d(?::\d\d)?(?: ?[ap]m)?", rest)
                if needs_time and not clock:
                    continue
                spelled = next(iter(days.values())).isoformat() if len(set(days.values())) == 1 else rest.split()[0]
                if not days_by_order(spelled) or (clock and not split_moment(clock[0])[1]):
                    continue
                cast = hints.cast.date() if hints.cast else None
                day = days_by_order(spelled)[settle([spelled], self._notes, hints.date_order, cast, log.notice)]
                return datetime.combine(day, time()) + (read_time_of_day(clock[0])[0] if clock else timedelta(0))
        return None

    def _on_one_clock(self, moments: list[datetime], log: Log) -> tuple[list[datetime], timedelta | None]:
        zones = dict.fromkeys(clock.zone for clock in self._clocks if clock and clock.zone)
        if not zones:
            return moments, self._noted_offset()
        offset = next(iter(zones)).utcoffset(None)
        if len(zones) > 1:
            log.notice(
                _("The offset from UTC changes within the file. All times were put on its first clock, UTC%(offset)s.")
                % {"offset": offset_text(offset)}
            )
            own = (clock.zone if clock and clock.zone else timezone(offset) for clock in self._clocks)
            moments = [moment + offset - zone.utcoffset(None) for moment, zone in zip(moments, own, strict=True)]
        return moments, offset

    def _noted_offset(self) -> timedelta | None:
        declared = [match[1] for note in self._notes if (match := headings.ZONE.search(note))]
        for places in (
            [column.heading for column in self.columns],
            [f"utc{zone}" if zone.startswith(("+", "-")) else zone for zone in declared],
            # A bare "UTC" in a note may be only that of the time of export.
            [note for note in self._notes if re.search(r"(?:utc|gmt) ?[-+]|times? (?:are|is|in)\b", note)],
        ):
            offsets = {stated_offset(place) for place in places} - {None}
            if len(offsets) == 1:
                return offsets.pop()
        return None


def _lacks_half_days(clocks: list[Clock | None]) -> bool:
    if not all(clock and 1 <= clock.seconds // 3600 <= 12 for clock in clocks):
        return False
    hours = (clock.seconds // 3600 for clock in clocks if clock)
    return (12, 1) in pairwise(hours)


def _elapsed_seconds(cell: Cell, span: str) -> int:
    if match := _DURATION.fullmatch(fold(cell)):
        days, hours, minutes, seconds = (int(part or 0) for part in match.groups())
        if match[4] is None and span in ("minutes", "seconds"):
            return hours * 60 + minutes
        return days * _DAY + hours * 3600 + minutes * 60 + seconds
    seconds = round(float(quantity(cell, "," if "," in text(cell) else ".")[0]) * ELAPSED_SECONDS[span])
    if abs(seconds) > _MOST_ELAPSED:
        raise Unreadable(_("“%(value)s” is too long to be an elapsed time.") % {"value": text(cell)})
    return seconds
