"""The one table that every list is made from."""

from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

import django_tables2 as tables
from django.core.validators import EMPTY_VALUES
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _
from django_tables2.columns import BoundColumn
from django_tables2.data import TableQuerysetData

from qcsite.core import clock, words
from qcsite.core.downloads import XLSX, download
from qcsite.core.figures import plain
from qcsite.core.models import Project
from qcsite.core.table_cells import cell_drawer, escaped
from qcsite.core.table_export import table_workbook

PAGE_SIZE = 50
_COLUMNS_ON_A_PHONE = 3
FIGURE = {"th": {"class": "num"}, "td": {"class": "num"}}


class _StableData(TableQuerysetData):
    """Ends every ordering with the primary key: with ties, rows would repeat or go missing between pages."""

    def order_by(self, aliases: Any) -> None:
        super().order_by(aliases)
        self.data: QuerySet[Any] = self.data.order_by(*self.data.query.order_by, "-pk")


class Phone(NamedTuple):
    """A row as a phone shows it, by column name. A column that is not named is left out there."""

    head: tuple[str, ...]  # The first line, without labels.
    lines: tuple[str, ...] = ()  # Each on a line of its own, without a label.
    facts: tuple[str, ...] = ()  # Run together, each after its heading.


class Table(tables.Table):
    downloads = False
    phone: Phone | None = None  # By default, the first column heads all the others.
    rests_on_records = False  # And on nothing else, so that it is drawn once for each state of them.
    download_only: tuple[str, ...] = ()

    def __init__(self, data: Any, **options: Any) -> None:
        defaults = {"template_name": "core/table.html", "default": ""}
        super().__init__(_StableData(data) if isinstance(data, QuerySet) else data, **defaults | options)

    @cached_property
    def shown(self) -> list[BoundColumn]:
        return [column for column in self.columns if column.name not in self.download_only]

    @cached_property
    def records(self) -> list[Any]:
        """The page's, or all of them for a download: for a column that looks its values up together."""
        return [row.record for row in self.paginated_rows]

    @property
    def fits_a_phone(self) -> bool:
        return self.phone is None and len(self.shown) <= _COLUMNS_ON_A_PHONE

    def body(self) -> SafeString:
        """The page's rows. A template would work out each column's attributes again for every cell."""
        rows = list(self.paginated_rows)
        if not rows:
            return SafeString()
        columns = [(self._opening(column), cell_drawer(column, rows[0].record)) for column in self.shown]
        lines = []
        for row in rows:
            cells = (f"{td}{escaped(draw(row))}</td>" for td, draw in columns)
            lines.append(f"<tr {row.attrs.as_html() if self.row_attrs else ''}>{''.join(cells)}</tr>")
        return mark_safe("\n".join(lines))

    def _opening(self, column: BoundColumn) -> SafeString:
        names = tuple(each.name for each in self.shown)
        head, lines, facts = self.phone or Phone(names[:1], facts=names[1:])
        parts = dict.fromkeys(facts, "fact") | dict.fromkeys(lines, "line") | dict.fromkeys(head, "head")
        attrs = column.attrs["td"]
        attrs["data-phone"] = parts.get(column.name, "off")
        if column.name in facts and column.header:
            attrs["data-label"] = str(column.header)
        return format_html("<td {}>", attrs.as_html())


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
    """A page with one sorted, paged table, which also downloads whole as Excel.

    `core/table_page.html` also shows a `filter` and a `title`.
    """
    if request.GET.get("download") == "xlsx":
        tables.RequestConfig(request, paginate=False).configure(table)
        project = getattr(request, "project", None)
        title = str(context.get("title") or _("Table"))
        name = " ".join(filter(None, [project and project.code, title, clock.today().isoformat()]))
        content = table_workbook(table, title, _scope(project, context.get("filter")))
        return HttpResponse(content, headers=download(f"{name}.xlsx", content, XLSX).headers)
    tables.RequestConfig(request, paginate={"per_page": PAGE_SIZE}).configure(table)
    table.downloads = True
    return render(request, template, {"table": table, **context})


def _scope(project: Project | None, filters: Any) -> str:
    """Whose rows they are and how they were chosen, so that a part is never taken for the whole."""
    said = [f"{project.code} · {project.name}"] if project else []
    if filters is not None and filters.form.is_valid():
        for field in filters.form:
            if (value := filters.form.cleaned_data.get(field.name)) not in EMPTY_VALUES and field.data:
                choices = {str(key): label for key, label in getattr(field.field, "choices", ())}
                shown = words.day(value) if isinstance(value, date) else choices.get(str(field.data), field.data)
                said.append(f"{field.label}: {shown}")
    return " · ".join(said)
