"""Notes and repeated headings among the readings that name a unit, and so may switch it."""

import re
from typing import NamedTuple

from maturity.loggers import headings
from maturity.loggers.columns import CLOCK_ROLES, TEMPERATURE_ROLES, Layout
from maturity.loggers.headings import Unit
from maturity.loggers.tables import NUMBER, kind_of
from qcsite.core.reading.cells import fold, text
from qcsite.core.reading.sheets import Cell

# "High alarm 160 °F" uses a unit, and declares none.
_A_TEMPERATURE = re.compile(r"(?<![a-z\d:])\d[\d.,]* ?(?:°|deg\w* ?)[cf]\w*")
_DECLARED = re.compile(r"(?:units?|scale|[單单単]位)\b.*?(?<![\w/])([cf])\W*$")


class UnitNote(NamedTuple):
    row: int
    column: int
    value: str
    units: set[Unit]
    timed: bool


class UnitNotes:
    def __init__(self, layout: Layout) -> None:
        self.found: list[UnitNote] = []
        self._measured = {column.index for column in layout.having(*TEMPERATURE_ROLES)}
        self._units = {column.index for column in layout.having("unit")}
        self._read = self._measured | {column.index for column in layout.having(*CLOCK_ROLES, "sensor")}
        self._spare: dict[int, list[int]] = {}
        # A page's head that is only repeated says nothing new.
        self._head = [*layout.table.heading_rows, *(cells for _number, cells in layout.table.preamble)]
        self._seen: set[tuple[int, Cell]] = set()

    def beside_readings(self, row: int, cells: list[Cell]) -> None:
        if len(cells) not in self._spare:
            self._spare[len(cells)] = [index for index in range(len(cells)) if index not in self._read]
        for index in self._spare[len(cells)]:
            cell = cells[index]
            if isinstance(cell, str) and cell and not cell[-1].isdigit():
                self.take(row, index, cell, timed=True)

    def between_readings(self, row: int, cells: list[Cell]) -> None:
        for index, cell in enumerate(cells):
            if text(cell) and not any(index < len(line) and line[index] == cell for line in self._head):
                self.take(row, index, cell, timed=False)

    def take(self, row: int, index: int, cell: Cell, timed: bool) -> None:
        if (index, cell) in self._seen:
            return
        self._seen.add((index, cell))
        words = fold(cell)
        if kind_of(cell) == NUMBER or headings.is_other_quantity(words):
            return
        named = headings.degrees_in(_A_TEMPERATURE.sub("", words))
        if declared := _DECLARED.search(words):
            named.append("F" if declared[1] == "f" else "C")
        # Beside a reading, a lone F may be a flag.
        is_label = index in self._units or (not timed and (index in self._measured or headings.is_unit(words)))
        if not named and is_label and (unit := headings.unit_in(words)) and unit != "K":
            named.append(unit)
        if named:
            self.found.append(UnitNote(row, index, text(cell)[:60], set(named), timed))
