"""Sending cubes to a laboratory, and chasing its reports."""

from datetime import date
from itertools import groupby
from typing import Any

import django_filters
import django_tables2 as tables
from django.contrib import messages
from django.db.models import Count, Q
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from cubes.actions.dispatches import send_cubes, take_off
from cubes.forms.laboratories import DispatchForm, TakeOffForm
from cubes.lab.accreditation import doubt_on
from cubes.lab.dispatches import at_laboratories, cubes_in, on_site, report_due
from cubes.lab.due import overdue_cubes
from cubes.lab.request_for_tests import request_for_tests
from cubes.models import Cube
from cubes.models.laboratories import Dispatch, Laboratory, SentCube
from qcsite.core import clock, words
from qcsite.core.access import Request, project_view
from qcsite.core.documents import pdf_response
from qcsite.core.filters import ANY, StrictFilter
from qcsite.core.forms import form_page, posted
from qcsite.core.models import Project, Role
from qcsite.core.tables import DayColumn, FigureColumn, Phone, Table, table_page
from qcsite.core.templatetags.pages import status

_MOST_OFFERED = 1000


class AwaitedTable(Table):
    mark = tables.Column(
        gettext_lazy("Mark"), accessor="cube__mark", linkify=lambda record: record.cube.get_absolute_url()
    )
    report = tables.Column(gettext_lazy("Report"), accessor="cube__due_on", orderable=False)
    laboratory = tables.Column(gettext_lazy("Laboratory"), accessor="dispatch__laboratory__name")
    dispatch = tables.Column(gettext_lazy("Dispatch"), linkify=True)
    sent_on = DayColumn(gettext_lazy("Date sent"), accessor="dispatch__sent_on")
    cast_on = DayColumn(gettext_lazy("Date cast"), accessor="cube__sample__cast_on")
    age = FigureColumn(gettext_lazy("Age (days)"), accessor="cube__age")
    due_on = DayColumn(gettext_lazy("Test due"), accessor="cube__due_on")
    location = tables.Column(gettext_lazy("Location"), accessor="cube__sample__pour__location")

    phone = Phone(("mark", "report"), ("location",), ("laboratory", "dispatch", "due_on"))

    def __init__(self, project: Project, data: Any, **options: Any) -> None:
        super().__init__(data, **options)
        self.project = project

    def render_report(self, record: SentCube) -> str:
        return status("bad" if self._days_late(record) > 0 else "quiet", self.value_report(record))

    def value_report(self, record: SentCube) -> str:
        if (late := self._days_late(record)) > 0:
            return _("Late by %(days)d d") % {"days": late}
        return _("Expected by %(day)s") % {"day": words.day(self._due(record))}

    def value_dispatch(self, value: Dispatch) -> str:
        return str(value)

    def _due(self, sent: SentCube) -> date:
        return report_due(self.project, sent.cube.due_on, sent.dispatch.sent_on)

    def _days_late(self, sent: SentCube) -> int:
        return (clock.today() - self._due(sent)).days


class DispatchTable(Table):
    number = tables.Column(gettext_lazy("Dispatch"), linkify=True)
    sent_on = DayColumn(gettext_lazy("Date sent"))
    laboratory = tables.Column(gettext_lazy("Laboratory"))
    cubes = FigureColumn(gettext_lazy("Cubes"))
    awaited = FigureColumn(gettext_lazy("Awaited"))

    def render_number(self, record: Dispatch) -> str:
        return str(record)


class AwaitedFilter(StrictFilter):
    laboratory = django_filters.ModelChoiceFilter(
        "dispatch__laboratory",
        label=gettext_lazy("Laboratory"),
        empty_label=ANY,
        queryset=lambda request: request.project.laboratories.all(),
    )
    report = django_filters.ChoiceFilter(
        label=gettext_lazy("Report"), choices=[("late", gettext_lazy("Late"))], method="late", empty_label=ANY
    )

    def late(self, rows: Any, name: str, value: str) -> Any:
        return rows.filter(cube__in=overdue_cubes(self.request.project))


