"""Decides what each column of a table holds."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from hashlib import sha256
from itertools import pairwise
from statistics import median

from maturity.loggers import headings
from maturity.loggers.headings import Unit
from maturity.loggers.numeric_times import Form, are_hhmm, form_of
from maturity.loggers.tables import DATE, EMPTY, MISSING, NUMBER, TIME, WORDS, Table, kind_of
from qcsite.core.reading.cells import Mark, fold, quantity, text
from qcsite.core.reading.dates import has_time, is_date
from qcsite.core.reading.sheets import Cell, column_letter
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
TEMPERATURE_ROLES: dict[str, Unit | None] = {"celsius": "C", "fahrenheit": "F", "kelvin": "K", "temperature": None}
ELAPSED_SECONDS = {"milliseconds": 0.001, "seconds": 1, "minutes": 60, "hours": 3600, "days": 86_400}
CLOCK_ROLES = ("date", "time", "part", *ELAPSED_SECONDS)
# Seconds since 1970, from 2001 to 2096.
FIRST_EPOCH, LAST_EPOCH = 1e9, 4e9
# A logger's reading in °F or °C, and never one in kelvin.
HOTTEST = 200

_ROLE_OF_UNIT = {unit: role for role, unit in TEMPERATURE_ROLES.items()}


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


class _Evidence:
    """What a column's heading and first cells show."""

    def __init__(self, table: Table, index: int) -> None:
        self.index = index
        self.parts = table.heading_parts(index)
        self.words = "|".join(map(fold, self.parts))
        self.is_past_headings = index >= max(map(len, table.heading_rows), default=index + 1)
        self.listed_unit = table.listed_unit(index)
        self.cells = table.cells(index)
        kinds = Counter(map(kind_of, self.cells))
        self.is_full = kinds[EMPTY] <= len(self.cells) / 10
        del kinds[EMPTY], kinds[MISSING]
        self.kind = max(kinds, key=lambda kind: kinds[kind] * (1 if kind == WORDS else 4), default=EMPTY)
        self.filled = [cell for cell in self.cells if kind_of(cell) == self.kind]
        quantities = [quantity(cell, _mark(cell)) for cell in self.filled] if self.kind == NUMBER else []
        self.numbers = [float(value) for value, _unit in quantities]
        self.cell_units = {unit for _value, unit in quantities if unit}
        self.role = "ignore"
        self.unknown = False

    def says(self, pattern: re.Pattern[str]) -> bool:
        return bool(pattern.search(self.words))

    @property
    def is_counter(self) -> bool:
        steps = {b - a for a, b in pairwise(self.numbers)}
        is_telling = self.index == 0 or len(self.numbers) > 5 or min(self.numbers, default=0) in (0, 1)
        return steps in ({1}, {-1}) and is_telling and all(text(cell).isdigit() for cell in self.filled)

    @property
    def numbers_the_rows(self) -> bool:
        """Whatever its heading: one maker puts the logger's name there."""
        counts = [[float(first + n) for n in range(len(self.numbers))] for first in (0, 1)]
        return len(self.numbers) > 5 and self.numbers in counts

    def column(self) -> Column:
        folded = [fold(part) for part in self.parts]
        named = [p for p, f in zip(self.parts, folded, strict=True) if not headings.is_unit(f)]
        named[1:] = [part for part in named[1:] if not headings.STATISTIC.fullmatch(fold(part))]
        name = " ".join(named or self.parts) or _("Column %(letter)s") % {"letter": column_letter(self.index)}
        examples = [shown[:40] for shown in map(text, self.cells) if shown][:3]
        return Column(
            self.index, " ".join(self.parts), name, examples, self.role, self.unknown, time_form=form_of(self.numbers)
        )


def lay_out(table: Table) -> Layout:
    columns = [_Evidence(table, index) for index in range(table.width)]
    _find_clocks(columns)
    _find_temperatures(columns, _unit_in_notes(table.notes()))
    _drop_spare_clocks(columns)
    _find_sensor_names(columns)
    marks = [(column.words or column.kind, column.role if column.words else "") for column in columns]
    return Layout(table, [column.column() for column in columns], sha256(repr(marks).encode()).hexdigest()[:16])


def _mark(cell: Cell) -> Mark:
    return "," if "," in text(cell) else "."


def _find_clocks(columns: list[_Evidence]) -> None:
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


def _find_parts(columns: list[_Evidence], has_date: bool) -> list[_Evidence]:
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


def _are_times_of_day(column: _Evidence) -> bool:
    """1430, 143000, or a fraction of a day."""
    is_span = headings.span_in(column.words) and not are_hhmm(column.numbers)
    return not column.says(headings.ELAPSED) and not is_span and max(column.numbers) < 240_000


def _are_dates(column: _Evidence, expected: bool) -> bool:
    if all(FIRST_EPOCH <= (n / 1000 if n > LAST_EPOCH else n) <= LAST_EPOCH for n in column.numbers):
        return expected or len(set(column.numbers)) > 1
    elapsed = column.says(headings.ELAPSED) or re.search(r"[(\[_](?:m?s|sec|min)\b", column.words)
    return all(map(is_date, column.filled)) and not elapsed and (expected or any(map(has_time, column.filled)))


def _drop_spare_clocks(columns: list[_Evidence]) -> None:
    """A second time column counts only where it starts a table of its own, side by side with the first."""
    timed = [column for column in columns if column.role in CLOCK_ROLES]
    if any(column.role == "date" and not column.says(headings.OTHER_TIME) for column in timed):
        for column in timed:
            if column.role in ELAPSED_SECONDS or column.says(headings.OTHER_TIME):
                column.role = "ignore"
    groups: list[list[_Evidence]] = [[]]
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


