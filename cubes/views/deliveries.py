"""Deliveries after the gate: one truck, the list of all, their totals, and a pour's printed record."""

from datetime import date
from typing import Any

import django_filters as filters
import django_tables2 as tables
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from cubes.actions import deliveries as actions
from cubes.forms.deliveries import PhotoForm, TruckChangeForm
from cubes.forms.results import SeenReasonForm
from cubes.models.deliveries import Delivery
from cubes.models.lab import Amendment
from cubes.pours.record import pour_record, sign
from cubes.pours.totals import Sources, totals
from cubes.signers.changes import changes_to
from cubes.signers.printed import print_changes
from cubes.views.amendments import amending_page
from qcsite.core.access import Request, project_view
from qcsite.core.attachments import media_type_of
from qcsite.core.documents import pdf_response
from qcsite.core.downloads import download
from qcsite.core.filters import ANY, StrictFilter
from qcsite.core.forms import form_page, posted
from qcsite.core.models import Project, Role
from qcsite.core.refusal import Refusal
from qcsite.core.tables import FigureColumn, MomentColumn, Phone, Table, table_page
from qcsite.core.templatetags.pages import status
from qcsite.core.words import say


class DeliveryFilter(StrictFilter):
    first = filters.DateFilter("arrived_at__date", "gte", label=gettext_lazy("From"))
    last = filters.DateFilter("arrived_at__date", "lte", label=gettext_lazy("To"))
    mix = filters.ModelChoiceFilter(
        label=gettext_lazy("Mix"), empty_label=ANY, queryset=lambda request: request.project.mixes.all()
    )


class TotalTable(Table):
    month = tables.Column(gettext_lazy("Month"))
    supplier = tables.Column(gettext_lazy("Supplier"), empty_values=())
    mix = tables.Column(gettext_lazy("Mix"))
    grade = FigureColumn(gettext_lazy("Grade"))
    loads = FigureColumn(gettext_lazy("Loads placed"))
    volume = FigureColumn(gettext_lazy("Placed (m³)"))
    rejected_loads = FigureColumn(gettext_lazy("Loads rejected"))
    rejected_volume = FigureColumn(gettext_lazy("Rejected (m³)"))

    phone = Phone(("month", "mix"), ("supplier",), ("loads", "volume", "rejected_loads"))

    def render_month(self, value: date) -> str:
        return date_format(value, "YEAR_MONTH_FORMAT")

    def value_month(self, value: date) -> str:
        return f"{value:%Y-%m}"

    def render_supplier(self, value: str) -> str:
        return value or _("Not stated")


class DeliveryTable(Table):
    ticket = tables.Column(gettext_lazy("Ticket"), linkify=True)
    outcome = tables.Column(gettext_lazy("Placed or rejected"), order_by="rejected")
    arrived_at = MomentColumn(gettext_lazy("Arrived"))
    pour = tables.Column(gettext_lazy("Pour"), linkify=True, order_by="pour__location")
    supplier = tables.Column(gettext_lazy("Supplier"), empty_values=(), orderable=False)
    mix_code = tables.Column(gettext_lazy("Mix"))
    volume = FigureColumn(gettext_lazy("Volume (m³)"))
    slump = FigureColumn(gettext_lazy("Slump or flow (mm)"))
    temperature = FigureColumn(gettext_lazy("Temperature (°C)"))
    truck = tables.Column(gettext_lazy("Truck"))
    batched_at = MomentColumn(gettext_lazy("Batched"))
    began_at = MomentColumn(gettext_lazy("Discharge began"))
    ended_at = MomentColumn(gettext_lazy("Discharge ended"))
    water = FigureColumn(gettext_lazy("Water added (litres)"))
    faults = tables.Column(gettext_lazy("Outside the limits"))
    reason = tables.Column(gettext_lazy("Reason"))

    phone = Phone(("ticket", "outcome"), ("pour",), ("arrived_at", "mix_code", "volume"))
    download_only = ("truck", "batched_at", "began_at", "ended_at", "water", "faults", "reason")
    sources: Sources

    def render_outcome(self, record: Delivery) -> str:
        return status(record.tone, record.outcome)

    def value_outcome(self, record: Delivery) -> str:
        return record.outcome

    def render_supplier(self, record: Delivery) -> str:
        return self.sources.supplier(record.mix_id, record.pour.cast_on)

    def render_faults(self, value: list[Any]) -> str:
        return " ".join(map(say, value))


