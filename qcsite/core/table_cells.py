"""Cells as django-tables2 draws them, but with the questions about a column asked once and not for every row."""

import html
from collections.abc import Callable
from inspect import signature
from operator import attrgetter
from typing import Any

import django_tables2 as tables
from django.db.models import Model
from django.utils.formats import localize
from django.utils.safestring import SafeString
from django_tables2.columns import BoundColumn
from django_tables2.rows import BoundRow


def cell_drawer(column: BoundColumn, example: object) -> Callable[[BoundRow], Any]:
    """For rows like `example`. Anything but a plain column of a model, or its plain link, is left to the library."""
    wanted, link = set(signature(column.render).parameters), column.link
    own_link = link and (link.url or link.reverse_args or link.attrs)
    plain = not own_link and not isinstance(column.column, tables.ManyToManyColumn)
    if not (plain and isinstance(example, Model) and wanted <= {"value", "record"}):
        return lambda row: row.get_cell(column.name)
    *path, last = tables.A(column.accessor).bits
    holder_of: Callable[[Any], Any] = attrgetter(".".join(path)) if path else lambda record: record
    render, empty_values, default = column.render, column.column.empty_values, column.default
    display = f"get_{last}_display"

    def draw(row: BoundRow) -> Any:
        record = row.record
        try:
            holder = holder_of(record)
        except AttributeError:
            holder = None
        if isinstance(holder, (dict, list, tuple)):
            return row.get_cell(column.name)
        value = getattr(holder, display, None) or getattr(holder, last, None)
        value = value() if callable(value) and not getattr(value, "do_not_call_in_templates", False) else value
        if value in empty_values:
            return default
        cell = render(**{name: value if name == "value" else record for name in wanted})
        if not link:
            return cell
        linked: Any = value if hasattr(value, "get_absolute_url") else record
        url = linked.get_absolute_url()
        return cell if url is None else SafeString(f'<a href="{html.escape(url)}">{escaped(cell)}</a>')

    return draw


def escaped(cell: Any) -> str:
    return cell if isinstance(cell, SafeString) else html.escape(cell if type(cell) is str else str(localize(cell)))
