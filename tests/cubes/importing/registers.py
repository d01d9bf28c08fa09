"""Builds register files for tests, and says in brief what was read from them."""

from io import BytesIO
from textwrap import dedent

from openpyxl import Workbook

from cubes.importing.fields import Choices
from cubes.importing.reader import read_register


def as_bytes(content):
    return dedent(content).lstrip("\n").encode() if isinstance(content, str) else content


def read(content, **choices):
    return read_register(as_bytes(content), Choices(**choices))


def brief(content, **choices):
    """(number, day of January 2025, grade, the pair or else the stated result) for each sample."""
    return [
        (s.number, s.cast.day, s.grade, [float(x) for x in s.pair] if s.stated is None else float(s.stated))
        for s in read(content, **choices).sound().samples
    ]


def workbook(sheets, merged=(), hidden=()):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cells in merged:
            sheet.merge_cells(cells)
        if name in hidden:
            sheet.sheet_state = "hidden"
    file = BytesIO()
    book.save(file)
    return file.getvalue()
