"""The one table that every list is made from."""

from typing import Any

import django_tables2 as tables
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django_tables2.data import TableQuerysetData

from qcsite.core import words
from qcsite.core.figures import plain

PAGE_SIZE = 50
FIGURE = {"th": {"class": "num"}, "td": {"class": "num"}}


class _StableData(TableQuerysetData):
    """Ends every ordering with the primary key: with ties, rows would repeat or go missing between pages."""

    def order_by(self, aliases: Any) -> None:
        super().order_by(aliases)
        self.data: QuerySet[Any] = self.data.order_by(*self.data.query.order_by, "-pk")


class Table(tables.Table):
    def __init__(self, data: Any, **options: Any) -> None:
        defaults = {"template_name": "core/table.html", "default": ""}
        super().__init__(_StableData(data) if isinstance(data, QuerySet) else data, **defaults | options)


class DayColumn(tables.Column):
    attrs = {"td": {"class": "text-nowrap"}}

    def render(self, value: Any) -> str:
        return words.day(value)

    def value(self, value: Any) -> Any:
        return value


class MomentColumn(DayColumn):
    def render(self, value: Any) -> str:
        return words.moment(value)


class FigureColumn(tables.Column):
    """Right-aligned. Its unit goes in the heading."""

    attrs = FIGURE

    def render(self, value: Any) -> str:
        return plain(value)

    def value(self, value: Any) -> Any:
        return value


def table_page(request: HttpRequest, template: str, table: Table, context: dict[str, Any]) -> HttpResponse:
    """A page with one sorted, paged table. `core/table_page.html` also shows a `filter` and a `title`."""
    tables.RequestConfig(request, paginate={"per_page": PAGE_SIZE}).configure(table)
    return render(request, template, {"table": table, **context})
