"""Walks a table's rows and gathers each channel's temperatures."""

from array import array
from dataclasses import dataclass, field
from math import isfinite

from maturity.loggers import headings
from maturity.loggers.columns import CLOCK_ROLES, TEMPERATURE_ROLES, Column, Layout, unit_column_for
from maturity.loggers.headings import Unit
from maturity.loggers.log import Log, Problem
from maturity.loggers.tables import NUMBER, WORDS, is_heading, kind_of
from maturity.loggers.timeline import Timeline
from maturity.loggers.unit_notes import UnitNotes
from qcsite.core.reading.cells import Unreadable, fold, is_missing, quantity, text
from qcsite.core.reading.limits import MOST_COLUMNS, MOST_READINGS
from qcsite.core.reading.sheets import Cell, at, place
from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _

# Past any logger's code for "no reading", such as 9999.
LARGEST_VALUE = 1e6


@dataclass
class Trace:
    """One channel as the file has it. `positions` are places in its timeline."""

    column: Column
    sensor: str
    timeline: Timeline
    unit: Unit | None
    positions: "array[int]" = field(default_factory=lambda: array("l"))
    values: list[float] = field(default_factory=list)
    # Indexes of the values that came with a unit of their own.
    own_units: dict[Unit, "array[int]"] = field(default_factory=dict)
    other_unit: bool = False


def too_many_readings() -> Refusal:
    return Refusal(
        _("The file has more than %(limit)s readings, the most that can be read. Export a shorter period.")
        % {"limit": f"{MOST_READINGS:,}"}
    )


