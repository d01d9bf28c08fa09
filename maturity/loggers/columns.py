"""Decides what each column of a table holds."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from hashlib import sha256
from itertools import pairwise

from maturity.loggers import headings
from maturity.loggers.evidence import Evidence
from maturity.loggers.measurements import HOTTEST
from maturity.loggers.numeric_times import Form, are_hhmm, form_of
from maturity.loggers.tables import DATE, TIME, WORDS, Table
from maturity.loggers.temperatures import TEMPERATURE_ROLES as TEMPERATURE_ROLES
from maturity.loggers.temperatures import find_temperatures
from maturity.loggers.temperatures import unit_column_for as unit_column_for
from qcsite.core.reading.cells import fold, text
from qcsite.core.reading.dates import has_time, is_date
from qcsite.core.reading.sheets import column_letter
from qcsite.core.words import gettext as _
from qcsite.core.words import gettext_noop

ROLES = {
    "ignore": gettext_noop("Not used"),
    "date": gettext_noop("Date, or date and time"),
    "time": gettext_noop("Time of day"),
    "part": gettext_noop("Part of the date or time"),
    "celsius": gettext_noop("Temperature in °C"),
    "fahrenheit": gettext_noop("Temperature in °F"),
    "kelvin": gettext_noop("Temperature in K"),
    "temperature": gettext_noop("Temperature, unit not stated"),
    "sensor": gettext_noop("Sensor's name"),
    "unit": gettext_noop("Unit"),
    "milliseconds": gettext_noop("Elapsed milliseconds"),
    "seconds": gettext_noop("Elapsed seconds"),
    "minutes": gettext_noop("Elapsed minutes"),
    "hours": gettext_noop("Elapsed hours"),
    "days": gettext_noop("Elapsed days"),
}
ELAPSED_SECONDS = {"milliseconds": 0.001, "seconds": 1, "minutes": 60, "hours": 3600, "days": 86_400}
CLOCK_ROLES = ("date", "time", "part", *ELAPSED_SECONDS)
# Seconds since 1970, from 2001 to 2096.
FIRST_EPOCH, LAST_EPOCH = 1e9, 4e9


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    name: str
    examples: list[str]
    role: str = "ignore"
    # It holds numbers, and nothing says of what.
    unknown: bool = False
    guessed: bool = True
    time_form: Form = ""

    @property
    def letter(self) -> str:
        return column_letter(self.index)


@dataclass(frozen=True)
class Layout:
    """A table and what its columns hold. Files with the same signature can be read in the same way."""

    table: Table
    columns: list[Column]
    signature: str

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def with_roles(self, roles: Mapping[int, str]) -> "Layout":
        columns = [
            replace(column, role=roles[column.index], unknown=False, guessed=False) if column.index in roles else column
            for column in self.columns
        ]
        return replace(self, columns=columns)


def _column(found: Evidence) -> Column:
    named = [part for part in found.parts if not headings.is_unit(fold(part))]
    named[1:] = [part for part in named[1:] if not headings.STATISTIC.fullmatch(fold(part))]
    name = " ".join(named or found.parts) or _("Column %(letter)s") % {"letter": column_letter(found.index)}
    examples = [shown[:40] for shown in map(text, found.cells) if shown][:3]
    heading = " ".join(found.parts)
    return Column(found.index, heading, name, examples, found.role, found.unknown, time_form=form_of(found.numbers))


def lay_out(table: Table) -> Layout:
    columns = [Evidence(table, index) for index in range(table.width)]
    _find_clocks(columns)
    find_temperatures(columns, table.notes())
    _drop_spare_clocks(columns)
    _find_sensor_names(columns)
    marks = [(column.words or column.kind, column.role if column.words else "") for column in columns]
    return Layout(table, [_column(column) for column in columns], sha256(repr(marks).encode()).hexdigest()[:16])


def _find_clocks(columns: list[Evidence]) -> None:
    for column in columns:
        if column.kind == DATE:
            column.role = "date"
        elif column.kind == TIME:
            column.role = "hours" if column.says(headings.ELAPSED) else "time"
        elif column.kind == WORDS and all(headings.HALF_DAY.fullmatch(fold(cell)) for cell in column.filled):
            column.role = "time"
    numeric = [column for column in columns if column.numbers]
    dated = [column for column in columns if column.role == "date"]
    if not (dated and any(map(has_time, dated[0].filled))):
        dated += _find_parts(columns, has_date=bool(dated))
        numeric = [column for column in numeric if column.role != "part"]
    for column in numeric:
        named = column.says(headings.TIME)
        if not dated and (named or not column.is_counter) and _are_dates(column, named or not column.words):
            column.role = "date"
            dated.append(column)
        elif dated and named and not any(map(has_time, dated[0].filled)) and _are_times_of_day(column):
            column.role = "time"
    if dated:
        return
    for column in numeric:
        span = headings.span_in(" ".join([column.words, *column.cell_units]))
        if span and (column.says(headings.ELAPSED) or column.says(headings.TIME) or column is numeric[0]):
            column.role = span
            return
    for column in columns:
        if column.role == "time" and column.filled and re.fullmatch(r"[0:.]+", text(column.filled[0])):
            column.role = "hours"


def _find_parts(columns: list[Evidence], has_date: bool) -> list[Evidence]:
    """Year, month, day, hour and minute may each have a column."""
    parts = {name: c for c in reversed(columns) if c.numbers and (name := headings.part_named(c.words))}
    names = [] if has_date else ["year", "month", "day"]
    if not parts.keys() >= set(names):
        return []
    has_clock = any(column.role == "time" and column.kind == TIME for column in columns)
    if "hour" in parts and not has_clock and max(parts["hour"].numbers) <= 24:
        names += [name for name in ("hour", "minute", "second") if name in parts]
    for name in names:
        parts[name].role = "part"
    return [parts[name] for name in names]


def _are_times_of_day(column: Evidence) -> bool:
    """1430, 143000, or a fraction of a day."""
    is_span = headings.span_in(column.words) and not are_hhmm(column.numbers)
    return not column.says(headings.ELAPSED) and not is_span and max(column.numbers) < 240_000


def _are_dates(column: Evidence, expected: bool) -> bool:
    if all(FIRST_EPOCH <= (n / 1000 if n > LAST_EPOCH else n) <= LAST_EPOCH for n in column.numbers):
        return expected or len(set(column.numbers)) > 1
    elapsed = column.says(headings.ELAPSED) or re.search(r"[(\[_](?:m?s|sec|min)\b", column.words)
    return all(map(is_date, column.filled)) and not elapsed and (expected or any(map(has_time, column.filled)))


def _drop_spare_clocks(columns: list[Evidence]) -> None:
    """A second time column counts only where it starts a table of its own, side by side with the first."""
    timed = [column for column in columns if column.role in CLOCK_ROLES]
    if any(column.role == "date" and not column.says(headings.OTHER_TIME) for column in timed):
        for column in timed:
            if column.role in ELAPSED_SECONDS or column.says(headings.OTHER_TIME):
                column.role = "ignore"
    groups: list[list[Evidence]] = [[]]
    for column in columns:
        if column.role in ("date", "time"):
            groups[-1].append(column)
        elif column.role in TEMPERATURE_ROLES and groups[-1]:
            groups.append([])
    for position, group in enumerate(groups):
        dates = [column for column in group if column.role == "date"]
        whole = [column for column in dates if any(map(has_time, column.filled))]
        times = [column for column in group if column.role == "time"]
        # A workbook may give a date as its midnight, beside the true time.
        if whole and not (times and len(set(whole[0].filled)) < len(set(times[0].filled))):
            kept = whole[:1]
        else:
            kept = dates[:1] + [c for c in times if c.kind != WORDS][:1] + [c for c in times if c.kind == WORDS][:1]
        if position and position == len(groups) - 1 and any(c.role == "date" for c in groups[0]):
            kept = []
        for column in group:
            if column not in kept:
                column.role = "ignore"


def _find_sensor_names(columns: list[Evidence]) -> None:
    """A long table has a row for each sensor at each time, and a column to say which."""
    times = list(zip(*(column.cells for column in columns if column.role in CLOCK_ROLES), strict=True))
    repeated = len(set(times)) < len(times) * 0.75
    for column in columns:
        if column.role not in ("ignore", *TEMPERATURE_ROLES) or not _could_be_labels(column):
            continue
        if not any(other is not column and other.role in TEMPERATURE_ROLES for other in columns):
            continue
        separates = repeated and len(set(zip(times, column.cells, strict=True))) > len(times) * 0.95
        if separates or _names_sensors(column):
            column.role, column.unknown = "sensor", False


def _could_be_labels(column: Evidence) -> bool:
    if not column.is_full or len(set(column.cells)) > max(1, len(column.cells) / 2):
        return False
    if column.kind == WORDS:
        return not column.says(headings.OTHER_QUANTITY) and not column.says(headings.NOT_MEASURED)
    is_measure = (
        column.says(headings.TEMPERATURE) or headings.degrees_in(column.words) or re.search(r"\d", column.words)
    )
    return (
        not is_measure and not headings.part_named(column.words) and all(text(cell).isdigit() for cell in column.filled)
    )


def _names_sensors(column: Evidence) -> bool:
    """Where no time repeats, as when each sensor reports in turn."""
    if column.kind == WORDS:
        takes_turns = sum(a != b for a, b in pairwise(column.cells)) > max(2, len(column.cells) / 2)
        return takes_turns or column.says(headings.SENSOR_NAME)
    # "Probe" over 25, 25, 26 is a temperature; over 1, 2, 1 or 40317 it is a label.
    unlike_degrees = all(number < 10 or number > HOTTEST for number in column.numbers)
    named = column.says(headings.IDENTIFIER) and not re.search(r"(?<![a-z])[a-z]$", column.words)
    return column.says(headings.SENSOR_NAME) and (unlike_degrees or named)
