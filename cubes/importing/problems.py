"""What is wrong with a register, and where."""

from typing import NamedTuple

from qcsite.core.reading.sheets import place
from qcsite.core.words import gettext as _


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
