"""Reads the cubes, and any stated result, from one row."""

import re
from datetime import date
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from cubes.importing import values
from cubes.importing.columns import ROUNDING
from cubes.importing.cursor import Memo
from cubes.importing.fields import Choices, Field, KnownMark
from cubes.importing.headings import words
from cubes.importing.layout import Layout, Slot
from cubes.importing.measures import MeasureReader, Measures
from cubes.importing.problems import BadCell, read
from cubes.importing.register import FileCube, FileSample, Register
from cubes.importing.specimens import ORDINARY, Specimen, SpecimenReader
from cubes.importing.titles import Titles
from cubes.rules.limits import ASSUMED_COMPLIANCE_AGES, COMPLIANCE_AGE
from cubes.rules.self_check import age_against_dates, strength_against_load
from cubes.rules.strength import face, over_face
from qcsite.core.reading.cells import Unreadable, is_missing, text
from qcsite.core.reading.dates import DateOrder, is_date, read_date
from qcsite.core.reading.sheets import Cell, place
from qcsite.core.words import gettext as _


class _Row(NamedTuple):
    """What is true of every cube in a row."""

    sample: FileSample
    titles: Titles
    specimen: Specimen
    recorded: bool  # The project's records of its marks are of this concrete.


class FigureReader:
    def __init__(
        self,
        layout: Layout,
        order: DateOrder,
        register: Register,
        choices: Choices | None = None,
        certificate: bool = False,
    ) -> None:
        self.layout, self.register, self.certificate = layout, register, certificate
        self.choices = choices or Choices()
        self.strengths = Memo(values.read_figure)
        self.loads = Memo(partial(values.read_figure, is_load=True))
        age = layout.column(Field.AGE)
        in_hours = bool(
            age and re.search(r"\b(h|hrs?|hours?)\b|小時", words(age.label)) and "day" not in words(age.label)
        )
        self.ages = Memo(partial(values.read_age, in_hours=in_hours))
        self.measures = MeasureReader(layout)
        self.specimens = SpecimenReader(layout, self.choices.kinds, register)
        self.days: Memo[date | None] = Memo(lambda cell: _day_tested(cell, order))
        self.result = layout.result.index if layout.result else None
        self.agreement = 0  # Stated means that agree with their cubes, less those that do not.
        # With a column for each age, one column of test dates or ages cannot be true of them all.
        self.slots = [*layout.slots, *filter(None, [layout.result_slot])]
        self.several_ages = len({slot.stated_age for slot in self.slots}) > 1
        self.columns = [index for slot in layout.slots for index in (slot.figure, slot.load) if index is not None]
        self.columns += [] if self.result is None else [self.result]
        # Where a cube is nothing but a plain strength, each figure need be read only once.
        self.known: list[tuple[Slot, dict[Cell, FileCube] | None]] = [
            (slot, {} if slot.stands_alone and not certificate else None) for slot in layout.slots
        ]

    def fill(self, sample: FileSample, cells: list[Cell], titles: Titles, recorded: bool = False) -> None:
        specimen = self.specimens.read(cells, titles)
        row = _Row(sample, titles, specimen, recorded)
        is_plain = titles.age is None and specimen is ORDINARY and not recorded
        for slot, known in self.known:
            cell = cells[slot.figure]
            cube = known.get(cell) if known is not None and is_plain else None
            if cube is None:
                own = cells if slot.half is None else _with(cells, slot.figure, values.halves(cell)[slot.half])
                try:
                    cube = self._cube(slot, row, own)
                except BadCell as bad:
                    self._pass_over_words(bad, slot, row, own)
                    continue
                if known is not None and is_plain and self.strengths[cell] == (cube.strength or 0, False, False):
                    known[cell] = cube
            sample.cubes.append(cube)
        if self.several_ages:
            crushed = any(cube.strength for cube in sample.cubes)
            awaits = self.layout.paired or not crushed
            sample.cubes = [cube for cube in sample.cubes if cube.strength or (cube.compliance and awaits)]
        if self.result is not None:
            self._take_result(row, cells, self.result)
        if specimen.doubt and any(cube.compliance for cube in sample.cubes):
            raise self.specimens.question(specimen.doubt)

    def _pass_over_words(self, bad: BadCell, slot: Slot, row: _Row, cells: list[Cell]) -> None:
        """Words such as "Spare" stop nothing where no result that counts can be behind them. Others are refused."""
        if bad.column is None or bad.column not in (slot.figure, slot.load, slot.age, slot.tested):
            raise bad
        worded = [
            index
            for index in (slot.figure, slot.load, slot.age, slot.tested)
            if index is not None and _is_words(cells[index])
        ]
        if bad.column not in worded:
            raise bad
        cube = self._cube(slot, row, ["" if index in worded else cell for index, cell in enumerate(cells)])
        is_uncrushed = slot.age in worded and not any(re.search(r"\d", text(cells[i])) for i in self.columns)
        if cube.compliance and not is_uncrushed:
            raise bad
        if cube.strength:
            row.sample.cubes.append(cube)
        where = place(row.sample.sheet, row.sample.row, bad.column)
        self.register.note(_("Words about a cube that does not count were left out."), where)

    def _cube(self, slot: Slot, row: _Row, cells: list[Cell]) -> FileCube:
        sample = row.sample
        value, is_load, noted = read(self.loads if slot.is_load else self.strengths, cells, slot.figure)
        load = value if is_load else None if slot.load is None else read(self.loads, cells, slot.load).value
        if value == 0 and (slot.load is None or load):
            raise BadCell(slot.figure, _("A strength of 0 is no result. Leave the cell empty if it is awaited."))
        stated = None if is_load else value or None
        found = self.measures.read(slot, cells, sample.size)
        strength = self._with_load(stated, load, found, sample, slot) if load else stated
        if disagreement := self.measures.disagreement(slot, found, sample.size):
            raise BadCell(slot.density, disagreement)

        mark = "" if slot.mark is None else values.read_words(cells[slot.mark])
        tested, age = self._tested(slot, row, cells, crushed=strength is not None)
        record = self.choices.marks.get((mark or sample.number).upper()) if row.recorded else None
        compliance = self._counts(row, age, record)
        if noted:
            self._note_words(sample, slot.figure, value, compliance)
        elif strength is None and str(cells[slot.figure]).startswith("#"):
            sentence = _("A spreadsheet error stands in place of a strength, which is taken as awaited.")
            self.register.note(sentence, place(sample.sheet, sample.row, slot.figure))
        report = "" if slot.report is None else values.read_words(cells[slot.report])
        return FileCube(
            mark,
            compliance,
            record.age if record and age is None else age,
            strength,
            load or None,
            tested,
            report or (row.titles.report if self.certificate else ""),
            noted and strength is None,
            found.mass,
            found.sides,
            found.density,
            found.fracture,
            found.remarks,
            row.specimen.curing,
            row.titles.laboratory if self.certificate else "",
            bool(stated and load),
        )

    def _counts(self, row: _Row, age: int | None, record: KnownMark | None) -> bool:
        """A cube's purpose is fixed when it is made, so its record outweighs its age."""
        purpose = row.specimen.purpose
        if record and record.compliance and row.specimen.curing:
            message = _("This is recorded as a compliance cube, but “%(curing)s” is not standard curing.")
            raise BadCell(self.layout.mark_index, message % {"curing": row.specimen.curing})
        if record and not self.several_ages:
            return record.compliance
        if purpose and not self.several_ages:
            return True
        return purpose is not False and (age is None or age in ASSUMED_COMPLIANCE_AGES)

    def _tested(self, slot: Slot, row: _Row, cells: list[Cell], crushed: bool) -> tuple[date | None, int | None]:
        """The day of the test, and the age that decides the cube's purpose."""
        age = row.titles.age
        if slot.due is not None and not self._is_dated(slot, cells):
            return None, self._age_when_due(slot.due, row, cells, crushed)
        if slot.age is not None or slot.tested is not None or (self.certificate and row.titles.tested != ""):
            return self._when(slot, row, cells, crushed)
        if slot.stated_age is not None:
            return None, slot.stated_age
        if age is not None and age not in ASSUMED_COMPLIANCE_AGES:
            self.register.note(_("A title gives the age of the cubes under it, as no column does."), row.sample.sheet)
        return None, age

    def _is_dated(self, slot: Slot, cells: list[Cell]) -> bool:
        """The row gives the cube's age or the day of its test, either of which overrules the day it was due."""
        if slot.age is not None and read(self.ages, cells, slot.age) is not None:
            return True
        return slot.tested is not None and read(self.days, cells, slot.tested) is not None

    def _age_when_due(self, column: int, row: _Row, cells: list[Cell], crushed: bool) -> int | None:
        sample, age = row.sample, row.titles.age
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
        if not row.specimen.purpose:
            self.register.note(_("A cube's age is taken from its due date, so it does not count."), where)
        return days

    def _with_load(
        self, stated: Decimal | None, load: Decimal, found: Measures, sample: FileSample, slot: Slot
    ) -> Decimal:
        if stated is None:
            try:
                return values.checked(over_face(load, found.area or face(sample.size, found.sides)))
            except Unreadable as why:
                raise BadCell(slot.figure if slot.load is None else slot.load, why.message) from why
        if disagreement := strength_against_load(stated, load, sample.size, found.sides, found.area):
            raise BadCell(slot.figure, disagreement)
        return stated

    def _check_age(self, slot: Slot, sample: FileSample, listed: int, tested: date) -> None:
        """A site's register may give the age that was meant, for a cube crushed after a holiday."""
        if not (disagreement := age_against_dates(listed, sample.cast, tested)):
            return
        counts, would_count = (days in ASSUMED_COMPLIANCE_AGES for days in (listed, (tested - sample.cast).days))
        is_meant = listed in values.USUAL_AGES and counts == would_count and not self.certificate and slot.load is None
        is_anothers = self.several_ages and (counts or not would_count)
        if not (is_meant or is_anothers):
            raise BadCell(slot.age if slot.age is not None else slot.tested, disagreement)
        sentence = _("An age differs from the days between casting and testing.")
        self.register.note(sentence, place(sample.sheet, sample.row, slot.age))

    def _when(self, slot: Slot, row: _Row, cells: list[Cell], crushed: bool) -> tuple[date | None, int | None]:
        sample, age = row.sample, row.titles.age
        tested = None if slot.tested is None else read(self.days, cells, slot.tested)
        listed = None if slot.age is None else read(self.ages, cells, slot.age)
        if self.certificate and not self.several_ages:
            try:
                tested, listed = tested or self.days[row.titles.tested], age if listed is None else listed
            except Unreadable as why:
                raise BadCell(None, why.message) from why
        elapsed = None if tested is None else (tested - sample.cast).days
        if elapsed is not None and elapsed < 0:
            raise BadCell(slot.tested, _("The test is dated before the casting."))
        if listed is not None and tested is not None and crushed:
            self._check_age(slot, sample, listed, tested)
        actual = listed if elapsed is None else elapsed
        if slot.stated_age is not None and (self.several_ages or listed is None):
            ages = {
                other.stated_age or 0 for other in self.slots if (other.tested, other.age) == (slot.tested, slot.age)
            }
            if actual is not None and min(ages, key=lambda other: abs(other - actual)) != slot.stated_age:
                return None, slot.stated_age
            return tested, slot.stated_age if listed is None or tested else _same_purpose(listed, slot.stated_age)
        return tested, next((known for known in (listed, elapsed, age) if known is not None), None)

    def _take_result(self, row: _Row, cells: list[Cell], column: int) -> None:
        sample, pair = row.sample, row.sample.pair
        try:
            value, is_load, noted = self.strengths[cells[column]]
        except Unreadable as why:
            if pair or (self.layout.slots and not self.layout.result_slot and not _awaits(sample)):
                return  # The cubes say all that is needed.
            raise BadCell(column, why.message) from why
        if self.layout.result_slot:
            # The mean stands alone, so the row's age or test date is the mean's.
            cube = self._cube(self.layout.result_slot, row, cells)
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

    def _note_words(self, sample: FileSample, column: int, value: Decimal | None, counts: bool = True) -> None:
        if value is None:
            sentence = _("A cube is noted as lost, damaged or void, so it has no strength.")
        elif counts:
            sentence = _("A note beside a strength was left out, and the strength counts.")
        else:
            sentence = _("Words about a cube that does not count were left out.")
        self.register.note(sentence, place(sample.sheet, sample.row, column))


def _with(cells: list[Cell], index: int, cell: Cell) -> list[Cell]:
    return [*cells[:index], cell, *cells[index + 1 :]]


def _is_words(cell: Cell) -> bool:
    return not (is_missing(cell) or values.looks_like_a_figure(cell) or is_date(cell))


def _awaits(sample: FileSample) -> bool:
    return any(cube.compliance for cube in sample.cubes)


def _same_purpose(listed: int, stated: int) -> int:
    return listed if (listed in ASSUMED_COMPLIANCE_AGES) == (stated in ASSUMED_COMPLIANCE_AGES) else stated


def _day_tested(cell: Cell, order: DateOrder) -> date | None:
    if is_missing(cell) or values.is_awaited(cell):
        return None
    return read_date(cell, order)
