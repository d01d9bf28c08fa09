"""Writes a `workbooks.Book` with openpyxl, a row at a time."""

import io
import re
from collections.abc import Iterator
from datetime import date, datetime, time
from math import isfinite
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.drawing.image import Image
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.utils.indexed_list import IndexedList
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties

from qcsite.core.clock import HONG_KONG
from qcsite.core.workbooks import Book, Column, Figure, Formula, Line, Look, Plain, Sheet, Styled, legible

_A4 = 9
_FIRST_YEAR = 1900  # Excel has no earlier dates.
_MOST_PLACES = 6
_MOST_FROZEN = 200  # Points. Any more would fill a small screen.
_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")  # Excel would read _x0041_ as the letter A.

_FONT: dict[str, Any] = {"name": "Arial", "size": 9}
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


def write(book: Book) -> bytes:
    workbook: Any = Workbook(write_only=True)
    # A column's width is counted in digits of the default font, which openpyxl has no public way to set.
    workbook._fonts = IndexedList([Font(**_FONT)])
    workbook._named_styles["Normal"].font = Font(**_FONT)
    workbook.properties.title, workbook.properties.creator = legible(book.title)[:255], "qcsite"
    styles: dict[tuple[object, ...], Any] = {}
    for sheet in book.sheets:
        target = workbook.create_sheet(sheet.name)
        _lay_out(target, sheet)
        _set_up_printing(target, sheet, book)
        for line in sheet.lines:
            target.append(_cells(target, sheet, line, styles))
    content = io.BytesIO()
    workbook.save(content)
    return content.getvalue()


def _lay_out(target: Any, sheet: Sheet) -> None:
    last = len(sheet.columns)
    target.sheet_view.showGridLines = False
    for index, width in enumerate(_widths(sheet), 1):
        target.column_dimensions[get_column_letter(index)].width = width
    heights = [sheet.height(line) for line in sheet.lines]
    for row, (line, height) in enumerate(zip(sheet.lines, heights, strict=True), 1):
        if height != target.sheet_format.defaultRowHeight:
            target.row_dimensions[row].height = height
        for span in sheet.spans(line) if line.prose else ():
            if len(span) > 1:
                target.merged_cells.add(CellRange(min_col=span[0] + 1, max_col=span.stop, min_row=row, max_row=row))
    if row := sheet.heading_row or 0:
        if sum(heights[:row]) <= _MOST_FROZEN:
            target.freeze_panes = f"A{row + 1}"
        if sheet.sortable:
            target.auto_filter.ref = f"A{row}:{get_column_letter(last)}{len(sheet.lines)}"
    for row, png in sheet.pictures.items():
        image = Image(io.BytesIO(png))
        image.width, image.height = sheet.picture_size(png)
        target.add_image(image, f"A{row}")


def _widths(sheet: Sheet) -> list[float]:
    """As asked, or wider where a date or a figure, which cannot wrap, would show as ###."""
    widths = [column.width for column in sheet.columns]
    for line in sheet.lines:
        for index, given in enumerate(() if line.prose else line.cells[: len(widths)]):
            value = given.value if isinstance(given, Styled) else given
            if value is not None and not isinstance(value, str | Formula):
                content, kind, shown = _stored(value, sheet.columns[index])
                digits = len(shown) + (len(f"{content:.0f}") - 1 if kind == "n" else 0)
                widths[index] = max(widths[index], digits + 1)
    return widths


def _set_up_printing(target: Any, sheet: Sheet, book: Book) -> None:
    target.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    setup = target.page_setup
    setup.paperSize, setup.orientation, setup.fitToWidth, setup.fitToHeight = _A4, "landscape", 1, 0
    target.page_margins = PageMargins(left=0.45, right=0.45, top=0.7, bottom=0.65, header=0.35, footer=0.35)
    if sheet.heading_row:
        target.print_title_rows = f"{sheet.heading_row}:{sheet.heading_row}"
    for row in sheet.page_breaks:
        target.row_breaks.append(Break(id=row))
    target.HeaderFooter.scaleWithDoc = False
    head, foot = target.oddHeader, target.oddFooter
    for part, codes in (
        (head.left, _in_margin(book.title, 70)),
        (head.center, _in_margin(book.mark, 60)),
        (head.right, "&A"),
        (foot.left, _in_margin(book.footer, 150)),
        (foot.right, "Page &P of &N"),
    ):
        if codes:
            # The size comes first, or a text that starts with a digit would run into it.
            part.text = f'&8&"Arial,{"Bold" if part is head.center else "Regular"}"{codes}'


