"""The register of loggers, probes and rebound hammers."""

from datetime import timedelta
from typing import Any

import django_tables2 as tables
from django.db.models import Q
from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from maturity.actions import apparatus as actions
from maturity.forms.apparatus import (
    ApparatusCorrectionForm,
    ApparatusForm,
    CertificateForm,
    HammerCorrectionForm,
    HammerForm,
    details_in,
)
from maturity.models.apparatus import Apparatus
from maturity.models.sensors import Sensor
from qcsite.core import clock
from qcsite.core.access import Request, project_view
from qcsite.core.downloads import download_stored
from qcsite.core.forms import SAVED, form_page, posted
from qcsite.core.models import Project, Role, StoredFile
from qcsite.core.tables import DayColumn, Table, table_page
from qcsite.core.templatetags.pages import status

_SOON = timedelta(days=30)
_USES_SHOWN = 20


def _standing(apparatus: Apparatus) -> tuple[str, object]:
    if not apparatus.calibrated_on:
        return "warn", _("No certificate")
    if not apparatus.in_calibration_on(clock.today()):
        return "bad", _("Out of calibration")
    return (
        ("good", _("In calibration")) if apparatus.in_calibration_on(clock.today() + _SOON) else ("warn", _("Due soon"))
    )


class ApparatusTable(Table):
    serial_number = tables.Column(_("Serial number"), linkify=True)
    standing = tables.Column(_("Status"), accessor="calibration_due", empty_values=())
    name = tables.Column(_("Make and model"))
    kind = tables.Column(_("Kind"))
    certificate = tables.Column(_("Certificate"))
    calibrated_on = DayColumn(_("Calibrated on"))
    calibration_due = DayColumn(_("Calibration due"))

    def render_standing(self, record: Apparatus) -> str:
        return status(*_standing(record))

    def value_standing(self, record: Apparatus) -> str:
        return str(_standing(record)[1])


@project_view()
def register(request: Request, project: Project) -> HttpResponse:
    empty = _("No apparatus yet. Add each logger and probe with its certificate: a permit by maturity needs it.")
    table = ApparatusTable(project.apparatus.all(), order_by="calibration_due", empty_text=empty)
    return table_page(request, "maturity/sensors/register.html", table, {"title": _("Apparatus")})


@project_view()
def item(request: Request, project: Project, apparatus_id: int) -> HttpResponse:
    apparatus = get_object_or_404(Apparatus, project=project, pk=apparatus_id)
    uses = Sensor.objects.filter(Q(apparatus=apparatus) | Q(logger=apparatus), pour__withdrawn=False)
    latest = uses.select_related("pour").order_by("-pour__cast_on", "pk")[:_USES_SHOWN]
    page = {
        "title": str(apparatus),
        "apparatus": apparatus,
        "standing": status(*_standing(apparatus)),
        "uses": [(sensor, apparatus.in_calibration_on(sensor.pour.cast_on)) for sensor in latest],
        "checks": apparatus.anvil_checks.reverse()[:_USES_SHOWN],
    }
    return render(request, "maturity/sensors/apparatus.html", page)


@project_view(Role.ENGINEER)
def add(request: Request, project: Project) -> HttpResponse:
    """With `?sensor=`, it goes back to that sensor's form, with the new apparatus chosen but not yet saved there."""
    key = request.GET.get("sensor", "")
    sensor = Sensor.objects.filter(pour__project=project, pk=key).first() if key.isdecimal() and len(key) < 19 else None
    back = reverse("sensor-change", args=[project.pk, sensor.pk]) if sensor else reverse("apparatus", args=[project.pk])

    def save(data: dict[str, Any]) -> str:
        del data["seen"]
        added = actions.add_apparatus(request.user, project, **details_in(data))
        return f"{back}?apparatus={added.pk}" if sensor else back

    form = ApparatusForm(*posted(request))
    done = _("The apparatus is on the register. Now save the sensor.") if sensor else SAVED
    return form_page(request, form, save, title=_("Add apparatus"), back=back, done=done)


@project_view(Role.ENGINEER)
def add_hammer(request: Request, project: Project) -> HttpResponse:
    def save(data: dict[str, Any]) -> Apparatus:
        del data["seen"]
        return actions.add_apparatus(request.user, project, kind=Apparatus.Kind.HAMMER, **details_in(data))

    back = reverse("apparatus", args=[project.pk])
    return form_page(request, HammerForm(*posted(request)), save, title=_("Add a hammer"), back=back)


@project_view(Role.ENGINEER)
def correct(request: Request, project: Project, apparatus_id: int) -> HttpResponse:
    apparatus = get_object_or_404(Apparatus, project=project, pk=apparatus_id)

    def save(data: dict[str, Any]) -> Apparatus:
        actions.correct_apparatus(request.user, apparatus, **details_in(data))
        return apparatus

    form = (HammerCorrectionForm if apparatus.is_hammer else ApparatusCorrectionForm)(
        *posted(request), instance=apparatus
    )
    title = _("Correct %(apparatus)s") % {"apparatus": apparatus}
    intro = _("For a slip in the entry. For a new certificate, record a new calibration instead.")
    return form_page(request, form, save, title=title, intro=intro, back=apparatus, record=apparatus)


@project_view(Role.ENGINEER)
def recalibrate(request: Request, project: Project, apparatus_id: int) -> HttpResponse:
    apparatus = get_object_or_404(Apparatus, project=project, pk=apparatus_id)

    def save(data: dict[str, Any]) -> Apparatus:
        del data["seen"]
        actions.recalibrate(request.user, apparatus, **details_in(data))
        return apparatus

    title = _("New calibration of %(apparatus)s") % {"apparatus": apparatus}
    return form_page(request, CertificateForm(*posted(request)), save, title=title, back=apparatus)


@project_view()
def copy(request: Request, project: Project, apparatus_id: int, file_id: int) -> FileResponse:
    apparatus = get_object_or_404(Apparatus, project=project, pk=apparatus_id)
    if file_id not in (certificate[-1] for certificate in apparatus.certificates):
        raise Http404
    return download_stored(StoredFile.objects.get(pk=file_id))
