"""Cells as django-tables2 draws them, but with the questions about a column asked once and not for every row."""

from collections.abc import Callable
from inspect import signature
from operator import attrgetter
from typing import Any

import django_tables2 as tables
from django.db.models import Model
from django_tables2.columns import BoundColumn
from django_tables2.rows import BoundRow


def cell_drawer(column: BoundColumn, example: object) -> Callable[[BoundRow], Any]:
    """For rows like `example`. Anything but a plain column of a model is left to the library."""
    wanted = set(signature(column.render).parameters)
    plain = not column.link and not isinstance(column.column, tables.ManyToManyColumn)
    if not (plain and isinstance(example, Model) and wanted <= {"value", "record"}):
        return lambda row: row.get_cell(column.name)
    *path, last = tables.A(column.accessor).bits
    holder_of: Callable[[Any], Any] = attrgetter(".".join(path)) if path else lambda record: record
    render, empty_values, default = column.render, column.column.empty_values, column.default

    def draw(row: BoundRow) -> Any:
        try:
            holder = holder_of(row.record)
        except AttributeError:
            holder = None
        if isinstance(holder, dict | list | tuple):
            return row.get_cell(column.name)
        value = getattr(holder, f"get_{last}_display", None) or getattr(holder, last, None)
        value = value() if callable(value) and not getattr(value, "do_not_call_in_templates", False) else value
        if value in empty_values:
            return default
        given = {"value": value, "record": row.record}
        return render(**{name: given[name] for name in wanted})

    return draw