def _in_margin(text: str, most: int) -> str:
    """There, & starts a code, and Excel takes 255 characters in all."""
    coded = " ".join(legible(text).split()).replace("&[", "& [").replace("&", "&&")
    return coded if len(coded) <= most else coded[: most - 1].rstrip("&") + "…"


def _cells(target: Any, sheet: Sheet, line: Line, styles: dict[tuple[object, ...], Any]) -> Iterator[Cell]:
    after_figure = False
    for given, column in zip(line.cells, sheet.columns, strict=False):
        value, look = given if isinstance(given, Styled) else (given, line.look)
        content, kind, shown = _stored(value, column)
        cell: Any = WriteOnlyCell(target)
        cell._value, cell.data_type = content, kind  # Left to itself, openpyxl takes "=1+1" for a formula.
        right = not line.prose and (column.places is not None or (kind == "n" and content is not None))
        # Without the prefix, such text would become a formula once someone edited its cell.
        quoted = kind == "s" and content[:1] in "=+-@"
        key = (look, shown, right, after_figure and not right, quoted, line.prose)
        after_figure = column.places is not None and not line.prose
        if key not in styles:
            styles[key] = _dressed(cell, *key)
        cell._style = styles[key]  # Looking each style up anew would take longer than writing the file.
        yield cell


def _stored(value: Plain, column: Column) -> tuple[Any, str, str]:
    """A cell's content, its type and its number format."""
    if value is None or value == "":
        return None, "n", "General"
    if isinstance(value, str):
        return legible(_ESCAPE.sub("_x005F_", value)), "s", "General"
    if isinstance(value, Formula):
        return value.text, "f", _places(column.places if value.places is None else value.places)
    if isinstance(value, Figure):
        return float(value.value), "n", _places(value.places)
    if isinstance(value, time):
        return value.replace(tzinfo=None), "d", "hh:mm"
    if isinstance(value, date):
        if value.year < _FIRST_YEAR:
            return value.isoformat(), "s", "General"
        if not isinstance(value, datetime):
            return value, "d", "dd mmm yyyy"
        return (value.astimezone(HONG_KONG) if value.tzinfo else value).replace(tzinfo=None), "d", "dd mmm yyyy hh:mm"
    number = float(value)
    if not isfinite(number):
        return str(value), "s", "General"
    if isinstance(value, float) and column.places is not None:
        return number, "n", _places(column.places)
    # A number that someone wrote down shows every digit that they gave.
    own = len(f"{number:.{_MOST_PLACES}f}".rstrip("0").partition(".")[2])
    return number, "n", _places(max(own, column.places or 0))


def _places(places: int | None) -> str:
    return "General" if places is None else f"0.{'0' * places}".rstrip(".")


def _dressed(cell: Any, look: Look, shown: str, right: bool, indented: bool, quoted: bool, prose: bool) -> Any:
    heading = look is Look.HEADING
    cell.font = Font(**_FONT | _FONTS.get(look, {}))
    cell.number_format = shown
    cell.quotePrefix = quoted
    cell.alignment = Alignment(
        "right" if right else "left", "top" if prose else "center", wrap_text=True, indent=int(indented)
    )
    if look in _FILLS:
        cell.fill = PatternFill("solid", fgColor=_FILLS[look])
    if not prose:
        cell.border = Border(_RULE, _RULE, _HEAVY_RULE if heading else None, _HEAVY_RULE if heading else _RULE)
    return cell._style
