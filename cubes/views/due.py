"""Which cubes are due: as a list, a crushing sheet and a calendar."""

from datetime import UTC, date, timedelta
from itertools import groupby

import django_tables2 as tables
from django.core.paginator import Paginator
from django.db.models import F
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from cubes.lab.due import WEEK, due_counts
from cubes.models import Cube
from cubes.views.grid import ROWS, DayForm, days_cubes
from qcsite.core import clock
from qcsite.core.access import Request, project_view
from qcsite.core.downloads import download
from qcsite.core.models import Project
from qcsite.core.tables import DayColumn, FigureColumn, Table, table_page
from qcsite.core.templatetags.pages import status


class DueTable(Table):
    mark = tables.Column(gettext_lazy("Mark"), linkify=True, attrs={"td": {"class": "text-nowrap"}})
    when = tables.Column(gettext_lazy("When"), accessor="due_on")
    due_on = DayColumn(gettext_lazy("Due"))
    age = FigureColumn(gettext_lazy("Age (days)"))
    purpose = tables.Column(gettext_lazy("Purpose"))
    mix = tables.Column(gettext_lazy("Mix"))
    location = tables.Column(gettext_lazy("Location"))

    def render_when(self, value: date) -> str:
        late = (clock.today() - value).days
        return status("bad" if late > 0 else "quiet" if late else "info", self.value_when(value))

    def value_when(self, value: date) -> str:
        late = (clock.today() - value).days
        return _("Overdue") if late > 0 else _("Coming") if late else _("Today")

    def render_location(self, record: Cube, value: str) -> str:
        url = reverse("pour", args=[record.project_id, record.pour_id])  # type: ignore[attr-defined]
        return format_html('<a href="{}">{}</a>', url, value)

    def value_location(self, value: str) -> str:
        return value


@project_view()
def due(request: Request, project: Project) -> HttpResponse:
    today = clock.today()
    spans = {"overdue": (date.min, today - timedelta(days=1)), "today": (today, today)}
    spans["week"] = (today + timedelta(days=1), today + WEEK)
    shown = request.GET.get("when", "")
    cubes = Cube.objects.awaited(project).filter(due_on__range=spans.get(shown, (date.min, today + WEEK)))
    rows = cubes.annotate(
        mix=F("sample__pour__mix__code"), location=F("sample__pour__location"), pour_id=F("sample__pour")
    )
    empty = _("No cube is due. Cubes come here when their pour is logged.")
    table = DueTable(rows.order_by("due_on", "pk"), orderable=False, empty_text=empty)
    context = {"title": _("Cubes due"), "counts": due_counts(project), "shown": shown if shown in spans else ""}
    return table_page(request, "cubes/lab/due.html", table, context)


@project_view()
def crushing_sheet(request: Request, project: Project) -> HttpResponse:
    day = DayForm(request.GET).chosen()
    page = Paginator(days_cubes(project, day, with_tested=True), ROWS).get_page(request.GET.get("page"))
    return render(request, "cubes/lab/crushing_sheet.html", {"title": _("Crushing sheet"), "day": day, "page": page})


@project_view()
def calendar(request: Request, project: Project) -> HttpResponseBase:
    """An all-day event for each day with cubes awaited. Its identifier is fixed, so a later import updates it."""
    import icalendar

    book = icalendar.Calendar()
    book.add("prodid", "-//qcsite//Cubes due//EN")
    book.add("version", "2.0")
    cubes = Cube.objects.awaited(project).order_by("due_on", "pk")
    rows = cubes.values_list("due_on", "mark", "age", "sample__pour__mix__code", "sample__pour__location")
    for day, together in groupby(rows, key=lambda row: row[0]):
        line = _("%(mark)s: %(age)d days, %(mix)s, %(location)s")
        lines = [line % dict(zip(("mark", "age", "mix", "location"), row[1:], strict=True)) for row in together]
        event = icalendar.Event()
        event.add("uid", f"cubes-due-{project.pk}-{day:%Y%m%d}@{request.get_host()}")
        event.add("dtstamp", clock.now().astimezone(UTC))
        event.add("dtstart", day)
        event.add("dtend", day + timedelta(days=1))
        event.add("summary", _("%(project)s, cubes due: %(cubes)d") % {"project": project.code, "cubes": len(lines)})
        event.add("description", "\n".join(lines))
        event.add("url", request.build_absolute_uri(reverse("due", args=[project.pk])))
        event.add("transp", "TRANSPARENT")
        book.add_component(event)
    return download(f"{project.code}-cubes-due.ics", book.to_ical(), "text/calendar; charset=utf-8")
