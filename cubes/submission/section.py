"""A table of the submission, before it is a sheet."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from qcsite.core.workbooks import Book, Column, Look, Sheet, Styled, Value


class Row(NamedTuple):
    key: str  # The same for the same record, in every issue.
    label: str
    cells: Sequence[Value]
    look: Look = Look.PLAIN


@dataclass
class Section:
    key: str
    name: str  # The sheet's.
    title: str
    columns: Sequence[Column]
    rows: list[Row]
    intro: str = ""
    empty: str = "None."
    facts: list[tuple[str, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    one_row_each: bool = False  # Formulas and the reader count its rows, so no long text may run on to another.

    def write(self, book: Book) -> Sheet:
        sheet = book.sheet(self.name, self.columns)
        sheet.title(self.title)
        for label, value in self.facts:
            sheet.fact(label, value, indent=2)
        if self.intro:
            sheet.paragraph(self.intro)
        sheet.gap()
        sheet.headings()
        for row in self.rows:
            (sheet.row if self.one_row_each else sheet.long_row)(row.cells, row.look)
        if not self.rows:
            sheet.paragraph(self.empty)
        if self.notes:
            sheet.gap()
        for note in self.notes:
            sheet.paragraph(note)
        return sheet


def marked(value: str, bad: bool, look: Look = Look.BAD) -> Value:
    return Styled(value, look) if bad else value


def counted(number: int, one: str, many: str = "") -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def listed(names: Iterable[object], most: int = 12) -> str:
    distinct = list(dict.fromkeys(map(str, names)))
    if len(distinct) > most:
        distinct[most:] = [f"{len(distinct) - most:,} more"]
    return " and ".join(filter(None, [", ".join(distinct[:-1]), *distinct[-1:]]))


def sentence(things: Sequence[object], noun: str, one: str, many: str, rest: str, most: int = 8) -> list[str]:
    """It counts and names them, and is left out if there are none."""
    if not things:
        return []
    return [f"{counted(len(things), noun)} {one if len(things) == 1 else many} {rest}: {listed(things, most)}."]
