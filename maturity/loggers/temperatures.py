"""Takes a column as a temperature only on evidence: its unit, its heading, or failing those its values."""

import re
from statistics import median

from maturity.loggers import headings, measurements
from maturity.loggers.evidence import Evidence
from maturity.loggers.headings import Unit
from maturity.loggers.measurements import HOTTEST
from maturity.loggers.tables import DATE, EMPTY, TIME, WORDS
from qcsite.core.reading.cells import fold

TEMPERATURE_ROLES: dict[str, Unit | None] = {"celsius": "C", "fahrenheit": "F", "kelvin": "K", "temperature": None}
_ROLE_OF_UNIT = {unit: role for role, unit in TEMPERATURE_ROLES.items()}
_NAMES_A_CODE = re.compile(r"(?<![a-z])(?:id|serial|code|no\.?|number)$|[編编][號号]$")
_MOST_COMPARED = 24


def find_temperatures(columns: list[Evidence], notes: list[str]) -> None:
    """`unknown` is left on each column that was taken, or left out, with nothing to say what it holds."""
    for column in columns:
        if column.kind == WORDS and column.role == "ignore" and _holds_units(column):
            column.role = "unit"
    role = _ROLE_OF_UNIT[_unit_in_notes(notes)]
    undecided = _take_named(columns, role)
    named = [column for column in columns if column.role in TEMPERATURE_ROLES]
    clock = next((column.index for column in columns if column.role not in ("ignore", "unit", *TEMPERATURE_ROLES)), 0)
    probes, nameless = [], []
    for column in undecided:
        if headings.names_a_probe(column.words):
            probes += [column] if _is_a_probe(column) else []
        elif column.numbers and not measurements.counts(column.numbers, is_first=column.index <= clock):
            column.unknown = any(measurements.COLDEST <= number <= HOTTEST for number in column.numbers)
            nameless.append(column)
    for column in probes + _vouched_for(nameless, named, probes):
        column.role = role
    _heed_unit_columns(columns)
    _drop_differences([column for column in columns if column.role in TEMPERATURE_ROLES])


def _take_named(columns: list[Evidence], role: str) -> list[Evidence]:
    """Takes those with a unit or the word for temperature. Returns those that nothing rules in or out."""
    neighbours = frozenset(part for column in columns for part in (column.words, *column.words.split("|")))
    undecided = []
    for column in columns:
        if column.role != "ignore" or column.kind in (DATE, TIME) or column.says(headings.NOT_MEASURED):
            continue
        if unit := _own_unit(column, neighbours):
            column.role = _ROLE_OF_UNIT[unit]
        elif _is_something_else(column) or column.numbers_the_rows:
            continue
        elif column.says(headings.TEMPERATURE) and not _NAMES_A_CODE.search(column.words):
            column.role = role
        elif column.says(headings.LIKELY_OTHER) or column.says(headings.METERED):
            column.unknown = bool(column.numbers) and (column.says(headings.PROBE) or "depth" in column.words)
        elif not column.says(headings.STATISTIC) or len(column.parts) > 1 or column.says(headings.PROBE):
            undecided.append(column)
    return undecided


def _is_a_probe(column: Evidence) -> bool:
    if not column.numbers:
        return column.kind == EMPTY and bool(headings.NUMBERED_PROBE.fullmatch(column.words))
    return not (column.is_counter and column.index == 0)


def _vouched_for(nameless: list[Evidence], named: list[Evidence], probes: list[Evidence]) -> list[Evidence]:
    """Those whose values show them to be temperatures. Beside a named temperature, only a label will do."""
    likely = [
        column
        for column in nameless
        if measurements.behave_like_temperatures(column.numbers)
        and not (column.is_past_headings or headings.has_strange_unit(column.words))
    ]
    if any(_own_unit(column, frozenset()) for column in named):
        return []
    if named:
        likely = [column for column in likely if headings.is_label(column.words)]
    if measured := [probe for probe in probes + named if probe.numbers]:
        likely = [c for c in likely if any(measurements.start_alike(c.numbers, probe.numbers) for probe in measured)]
    return [column for column in likely if measurements.are_lively(column.numbers)] or ([] if measured else likely)


def _drop_differences(measured: list[Evidence]) -> None:
    for position, column in enumerate(measured[:_MOST_COMPARED]):
        if measurements.are_a_difference(column.numbers, [other.numbers for other in measured[:position]]):
            column.role, column.unknown = "ignore", True


def _is_something_else(column: Evidence) -> bool:
    if {column.listed_unit, *column.cell_units} - {"", "°", "度"} or headings.is_other_quantity(column.words):
        return True
    return column.says(headings.TIME) or column.says(headings.ELAPSED) or headings.part_named(column.words) == "second"


def _own_unit(column: Evidence, neighbours: frozenset[str]) -> Unit | None:
    if headings.is_other_quantity(column.words):
        return None
    in_cells = (headings.unit_in(unit) for unit in sorted(column.cell_units))
    unit = headings.unit_in(column.words, neighbours) or next(filter(None, in_cells), None)
    # (K) is more often the thermocouple's type.
    return None if unit == "K" and not (column.numbers and median(column.numbers) > HOTTEST) else unit


def _holds_units(column: Evidence) -> bool:
    values = set(map(fold, column.filled))
    if re.search("unit|[單单単]位", column.words):
        return any(headings.unit_in(value) or headings.OTHER_UNIT.search(value) for value in values)
    # Under any other heading, a lone F may be a flag or a grid line.
    letters = set() if column.words else {"c", "f"}
    known = [v for v in values if v in letters or (headings.is_unit(v) and len(v) > 1) or re.fullmatch("%.{0,3}", v)]
    return len(known) > len(values) / 2


def _heed_unit_columns(columns: list[Evidence]) -> None:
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
