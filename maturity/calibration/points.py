"""Reads a file of calibration points: columns headed maturity and strength."""

import re

from cubes.importing.headings import words
from cubes.importing.values import checked, foreign
from cubes.rules.strength import HIGHEST
from maturity.rules.curves import Point
from qcsite.core.reading.cells import Unreadable, fold, is_missing, number
from qcsite.core.reading.files import read_sheets
from qcsite.core.reading.sheets import Cell, Sheet, at, place
from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _

_HEADINGS = ("maturity", "strength")
_ROWS_SEARCHED = 20


def read_points(data: bytes) -> list[Point]:
    for sheet in read_sheets(data):
        for heading_row, cells in sheet.head(_ROWS_SEARCHED):
            if columns := _columns(cells):
                _check_units(*(words(cells[column]) for column in columns))
                return _points(sheet, heading_row, columns)
    raise Refusal(_("The points file needs one column headed “maturity” and one headed “strength”."))


def _columns(cells: list[Cell]) -> list[int] | None:
    found = [[i for i, cell in enumerate(cells) if fold(cell).startswith(heading)] for heading in _HEADINGS]
    return [indexes[0] for indexes in found] if all(len(indexes) == 1 for indexes in found) else None


def _check_units(maturity: str, strength: str) -> None:
    """Points in psi, or in °C·days, would strike early."""
    if why := foreign(strength):
        raise Refusal(why)
    if re.search(r"\b(days?|d|f)\b", maturity):
        raise Refusal(_("Give the points' maturity in °C·h, or their equivalent age in hours."))


def _points(sheet: Sheet, heading_row: int, columns: list[int]) -> list[Point]:
    return [
        Point(*(_value(sheet, row, cells, column, column == columns[1]) for column in columns))
        for row, cells in sheet.rows()
        if row > heading_row and not all(is_missing(at(cells, column)) for column in columns)
    ]


def _value(sheet: Sheet, row: int, cells: list[Cell], column: int, is_strength: bool) -> float:
    try:
        value = number(at(cells, column))
        return float(checked(value) if is_strength and value > HIGHEST else value)
    except Unreadable as fault:
        where = place(sheet.name, row, column)
        raise Refusal(_("Points file, %(place)s: %(fault)s") % {"place": where, "fault": fault.message}) from fault