class Gatherer:
    def __init__(self, layout: Layout, log: Log) -> None:
        self._table = layout.table
        self._log = log
        self._sensors = [column.index for column in layout.having("sensor")]
        self._groups = _side_by_side(layout)
        measured = [column.index for column in layout.having(*TEMPERATURE_ROLES)]
        units = [column.index for column in layout.having("unit")]
        self._unit_columns = {index: unit_column_for(index, measured, units) for index in measured}
        self._measured = measured
        self._traces: dict[Cell | tuple[Cell, ...], dict[int, Trace]] = {}
        self._named: dict[str, dict[int, Trace]] = {}
        self._untimed: list[Problem] = []
        self._head = [*layout.table.heading_rows, *(cells for _number, cells in layout.table.preamble)]
        self._count = 0
        self.unit_notes = UnitNotes(layout)

    def gather(self) -> list[Trace]:
        table = self._table
        first, clock = table.sample[0][0], self._groups[0][0].columns[0].index
        width = max(map(len, table.heading_rows), default=0) if table.sheet.delimiter == "," else 0
        for number, cells in table.sheet.rows():
            if number < first:
                continue
            if 0 < width < len(cells) and kind_of(at(cells, clock)) != WORDS:
                self._mend_decimal_commas(number, cells, width)
            if not self._take(number, cells):
                break
            if self._count > MOST_READINGS:
                raise too_many_readings()
        self._check_untimed()
        return [trace for traces in self._named.values() for trace in traces.values()]

    def _take(self, number: int, cells: list[Cell]) -> bool:
        """False where another table starts."""
        for timeline, columns in self._groups:
            try:
                timeline.add(number, cells)
            except Unreadable as error:
                if is_heading(cells):
                    return self._is_own_heading(number, cells)
                self.unit_notes.between_readings(number, cells)
                if any(kind_of(at(cells, c.index)) == NUMBER for c in columns) and cells not in self._head:
                    wrong = next((c for c in timeline.columns if text(at(cells, c.index)) in error.message), None)
                    index = (wrong or timeline.columns[0]).index
                    self._untimed.append(self._problem(number, cells, index, error.message))
                    self._check_untimed(early=True)
                continue
            key = tuple(at(cells, index) for index in self._sensors) if self._sensors else ""
            traces = self._traces.get(key) or self._start_traces(key)
            position = len(timeline.rows) - 1
            self.unit_notes.beside_readings(number, cells)
            for column in columns:
                if column.index < len(cells) and cells[column.index] != "":
                    self._read(traces[column.index], position, number, cells)
        return True

    def _read(self, trace: Trace, position: int, number: int, cells: list[Cell]) -> None:
        index = trace.column.index
        cell = cells[index]
        unit = ""
        try:
            # No temperature runs to thousands, so a comma is a decimal one.
            value = float(cell.replace(",", ".").replace("_", "x") if isinstance(cell, str) else cell)  # type: ignore[arg-type]
        except (ValueError, TypeError):
            if is_missing(cell):
                return
            try:
                exact, unit = quantity(cell, "," if "," in text(cell) else ".")
                value = float(exact)
            except Unreadable as error:
                self.unit_notes.take(number, index, cell, timed=True)
                self._log.report(self._problem(number, cells, index, error.message))
                return
        if not -LARGEST_VALUE < value < LARGEST_VALUE:
            if isfinite(value):
                self._log.report(self._problem(number, cells, index, _("This is no temperature.")))
            return
        if not unit and (beside := self._unit_columns[index]) is not None:
            unit = fold(at(cells, beside))
        if unit and unit not in ("°", "度"):
            own = headings.unit_in(unit)
            if own is None:
                trace.other_unit = True
                if not headings.OTHER_UNIT.search(unit):
                    self._log.report(self._problem(number, cells, index, _("Its unit is not one of temperature.")))
                return
            trace.own_units.setdefault(own, array("l")).append(len(trace.values))
        trace.positions.append(position)
        trace.values.append(value)
        self._count += 1

    def _start_traces(self, key: Cell | tuple[Cell, ...]) -> dict[int, Trace]:
        sensor = " ".join(filter(None, map(text, key))) if isinstance(key, tuple) else ""
        if sensor not in self._named:
            if len(self._named) >= MOST_COLUMNS:
                raise Refusal(
                    _("The sensor column has more than %(limit)d different names.") % {"limit": MOST_COLUMNS}, "columns"
                )
            spelled = headings.degrees_in(fold(sensor))
            self._named[sensor] = {
                column.index: Trace(
                    column, sensor, timeline, spelled[-1] if spelled else TEMPERATURE_ROLES[column.role]
                )
                for timeline, columns in self._groups
                for column in columns
            }
        self._traces[key] = self._named[sensor]
        return self._traces[key]

    def _is_own_heading(self, number: int, cells: list[Cell]) -> bool:
        """Long exports repeat their heading on each page."""
        filled = [(index, fold(cell)) for index, cell in enumerate(cells) if text(cell)]
        if any(all(fold(at(row, index)) == words for index, words in filled) for row in self._table.heading_rows):
            # The lines between the last reading and this one are the repeated titles, and no lost readings.
            last = max((timeline.rows[-1] for timeline, _columns in self._groups if timeline.rows), default=0)
            while self._untimed and self._untimed[-1].row > last and not self._untimed[-1].value[:1].isdigit():
                self._untimed.pop()
            return True
        report_other_table(self._table.sheet.name, number, self._log)
        return False

    def _mend_decimal_commas(self, number: int, cells: list[Cell], width: int) -> None:
        """22,5 between commas comes apart into two cells, and pushes the later ones under the wrong headings."""
        tail = [text(cell) for cell in cells[self._measured[0] :]]
        if len(tail) < 2 or not tail[0].lstrip("+-").isdigit() or not tail[1].isdigit() or "." in "".join(tail):
            return
        if len(tail) != 2 or len(cells) != width + 1:
            raise Refusal(
                _(
                    "There are more cells than headings at %(place)s: commas seem to part both columns and decimals. "
                    "Export the file with semicolons, or with decimal points."
                )
                % {"place": place("", number)}
            )
        cells[-2:] = [".".join(tail)]
        self._log.notice(_("Commas part both the columns and the decimals. A row ending 22,5 was read as 22.5."))

    def _check_untimed(self, early: bool = False) -> None:
        """A few rows with no time are reported. Many mean that the column was misunderstood."""
        timed = max(len(timeline.rows) for timeline, _columns in self._groups)
        if early and len(self._untimed) < 1000 + timed:
            return
        last = max((timeline.rows[-1] for timeline, _columns in self._groups if timeline.rows), default=0)
        # Totals under the table are no readings.
        lost = [p for p in self._untimed if early or not timed or p.row < last or p.value[:1].isdigit()]
        if lost and (not timed or len(lost) > max(3, timed / 5)):
            raise Refusal(
                _("The time cannot be read in many rows, the first at %(place)s. %(cause)s")
                % {"place": place(lost[0].sheet, lost[0].row, lost[0].column), "cause": lost[0].message},
                "columns",
            )
        for problem in lost:
            self._log.report(problem)

    def _problem(self, number: int, cells: list[Cell], index: int, message: str) -> Problem:
        return Problem(self._table.sheet.name, number, index, text(at(cells, index))[:60], message)


def report_other_table(sheet: str, row: int, log: Log) -> None:
    log.notice(
        _("Another table starts at %(place)s, and was not read. If it holds readings, save it as a file of its own.")
        % {"place": place(sheet, row)}
    )


def _side_by_side(layout: Layout) -> list[tuple[Timeline, list[Column]]]:
    """Each temperature column goes with the time columns last seen to its left, or else with the first."""
    groups: list[tuple[list[Column], list[Column]]] = [([], [])]
    for column in layout.columns:
        clocks, measured = groups[-1]
        if column.role in TEMPERATURE_ROLES:
            measured.append(column)
        elif column.role in CLOCK_ROLES:
            if measured and any(other.role == column.role for other in clocks):
                shared = [other for other in clocks if other.role == "date" and column.role == "time"]
                groups.append(([*shared, column], []))
            else:
                clocks[:] = [other for other in clocks if other.role != "date" or column.role != "date"] + [column]
    zones = (column for column in layout.having("ignore") if headings.ZONE.match(fold(column.heading)))
    notes = layout.table.notes() + [fold(f"{column.heading} {zone}") for column in zones for zone in column.examples]
    return [(Timeline(clocks, notes), measured) for clocks, measured in groups if measured]