def _find_temperatures(columns: list[_Evidence], noted: Unit | None) -> None:
    for column in columns:
        if column.kind == WORDS and column.role == "ignore" and _holds_units(column):
            column.role = "unit"
    neighbours = frozenset(part for column in columns for part in (column.words, *column.words.split("|")))
    undecided = []
    for column in columns:
        if column.role != "ignore" or column.kind in (DATE, TIME) or column.says(headings.NOT_MEASURED):
            continue
        unit = _own_unit(column, neighbours)
        if unit:
            column.role = _ROLE_OF_UNIT[unit]
        elif _is_something_else(column):
            continue
        elif column.says(headings.TEMPERATURE) and not re.search(r"(?<![a-z])(?:id|serial|code)$", column.words):
            column.role = _ROLE_OF_UNIT[noted]
        elif column.says(headings.LIKELY_OTHER):
            column.unknown = bool(column.numbers) and (column.says(headings.PROBE) or "depth" in column.words)
        elif not column.says(headings.STATISTIC) or len(column.parts) > 1 or column.says(headings.PROBE):
            undecided.append(column)
    states_units = any(_own_unit(column, neighbours) for column in columns if column.role in TEMPERATURE_ROLES)
    for column in undecided:
        is_probe = column.says(headings.PROBE)
        if column.numbers:
            is_counter = column.numbers_the_rows or (column.is_counter and (column.index == 0 or not is_probe))
            if is_counter or not _could_be_degrees(column):
                continue
        elif not (column.kind == EMPTY and headings.NUMBERED_PROBE.fullmatch(column.words)):
            continue
        column.unknown = not is_probe
        if is_probe or not (states_units or column.is_past_headings):
            column.role = _ROLE_OF_UNIT[noted]
    _heed_unit_columns(columns)


def _is_something_else(column: _Evidence) -> bool:
    if {column.listed_unit, *column.cell_units} - {"", "°", "度"} or headings.is_other_quantity(column.words):
        return True
    return column.says(headings.TIME) or column.says(headings.ELAPSED) or headings.part_named(column.words) == "second"


def _own_unit(column: _Evidence, neighbours: frozenset[str]) -> Unit | None:
    if headings.is_other_quantity(column.words):
        return None
    in_cells = (headings.unit_in(unit) for unit in sorted(column.cell_units))
    unit = headings.unit_in(column.words, neighbours) or next(filter(None, in_cells), None)
    # (K) is more often the thermocouple's type.
    return None if unit == "K" and not (column.numbers and median(column.numbers) > HOTTEST) else unit


def _could_be_degrees(column: _Evidence) -> bool:
    return any(-40 <= number <= HOTTEST for number in column.numbers) or column.says(headings.PROBE)


def _holds_units(column: _Evidence) -> bool:
    values = set(map(fold, column.filled))
    if re.search("unit|[單单単]位", column.words):
        return any(headings.unit_in(value) or headings.OTHER_UNIT.search(value) for value in values)
    # Under any other heading, a lone F may be a flag or a grid line.
    letters = set() if column.words else {"c", "f"}
    known = [v for v in values if v in letters or (headings.is_unit(v) and len(v) > 1) or re.fullmatch("%.{0,3}", v)]
    return len(known) > len(values) / 2


def _heed_unit_columns(columns: list[_Evidence]) -> None:
    units = [column.index for column in columns if column.role == "unit"]
    measured = [column for column in columns if column.role in TEMPERATURE_ROLES]
    for column in measured:
        index = unit_column_for(column.index, [c.index for c in measured], units)
        if index is not None and len(measured) > 1:
            values = set(map(fold, columns[index].filled))
            if not any(map(headings.unit_in, values)) and not headings.unit_in(column.words):
                column.role = "ignore"
        if index is not None:
            column.unknown = False


def unit_column_for(index: int, measured: list[int], units: list[int]) -> int | None:
    """A lone unit column serves the whole row. Several stand each after, or each before, their own values."""
    if len(units) < 2:
        return units[0] if units else None
    beside = index + 1 if units[0] - 1 in measured or units[-1] + 1 not in measured else index - 1
    return beside if beside in units else None


def _unit_in_notes(notes: list[str]) -> Unit | None:
    """The unit that the preamble declares. One that it merely uses, as in "High alarm: 60 °C", may be another."""
    notes = [re.sub(r"\d ?(?:°|deg\w* ?)[cf]\w*", "", note) for note in notes]
    declared = [match[1] for note in notes if (match := re.search(r"(?:units?|scale|[單单単]位)\W+(.*)", note))]
    for units in (
        {headings.unit_in(words) for words in declared} - {None, "K"},
        {unit for note in notes for unit in headings.degrees_in(note)},
    ):
        if len(units) == 1:
            return units.pop()
    return None


def _find_sensor_names(columns: list[_Evidence]) -> None:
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


def _could_be_labels(column: _Evidence) -> bool:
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


def _names_sensors(column: _Evidence) -> bool:
    """Where no time repeats, as when each sensor reports in turn."""
    if column.kind == WORDS:
        takes_turns = sum(a != b for a, b in pairwise(column.cells)) > max(2, len(column.cells) / 2)
        return takes_turns or column.says(headings.SENSOR_NAME)
    # "Probe" over 25, 25, 26 is a temperature; over 1, 2, 1 or 40317 it is a label.
    unlike_degrees = all(number < 10 or number > HOTTEST for number in column.numbers)
    named = column.says(headings.IDENTIFIER) and not re.search(r"(?<![a-z])[a-z]$", column.words)
    return column.says(headings.SENSOR_NAME) and (unlike_degrees or named)
