"""Reads a register file: every table of every sheet."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from cubes.importing.cursor import Cursor
from cubes.importing.fields import Choices, Field
from cubes.importing.gathering import gather
from cubes.importing.header import find_header, is_record, starts_table
from cubes.importing.layout import lay_out
from cubes.importing.notices import note_assumptions
from cubes.importing.own_workbook import read_own
from cubes.importing.pairing import samples_of
from cubes.importing.register import FileSample, Problem, Register
from cubes.importing.table import Table
from cubes.importing.titles import Titles
from qcsite.core.reading.cells import fold
from qcsite.core.reading.dates import (
    DateOrder,
    is_date,
    order_matters,
    packed_not_serial,
    possible_orders,
    read_date,
    swapped_by_excel,
)
from qcsite.core.reading.files import is_document, read_sheets
from qcsite.core.reading.limits import MOST_REGISTER_ROWS
from qcsite.core.reading.sheets import Cell, Sheet, place
from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _

_LONGEST_PREAMBLE = 100
_ROWS_SAMPLED = 200


def read_register(data: bytes, choices: Choices | None = None) -> Register:
    """Refuses a file that cannot be opened. What is wrong inside one is in the register's problems."""
    choices = choices or Choices()
    if is_document(data):
        from cubes.importing.certificates.documents import Document
        from cubes.importing.certificates.reader import read_certificates

        return read_certificates([Document("", data)], choices, read_tables)
    every = read_sheets(data)
    sheets = _wanted(every, choices.sheet)
    _check_length(sheets)
    with uncollected():
        register = read_own(every, sheets) or read_tables(sheets, choices)
    register.sheets = [sheet.name for sheet in every if sheet.name]
    for sheet in every:
        if sheet not in sheets and not choices.sheet:
            register.note(_("A hidden sheet was not read."), sheet.name)
    return register


def read_tables(sheets: list[Sheet], choices: Choices) -> Register:
    reading = _Reading(sheets, choices, choices.date_order or "dmy")
    if not choices.date_order:
        order, notice = _date_order(reading.dates)
        reading = reading if order == "dmy" else _Reading(sheets, choices, order)
        if notice:
            reading.register.note(notice)
        if doubt := swapped_by_excel(reading.dates):
            reading.register.refuse(Problem(doubt))
    if doubt := packed_not_serial(reading.dates):
        reading.register.refuse(Problem(doubt))
    return reading.finish()


