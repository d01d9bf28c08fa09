"""Reads the app's own workbook back: its series sheets' cubes, and the settings that they were judged by.

It takes no stored result, mean or verdict on trust. Those are worked out afresh.
"""

import re
from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from typing import TypeVar

from cubes.importing import workbook_layout as layout
from cubes.importing.register import FileCube, FileSample, Problem, Register, Start
from cubes.rules.limits import COMPLIANCE_AGE, Criterion, Sets
from cubes.rules.strength import checked
from qcsite.core.reading.cells import Unreadable, number, text
from qcsite.core.reading.dates import read_date, read_time
from qcsite.core.reading.sheets import Cell, Row, Sheet, at
from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _
from qcsite.core.workbooks import Column

T = TypeVar("T")

_COVER_ROWS, _ROWS_ABOVE = 40, 10
_CONCRETE = re.compile(r"Grade C([1-9][0-9]{0,2}), (100|150) mm cubes, (?:all mixes pooled|mix (.+))", re.DOTALL)
_UNDER_C2 = re.compile(r"C2, on an SD of ([0-9]\.[0-9]+) MPa in earlier production: (.+)", re.DOTALL)
_APART = re.compile(r"\bA tested (\d\d \w{3} \d{4}); B tested (\d\d \w{3} \d{4})")


def read_own(sheets: Sequence[Sheet], wanted: Sequence[Sheet]) -> Register | None:
    """None if the file is some other workbook. Only the `wanted` sheets give samples."""
    said = _facts(sheets[0].head(_COVER_ROWS) if sheets and sheets[0].name else [])
    if layout.TITLE not in said or layout.SERIES_BY not in said:
        return None
    sets = Sets.BLOCKS if said.get(layout.SETS) == layout.BLOCKS else Sets.ROLLING
    register = Register(pooled=said[layout.SERIES_BY] == layout.POOLED, sets=sets)
    for sheet in wanted:
        above = _facts(sheet.head(_ROWS_ABOVE))
        if layout.CONCRETE in above or any(label.startswith(layout.SERIES_TITLE) for label in list(above)[:2]):
            _read_series(sheet, above, register)
    if not register.samples and not register.problems:
        register.refuse(Problem(_("This is a submission's workbook, but no sheet that was read has samples.")))
    return register


def _facts(rows: list[Row]) -> dict[str, str]:
    """Each row's first cell, with its last."""
    filled = ([str(cell).strip() for cell in cells if cell != ""] for _number, cells in rows)
    return {cells[0]: cells[-1] for cells in filled if cells}


def _read_series(sheet: Sheet, above: dict[str, str], register: Register) -> None:
    rows = sheet.rows(fill_merged=False)
    top, headings = next((row for row in rows if at(row[1], 0) == layout.SAMPLE.heading), (1, []))
    columns = layout.result_columns(bool(register.pooled))
    concrete = _CONCRETE.fullmatch(above.get(layout.CONCRETE, ""))
    if not concrete or any(column.heading not in headings for column in columns):
        message = _("This sheet of a submission has lost some of its headings. Export the submission again.")
        return register.refuse(Problem(message, sheet.name, top))
    grade, size, mix = int(concrete[1]), int(concrete[2]), concrete[3] or ""
    under_c2 = _UNDER_C2.fullmatch(above.get(layout.OPENING, ""))
    start = Start(Criterion.C2, Decimal(under_c2[1]), under_c2[2]) if under_c2 else Start(Criterion.C1, None, "")
    register.starts[grade, size, mix or f"C{grade}"] = start
    places = {column: headings.index(column.heading) for column in columns}
    for row in rows:
        line = _Line(row[1], places)
        try:
            register.samples.append(line.sample(sheet.name, row[0], grade, size, mix))
        except (Unreadable, Refusal) as why:
            place = places[line.reached]
            register.refuse(Problem(why.message, sheet.name, row[0], place, text(at(row[1], place))))


class _Line:
    def __init__(self, cells: list[Cell], places: dict[Column, int]) -> None:
        self.cells, self.places = cells, places
        self.reached = layout.SAMPLE  # Where a problem lies.

    def sample(self, sheet: str, row: int, grade: int, size: int, mix: str) -> FileSample:
        cast = self._needed(layout.CAST, read_date)
        cubes, stated = self._cubes(cast)
        return FileSample(
            sheet=sheet,
            row=row,
            number=self._needed(layout.SAMPLE, _as_typed),
            cast=cast,
            time=self._read(layout.TIME, read_time),
            grade=grade,
            mix=mix or self._needed(layout.MIX, _as_typed),
            size=size,
            pour="",
            location=self._read(layout.LOCATION, _as_typed) or "",
            cubes=cubes,
            stated=stated,
        )

    def _cubes(self, cast: date) -> tuple[list[FileCube], Decimal | None]:
        marks, reports = (self._lines(column) for column in (layout.MARKS, layout.REPORT))
        strengths = [self._read(column, _strength) for column in (layout.CUBE_A, layout.CUBE_B)]
        tested = [self._read(layout.TESTED, read_date)] * 2
        if apart := _APART.search(self._read(layout.REMARKS, text) or ""):
            tested = [read_date(apart[1]), read_date(apart[2])]
        age = int(self._read(layout.AGE, number) or COMPLIANCE_AGE)
        # A result stands in for its cubes only where the sheet shows no place for them.
        no_cubes = "" in (self._cell(layout.CUBE_A), self._cell(layout.CUBE_B))
        stated = self._read(layout.RESULT, _strength) if no_cubes else None
        if stated is not None and strengths == [None, None]:
            return [FileCube(marks[0], True, age, None, None, tested[0], reports[0])], stated
        if not reports[1]:
            reports[1] = reports[0] if "\n" not in str(self._cell(layout.REPORT)) else ""
        lost = [self._cell(column) in layout.GONE for column in (layout.CUBE_A, layout.CUBE_B)]
        cubes = [
            FileCube(mark, True, COMPLIANCE_AGE, None, lost=gone)
            if strength is None
            else FileCube(mark, True, (on - cast).days if on else age, strength, None, on, report)
            for mark, strength, on, report, gone in zip(marks, strengths, tested, reports, lost, strict=False)
        ]
        return cubes, stated

    def _cell(self, column: Column) -> Cell:
        self.reached = column
        return at(self.cells, self.places[column])

    def _read(self, column: Column, read: Callable[[Cell], T]) -> T | None:
        cell = self._cell(column)
        return None if cell == "" else read(cell)

    def _needed(self, column: Column, read: Callable[[Cell], T]) -> T:
        if (value := self._read(column, read)) is None:
            raise Refusal(_("This cell must not be empty."))
        return value

    def _lines(self, column: Column) -> list[str]:
        """Cube A's, then cube B's."""
        lines = _as_typed(self._cell(column)).splitlines()
        return [*("" if line == layout.NONE else line for line in lines), "", ""]


def _as_typed(cell: Cell) -> str:
    return cell.strip() if isinstance(cell, str) else text(cell)


def _strength(cell: Cell) -> Decimal | None:
    return None if cell in (layout.AWAITED, *layout.GONE) else checked(number(cell))