@project_view()
def awaited(request: Request, project: Project) -> HttpResponse:
    rows = at_laboratories(project).select_related("cube__sample__pour", "dispatch__laboratory")
    chosen = AwaitedFilter(request.GET, rows, request=request)
    empty = _("Nothing is awaited from a laboratory. Cubes come here when they are sent.")
    table = AwaitedTable(project, chosen.qs, order_by="due_on", empty_text=empty)
    context = {"title": _("At the laboratory"), "filter": chosen}
    return table_page(request, "cubes/lab/at_laboratory.html", table, context)


@project_view()
def log(request: Request, project: Project) -> HttpResponse:
    gone = Q(sent__taken_off=False)
    waiting = gone & Q(sent__cube__status=Cube.Status.AWAITED, sent__cube__withdrawn=False)
    rows = project.dispatches.select_related("laboratory").annotate(
        cubes=Count("sent", filter=gone), awaited=Count("sent", filter=waiting)
    )
    table = DispatchTable(rows, order_by="-number", empty_text=_("No cubes have been sent yet."))
    return table_page(request, "core/table_page.html", table, {"title": _("Dispatches")})


@project_view(Role.TECHNICIAN)
def add(request: Request, project: Project) -> HttpResponse:
    if not project.laboratories.exists():
        messages.info(request, _("A QA manager adds the laboratory first."))
        return redirect("laboratories", project.pk)

    def act(data: dict[str, Any]) -> Dispatch:
        cubes = [*data["cubes"], *data["scanned"]]
        return send_cubes(request.user, data["laboratory"], cubes, data["sent_on"], data["remarks"])

    newest = (
        on_site(project).select_related("sample__pour__mix").order_by("-sample__pour__cast_on", "sample__pour", "pk")
    )
    offered = list(newest[: _MOST_OFFERED + 1])
    context = {
        "pours": [(pour, list(own)) for pour, own in groupby(offered[:_MOST_OFFERED], lambda cube: cube.sample.pour)],
        "more": len(offered) > _MOST_OFFERED,
        "ticked": request.POST.getlist("cubes"),
    }
    form, title = DispatchForm(project, *posted(request)), _("Send cubes")
    back = reverse("dispatches", args=[project.pk])
    page = "cubes/lab/dispatch_form.html"
    return form_page(request, form, act, title=title, submit=title, back=back, template=page, context=context)


@project_view()
def dispatch(request: Request, project: Project, dispatch_id: int) -> HttpResponse:
    found = get_object_or_404(project.dispatches.select_related("laboratory", "sent_by"), pk=dispatch_id)
    cubes = cubes_in(found)
    doubts = (doubt_on(found.laboratory, Laboratory.Test.CUBES, cube.tested_on or cube.due_on) for cube in cubes)
    context = {
        "title": _("Dispatch %(number)s") % {"number": found},
        "dispatch": found,
        "cubes": cubes,
        "doubt": next(filter(None, doubts), None),
        "may_take_off": not all(cube.is_tested for cube in cubes),
    }
    return render(request, "cubes/lab/dispatch.html", context)


@project_view()
def request_pdf(request: Request, project: Project, dispatch_id: int) -> HttpResponseBase:
    return pdf_response(request_for_tests(get_object_or_404(project.dispatches, pk=dispatch_id)))


@project_view(Role.TECHNICIAN)
def remove(request: Request, project: Project, dispatch_id: int) -> HttpResponse:
    found = get_object_or_404(project.dispatches, pk=dispatch_id)

    def act(data: dict[str, Any]) -> Dispatch:
        take_off(request.user, found, **data)
        return found

    title = _("Take cubes off %(dispatch)s") % {"dispatch": found}
    return form_page(request, TakeOffForm(found, *posted(request)), act, title=title, back=found)
