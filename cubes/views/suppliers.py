from typing import Any

import django_tables2 as tables
from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from cubes.actions.suppliers import add_certificate, change_certificate
from cubes.forms.checks import CertificateChangeForm, CertificateForm
from cubes.lab.supply import Supplies
from cubes.models import Pour
from cubes.models.suppliers import Certificate
from qcsite.core.access import Request, project_view
from qcsite.core.downloads import download_stored
from qcsite.core.forms import form_page, posted
from qcsite.core.models import Project, Role
from qcsite.core.tables import DayColumn, FigureColumn, Table, table_page
from qcsite.core.words import say


class UncertifiedTable(Table):
    cast_on = DayColumn(gettext_lazy("Date cast"))
    location = tables.Column(gettext_lazy("Location"), linkify=True, empty_values=())
    mix = tables.Column(gettext_lazy("Mix"), linkify=True)
    volume = FigureColumn(gettext_lazy("Volume (m³)"))
    why = tables.Column(gettext_lazy("Why"), empty_values=(), orderable=False)

    class Meta:
        empty_text = gettext_lazy("Every structural pour came from a supplier that clause 11.7.1 allows.")

    def __init__(self, supplies: Supplies) -> None:
        super().__init__(supplies.flagged().select_related("mix"), order_by="-cast_on")
        self.supplies = supplies

    def render_location(self, record: Pour) -> str:
        return str(record)

    def render_why(self, record: Pour) -> str:
        return say(self.supplies.why(record))


@project_view()
def suppliers(request: Request, project: Project) -> HttpResponse:
    context = {
        "title": _("Suppliers"),
        "suppliers": project.suppliers.prefetch_related("certificates", "mixes"),
        "unsupplied": project.mixes.filter(supplier=None),
    }
    return render(request, "cubes/lab/suppliers.html", context)


@project_view()
def uncertified(request: Request, project: Project) -> HttpResponse:
    table = UncertifiedTable(Supplies(project))
    return table_page(request, "core/table_page.html", table, {"title": _("Pours with no certified supplier")})


@project_view(Role.QA)
def add(request: Request, project: Project, supplier_id: int) -> HttpResponse:
    supplier, back = get_object_or_404(project.suppliers, pk=supplier_id), reverse("suppliers", args=[project.pk])

    def act(data: dict[str, Any]) -> str:
        del data["seen"]
        add_certificate(request.user, supplier, **data)
        return back

    title = _("Add a certificate of %(supplier)s") % {"supplier": supplier.name}
    return form_page(request, CertificateForm(*posted(request)), act, title=title, back=back)


@project_view(Role.QA)
def edit(request: Request, project: Project, certificate_id: int) -> HttpResponse:
    certificate, back = _certificate(project, certificate_id), reverse("suppliers", args=[project.pk])

    def act(data: dict[str, Any]) -> str:
        change_certificate(request.user, certificate, **data)
        return back

    return form_page(
        request,
        CertificateChangeForm(*posted(request), instance=certificate),
        act,
        title=_("Change certificate %(number)s") % {"number": certificate.number},
        intro=_("For a renewal, add a new certificate instead, so that earlier pours keep this one."),
        back=back,
        record=certificate,
    )


@project_view()
def copy(request: Request, project: Project, certificate_id: int) -> HttpResponseBase:
    if file := _certificate(project, certificate_id).file:
        return download_stored(file)
    raise Http404


def _certificate(project: Project, certificate_id: int) -> Certificate:
    return get_object_or_404(Certificate, supplier__project=project, pk=certificate_id)
