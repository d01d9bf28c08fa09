"""Reads one row into a sample, or a part of one."""

from datetime import date, time
from typing import NamedTuple

from cubes.importing import values
from cubes.importing.columns import having
from cubes.importing.cursor import Memo
from cubes.importing.fields import Choices, Field, KnownMark
from cubes.importing.figures import FigureReader
from cubes.importing.layout import Layout
from cubes.importing.marks import LONGEST_COUNTER, cast_in
from cubes.importing.problems import BadCell, read
from cubes.importing.register import FileCube, FileSample, Register
from cubes.importing.row_grades import GradeReader, RowClues
from cubes.importing.sizes import SizeClues
from cubes.importing.titles import Titles
from cubes.rules.limits import CUBE_SIZES
from qcsite.core.reading.cells import Unreadable, text
from qcsite.core.reading.dates import DateOrder, has_time, read_date, read_time
from qcsite.core.reading.sheets import Cell, place
from qcsite.core.words import gettext as _


class _Details(NamedTuple):
    """The column of each of a sample's details."""

    sample: int
    cast: int
    time: int
    grade: int
    mix: int
    pour: int
    ticket: int
    slump: int
    remarks: int
    volume: int
    laboratory: int


class LineReader:
    def __init__(
        self, layout: Layout, choices: Choices, order: DateOrder, register: Register, certificate: bool
    ) -> None:
        self.layout, self.choices, self.register = layout, choices, register
        self.lines: list[FileSample] = []  # Those read so far.
        self.undated: set[int] = set()  # Rows that take their date from the row above.
        self.recorded = False  # Some row's mark is the project's.
        self.figures = FigureReader(layout, order, register, choices, certificate)
        self.grades = GradeReader(layout, choices, register)
        self.days: Memo[date | None] = Memo(lambda cell: None if values.is_blank(cell) else read_date(cell, order))
        self.times = Memo(_time_in)
        self.sizes = Memo(lambda cell: None if values.is_ditto(cell) else values.read_size(cell))
        self.words = self.grades.words
        self.slumps = Memo(values.read_slump)
        self.volumes = Memo(values.read_volume)
        self.cancelled = Memo(values.is_cancelled)
        self.clues = SizeClues(layout)

        # A field with no column points past the row's end, at a cell that is always blank.
        self.width = layout.columns[-1].index + 1
        indexes = (layout.index(Field(name)) for name in _Details._fields)
        self.at = _Details(*(self.width if index is None else index for index in indexes))
        self.mark_at = self.width if layout.mark_index is None else layout.mark_index
        self.locations = [column.index for column in having(layout.columns, Field.LOCATION)]
        self.sides = [column.index for column in having(layout.columns, Field.SIZE, Field.SIDE)]
        self.size = choices.cube_size or layout.size

    def read(self, number: int, cells: list[Cell], titles: Titles) -> FileSample:
        at, words = self.at, self.words
        above = self.lines[-1] if self.lines else None
        when = cells[at.cast]
        cast = read(self.days, cells, at.cast)
        mark = text(cells[self.mark_at]) if self.choices.marks or self.grades.marks_have_grades or not cast else ""
        record = self.choices.marks.get(mark.upper()) if mark else None
        follows = cast is None and at.cast < self.width
        if cast is None:
            cast = self._date_elsewhere(number, above if follows else None, titles, mark, record)
        if record and len(mark) <= LONGEST_COUNTER and self.at.cast < self.width and record.cast != cast:
            record = None
        same_day = follows or bool(above and above.cast == cast)
        grade, mix = self.grades.stated(cells) or self.grades.read(
            RowClues(number, cells, titles, above, same_day, mark, record)
        )
        if record and not _is_of(record, mark, cast, grade.strength, mix):
            record = None
        same_pour = above if above and above.cast == cast and above.mix == mix else None

        size = None
        for side in self.sides:
            size = read(self.sizes, cells, side) or size
        if (
            size is None
            and self.sides
            and above
            and (same_pour or self.sides[0] in self.layout.sparse or above.mix == mix)
        ):
            size = above.size
        size = self._checked_size(number, cells, size or self.size or titles.size) or (record.size if record else None)
        size = size or self.choices.mix_sizes.get(mix.casefold())
        if size is None:
            self.register.size_assumed = True
        location = ""
        for index in self.locations:
            location = f"{location} {words[cells[index]]}".strip() if location else words[cells[index]]
        if not location and above and (same_pour or any(values.is_ditto(cells[index]) for index in self.locations)):
            location = above.location
        line = FileSample(
            self.layout.sheet,
            number,
            values.read_words(cells[at.sample]),
            cast,
            (self._time(number, cells) if cells[at.time] != "" else None) or self.times[when],
            grade.strength,
            mix,
            size or CUBE_SIZES[0],
            words[cells[at.pour]] or (same_pour.pour if same_pour else ""),
            location or titles.location,
            [],
            None,
            words[cells[at.ticket]],
            self.slumps[cells[at.slump]],
            words[cells[at.remarks]],
            grade.aggregate,
            volume=self.volumes[cells[at.volume]],
        )
        self.figures.fill(line, cells, titles, recorded=record is not None)
        if record:
            self._take_record(line, mark, record)
        if (laboratory := words[cells[at.laboratory]]) or line.remarks:
            line.cubes = [_with_words(cube, line.remarks, laboratory) for cube in line.cubes]
        if self.figures.certificate and values.says_untested(line.remarks):
            line.cubes = [cube._replace(lost=cube.strength is None) for cube in line.cubes]
        if line.remarks and self.cancelled[line.remarks] and (line.pair or line.stated):
            sentence = _("A remark calls a result cancelled or void, but it counts. Delete its row if it should not.")
            self.register.note(sentence, place(line.sheet, number, at.remarks))
        return line

    def _take_record(self, line: FileSample, mark: str, record: KnownMark) -> None:
        """The record says which sample a cube is of, where the row does not."""
        if not self.layout.paired and line.number == mark:  # The mark stands under "Sample".
            line.number, line.cubes = "", [cube._replace(mark=mark) for cube in line.cubes]
        if not line.number and self.at.sample in (self.width, self.mark_at):
            line.number = record.number
        self.recorded = True

    def _checked_size(self, number: int, cells: list[Cell], stated: int | None) -> int | None:
        shown = self.clues.size(cells)
        if shown and not stated:
            sentence = _("Cubes are taken as %(size)d mm where their mass, face area or load shows that.")
            self.register.note(sentence % {"size": shown})
        elif shown and shown != stated and any(slot.is_load for slot in self.layout.slots):
            message = _("The mass or face area is that of a %(size)d mm cube. Put the cube size right.")
            raise BadCell(None, message % {"size": shown})
        return stated or shown

    def _date_elsewhere(
        self, number: int, above: FileSample | None, titles: Titles, mark: str, record: KnownMark | None
    ) -> date:
        if record and titles.cast == "" and (len(mark) > LONGEST_COUNTER or not above):
            return record.cast
        if above and cast_in(mark) in (None, above.cast):
            self.undated.add(number)
            if self.layout.paired and self.at.cast not in self.layout.sparse:
                self.register.note(_("A row with no date takes that of the row above."), place(above.sheet, number))
            return above.cast
        try:
            if cast := self.days[titles.cast]:
                return cast
        except Unreadable as why:
            raise BadCell(None, why.message) from why
        if cast := cast_in(mark):
            self.register.note(_("Where a row gives no casting date, the date in its mark is taken."), mark)
            return cast
        if self.choices.marks and mark and self.at.cast == self.width:
            message = _("No cube of this project is marked %(mark)s, and its row has no casting date.")
            raise BadCell(self.mark_at, message % {"mark": mark})
        raise BadCell(self.layout.index(Field.CAST), _("The row has no casting date."))

    def _time(self, number: int, cells: list[Cell]) -> time | None:
        cell = cells[self.at.time]
        if values.is_blank(cell):
            return None
        try:
            return read_time(cell)
        except Unreadable:
            sentence = _("A sampling time could not be read, so its sample comes first in its day.")
            self.register.note(sentence, place(self.layout.sheet, number, self.at.time))
            return None


def _is_of(record: KnownMark, mark: str, cast: date, grade: int, mix: str) -> bool:
    """What a row states is left as it is, so that a difference from the record shows as a conflict."""
    return (record.cast, record.grade) == (cast, grade) and (len(mark) > LONGEST_COUNTER or record.mix == mix)


def _with_words(cube: FileCube, remarks: str, laboratory: str) -> FileCube:
    remarks = "; ".join(filter(None, [remarks, cube.remarks]))
    return cube._replace(remarks=remarks, laboratory=laboratory or cube.laboratory)


def _time_in(cell: Cell) -> time | None:
    """Midnight is how a spreadsheet keeps a bare date."""
    found = read_time(cell) if cell != "" and has_time(cell) else None
    return None if found == time() else found
