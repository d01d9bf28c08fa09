"""From a logger's file to its channels, in °C."""

from bisect import bisect_left
from collections.abc import Iterable
from datetime import datetime, timedelta

from maturity.loggers import headings, measurements
from maturity.loggers.columns import CLOCK_ROLES, TEMPERATURE_ROLES, Layout, lay_out
from maturity.loggers.headings import Unit
from maturity.loggers.log import Log, Problem
from maturity.loggers.ordering import in_order, report_skipped_hour
from maturity.loggers.tables import find_table
from maturity.loggers.timeline import Hints, Timeline
from maturity.loggers.unit_notes import UnitNotes
from maturity.loggers.values import Gatherer, Trace, report_other_table, too_many_readings
from qcsite.core.reading.cells import fold
from qcsite.core.reading.dates import DateOrder
from qcsite.core.reading.files import read_sheets
from qcsite.core.reading.limits import MOST_READINGS
from qcsite.core.reading.sheets import never_calculated, place
from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _

# Fresh concrete is below this in °C and above it in °F (7 °C). Taking °F for °C would strike early.
_SURELY_CELSIUS = 45
_BOILING = 100
_MOST_SHEETS = 100


def read_log(
    data: bytes,
    *,
    date_order: DateOrder | None = None,
    unit: Unit | None = None,
    cast: datetime | None = None,
    start: datetime | None = None,
    sheet: str | None = None,
) -> Log:
    """`cast` and `start` are by the file's clock. `unit` serves only where the file names none."""
    return read_layouts(find_layouts(data, sheet), Hints(date_order, cast, start), unit)


def find_layouts(data: bytes, sheet: str | None = None) -> list[Layout]:
    """Every sheet that has temperatures by time; failing that, the likeliest, for the user to pick its columns."""
    sheets = read_sheets(data)
    if sheet:
        names = ", ".join(one.name for one in sheets)
        sheets = [one for one in sheets if fold(one.name) == fold(sheet)]
        if not sheets:
            raise Refusal(
                _("There is no sheet “%(sheet)s”. The sheets are: %(names)s.") % {"sheet": sheet, "names": names}
            )
    sheets = [one for one in sheets if not one.hidden] or sheets
    if len(sheets) > _MOST_SHEETS:
        raise Refusal(_("The workbook has more than %(limit)d sheets. Split it.") % {"limit": _MOST_SHEETS})
    layouts = [lay_out(table) for table in map(find_table, sheets) if table]
    if not layouts and any(one.unsaved for one in sheets):
        raise Refusal(never_calculated())
    if not layouts:
        raise Refusal(
            _(
                "No temperature readings were found. The file needs rows with a time and a temperature, "
                "parted by commas, semicolons, tabs or bars."
            )
        )
    usable = [layout for layout in layouts if layout.having(*CLOCK_ROLES) and layout.having(*TEMPERATURE_ROLES)]
    main = max(usable or layouts, key=lambda layout: len(layout.table.sample))
    return [layout for layout in usable if layout is main or _is_more_readings(layout, main)] or [main]


def _is_more_readings(layout: Layout, main: Layout) -> bool:
    """And not a summary, whose few rows give the times of peaks."""
    named = any(not column.unknown for column in layout.having(*TEMPERATURE_ROLES))
    return layout.signature == main.signature or (named and len(layout.table.sample) > len(main.table.sample) / 10 + 2)


def read_layouts(layouts: list[Layout], hints: Hints, unit: Unit | None = None) -> Log:
    log = Log()
    for layout in layouts:
        _check_columns(layout)
    if sum(map(_expected_readings, layouts)) > MOST_READINGS:
        raise too_many_readings()
    for layout in layouts:
        _describe(layout, log)
        _read_table(layout, hints, unit, log, prefix=layout.table.sheet.name if len(layouts) > 1 else "")
        if sum(len(channel.times) for channel in log.channels) > MOST_READINGS:
            raise too_many_readings()
    if not any(channel.times for channel in log.channels) and any(layout.table.sheet.unsaved for layout in layouts):
        raise Refusal(never_calculated())
    if not log.channels:
        raise _no_temperature(layouts[0])
    if log.problems:
        first = log.problems[0]
        log.notice(
            _("Cells that could not be read were left out: %(count)d, the first at %(place)s. %(cause)s")
            % {"count": log.problem_count, "place": place(first.sheet, first.row, first.column), "cause": first.message}
        )
    return log


