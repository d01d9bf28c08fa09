"""Reads the cubes, and any stated result, from one row."""

import re
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from functools import partial
from typing import TypeVar

from cubes.importing import values
from cubes.importing.columns import ROUNDING
from cubes.importing.cursor import Memo
from cubes.importing.fields import Field
from cubes.importing.headings import words
from cubes.importing.layout import Layout, Slot
from cubes.importing.register import FileCube, FileSample, Register
from cubes.importing.titles import Titles
from cubes.rules.limits import ASSUMED_COMPLIANCE_AGES, COMPLIANCE_AGE
from cubes.rules.strength import from_load
from qcsite.core.reading.cells import Unreadable, is_missing
from qcsite.core.reading.dates import DateOrder, read_date
from qcsite.core.reading.sheets import Cell, place
from qcsite.core.words import gettext as _

Value = TypeVar("Value")


class BadCell(Exception):
    def __init__(self, column: int | None, message: str) -> None:
        self.column, self.message = column, message


def read(memo: Mapping[Cell, Value], cells: list[Cell], column: int) -> Value:
    try:
        return memo[cells[column]]
    except Unreadable as why:
        raise BadCell(column, why.message) from why


class FigureReader:
    def __init__(self, layout: Layout, order: DateOrder, register: Register) -> None:
        self.layout, self.register = layout, register
        self.strengths = Memo(values.read_figure)
        self.loads = Memo(partial(values.read_figure, is_load=True))
        age = layout.column(Field.AGE)
        in_hours = bool(
            age and re.search(r"\b(h|hrs?|hours?)\b|小時", words(age.label)) and "day" not in words(age.label)
        )
        self.ages = Memo(partial(values.read_age, in_hours=in_hours))
        self.masses = Memo(values.read_mass)
        self.purposes = Memo(values.read_purpose)
        self.days: Memo[date | None] = Memo(lambda cell: _day_tested(cell, order))
        self.purpose = layout.index(Field.PURPOSE)
        self.result = layout.result.index if layout.result else None
        self.agreement = 0  # Stated means that agree with their cubes, less those that do not.
        # With a column for each age, one column of test dates or ages cannot be true of them all.
        self.slots = [*layout.slots, *filter(None, [layout.result_slot])]
        self.several_ages = len({slot.stated_age for slot in self.slots}) > 1
        self.columns = [index for slot in layout.slots for index in (slot.figure, slot.load) if index is not None]
        self.columns += [] if self.result is None else [self.result]
        # Where a cube is nothing but a plain strength, each figure need be read only once.
        self.known: list[tuple[Slot, dict[Cell, FileCube] | None]] = [
            (slot, {} if slot.stands_alone and self.purpose is None else None) for slot in layout.slots
        ]

    def fill(self, sample: FileSample, cells: list[Cell], titles: Titles) -> None:
        purpose = None if self.purpose is None else read(self.purposes, cells, self.purpose)
        for slot, known in self.known:
            cell = cells[slot.figure]
            cube = known.get(cell) if known is not None and titles.age is None else None
            if cube is None:
                own = cells
                if slot.half is not None:
                    own = [*cells[: slot.figure], values.halves(cell)[slot.half], *cells[slot.figure + 1 :]]
                cube = self._cube(slot, sample, own, purpose, titles.age)
                if (
                    known is not None
                    and titles.age is None
                    and self.strengths[cell] == (cube.strength or 0, False, False)
                ):
                    known[cell] = cube
            sample.cubes.append(cube)
        if self.several_ages:
            crushed = any(cube.strength for cube in sample.cubes)
            awaits = self.layout.paired or not crushed
            sample.cubes = [cube for cube in sample.cubes if cube.strength or (cube.compliance and awaits)]
        if self.result is not None:
            self._take_result(sample, cells, self.result, purpose, titles.age)

    def _cube(
        self, slot: Slot, sample: FileSample, cells: list[Cell], purpose: bool | None, age: int | None
    ) -> FileCube:
        value, is_load, noted = read(self.loads if slot.is_load else self.strengths, cells, slot.figure)
        if noted:
            self._note_words(sample, slot.figure, value)
        elif value is None and str(cells[slot.figure]).startswith("#"):
            sentence = _("A spreadsheet error stands in place of a strength, which is taken as awaited.")
            self.register.note(sentence, place(sample.sheet, sample.row, slot.figure))
        load = value if is_load else None if slot.load is None else read(self.loads, cells, slot.load).value
        if value == 0 and (slot.load is None or load):
            raise BadCell(slot.figure, _("A strength of 0 is no result. Leave the cell empty if it is awaited."))
        strength = None if is_load else value or None
        if load:
            strength = self._with_load(strength, load, sample, slot)

        tested = None
        if slot.due is not None and not self._is_dated(slot, cells):
            age = self._age_when_due(slot.due, sample, cells, age, crushed=strength is not None)
        elif slot.age is not None or slot.tested is not None:
            tested, age = self._when(slot, sample, cells, age, crushed=strength is not None)
        elif slot.stated_age is not None:
            age = slot.stated_age
        elif age is not None and age not in ASSUMED_COMPLIANCE_AGES:
            self.register.note(_("A title gives the age of the cubes under it, as no column does."), sample.sheet)
        compliance = purpose is not False and (age is None or age in ASSUMED_COMPLIANCE_AGES)
        if purpose and not self.several_ages:
            compliance = True
        return FileCube(
            "" if slot.mark is None else values.read_words(cells[slot.mark]),
            compliance,
            age,
            strength,
            load or None,
            tested,
            "" if slot.report is None else values.read_words(cells[slot.report]),
            noted and strength is None,
            None if slot.mass is None else self.masses[cells[slot.mass]],
        )

    def _is_dated(self, slot: Slot, cells: list[Cell]) -> bool:
        """The row gives the cube's age or the day of its test, either of which overrules the day it was due."""
        if slot.age is not None and read(self.ages, cells, slot.age) is not None:
            return True
        return slot.tested is not None and read(self.days, cells, slot.tested) is not None

    def _age_when_due(
        self, column: int, sample: FileSample, cells: list[Cell], age: int | None, crushed: bool
    ) -> int | None:
        where = place(sample.sheet, sample.row, column)
        due = read(self.days, cells, column) if re.search(r"\d", str(cells[column])) else None
        if due is None:
            if crushed and age is None:
                self.register.note(_("A cube with no age, test date or due date is taken as a 28-day one."), where)
            return age
        days = (due - sample.cast).days
        if days < 0:
            raise BadCell(column, _("The test is dated before the casting."))
        if days in ASSUMED_COMPLIANCE_AGES:
            return COMPLIANCE_AGE  # Nothing shows that it was crushed off its day.
        self.register.note(_("A cube's age is taken from its due date, so it does not count."), where)
        return days

    def _with_load(self, strength: Decimal | None, load: Decimal, sample: FileSample, slot: Slot) -> Decimal:
        worked_out = from_load(load, sample.size)
        if strength is None:
            try:
                return values.checked(worked_out)
            except Unreadable as why:
                raise BadCell(slot.figure if slot.load is None else slot.load, why.message) from why
        # A laboratory divides by the face that it measured, which may be a little off the nominal one.
        if abs(worked_out - strength) > ROUNDING + strength / 25:
            sentence = _("A strength differs from its load over the face of a %(size)d mm cube. The strength is used.")
            self.register.note(sentence % {"size": sample.size}, place(sample.sheet, sample.row, slot.figure))
        return strength

    def _when(
        self, slot: Slot, sample: FileSample, cells: list[Cell], age: int | None, crushed: bool
    ) -> tuple[date | None, int | None]:
        """The day of the test, and the age that decides the cube's purpose."""
        tested = None if slot.tested is None else read(self.days, cells, slot.tested)
        listed = None if slot.age is None else read(self.ages, cells, slot.age)
        elapsed = None if tested is None else (tested - sample.cast).days
        if elapsed is not None and elapsed < 0:
            raise BadCell(slot.tested, _("The test is dated before the casting."))
        if listed is not None and elapsed is not None and crushed:
            if listed not in ASSUMED_COMPLIANCE_AGES and elapsed in ASSUMED_COMPLIANCE_AGES and listed < elapsed - 2:
                message = _("The dates make this cube %(days)d days old, so it would count. Put one of them right.")
                raise BadCell(slot.age, message % {"days": elapsed})
            if abs(listed - elapsed) > 1:
                sentence = _("An age differs from the days between casting and testing.")
                self.register.note(sentence, place(sample.sheet, sample.row, slot.age))
        actual = listed if elapsed is None else elapsed
        if slot.stated_age is not None and (self.several_ages or listed is None):
            ages = {
                other.stated_age or 0 for other in self.slots if (other.tested, other.age) == (slot.tested, slot.age)
            }
            if actual is not None and min(ages, key=lambda other: abs(other - actual)) != slot.stated_age:
                return None, slot.stated_age
            return tested, slot.stated_age if listed is None or tested else _same_purpose(listed, slot.stated_age)
        return tested, next((known for known in (listed, elapsed, age) if known is not None), None)

    def _take_result(
        self, sample: FileSample, cells: list[Cell], column: int, purpose: bool | None, age: int | None
    ) -> None:
        pair = sample.pair
        try:
            value, is_load, noted = self.strengths[cells[column]]
        except Unreadable as why:
            if pair:
                return  # The cubes say all that is needed.
            raise BadCell(column, why.message) from why
        if self.layout.result_slot:
            # The mean stands alone, so the row's age or test date is the mean's.
            cube = self._cube(self.layout.result_slot, sample, cells, purpose, age)
            if is_load:
                raise BadCell(column, _("This is a load, where the mean of two strengths should be."))
            if cube.compliance:
                sample.stated = cube.strength
                sample.cubes.append(cube._replace(strength=None, load=None))
            else:
                sample.cubes.append(cube)
        elif not value or (pair and not self.layout.paired) or not any(cube.compliance for cube in sample.cubes):
            return
        elif not pair and self.agreement >= 0:
            sample.stated = value
            if noted:
                self._note_words(sample, column, value)
        elif not pair:
            sentence = _("A mean with no cubes was left out, as its column does not hold the means of the pairs.")
            self.register.note(sentence, place(sample.sheet, sample.row, column))
        elif abs(sum(pair) - value * len(pair)) <= ROUNDING * len(pair):
            self.agreement += 1
        else:
            self.agreement -= 1
            sentence = _("A stated mean differs from the mean of its cubes. The cubes are used.")
            self.register.note(sentence, place(sample.sheet, sample.row, column))

    def _note_words(self, sample: FileSample, column: int, value: Decimal | None) -> None:
        if value is None:
            sentence = _("A cube is noted as lost, damaged or void, so it has no strength.")
        else:
            sentence = _("A note beside a strength was left out, and the strength counts.")
        self.register.note(sentence, place(sample.sheet, sample.row, column))


def _same_purpose(listed: int, stated: int) -> int:
    return listed if (listed in ASSUMED_COMPLIANCE_AGES) == (stated in ASSUMED_COMPLIANCE_AGES) else stated


def _day_tested(cell: Cell, order: DateOrder) -> date | None:
    if is_missing(cell) or values.is_awaited(cell):
        return None
    return read_date(cell, order)
