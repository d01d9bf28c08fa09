"""Reads the rows under one set of headings, each into a sample or a part of one."""

import re
from dataclasses import replace
from datetime import date, time
from decimal import Decimal
from typing import NamedTuple

from cubes.importing import grout, values
from cubes.importing.columns import ROUNDING, having
from cubes.importing.cursor import Cursor, Memo
from cubes.importing.fields import Choices, Field
from cubes.importing.figures import BadCell, FigureReader, read
from cubes.importing.grades import EuropeanClass, Grade, grade_named_by, read_grade
from cubes.importing.header import starts_table
from cubes.importing.headings import words as heading_words
from cubes.importing.layout import Layout
from cubes.importing.register import FileSample, Problem, Register
from cubes.importing.sizes import SizeClues
from cubes.importing.titles import Titles, is_section_title
from cubes.rules.limits import CUBE_SIZES
from qcsite.core.reading.cells import Unreadable, fold, is_missing, text
from qcsite.core.reading.dates import DateOrder, has_time, read_date, read_time
from qcsite.core.reading.sheets import Cell, Row, place
from qcsite.core.words import gettext as _

_SUMMARY = re.compile(
    r"((sub|grand|overall|monthly|series|running)[ -]?)?"
    r"(totals?|sum|average|avg|mean|median|s\.? ?d|std|stdev|standard dev\w*|min|max|m[ia][nx]imum|lowest|highest|"
    r"range|count|n ?=|no\.? of|number of|c\.?o?\.?v|coefficient|variance|summary|statistics|characteristic|limit|"
    r"required)\b.*|n"
    r"|.{0,4}(平均|[合總总小][計计]|[標标][準准]差|最[大小高低]|[總总]?[數数][量目]|[統统][計计]|[變变][異异]).*"
)
_SIGNATURE = re.compile(
    r"\b(prepared|checked|approved|signed|certified|verified|reviewed|printed|issued|endorsed|generated|exported)\b"
    r"|\bsignature|^date ?:|^page \d|[簽签]|[審审覆复]核|[製制]表|批准|^日期 ?:"
)
_NUMBER = re.compile(r"[<>~*≤≥=' ]*-?[.,]?\d[\d.,]*(?![\d.,]*[/:年-]\d+[/:月-])(?![\d.,]*\W+\w+\W+\w+\W+\w+\W+\w).*")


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


