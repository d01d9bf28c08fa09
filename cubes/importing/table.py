"""Reads the rows under one set of headings, each into a sample or a part of one."""

import re
from dataclasses import replace
from datetime import date
from decimal import Decimal

from cubes.importing import grout, values
from cubes.importing.columns import ROUNDING, having
from cubes.importing.cursor import Cursor, Memo
from cubes.importing.fields import Choices, Field
from cubes.importing.formulas import unsaved_column
from cubes.importing.grades import grade_named_by
from cubes.importing.header import starts_table
from cubes.importing.headings import words as heading_words
from cubes.importing.layout import Layout
from cubes.importing.lines import LineReader
from cubes.importing.marks import joined
from cubes.importing.problems import BadCell
from cubes.importing.register import Problem, Register
from cubes.importing.titles import Titles, is_section_title
from qcsite.core.reading.cells import Unreadable, fold, text
from qcsite.core.reading.dates import DateOrder
from qcsite.core.reading.sheets import Cell, Row, Unsaved, never_calculated, place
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


class Table:
    def __init__(
        self,
        layout: Layout,
        titles: Titles,
        choices: Choices,
        order: DateOrder,
        register: Register,
        certificate: bool = False,
    ) -> None:
        self.layout, self.titles, self.choices, self.register = layout, titles, choices, register
        _note_columns(layout, titles, register)
        self.reader = LineReader(layout, choices, order, register, certificate)
        self.lines, self.undated, self.figures = self.reader.lines, self.reader.undated, self.reader.figures
        self.days, self.width, self.at = self.reader.days, self.reader.width, self.reader.at
        self.numeric = Memo(values.looks_like_a_figure)
        self.parts = [column.index for column in having(layout.columns, Field.MARK_PART)]
        self._parts_above = [""] * len(self.parts)
        self._in_summary = False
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
            if self.parts:
                self._join_mark(cells)
            try:
                day = self.days[cells[cast]]
            except Unreadable:
                day = None
            has_figures = numeric[cells[figures[0]]] or any(numeric[cells[index]] for index in figures)
            unsaved = unsaved_column(self.layout, cells) if Unsaved in map(type, cells) else None
            if unsaved is not None and (type(cells[cast]) is Unsaved or self._is_sample(number, cells, day, True)):
                self.register.refuse(Problem(never_calculated(), self.layout.sheet, number, unsaved))
                continue
            if day is None or not has_figures:
                if tuple(filter(None, map(fold, whole))) in repeated:
                    self._take_titles(between, over_headings=True)
                    self._in_summary = False
                    continue
                if starts_table(whole):
                    cursor.put_back([*between, (number, whole)])
                    self.titles = replace(self.titles, curing_is_sure=False)  # It may not reach the next table.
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
                self.lines.append(self.reader.read(number, cells, self.titles))
            except BadCell as bad:
                value = "" if bad.column is None else text(cells[bad.column])[:60]
                if bad.message:
                    self.register.refuse(Problem(bad.message, self.layout.sheet, number, bad.column, value))

    def _join_mark(self, cells: list[Cell]) -> None:
        """A prefix or a number may stand on its first row only."""
        parts = [self.reader.words[cells[index]] for index in self.parts]
        if parts[-1]:
            self._parts_above = [part or above for part, above in zip(parts, self._parts_above, strict=True)]
        cells[self.parts[0]] = joined(self._parts_above if parts[-1] else parts)

    def _is_grout(self, number: int, cells: list[Cell]) -> bool:
        mentions = grout.mentioned_in(cells)
        if not (mentions or self._grout_above or self.titles.grout):
            return False
        at = self.at
        named = [i for i in mentions if i not in self.asides and grout.is_grout(cells[i], i in self.materials)]
        if self._grout_above:
            day, columns = self._grout_above
            if values.is_blank(cells[at.cast]):
                cells[at.cast] = day  # Even for concrete, the row above gives the date.
            bare = cells[at.cast] == day and all(values.is_blank(cells[i]) for i in (at.grade, at.mix, *columns))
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
        beyond = [
            (index, text(cell))
            for index, cell in enumerate(cells)
            if index >= most and values.looks_like_a_figure(cell)
        ]
        split = not any("." in text(cell) for cell in cells[min(self.figures.columns) :])
        return any(
            index in self.layout.sparse or index >= self.width or (split and len(cell) == 1) for index, cell in beyond
        )

    def _take_titles(self, rows: list[Row], over_headings: bool) -> None:
        titles = [cells for _number, cells in rows if over_headings or is_section_title(cells)]
        self.titles = self.titles.after(titles)
        if not over_headings:  # Nothing marks the end of a section, so its rows are only queried.
            cured = self.titles.after(cells for _number, cells in rows).curing
            if cured != self.titles.curing:
                self.titles = replace(self.titles, curing=cured, curing_is_sure=False)
            lines = [heading_words(cell) for _number, cells in rows for cell in cells if cell != ""]
            found = grout.after_titles(self.titles.grout, lines)
            self.titles = replace(self.titles, grout=found if self.titles.grout == "sure" else found and "maybe")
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
        dated_elsewhere = self.at.cast in self.layout.sparse or self.titles.cast != "" or self.layout.dated_by_marks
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


def _note_columns(layout: Layout, titles: Titles, register: Register) -> None:
    for column in layout.columns:
        name = column.label or column.letter
        if column.by_cells and column.field is Field.CAST and titles.cast != "":
            column.field, column.by_cells = Field.IGNORE, False
        elif column.by_cells:
            sentence = _("Going by its cells, the column “%(name)s” is read as: %(field)s.")
            register.note(sentence % {"name": name, "field": column.field.label})
        elif column.other_curing:
            register.note(_("A column of cubes that were not cured by the standard method was left out."), name)