@contextmanager
def uncollected() -> Iterator[None]:
    """Rows make no cycles, and the collector would walk a long register again and again as it grows."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _date_order(cells: set[Cell]) -> tuple[DateOrder, str]:
    """Day first, unless the dates themselves rule that out."""
    orders, dates = possible_orders(cells), list(filter(is_date, cells))

    def span(order: DateOrder) -> timedelta:
        days = [read_date(cell, order) for cell in dates]
        return max(days) - min(days)

    # Read day first, 25/01/06, 25/01/07 and 25/01/08 would be a year apart.
    if "dmy" in orders and "ymd" in orders and len(dates) > 2 and 10 * span("ymd") < span("dmy"):
        return "ymd", _("Dates are read year first.")
    if "mdy" in orders and "dmy" not in orders:
        return "mdy", _("Dates are read month first.")
    either = "mdy" in orders and order_matters(dates)
    return "dmy", _("Day and month could be either way round. They are read day first.") if either else ""


def _wanted(sheets: list[Sheet], name: str | None) -> list[Sheet]:
    if not name:
        return [sheet for sheet in sheets if not sheet.hidden] or sheets
    if found := [sheet for sheet in sheets if fold(sheet.name) == fold(name)]:
        return found
    names = ", ".join(sheet.name for sheet in sheets)
    message = (
        _("There is no sheet “%(name)s”. The file has: %(names)s.")
        if names
        else _("A text file has no sheet “%(name)s”.")
    )
    raise Refusal(message % {"name": name, "names": names})


def _check_length(sheets: list[Sheet]) -> None:
    """Before the rows are read. Titles and headings are not counted."""
    over = sum(sheet.row_count for sheet in sheets) - MOST_REGISTER_ROWS
    if 0 < over <= _LONGEST_PREAMBLE * len(sheets):
        over -= sum(header.end for sheet in sheets if (header := find_header(sheet.head(_LONGEST_PREAMBLE))))
    if over > 0:
        message = _(
            "The register has more than %(limit)s rows, the most that can be read. Split it into shorter periods."
        )
        raise Refusal(message % {"limit": f"{MOST_REGISTER_ROWS:,}"})


class _Reading:
    """One pass over the sheets, with dates in one order."""

    def __init__(self, sheets: list[Sheet], choices: Choices, order: DateOrder) -> None:
        self.choices, self.order = choices, order
        self.register = Register()
        self.found: list[FileSample] = []
        self.dates: set[Cell] = set()
        self.not_registers: list[Problem] = []
        for sheet in sheets:
            self._read(sheet)

    def _read(self, sheet: Sheet) -> None:
        cursor, titles = Cursor(sheet.rows()), Titles.of_sheet(sheet.name)
        named = {fold(name) for _field, name in self.choices.headings}
        while rows := cursor.peek(_LONGEST_PREAMBLE):
            header = find_header(rows, named)
            if header is None:
                message = _("No table with headings, casting dates and strengths was found.")
                self.not_registers.append(Problem(message, sheet.name, rows[0][0]))
                return
            preamble = cursor.take(header.first)
            titles = titles.after(cells for _number, cells in preamble)
            for number, cells in preamble:
                if is_record(cells):
                    sentence = _("A row with a date and figures stands above the headings, and was left out.")
                    self.register.note(sentence, place(sheet.name, number))
            heading_rows = cursor.take(header.end - header.first)
            body = cursor.peek(_ROWS_SAMPLED)
            body = body[: next((index for index, (_n, cells) in enumerate(body) if starts_table(cells)), None)]
            layout = lay_out(sheet.name, rows[header.first][0], header.headings, body, self.choices)
            self.register.layouts.append(layout)
            if problem := layout.problem(titles):
                dated = layout.column(Field.CAST) or titles.cast != "" or any(is_record(cells) for _n, cells in body)
                looks_like_one = (dated and layout.has_figures) or (layout.paired and len(layout.slots) > 1)
                (self.register.refuse if looks_like_one or sheet.certificate else self.not_registers.append)(problem)
                self._skip_table(cursor)
                continue
            table = Table(layout, titles, self.choices, self.order, self.register, sheet.certificate)
            table.read(cursor, heading_rows, delimited=bool(sheet.delimiter))
            titles = table.titles
            for number in sorted({line.row for line in table.lines}.intersection(sheet.struck)) if sheet.struck else ():
                sentence = _("Struck-through text is read like any other, and counts. Delete it if it should not.")
                self.register.note(sentence, place(sheet.name, number))
            self.dates |= table.date_cells
            self.found += samples_of(table, self.register)

    def _skip_table(self, cursor: Cursor) -> None:
        cursor.take(1)
        for row in cursor:
            if starts_table(row[1]):
                cursor.put_back([row])
                return

    def finish(self) -> Register:
        register = self.register
        for field, name in self.choices.headings:
            if not any(name in layout.mapped for layout in register.layouts):
                known = ", ".join(
                    dict.fromkeys(c.label for layout in register.layouts for c in layout.columns if c.label)
                )
                message = _("No column is headed “%(name)s”, for %(field)s. The headings are: %(headings)s.")
                raise Refusal(message % {"name": name, "field": field, "headings": known})
        register.samples = gather(self.found, self.choices, register)
        for problem in self.not_registers:
            if register.samples:
                where = place(problem.sheet, problem.row or 1)
                register.note(_("A table that does not look like a register was left out."), where)
            elif not register.problems or len(self.not_registers) == 1:
                register.refuse(problem)
        if not register.samples and register.has_grout and not register.problems:
            register.refuse(Problem(_("These cubes are of grout or mortar. Clause 10.3.4.2 judges concrete only.")))
        if not register.samples and not register.problems:
            register.refuse(Problem(_("The file has headings, but no samples under them.")))
        note_assumptions(register)
        return register
