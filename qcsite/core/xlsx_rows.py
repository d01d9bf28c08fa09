"""A sheet's rows as SpreadsheetML.

openpyxl keeps the styles and writes the rest of the file. Its own writing of cells is several times slower, and
makes a formula of any text that starts with "=".
"""

import re
from collections.abc import Callable
from datetime import date, datetime, time
from functools import cache
from html import escape
from math import isfinite
from typing import Any, NamedTuple

from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import to_excel

from qcsite.core.clock import HONG_KONG
from qcsite.core.worksheets import Column, Figure, Formula, Line, Look, Plain, Sheet, Styled, legible

_serial: Callable[[date | time], float] = to_excel

_FIRST_YEAR = 1900  # Excel has no earlier dates.
_MOST_PLACES = 6
_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")  # Excel would read _x0041_ as the letter A.

FONT: dict[str, Any] = {"name": "Arial", "size": 9}
_FONTS: dict[Look, dict[str, Any]] = {
    Look.STRONG: {"bold": True},
    Look.QUIET: {"italic": True, "color": "FF505050"},
    Look.WARN: {"bold": True},
    Look.BAD: {"bold": True, "color": "FFFFFFFF"},
    Look.TITLE: {"bold": True, "size": 14},
    Look.HEADING: {"bold": True},
}
_FILLS = {Look.WARN: "FFFFE2A8", Look.BAD: "FF8C1410", Look.HEADING: "FFE4E8EC"}
_RULE, _HEAVY_RULE = Side("thin", color="FFBFBFBF"), Side("thin", color="FF000000")


class _Style(NamedTuple):
    look: Look
    shown: str
    right: bool
    indented: bool  # Text that follows a figure, which it would otherwise touch.
    quoted: bool  # Text that would become a formula once someone edited its cell.
    prose: bool


class Rows:
    """`widths` are as asked, or wider where a date or a figure, which cannot wrap, would show as ###."""

    def __init__(self, target: Any, sheet: Sheet) -> None:
        self._target = target
        self._styles: dict[tuple[Any, ...], int] = {}
        self._columns = [(get_column_letter(n), column) for n, column in enumerate(sheet.columns, 1)]
        self.widths = [column.width for column in sheet.columns]
        self.xml = [self._row(n, line, sheet.height(line)).encode() for n, line in enumerate(sheet.lines, 1)]

    def _row(self, row: int, line: Line, height: float) -> str:
        parts = [f'<row r="{row}" ht="{height:g}" customHeight="1">']
        after_figure, prose = False, line.prose
        for index, (given, (letter, column)) in enumerate(zip(line.cells, self._columns, strict=False)):
            value, look = given if isinstance(given, Styled) else (given, line.look)
            content, kind, shown = _stored(value, column)
            of_figures = column.places is not None and not prose
            right = of_figures or (kind == "n" and not prose)
            key = (look, shown, right, after_figure and not right, kind == "s" and content[:1] in "=+-@", prose)
            after_figure = of_figures
            if key not in self._styles:
                self._styles[key] = _style_id(WriteOnlyCell(self._target), _Style(*key))
            opening = f'<c r="{letter}{row}" s="{self._styles[key]}"'
            if kind == "s":
                parts.append(
                    f'{opening} t="inlineStr"><is><t xml:space="preserve">{escape(content, quote=False)}</t></is></c>'
                )
            elif kind == "f":
                parts.append(f"{opening}><f>{escape(content[1:], quote=False)}</f></c>")
            elif kind:
                parts.append(f"{opening}><v>{content}</v></c>")
                needed = len(shown) + (len(f"{content:.0f}") if kind == "n" else 1)
                if needed > self.widths[index] and not prose:
                    self.widths[index] = needed
            else:
                parts.append(f"{opening}/>")
        return "".join(parts) + "</row>"


def _stored(value: Plain, column: Column) -> tuple[Any, str, str]:
    """A cell's content, its kind (string, formula, date, number or none) and its number format."""
    if value is None or value == "":
        return None, "", "General"
    if isinstance(value, str):
        return legible(_ESCAPE.sub("_x005F_", value)), "s", "General"
    if isinstance(value, Formula):
        return value.text, "f", _places(column.places if value.places is None else value.places)
    if isinstance(value, Figure):
        return _stored(float(value.value), column._replace(places=value.places))
    if isinstance(value, time):
        return _serial(value), "d", "hh:mm"
    if isinstance(value, date):
        if value.year < _FIRST_YEAR:
            return value.isoformat(), "s", "General"
        if not isinstance(value, datetime):
            return _serial(value), "d", "dd mmm yyyy"
        local = value.astimezone(HONG_KONG) if value.tzinfo else value
        return _serial(local.replace(tzinfo=None)), "d", "dd mmm yyyy hh:mm"
    number = float(value)
    if not isfinite(number):
        return str(value), "s", "General"
    if isinstance(value, float) and column.places is not None:
        return number, "n", _places(column.places)
    # A number that someone wrote down shows every digit that they gave.
    own = len(f"{number:.{_MOST_PLACES}f}".rstrip("0").partition(".")[2])
    return number, "n", _places(max(own, column.places or 0))


@cache
def _places(places: int | None) -> str:
    return "General" if places is None else f"0.{'0' * places}".rstrip(".")


def _style_id(cell: Any, style: _Style) -> int:
    look, heading = style.look, style.look is Look.HEADING
    cell.font = Font(**FONT | _FONTS.get(look, {}))
    cell.number_format = style.shown
    cell.quotePrefix = style.quoted
    across, down = "right" if style.right else "left", "top" if style.prose else "center"
    cell.alignment = Alignment(across, down, wrap_text=True, indent=int(style.indented))
    if look in _FILLS:
        cell.fill = PatternFill("solid", fgColor=_FILLS[look])
    if not style.prose:
        cell.border = Border(_RULE, _RULE, _HEAVY_RULE if heading else None, _HEAVY_RULE if heading else _RULE)
    return int(cell.style_id)
