"""Which cubes are due: as a list, a crushing sheet and a calendar."""

from datetime import date
from typing import Any

import django_tables2 as tables
from django.core.paginator import Paginator
from django.db.models import F, Q
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils.functional import SimpleLazyObject
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from cubes.lab.calendar import due_calendar
from cubes.lab.due import WEEK, due_counts, due_tabs, is_sent, other_tests_due
from cubes.models import Cube
from cubes.templatetags.lab import due_day
from cubes.views.grid import ROWS, DayForm, days_cubes
from qcsite.core import clock
from qcsite.core.access import Request, project_view
from qcsite.core.downloads import download
from qcsite.core.models import Project
from qcsite.core.tables import DayColumn, FigureColumn, Phone, Table, table_page
from qcsite.core.templatetags.pages import status


class DueTable(Table):
    mark = tables.Column(gettext_lazy("Mark"), linkify=True, attrs={"td": {"class": "text-nowrap"}})
    when = tables.Column(gettext_lazy("When"), accessor="due_on")
    due_on = DayColumn(gettext_lazy("Due"))
    age = FigureColumn(gettext_lazy("Age (days)"))
    purpose = tables.Column(gettext_lazy("Purpose"))
    mix = tables.Column(gettext_lazy("Mix"), attrs={"td": {"class": "text-nowrap"}})
    location = tables.Column(gettext_lazy("Location"))

    rests_on_records = True
    phone = Phone(("mark", "when"), ("location",), ("due_on", "age", "mix"))

    def render_when(self, record: Cube) -> str:
        return status(*_when(record))

    def value_when(self, record: Cube) -> str:
        return _when(record)[1]

    def render_due_on(self, value: date) -> str:
        return due_day(value)

    def value_due_on(self, value: date) -> date:
        return value

    def render_location(self, record: Cube, value: str) -> str:
        url = reverse("pour", args=[record.project_id, record.pour_id])  # type: ignore[attr-defined]
        return format_html('<a href="{}">{}</a>', url, value)

    def value_location(self, value: str) -> str:
        return value


def _when(cube: Any) -> tuple[str, str]:
    if cube.is_sent:
        return ("bad", _("Report late")) if cube.is_overdue else ("quiet", _("At the laboratory"))
    if cube.is_overdue:
        return "bad", _("Overdue")
    return ("info", _("Today")) if cube.due_on == clock.today() else ("quiet", _("Coming"))


@project_view()
def due(request: Request, project: Project) -> HttpResponse:
    today, tabs = clock.today(), due_tabs(project)
    shown = request.GET.get("when", "")
    cubes = Cube.objects.awaited(project).filter(tabs.get(shown, Q()), due_on__lte=today + WEEK)
    rows = cubes.annotate(
        mix=F("sample__pour__mix__code"),
        location=F("sample__pour__location"),
        pour_id=F("sample__pour"),
        is_sent=is_sent(),
        is_overdue=tabs["overdue"],
    )
    empty = _("No cube is due. Cubes come here when their pour is logged.")
    table = DueTable(rows.order_by("due_on", "pk"), orderable=False, empty_text=empty)
    context = {
        "title": _("Cubes due"),
        "counts": due_counts(project),
        "shown": shown if shown in tabs else "",
        "others": SimpleLazyObject(lambda: other_tests_due(project, today + WEEK)),
    }
    return table_page(request, "cubes/lab/due.html", table, context)


@project_view()
def crushing_sheet(request: Request, project: Project) -> HttpResponse:
    day = DayForm(request.GET).chosen()
    page = Paginator(days_cubes(project, day, with_tested=True), ROWS).get_page(request.GET.get("page"))
    return render(request, "cubes/lab/crushing_sheet.html", {"title": _("Crushing sheet"), "day": day, "page": page})


@project_view()
def calendar(request: Request, project: Project) -> HttpResponseBase:
    site = request.build_absolute_uri("/").rstrip("/")
    return download(f"{project.code}-cubes-due.ics", due_calendar(project, site), "text/calendar; charset=utf-8")