def _check_columns(layout: Layout) -> None:
    clocks = layout.having(*CLOCK_ROLES)
    has_time_heading = any(headings.ONLY_TIME.fullmatch(fold(column.heading)) for column in layout.columns)
    for column in clocks:
        words = fold(column.heading)
        is_measure = headings.TEMPERATURE.search(words) or headings.degrees_in(words) or "humi" in words
        if column.guessed and has_time_heading and is_measure and not headings.TIME.search(words):
            raise Refusal(
                _("The headings do not line up with the rows: “%(heading)s” is over times. Say what each column holds.")
                % {"heading": column.heading},
                "columns",
            )
    if not layout.having(*TEMPERATURE_ROLES):
        raise _no_temperature(layout)
    if not clocks:
        raise Refusal(
            _("No column of dates, times or elapsed time with a unit was found. Say what each column holds."), "columns"
        )


def _no_temperature(layout: Layout) -> Refusal:
    return Refusal(
        _("No temperature column was found among: %(columns)s. If there is one, say which.")
        % {"columns": _names(column.heading or column.name for column in layout.columns)},
        "columns",
    )


def _expected_readings(layout: Layout) -> int:
    table = layout.table
    in_use = [column for column in layout.having(*TEMPERATURE_ROLES) if column.examples]
    return (table.sheet.row_count - len(table.preamble) - len(table.heading_rows)) * len(in_use)


def _describe(layout: Layout, log: Log) -> None:
    for row in layout.table.passed_over:
        report_other_table(layout.table.sheet.name, row, log)
    used = {column.index for column in layout.having(*CLOCK_ROLES, *TEMPERATURE_ROLES)}
    sheet = layout.table.sheet
    for row, columns in sheet.unsaved.items():
        for index in used.intersection(columns) if row >= layout.table.sample[0][0] else ():
            log.report(Problem(sheet.name, row, index, "", never_calculated()))
    if unread := [column.name for column in layout.having("ignore") if column.unknown]:
        log.notice(
            _("These were not read, as nothing says that they are temperatures: %(columns)s.")
            % {"columns": _names(unread)}
        )


def _describe_channels(traces: list[Trace], log: Log) -> None:
    """Only once it is settled which are read."""
    columns = [trace.column for trace in traces]
    if guessed := [column.name for column in columns if column.unknown]:
        log.notice(
            _("Nothing says what these hold, and they were taken as temperatures: %(columns)s.")
            % {"columns": _names(guessed)}
        )
    if peaks := [column.name for column in columns if headings.HIGHEST.search(fold(column.heading))]:
        log.notice(
            _("These seem to be maximums, which would overstate maturity: %(columns)s.") % {"columns": _names(peaks)}
        )


def _read_table(layout: Layout, hints: Hints, unit: Unit | None, log: Log, prefix: str) -> None:
    gatherer = Gatherer(layout, log)
    traces = _with_units(_temperatures_only(gatherer.gather(), log), unit, log)
    _describe_channels(traces, log)
    for trace in traces if gatherer.unit_notes.found else ():
        _check_one_unit(trace, gatherer.unit_notes, layout.table.sheet.name)
    several_sensors = len({trace.sensor for trace in traces}) > 1
    several_columns = len({trace.column.index for trace in traces}) > 1
    dated: dict[Timeline, list[datetime]] = {}
    for trace in traces:
        if trace.timeline not in dated:
            moments, offset = trace.timeline.moments(hints, log) if trace.timeline.rows else ([], None)
            dated[trace.timeline] = _on_logs_clock(moments, offset, log)
            report_skipped_hour(moments, log)
        parts = (prefix, trace.sensor * several_sensors, trace.column.name * (several_columns or not several_sensors))
        name = " ".join(filter(None, parts)) or trace.column.name
        moments = dated[trace.timeline]
        log.channels.append(in_order(name, [moments[i] for i in trace.positions], _in_celsius(trace), log))
        if 2 * sum(value > _BOILING for value in log.channels[-1].celsius) > len(log.channels[-1].celsius):
            message = _("Most readings of “%(channel)s” are over 100 °C. Check its unit, and that its probe works.")
            log.notice(message % {"channel": name})


def _on_logs_clock(moments: list[datetime], offset: timedelta | None, log: Log) -> list[datetime]:
    if offset is None or log.utc_offset in (None, offset):
        log.utc_offset = log.utc_offset if offset is None else offset
        return moments
    assert log.utc_offset is not None
    log.notice(_("The tables state different offsets from UTC. All times were put on the first table's clock."))
    return [moment + log.utc_offset - offset for moment in moments]


