"""A table's rows as a workbook: all that its filter lets through, in the order shown."""

import html
import re
from collections.abc import Iterator
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

import django_tables2 as tables
from django.utils.html import strip_tags
from django.utils.safestring import SafeData
from django.utils.translation import gettext as _
from django_tables2.rows import BoundRow

from qcsite.core import clock, words
from qcsite.core.figures import exact, rounded
from qcsite.core.workbooks import Book, Column, Figure, Styled, Value, breadth

_NARROWEST, _WIDEST = 8, 50
_ROWS_MEASURED = 500
_NUMBER = re.compile(r"-?[0-9]{1,15}(?:\.([0-9]{1,9}))?")
_BREAK = re.compile(r"<br\s*/?>|</(li|p|div)>", re.IGNORECASE)


def table_workbook(table: tables.Table, title: str, filters: str = "") -> bytes:
    shown = [column for column in table.columns if not column.column.exclude_from_export]
    rows = [[_value(row, column) for column in shown] for row in _rows(table)]
    columns = [
        _column(_text(column.header), [row[index] for row in rows[:_ROWS_MEASURED]])
        for index, column in enumerate(shown)
    ]
    book = Book(title, _("Downloaded %(moment)s") % {"moment": words.moment(clock.now())})
    sheet = book.sheet(title, columns)
    sheet.sortable = True
    sheet.title(title)
    if filters:
        sheet.paragraph(filters)
    sheet.table(rows)
    return book.content()


def _rows(table: tables.Table) -> Iterator[BoundRow]:
    data = table.data.data
    # All fetched first: on SQLite, an open cursor would keep every writer waiting while the rows are formatted.
    return (BoundRow(record, table) for record in list(data))


def _value(row: BoundRow, column: Any) -> Value:
    """The column's value for export. A date or a number that the page spells out is given back as one."""
    held = tables.A(column.accessor).resolve(row.record, quiet=True)
    own = hasattr(row.table, f"value_{column.name}")
    drawn = hasattr(row.table, f"render_{column.name}")
    if not own and isinstance(held, date | time):
        return held
    if not (own or drawn) and isinstance(held, bool):
        return _("Yes") if held else _("No")
    templated = not own and isinstance(column.column, tables.TemplateColumn)
    value = row.get_cell(column.name) if templated else row.get_cell_value(column.name)
    if isinstance(value, float):
        return _as_shown(_text(row.get_cell(column.name)), value) or exact(value)
    if _is_number(value) or isinstance(value, date | time | Figure | Styled | None):
        return value  # type: ignore[no-any-return]
    text = _text(value)
    of_figures = _is_number(held) or column.column.attrs.get("td", {}).get("class") == "num"
    return (_as_shown(text, held) if of_figures else None) or text


def _as_shown(text: str, held: Any) -> Figure | None:
    """To the page's own places, which keep a figure on its side of a limit."""
    if not (found := _NUMBER.fullmatch(text)):
        return None
    places = len(found[1] or "")
    return Figure(held if _is_number(held) and rounded(held, places) == Decimal(text) else Decimal(text), places)


def _is_number(value: object) -> bool:
    return isinstance(value, int | float | Decimal) and not isinstance(value, bool)


def _text(shown: object) -> str:
    """Only what the page marks safe is HTML. In anything else, < is a person's own character."""
    if not isinstance(shown, SafeData):
        return str(shown)
    lines = strip_tags(_BREAK.sub("\0", str(shown)).replace("><", "> <")).split("\0")
    return "\n".join(filter(None, (" ".join(html.unescape(line).split()) for line in lines)))


def _column(heading: str, values: list[Value]) -> Column:
    filled = [value for value in values if value not in (None, "")]
    figures = bool(filled) and all(_is_number(value) or isinstance(value, Figure) for value in filled)
    widths = [breadth(word) * 1.1 + 4 for word in heading.split()] + [_width(value) for value in filled]
    return Column(heading, min(_WIDEST, max([_NARROWEST, *widths])), 0 if figures else None)


def _width(value: Value) -> float:
    if isinstance(value, str):
        return max(map(breadth, value.split("\n"))) * 1.05 + 3
    return 19 if isinstance(value, datetime) else 13.5 if isinstance(value, date) else 10
