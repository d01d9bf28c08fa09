"""A cell as text, or as an exact number."""

import re
from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal
from typing import Literal
from unicodedata import normalize

from qcsite.core.reading.sheets import Cell
from qcsite.core.words import gettext as _

Mark = Literal[".", ","]

_TIDY: dict[int, int | None] = {
    **{code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)},  # full-width forms
    **dict.fromkeys((*range(0x20), 0x7F), ord(" ")),
    **dict.fromkeys(map(ord, "\u00ad\u200b\u200c\u200d\u200e\u200f\u202a\u202c\u2060\ufeff")),
}
_DASHES = str.maketrans("‐‑‒–—−’", "------'")
_MISSING = frozenset({"", "/", "n/a", "n.a.", "na", "#n/a", "nan", "-nan", "null", "none", "nil", "無", "无"})
_PLAIN = re.compile(r"-?\d{1,15}(?:\.\d{1,20})?", re.ASCII)
_QUANTITY = re.compile(
    r"'?(?P<sign>[-+]?) ?(?P<digits>[.,]?[0-9](?:[0-9.,]|[ '][0-9]{3}){0,40})(?P<power>e[-+]?[0-9]{1,2})?"
    r" ?(?P<unit>(?:[^\W\d]|[°%])\D{0,15}[23]?)?"
)
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*")


class Unreadable(ValueError):
    """A cell is not what was asked of it. The caller knows its place, and adds that."""

    def __init__(self, message: str) -> None:
        super().__init__(message)
        self.message = message


def text(cell: Cell) -> str:
    """The cell as a person sees it."""
    if isinstance(cell, str):
        if not (cell.isascii() and cell.isprintable()):
            cell = cell.translate(_TIDY)
        elif " " not in cell and "=" not in cell:
            return cell
        # ="007" is how an export stops Excel from dropping zeros.
        if cell.startswith('="') and cell.endswith('"'):
            cell = cell[2:-1]
        return " ".join(cell.split())
    if isinstance(cell, float | int):
        # Excel shows 15 digits; the rest is binary noise.
        return f"{cell:.15g}"
    return cell.isoformat(" ") if isinstance(cell, datetime) else cell.isoformat()


def fold(cell: Cell) -> str:
    """The cell's text with every difference of case and typography taken out, for matching."""
    shown = text(cell)
    if shown.isascii():
        return shown.lower()
    return normalize("NFKC", shown.replace("º", "°").replace("˚", "°")).translate(_DASHES).casefold()


def is_missing(cell: Cell) -> bool:
    if not isinstance(cell, str) or cell[:1].isdigit():
        return False
    folded = fold(cell)
    return folded in _MISSING or not folded.strip("-. ")


def quantity(cell: Cell, mark: Mark | None = None) -> tuple[Decimal, str]:
    """The number in a cell and the unit after it. `mark` settles only what could be either, such as 1,234."""
    if isinstance(cell, str) and mark != "," and _PLAIN.fullmatch(cell):
        return Decimal(cell), ""
    match = _QUANTITY.fullmatch(fold(cell))
    digits = match and _without_grouping(match["digits"], mark if isinstance(cell, str) else ".")
    if not match or not digits:
        raise _not_a_number(cell)
    return Decimal(match["sign"] + digits + (match["power"] or "")), match["unit"] or ""


def number(cell: Cell, mark: Mark | None = None) -> Decimal:
    value, unit = quantity(cell, mark)
    if unit:
        raise _not_a_number(cell)
    return value


def decimal_mark(cells: Iterable[Cell]) -> Mark | None:
    """The decimal mark that a column's numbers show, if they show one and agree on it."""
    marks = set()
    for cell in set(cells):
        if isinstance(cell, str) and (match := _QUANTITY.fullmatch(fold(cell))):
            digits = match["digits"]
            if not _GROUPED.fullmatch(digits) and _without_grouping(digits, "."):
                marks.add(digits[max(digits.rfind("."), digits.rfind(","))])
    if ("," in marks) == ("." in marks):
        return None
    return "," if "," in marks else "."


def _without_grouping(digits: str, mark: Mark | None) -> str | None:
    if grouped := _GROUPED.fullmatch(digits):
        separator = grouped[1]
        lone = digits.count(separator) == 1
        if lone and separator == "," and mark is None:
            raise Unreadable(
                _("“%(value)s” could have a decimal comma or a thousands comma. Write it without the comma.")
                % {"value": digits}
            )
        return digits.replace(separator, "." if lone and separator == (mark or ".") else "")
    cut = max(digits.rfind("."), digits.rfind(","))
    if cut < 0:
        return digits if digits.isdigit() else None
    whole, fraction = digits[:cut] or "0", digits[cut + 1 :] or "0"
    if (grouped := _GROUPED.fullmatch(whole)) and grouped[1] != digits[cut]:
        whole = whole.replace(grouped[1], "")
    return f"{whole}.{fraction}" if whole.isdigit() and fraction.isdigit() else None


def _not_a_number(cell: Cell) -> Unreadable:
    return Unreadable(_("“%(value)s” is not a number.") % {"value": text(cell)[:60]})
