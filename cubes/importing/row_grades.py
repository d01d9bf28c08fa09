"""A row's grade and mix: from its own cells, the row above, a title, its cube's record or mark, or a person."""

import re
from typing import NamedTuple

from cubes.importing import values
from cubes.importing.cursor import Memo
from cubes.importing.fields import Choices, Field, KnownMark
from cubes.importing.grades import EuropeanClass, Grade, grade_named_by, read_grade
from cubes.importing.layout import Layout
from cubes.importing.marks import MarkedGrade, grade_in
from cubes.importing.problems import BadCell, read
from cubes.importing.register import FileSample, Register
from cubes.importing.titles import Titles
from qcsite.core.reading.cells import Unreadable, text
from qcsite.core.reading.sheets import Cell, place
from qcsite.core.words import gettext as _


class RowClues(NamedTuple):
    number: int
    cells: list[Cell]
    titles: Titles
    above: FileSample | None
    same_day: bool  # As the row above.
    mark: str
    record: KnownMark | None


def _plainly_named(mix: Cell) -> int:
    """60 of C60/20D, 60D/20 or Grade 60. Otherwise 0."""
    found = re.match(r"(?:C|Grade ?|(?=\d+D))([1-9][05]|100)(?:D|/20|$)", text(mix), re.IGNORECASE)
    return int(found[1]) if found else 0


class GradeReader:
    def __init__(self, layout: Layout, choices: Choices, register: Register) -> None:
        self.layout, self.choices, self.register = layout, choices, register
        self.grades: Memo[Grade | None] = Memo(self._grade_in)
        self.words = Memo(lambda cell: "" if values.is_ditto(cell) else values.read_words(cell))
        self.grade_at, self.mix_at = layout.index(Field.GRADE), layout.index(Field.MIX)
        # Among marks that name no grade, C20-A is only the twentieth.
        marks = {text(cell) for cell in layout.marks()}
        graded = [found for mark in marks if (found := grade_in(mark))]
        sure = any(found.sure for found in graded)
        self.marks_have_grades = sure or (len(marks) > 1 and 5 * len(graded) >= 4 * len(marks))
        self.mix_grades = Memo(_plainly_named)
        self._refused = False

    def stated(self, cells: list[Cell]) -> tuple[Grade, str] | None:
        """The quick way, for a row that gives both itself and has no mark that could disagree."""
        if self.grade_at is None or self.mix_at is None or self.marks_have_grades:
            return None
        grade, mix = read(self.grades, cells, self.grade_at), self.words[cells[self.mix_at]]
        if not (grade and mix):
            return None
        self._check_mix(grade, mix)
        return grade, mix

    def read(self, row: RowClues) -> tuple[Grade, str]:
        grade = None if self.grade_at is None else read(self.grades, row.cells, self.grade_at)
        mix = "" if self.mix_at is None else self.words[row.cells[self.mix_at]]
        marked = grade_in(row.mark) if self.marks_have_grades and not row.record else None
        if grade is None and row.record and not (row.titles.grade or grade_named_by(mix or row.titles.mix)):
            self.register.note(_("Where a row gives no grade, its cube's own record does."))
            return Grade(row.record.grade, row.record.mix), mix or row.record.mix
        if grade is None or (not mix and self.mix_at is not None):
            grade, mix = self._carried_down(row, grade, mix)
        grade = grade or self._elsewhere(row, mix, marked)
        self._check_mix(grade, mix)
        if marked and marked.grade.strength != grade.strength:
            self._contradicted(row, grade, marked)
        return grade, mix or row.titles.mix or grade.name

    def _carried_down(self, row: RowClues, grade: Grade | None, mix: str) -> tuple[Grade | None, str]:
        above = row.above

        def carries(index: int | None) -> bool:
            return index is not None and (
                row.same_day or index in self.layout.sparse or values.is_ditto(row.cells[index])
            )

        if above and not mix and carries(self.mix_at) and (grade is None or grade.strength == above.grade):
            mix = above.mix
        lacks_grade = not grade and self.grade_at is not None
        if above and lacks_grade and (mix == above.mix or (not mix and carries(self.grade_at))):
            return Grade(above.grade, above.mix, above.aggregate), above.mix
        return grade, mix

    def _elsewhere(self, row: RowClues, mix: str, marked: MarkedGrade | None) -> Grade:
        sheet = self.layout.sheet
        where = sheet if self.grade_at is None else place(sheet, row.number)
        by_mix = grade_named_by(mix or row.titles.mix)
        try:
            by_title = self.grades[row.titles.grade]
            given = self.grades[self.choices.grade or ""]
        except Unreadable as why:
            raise self._refuse(why.message) from why
        if by_title and by_mix and by_title.strength != by_mix.strength:
            raise BadCell(self.mix_at, _("The mix's name and the title give different grades."))
        if grade := by_title or by_mix:
            if given and given.strength != grade.strength:
                self.register.note(_("The file names its own grade, which was used instead of the one given."))
            sentence = _("Grade %(grade)d is taken from a title, a sheet's name or the mix's name.")
            self.register.note(sentence % {"grade": grade.strength}, where)
            return grade
        if marked and (marked.sure or not given):
            if given and given.strength != marked.grade.strength:
                self.register.note(_("The file names its own grade, which was used instead of the one given."))
            sentence = _("Grade %(grade)d is taken from the cubes' marks.")
            self.register.note(sentence % {"grade": marked.grade.strength}, row.mark)
            return marked.grade
        if given:
            return given
        if self.grade_at is not None:
            raise BadCell(self.grade_at, _("The row has no grade."))
        self.register.needs_grade = True
        if self.choices.marks and row.mark:
            message = _("No cube of this project is marked %(mark)s, and its row has no grade. Say what it is.")
            raise BadCell(self.layout.mark_index, message % {"mark": row.mark})
        raise self._refuse(_("No column, title or sheet's name gives the grade. Say what it is."))

    def _check_mix(self, grade: Grade, mix: str) -> None:
        """A mix's code may be any number, so only a name that is plainly a higher grade is asked about."""
        if (named := self.mix_grades[mix]) > grade.strength:
            message = _("The mix %(mix)s says grade %(named)d, but its row is of grade %(grade)d. Put one right.")
            raise BadCell(self.mix_at, message % {"mix": mix, "named": named, "grade": grade.strength})

    def _contradicted(self, row: RowClues, grade: Grade, marked: MarkedGrade) -> None:
        """C20 in a mark may be a column's name. It is let pass only where that cannot hide a failure."""
        if marked.sure or marked.grade.strength > grade.strength:
            message = _("The mark %(mark)s says grade %(marked)d, but its row is of grade %(grade)d. Put one right.")
            figures = {"mark": row.mark, "marked": marked.grade.strength, "grade": grade.strength}
            raise BadCell(self.layout.mark_index, message % figures)
        self.register.note(_("A mark seems to name a lower grade than its row's. The row's is used."), row.mark)

    def _refuse(self, message: str) -> BadCell:
        """It is true of every row, so it is said of the first only."""
        said, self._refused = self._refused, True
        return BadCell(None, "" if said else message)

    def _grade_in(self, cell: Cell) -> Grade | None:
        if values.is_blank(cell):
            return None
        try:
            return read_grade(cell)
        except EuropeanClass as european:
            self.register.classes.add(european.name)
            if european.name not in self.choices.classes:
                raise
            return Grade(self.choices.classes[european.name], european.name)