@project_view()
def delivery_totals(request: Request, project: Project) -> HttpResponse:
    found = DeliveryFilter(request.GET, project.deliveries.live(), request=request)
    rows = totals(project, found.qs)
    table = TotalTable(rows, empty_text=_("No truck is recorded. Open a pour at the gate to take its trucks."))
    sums = {name: sum(getattr(row, name) for row in rows) for name in ("loads", "volume", "rejected_loads")}
    context = {"title": _("Deliveries"), "filter": found, "sums": sums}
    return table_page(request, "cubes/deliveries/totals.html", table, context)


@project_view()
def delivery_list(request: Request, project: Project) -> HttpResponse:
    found = DeliveryFilter(request.GET, project.deliveries.live().select_related("pour"), request=request)
    empty = _("No truck is recorded. Open a pour at the gate to take its trucks.")
    table = DeliveryTable(found.qs, order_by="-arrived_at", empty_text=empty)
    table.sources = Sources(project)
    return table_page(request, "core/table_page.html", table, {"title": _("Every truck"), "filter": found})


@project_view()
def delivery(request: Request, project: Project, delivery_id: int) -> HttpResponse:
    delivery = get_object_or_404(project.deliveries.select_related("pour__mix", "sample"), pk=delivery_id)
    own = {"subject_model": Delivery._meta.label_lower, "subject_id": delivery.pk}
    waiting = project.amendments.filter(state=Amendment.State.WAITING, **own)
    return render(request, "cubes/deliveries/delivery.html", {"delivery": delivery, "waiting": waiting})


@project_view(Role.TECHNICIAN)
def change_delivery(request: Request, project: Project, delivery_id: int) -> HttpResponse:
    delivery = get_object_or_404(project.deliveries, pk=delivery_id)
    form = TruckChangeForm(*posted(request), delivery=delivery)
    return amending_page(
        request,
        form,
        delivery,
        lambda data: actions.change_delivery(request.user, delivery, data["reason"], data["seen"], **form.changes),
        title=_("Correct ticket %(ticket)s") % {"ticket": delivery},
        intro=_("The pour's volume and times follow. Marking a load as rejected withdraws its sample."),
    )


@project_view(Role.TECHNICIAN)
def withdraw_delivery(request: Request, project: Project, delivery_id: int) -> HttpResponse:
    delivery = get_object_or_404(project.deliveries, pk=delivery_id)
    return amending_page(
        request,
        SeenReasonForm(*posted(request), initial={"seen": delivery.fingerprint}),
        delivery,
        lambda data: actions.withdraw_delivery(request.user, delivery, **data),
        title=_("Withdraw ticket %(ticket)s") % {"ticket": delivery},
        intro=_("For a truck entered in error. If it came and was sent away, correct it to rejected instead."),
        submit=_("Withdraw"),
    )


@project_view(Role.TECHNICIAN)
@require_POST
def sample_delivery(request: Request, project: Project, delivery_id: int) -> HttpResponse:
    delivery = get_object_or_404(project.deliveries, pk=delivery_id)
    try:
        return redirect(actions.sample_from(request.user, delivery))
    except Refusal as refusal:
        messages.error(request, refusal.message)
        return redirect(delivery)


@project_view(Role.TECHNICIAN)
def add_photo(request: Request, project: Project, delivery_id: int) -> HttpResponse:
    delivery = get_object_or_404(project.deliveries, pk=delivery_id)
    return form_page(
        request,
        PhotoForm(*posted(request)),
        lambda data: actions.attach_photo(request.user, delivery, data["file"].name, data["file"].read()),
        title=_("Photo of ticket %(ticket)s") % {"ticket": delivery},
        back=delivery,
    )


@project_view()
def photo(request: Request, project: Project, delivery_id: int) -> HttpResponseBase:
    stored = get_object_or_404(project.deliveries, pk=delivery_id).photo
    if stored is None:
        raise Http404
    content = stored.path.read_bytes()
    return download(stored.name, content, media_type_of(content))


@project_view()
def record(request: Request, project: Project, pour_id: int) -> HttpResponseBase:
    pour = get_object_or_404(project.pours.select_related("mix"), pk=pour_id)
    document = pour_record(pour)
    print_changes(document, changes_to(project, [pour]))
    sign(document)
    return pdf_response(document)