class Table:
    def __init__(self, layout: Layout, titles: Titles, choices: Choices, order: DateOrder, register: Register) -> None:
        self.layout, self.titles, self.choices, self.register = layout, titles, choices, register
        self.lines: list[FileSample] = []
        self.undated: set[int] = set()  # Rows that take their date from the row above.
        self.figures = FigureReader(layout, order, register)
        self.days: Memo[date | None] = Memo(lambda cell: None if _is_blank(cell) else read_date(cell, order))
        self.times = Memo(_time_in)
        self.grades: Memo[Grade | None] = Memo(self._grade_in)
        self.sizes = Memo(lambda cell: None if values.is_ditto(cell) else values.read_size(cell))
        self.words = Memo(lambda cell: "" if values.is_ditto(cell) else values.read_words(cell))
        self.slumps = Memo(values.read_slump)
        self.volumes = Memo(values.read_volume)
        self.numeric = Memo(_is_number)
        self.cancelled = Memo(values.is_cancelled)
        self.clues = SizeClues(layout)

        # A field with no column points past the row's end, at a cell that is always blank.
        self.width = layout.columns[-1].index + 1
        indexes = (layout.index(Field(name)) for name in _Details._fields)
        self.at = _Details(*(self.width if index is None else index for index in indexes))
        self.locations = [column.index for column in having(layout.columns, Field.LOCATION)]
        self.sides = [column.index for column in having(layout.columns, Field.SIZE)]
        # A column that is blank more often than not is filled in only where its value changes.
        self.sparse = {column.index for column in layout.columns if 2 * len(column.filled) <= len(column.cells)}
        self.size = choices.cube_size or layout.size or titles.size
        self._grade_refused = self._in_summary = False
        self.materials = {c.index for c in having(layout.columns, Field.GRADE, Field.MIX, Field.PURPOSE)}
        self.materials |= {column.index for column in layout.columns if grout.names_material(column.label)}
        self.asides = {column.index for column in layout.columns if grout.is_aside(column.label)}
        self._grout_above: tuple[Cell, list[int]] | None = None  # Its date, and the columns that named it.

    @property
    def date_cells(self) -> set[Cell]:
        return {*self.days, *self.days.unread, *self.figures.days, *self.figures.days.unread}

    def read(self, cursor: Cursor, header: list[Row], delimited: bool) -> None:
        """Stops at the end of the sheet, or before the headings of another table."""
        repeated = {tuple(filter(None, map(fold, cells))) for _number, cells in header}
        used = [column.index + 1 for column in self.layout.columns if column.label or column.known]
        most = max(used) if delimited and header else None
        cast, width, padding = self.at.cast, self.width, [""] * (self.width + 1)
        numeric, figures = self.numeric, self.figures.columns
        between: list[Row] = []
        for number, whole in cursor:
            cells = whole[:width]
            cells += padding[len(cells) :]
            try:
                day = self.days[cells[cast]]
            except Unreadable:
                day = None
            has_figures = numeric[cells[figures[0]]] or any(numeric[cells[index]] for index in figures)
            if day is None or not has_figures:
                if tuple(filter(None, map(fold, whole))) in repeated:
                    self._take_titles(between, over_headings=True)
                    self._in_summary = False
                    continue
                if starts_table(whole):
                    cursor.put_back([*between, (number, whole)])
                    return
                if not self._is_sample(number, cells, day, has_figures):
                    between.append((number, whole))
                    continue
            if between:
                self._take_titles(between, over_headings=False)
            self._in_summary = False
            if self._is_grout(number, cells):
                continue
            try:
                if most and len(whole) > most and self._is_pushed_along(whole, most):
                    message = _("The row has more cells than there are headings, so its figures may be out of place.")
                    raise BadCell(None, message)
                self.lines.append(self._line(number, cells))
            except BadCell as bad:
                value = "" if bad.column is None else text(cells[bad.column])[:60]
                if bad.message:
                    self.register.refuse(Problem(bad.message, self.layout.sheet, number, bad.column, value))

    def _is_grout(self, number: int, cells: list[Cell]) -> bool:
        mentions = grout.mentioned_in(cells)
        if not (mentions or self._grout_above or self.titles.grout):
            return False
        at = self.at
        named = [i for i in mentions if i not in self.asides and grout.is_grout(cells[i], i in self.materials)]
        if self._grout_above:
            day, columns = self._grout_above
            if _is_blank(cells[at.cast]):
                cells[at.cast] = day  # Even for concrete, the row above gives the date.
            bare = cells[at.cast] == day and all(_is_blank(cells[i]) for i in (at.grade, at.mix, *columns))
            inherits = {at.grade, at.mix} & {*columns} or (cells[at.sample] == "" and not self.layout.paired)
            if not named and ((bare and inherits) or any(values.is_ditto(cells[index]) for index in columns)):
                named = columns
        self._grout_above = (cells[at.cast], named) if named else None
        where = place(self.layout.sheet, number)
        if named or self.titles.grout == "sure":
            self.register.has_grout = True
            self.register.note(_("Rows of grout or mortar were left out, as they are not concrete."), where)
            return True
        if mentions or self.titles.grout:
            sentence = _("A row or its title mentions grout or mortar, but it counts. Delete it if it is not concrete.")
            self.register.note(sentence, where)
        return False

    def _is_pushed_along(self, cells: list[Cell], most: int) -> bool:
        """A comma with no quotes round it, in a location or in 58,2, moves every later cell to the right."""
        beyond = [(index, text(cell)) for index, cell in enumerate(cells) if index >= most and _is_number(cell)]
        split = not any("." in text(cell) for cell in cells[min(self.figures.columns) :])
        return any(index in self.sparse or index >= self.width or (split and len(cell) == 1) for index, cell in beyond)

    def _take_titles(self, rows: list[Row], over_headings: bool) -> None:
        titles = [cells for _number, cells in rows if over_headings or is_section_title(cells)]
        self.titles = self.titles.after(titles)
        if not over_headings:  # Nothing marks the end of a section, so its rows are only queried.
            lines = [heading_words(cell) for _number, cells in rows for cell in cells if cell != ""]
            found = grout.after_titles(self.titles.grout, lines)
            self.titles = replace(self.titles, grout=found if self.titles.grout == "sure" else found and "maybe")
        self.size = self.choices.cube_size or self.layout.size or self.titles.size
        rows.clear()

    def _is_sample(self, number: int, cells: list[Cell], day: date | None, has_figures: bool) -> bool:
        """For a row that lacks a date or figures: a sample, as against a note, a total or a signature."""
        names = map(fold, [cells[self.at.sample], *(cells[s.mark] for s in self.layout.slots if s.mark is not None)])
        name = next((n for n in names if len(n) < 40 and re.search(r"\d", n) and not _SUMMARY.fullmatch(n)), "")
        said = [fold(cell) for index, cell in enumerate(cells) if index != self.at.remarks and cell != ""]
        if not said or said[0].endswith(":") or (len(set(said)) == 1 and len(said) > 2):
            return False  # A label with its value, or a note merged across the table.
        is_summary = not name and not day and any(map(_SUMMARY.fullmatch, said))
        if has_figures:
            of_summary = self._in_summary and (not name or grade_named_by(name) is not None)
            if not name and (_SIGNATURE.search(said[0]) or self._totals_its_columns(cells, said)):
                is_summary = True
            if is_summary or of_summary:
                self.register.note(
                    _("Figures in a total or a summary were left out."), place(self.layout.sheet, number)
                )
            return not (is_summary or of_summary)
        self._in_summary = self._in_summary or is_summary
        if not (name and day) and any(map(_SIGNATURE.search, said)):
            return False
        if day:
            return len(said) > 1
        return bool(name) and not self._in_summary and not is_section_title(cells) and self._is_awaited(len(said))

    def _is_awaited(self, filled: int) -> bool:
        """A row with a number and little else may be a blank line of a printed form."""
        dated_elsewhere = self.at.cast in self.sparse or self.titles.cast != ""
        return filled > 2 or (dated_elsewhere and filled > 1) or (dated_elsewhere and not self.layout.paired)

    def _totals_its_columns(self, cells: list[Cell], said: list[str]) -> bool:
        """A closing average that nobody labelled."""
        if not self.layout.paired or len(self.lines) < 3 or len(said) > len(self.figures.columns):
            return False
        columns = list(zip(*(line.pair for line in self.lines if len(line.pair) == 2), strict=True))
        try:
            stated = [self.figures.strengths[cells[slot.figure]].value for slot in self.layout.slots[-2:]]
        except Unreadable:
            return False
        means = [sum(column, Decimal(0)) / len(column) for column in columns]
        return len(means) == len(stated) and all(
            figure and abs(figure - mean) <= ROUNDING / 5 for figure, mean in zip(stated, means, strict=True)
        )

    def _line(self, number: int, cells: list[Cell]) -> FileSample:
        at, words = self.at, self.words
        above = self.lines[-1] if self.lines else None
        when = cells[at.cast]
        cast = read(self.days, cells, at.cast)
        follows = cast is None and at.cast < self.width
        if cast is None:
            cast = self._date_elsewhere(number, above if follows else None)
        grade, mix = self._grade_and_mix(number, cells, above, follows or bool(above and above.cast == cast))
        same_pour = above if above and above.cast == cast and above.mix == mix else None

        size = None
        for side in self.sides:
            size = read(self.sizes, cells, side) or size
        if size is None and self.sides and above and (same_pour or self.sides[0] in self.sparse or above.mix == mix):
            size = above.size
        size = self._checked_size(number, cells, size or self.size) or self.choices.mix_sizes.get(mix.casefold())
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
            location or self.titles.location,
            [],
            None,
            words[cells[at.ticket]],
            self.slumps[cells[at.slump]],
            words[cells[at.remarks]],
            grade.aggregate,
            volume=self.volumes[cells[at.volume]],
        )
        self.figures.fill(line, cells, self.titles)
        if line.remarks and self.cancelled[line.remarks] and (line.pair or line.stated):
            sentence = _("A remark calls a result cancelled or void, but it counts. Delete its row if it should not.")
            self.register.note(sentence, place(line.sheet, number, at.remarks))
        return line

    def _checked_size(self, number: int, cells: list[Cell], stated: int | None) -> int | None:
        shown = self.clues.size(cells)
        if shown and not stated:
            sentence = _("Cubes are taken as %(size)d mm where their mass, face area or load shows that.")
            self.register.note(sentence % {"size": shown})
        elif shown and shown != stated and any(slot.is_load for slot in self.layout.slots):
            message = _("The mass or face area is that of a %(size)d mm cube. Put the cube size right.")
            raise BadCell(None, message % {"size": shown})
        return stated or shown

    def _date_elsewhere(self, number: int, above: FileSample | None) -> date:
        if above:
            self.undated.add(number)
            if self.layout.paired and self.at.cast not in self.sparse:
                self.register.note(_("A row with no date takes that of the row above."), place(above.sheet, number))
            return above.cast
        try:
            if cast := self.days[self.titles.cast]:
                return cast
        except Unreadable as why:
            raise BadCell(None, why.message) from why
        raise BadCell(self.layout.index(Field.CAST), _("The row has no casting date."))

    def _time(self, number: int, cells: list[Cell]) -> time | None:
        cell = cells[self.at.time]
        if _is_blank(cell):
            return None
        try:
            return read_time(cell)
        except Unreadable:
            sentence = _("A sampling time could not be read, so its sample comes first in its day.")
            self.register.note(sentence, place(self.layout.sheet, number, self.at.time))
            return None

    def _grade_and_mix(
        self, number: int, cells: list[Cell], above: FileSample | None, same_day: bool
    ) -> tuple[Grade, str]:
        grade_at, mix_at = self.at.grade, self.at.mix
        grade, mix = read(self.grades, cells, grade_at), self.words[cells[mix_at]]
        if grade and (mix or mix_at == self.width):
            return grade, mix or self.titles.mix or grade.name

        def carries(index: int) -> bool:
            return index < self.width and (same_day or index in self.sparse or values.is_ditto(cells[index]))

        if above and not mix and carries(mix_at) and (grade is None or grade.strength == above.grade):
            mix = above.mix
        if above and not grade and grade_at < self.width and (mix == above.mix or (not mix and carries(grade_at))):
            return Grade(above.grade, above.mix, above.aggregate), above.mix
        grade = grade or self._grade_elsewhere(number, mix)
        return grade, mix or self.titles.mix or grade.name

    def _grade_elsewhere(self, number: int, mix: str) -> Grade:
        sheet, column = self.layout.sheet, self.layout.index(Field.GRADE)
        by_mix = grade_named_by(mix or self.titles.mix)
        try:
            by_title = self.grades[self.titles.grade]
            given = self.grades[self.choices.grade or ""]
        except Unreadable as why:
            raise self._refuse_grade(why.message) from why
        if by_title and by_mix and by_title.strength != by_mix.strength:
            raise BadCell(self.layout.index(Field.MIX), _("The mix's name and the title give different grades."))
        if grade := by_title or given or by_mix:
            if grade is not given:
                sentence = _("Grade %(grade)d is taken from a title, a sheet's name or the mix's name.")
                self.register.note(
                    sentence % {"grade": grade.strength}, sheet if column is None else place(sheet, number)
                )
            return grade
        if column is not None:
            raise BadCell(column, _("The row has no grade."))
        self.register.needs_grade = True
        raise self._refuse_grade(_("No column, title or sheet's name gives the grade. Say what it is."))

    def _refuse_grade(self, message: str) -> BadCell:
        """It is true of every row, so it is said of the first only."""
        said, self._grade_refused = self._grade_refused, True
        return BadCell(None, "" if said else message)

    def _grade_in(self, cell: Cell) -> Grade | None:
        if _is_blank(cell):
            return None
        try:
            return read_grade(cell)
        except EuropeanClass as european:
            self.register.classes.add(european.name)
            if european.name not in self.choices.classes:
                raise
            return Grade(self.choices.classes[european.name], european.name)


def _is_blank(cell: Cell) -> bool:
    return is_missing(cell) or values.is_ditto(cell)


def _is_number(cell: Cell) -> bool:
    """It starts as a figure does, whether or not it can be read as one."""
    if not isinstance(cell, str):
        return isinstance(cell, float | int)
    return cell.replace(".", "", 1).isdigit() or (cell != "" and _NUMBER.fullmatch(fold(cell)) is not None)


def _time_in(cell: Cell) -> time | None:
    """Midnight is how a spreadsheet keeps a bare date."""
    found = read_time(cell) if cell != "" and has_time(cell) else None
    return None if found == time() else found
