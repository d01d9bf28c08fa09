"""Where a pour's readings came from, and their withdrawal."""

from typing import Any

import django_tables2 as tables
from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext_lazy as _

from cubes.models import Pour
from maturity.actions.readings import withdraw_batch
from maturity.models.readings import Batch, BatchPart, moment_of, unpack
from qcsite.core.access import Request, project_view
from qcsite.core.downloads import download_stored
from qcsite.core.forms import ReasonForm, form_page, posted
from qcsite.core.models import Project, Role
from qcsite.core.tables import FigureColumn, MomentColumn, Table, table_page
from qcsite.core.templatetags.pages import status

_CORRECTIONS_SHOWN = 50


class BatchTable(Table):
    added_at = MomentColumn(_("Added"), linkify=True)
    origin = tables.Column(_("Source"))
    name = tables.Column(_("File or gateway"))
    added_by = tables.Column(_("By"))
    new = FigureColumn(_("New"))
    corrected = FigureColumn(_("Corrected"))
    withdrawn_at = MomentColumn(_("Status"))

    def render_withdrawn_at(self) -> str:
        return status("quiet", _("Withdrawn"))


@project_view()
def of_pour(request: Request, project: Project, pour_id: int) -> HttpResponse:
    pour = get_object_or_404(Pour, project=project, pk=pour_id)
    batches = Batch.objects.filter(pk__in=BatchPart.objects.filter(sensor__pour=pour).values("batch"))
    empty = _("No readings yet. Upload a logger file from the pour's page.")
    table = BatchTable(batches.select_related("added_by"), order_by="-added_at", empty_text=empty)
    return table_page(
        request, "maturity/sensors/batches.html", table, {"title": _("Sources of readings"), "pour": pour}
    )


@project_view()
def batch(request: Request, project: Project, batch_id: int) -> HttpResponse:
    batch = get_object_or_404(Batch.objects.select_related("file", "added_by"), project=project, pk=batch_id)
    parts = list(batch.parts.select_related("sensor__pour").order_by("sensor_id"))
    corrections = []
    for part in parts:
        if before := unpack([part.replaced]):
            after = unpack([part.packed])
            corrections += [(part.sensor, moment_of(s), before[s], after[s]) for s in list(before)[:_CORRECTIONS_SHOWN]]
    page = {"title": str(batch), "batch": batch, "parts": parts, "corrections": corrections}
    return render(request, "maturity/sensors/batch.html", page)


@project_view()
def original(request: Request, project: Project, batch_id: int) -> FileResponse:
    batch = get_object_or_404(Batch, project=project, pk=batch_id)
    if batch.file is None:
        raise Http404
    return download_stored(batch.file)


@project_view(Role.ENGINEER)
def withdraw(request: Request, project: Project, batch_id: int) -> HttpResponse:
    batch = get_object_or_404(Batch, project=project, pk=batch_id)

    def save(data: dict[str, Any]) -> Batch:
        withdraw_batch(request.user, batch, data["reason"])
        return batch

    return form_page(
        request,
        ReasonForm(*posted(request)),
        save,
        title=_("Withdraw the readings of %(batch)s") % {"batch": batch},
        intro=_(
            "Its readings stop counting, unless another file also has them, and values that it corrected come back. "
            "Striking is judged again. The file and the record are kept."
        ),
        submit=_("Withdraw"),
        done=_("Readings withdrawn."),
        back=batch,
    )
