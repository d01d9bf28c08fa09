"""A table as its file holds it, before anything is made of it."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime, time
from itertools import islice

from qcsite.core.words import gettext as _

Cell = str | float | datetime | date | time
Row = tuple[int, list[Cell]]


class Unsaved(str):
    """A formula whose value was never saved. It reads as blank, but is not known to be."""

    __slots__ = ()


class PlacedName(str):
    """The name of a sheet whose rows come from elsewhere, such as a PDF's pages, and are known by their place there."""

    def place(self, row: int, column: int | None) -> str:
        raise NotImplementedError


class Sheet(ABC):
    name = ""
    hidden = False
    delimiter = ""
    encoding = ""
    # Rows that hold anything. It is known before they are loaded, so that a file over a limit is refused at once.
    row_count = 0
    # Rows with a value that is struck through. Only an .xlsx tells.
    struck: Sequence[int] = ()
    # The columns of each row's formulas that have no saved value.
    unsaved: Mapping[int, Sequence[int]] = {}
    # A laboratory's own report, whose ages are those at test and whose heading speaks for every row.
    certificate = False

    @abstractmethod
    def rows(self, fill_merged: bool = True) -> Iterator[Row]:
        """Each row that holds anything, with the number that a spreadsheet shows beside it. Rows differ in length."""

    def head(self, count: int) -> list[Row]:
        return list(islice(self.rows(), count))


def at(cells: Sequence[Cell], index: int) -> Cell:
    return cells[index] if index < len(cells) else ""


def column_letter(index: int) -> str:
    before, last = divmod(index, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)


def place(sheet: str, row: int, column: int | None = None) -> str:
    if isinstance(sheet, PlacedName):
        return sheet.place(row, column)
    parts = {"sheet": sheet, "row": row, "column": column_letter(column or 0)}
    if column is None:
        return (_("sheet “%(sheet)s”, row %(row)d") if sheet else _("row %(row)d")) % parts
    if sheet:
        return _("sheet “%(sheet)s”, row %(row)d, column %(column)s") % parts
    return _("row %(row)d, column %(column)s") % parts


def never_calculated() -> str:
    return _("A formula has no saved value. Open the workbook in Excel, let it calculate, and save it.")
