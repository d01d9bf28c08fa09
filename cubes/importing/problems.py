"""What is wrong with a register, and where."""

from collections.abc import Mapping
from typing import NamedTuple, TypeVar

from qcsite.core.reading.cells import Unreadable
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


class Problem(NamedTuple):
    message: str
    sheet: str = ""
    row: int | None = None
    column: int | None = None
    value: str = ""

    @property
    def where(self) -> str:
        return self.sheet if self.row is None else place(self.sheet, self.row, self.column)

    def __str__(self) -> str:
        values = {"place": self.where, "value": self.value, "message": self.message}
        if self.value not in self.message:
            return _("%(place)s, “%(value)s”: %(message)s") % values
        return _("%(place)s: %(message)s") % values if self.where else self.message