def _temperatures_only(traces: list[Trace], log: Log) -> list[Trace]:
    """A long table may name other quantities where it names sensors, or give them other units."""
    kept = []
    beside_a_temperature = any(_names_a_temperature(fold(trace.sensor)) for trace in traces if len(trace.sensor) > 1)
    for trace in traces:
        words = fold(trace.sensor)
        generic = bool(words) and not trace.own_units and not _names_a_temperature(fold(trace.column.heading))
        unnamed = generic and not _names_a_temperature(words)
        is_other = (generic and headings.is_other_quantity(words)) or (unnamed and headings.METERED.search(words))
        if headings.NOT_MEASURED.search(words) or is_other:
            log.notice(_("The rows of “%(name)s” were not read: it is no temperature.") % {"name": trace.sensor})
        elif unnamed and trace.values and not _is_vouched_for(words, trace.values, beside_a_temperature):
            message = _("The rows of “%(name)s” were not read, as nothing says that they are temperatures.")
            log.notice(message % {"name": trace.sensor})
        elif trace.values or not (trace.other_unit or (trace.sensor == "" and any(t.sensor for t in traces))):
            kept.append(trace)
    return kept


def _names_a_temperature(words: str) -> bool:
    return bool(headings.unit_in(words) or headings.TEMPERATURE.search(words))


def _is_vouched_for(sensor: str, values: list[float], beside_a_temperature: bool) -> bool:
    if headings.names_a_probe(sensor) or (headings.is_label(sensor) and not beside_a_temperature):
        return True
    is_other = (beside_a_temperature and not headings.is_label(sensor)) or headings.has_strange_unit(sensor)
    return not is_other and measurements.behave_like_temperatures(values[:200])


def _with_units(traces: list[Trace], unit: Unit | None, log: Log) -> list[Trace]:
    """Gives a unit to each trace that has none, and leaves out nameless columns that cannot be in °C."""
    stated = {trace.unit for trace in traces if trace.unit} | {own for trace in traces for own in trace.own_units}
    bare = [trace for trace in traces if not trace.unit and len(trace.values) > sum(map(len, trace.own_units.values()))]
    if unit and stated - {unit} and not bare:
        log.notice(_("The file names its own unit, which was used instead of the one given."))
    if unit or len(stated) == 1:
        for trace in bare:
            trace.unit = unit or next(iter(stated))
        return traces
    doubtful = [trace for trace in bare if not _looks_celsius(trace.values)]
    named = [trace for trace in doubtful if not trace.column.unknown]
    if named or (doubtful and len(doubtful) == len(traces)):
        raise Refusal(
            _("The file names no unit for “%(channel)s”, and its readings could be °C or °F. Give the unit.")
            % {"channel": (named or doubtful)[0].column.name},
            "unit",
        )
    if doubtful:
        log.notice(
            _("These were not read, as nothing says that they are temperatures: %(columns)s.")
            % {"columns": _names(trace.column.name for trace in doubtful)}
        )
    if bare:
        log.notice(_("The file names no unit. Its readings were taken as °C."))
    return [trace for trace in traces if not any(trace is other for other in doubtful)]


def _check_one_unit(trace: Trace, notes: UnitNotes, sheet: str) -> None:
    """A note does not prove which readings it covers, so a switch of unit is refused and not followed."""
    own = {index for indexes in trace.own_units.values() for index in indexes}
    bare = [index for index in range(len(trace.values)) if index not in own]
    rows = [trace.timeline.rows[trace.positions[index]] for index in bare]
    for note in notes.found if bare else ():
        before = bisect_left(rows, note.row)
        if before == len(rows) and not note.timed:
            continue  # A trailer.
        differs = note.units != {trace.unit or "C"}
        if differs or not (trace.unit or _looks_celsius([trace.values[index] for index in bare[:before]])):
            raise Refusal(
                _(
                    "The unit seems to change at %(place)s: “%(value)s”. "
                    "Split the file there, and give each part its own headings and unit."
                )
                % {"place": place(sheet, note.row, note.column), "value": note.value}
            )


def _looks_celsius(values: list[float]) -> bool:
    """Zero and 32 are what an unplugged probe reads, and so prove nothing."""
    real = [value for value in values if 0 < value < 200 and value != 32]
    return sum(value <= _SURELY_CELSIUS for value in real) >= min(len(real) / 10, 5)


def _in_celsius(trace: Trace) -> list[float]:
    celsius = [_convert(value, trace.unit) for value in trace.values] if trace.unit in ("F", "K") else trace.values[:]
    for own, indexes in trace.own_units.items():
        for index in indexes:
            celsius[index] = _convert(trace.values[index], own)
    return celsius


def _convert(value: float, unit: Unit | None) -> float:
    """Rounded, so that 185 °F is exactly the 85 °C that marks a sensor's reset."""
    return round((value - 32) / 1.8 if unit == "F" else value - 273.15, 4) if unit in ("F", "K") else value


def _names(names: Iterable[str]) -> str:
    return ", ".join(f"“{name[:60]}”" for name in list(dict.fromkeys(names))[:20])
