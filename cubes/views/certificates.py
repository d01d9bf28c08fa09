"""The laboratory's certificates."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from cubes.actions.submissions import attach_certificates, withdraw_certificate
from cubes.forms.submission import CertificateForm
from cubes.models.lab import Amendment
from cubes.submission.log import intact
from cubes.submission.tables import CertificateTable
from cubes.views.amendments import WAITS
from qcsite.core.access import Request, project_view
from qcsite.core.attachments import media_type_of
from qcsite.core.downloads import download
from qcsite.core.forms import ReasonForm, form_page, posted
from qcsite.core.models import Project, Role
from qcsite.core.reading.limits import MOST_BYTES
from qcsite.core.refusal import Refusal
from qcsite.core.tables import table_page


@project_view()
def certificates(request: Request, project: Project) -> HttpResponse:
    held = project.lab_certificates.filter(withdrawn=False).select_related("file__stored_by")
    table = CertificateTable(held, exclude=() if request.role.covers(Role.QA) else ("withdraw",))
    return table_page(request, "cubes/submission/certificates.html", table, {"title": _("Laboratory certificates")})


@project_view(Role.TECHNICIAN)
def attach(request: Request, project: Project) -> HttpResponse:
    back = reverse("lab-certificates", args=[project.pk])

    def save(data: dict[str, Any]) -> str:
        # One byte over is enough for the refusal.
        files = ((file.name, file.read(MOST_BYTES + 1)) for file in data["file"])
        attached = attach_certificates(request.user, project, files, data["report_number"])
        messages.success(request, _("Certificates newly attached: %(count)d.") % {"count": len(attached)})
        return back

    form = CertificateForm(*posted(request), initial={"report_number": request.GET.get("report")})
    return form_page(request, form, save, title=_("Attach certificates"), submit=_("Attach"), back=back, done="")


@project_view()
def certificate(request: Request, project: Project, certificate_id: int) -> HttpResponseBase:
    stored = get_object_or_404(project.lab_certificates, pk=certificate_id).file
    try:
        content = intact(stored)
    except Refusal as refusal:
        messages.error(request, refusal.message)
        return redirect("lab-certificates", project.pk)
    return download(stored.name, content, media_type_of(content))


@project_view(Role.QA)
def withdraw(request: Request, project: Project, certificate_id: int) -> HttpResponse:
    one = get_object_or_404(project.lab_certificates, pk=certificate_id)
    back = reverse("lab-certificates", args=[project.pk])

    def save(data: dict[str, Any]) -> Amendment | str:
        if waiting := withdraw_certificate(request.user, one, data["reason"]):
            messages.warning(request, str(WAITS))
            return waiting
        messages.success(request, _("Saved."))
        return back

    return form_page(
        request,
        ReasonForm(*posted(request)),
        save,
        title=_("Withdraw the certificate for %(number)s") % {"number": one},
        intro=_("It stays on record, but goes into no zip."),
        submit=_("Withdraw"),
        done="",
        back=back,
    )
