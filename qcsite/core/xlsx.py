"""Writes a book of sheets with openpyxl."""

import io
import re
from typing import Any, Protocol
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.drawing.image import Image
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.utils.indexed_list import IndexedList
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties

from qcsite.core.worksheets import Sheet, legible
from qcsite.core.xlsx_rows import FONT, Rows

_A4 = 9
_MOST_FROZEN = 200  # Points. Any more would fill a small screen.
_NO_ROWS = re.compile(rb"<sheetData\s*/>|<sheetData></sheetData>")


class Bound(Protocol):
    """Sheets, with the words for their margins."""

    title: str
    footer: str
    mark: str
    sheets: list[Sheet]


def write(book: Bound) -> bytes:
    workbook: Any = Workbook(write_only=True)
    # A column's width is counted in digits of the default font, which openpyxl has no public way to set.
    workbook._fonts = IndexedList([Font(**FONT)])
    workbook._named_styles["Normal"].font = Font(**FONT)
    workbook.properties.title, workbook.properties.creator = legible(book.title)[:255], "qcsite"
    rows = []
    for sheet in book.sheets:
        target = workbook.create_sheet(sheet.name)
        rows.append(Rows(target, sheet))
        _lay_out(target, sheet, rows[-1].widths)
        _set_up_printing(target, sheet, book)
    workbook.save(frame := io.BytesIO())
    return _filled(frame, {target.path.lstrip("/"): its for target, its in zip(workbook, rows, strict=True)})


def _filled(frame: io.BytesIO, rows: dict[str, Rows]) -> bytes:
    """The file that openpyxl wrote, with each sheet's rows put in."""
    content = io.BytesIO()
    with ZipFile(frame) as source, ZipFile(content, "w", ZIP_DEFLATED) as archive:
        for name in source.namelist():
            part = source.read(name)
            if name in rows:
                before, after = _NO_ROWS.split(part)
                part = b"".join([before, b"<sheetData>", *rows[name].xml, b"</sheetData>", after])
            archive.writestr(name, part)
    return content.getvalue()


def _lay_out(target: Any, sheet: Sheet, widths: list[float]) -> None:
    target.sheet_view.showGridLines = False
    for index, width in enumerate(widths, 1):
        target.column_dimensions[get_column_letter(index)].width = width
    for row, line in enumerate(sheet.lines, 1):
        for span in sheet.spans(line) if line.prose else ():
            if len(span) > 1:
                target.merged_cells.add(CellRange(min_col=span[0] + 1, max_col=span.stop, min_row=row, max_row=row))
    if row := sheet.heading_row or 0:
        if sum(map(sheet.height, sheet.lines[:row])) <= _MOST_FROZEN:
            target.freeze_panes = f"A{row + 1}"
        if sheet.sortable:
            target.auto_filter.ref = f"A{row}:{get_column_letter(len(widths))}{len(sheet.lines)}"
    for row, png in sheet.pictures.items():
        image = Image(io.BytesIO(png))
        image.width, image.height = sheet.picture_size(png)
        target.add_image(image, f"A{row}")


def _set_up_printing(target: Any, sheet: Sheet, book: Bound) -> None:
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
