"""Workbooks that print well, in which dates and numbers are real and a person's text stays text."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from qcsite.core.worksheets import (
    Column,
    Figure,
    Formula,
    Line,
    Look,
    Plain,
    Sheet,
    Styled,
    Value,
    beside,
    breadth,
    legible,
)

__all__ = [
    "Book",
    "Column",
    "Figure",
    "Formula",
    "Line",
    "Look",
    "Plain",
    "Sheet",
    "Styled",
    "Value",
    "beside",
    "breadth",
    "legible",
]

_LONGEST_NAME = 31
_NOT_IN_NAMES = re.compile(r"[\\/*?:\[\]]|_(?=x[0-9A-Fa-f]{4}_)")


@dataclass
class Book:
    """`title` and `mark` (such as DRAFT) head every printed page, and `mark` opens every sheet."""

    title: str
    footer: str = ""
    mark: str = ""
    sheets: list[Sheet] = field(default_factory=list)

    def sheet(self, name: str, columns: Sequence[Column]) -> Sheet:
        self.sheets.append(sheet := Sheet(self._free_name(name), columns))
        if self.mark:
            sheet.paragraph(self.mark, Look.WARN)
        return sheet

    def content(self) -> bytes:
        from qcsite.core.xlsx import write  # openpyxl is slow to load.

        return write(self)

    def _free_name(self, wanted: str) -> str:
        """Excel takes 31 UTF-16 units, ignores letter case, and keeps "History" for itself."""
        taken = {"history", *(sheet.name.casefold() for sheet in self.sheets)}
        stem = " ".join(_NOT_IN_NAMES.sub("-", legible(wanted)).split())
        suffix, count = "", 1
        while True:
            units = stem.strip("' ").encode("utf-16-le")[: 2 * (_LONGEST_NAME - len(suffix))]
            name = (units.decode("utf-16-le", "ignore").strip("' ") or "Sheet") + suffix
            if name.casefold() not in taken:
                return name
            count += 1
            suffix = f" ({count})"
