"""Where a pour's readings came from, and their withdrawal."""

from typing import Any

import django_tables2 as tables
from django.db.models import Case, F, IntegerField, Sum, When
from django.forms import ModelChoiceField
from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cubes.models import Pour
from maturity.actions.readings import withdraw_batch
from maturity.models.readings import Batch, moment_of, unpack
from qcsite.core.access import Request, project_view
from qcsite.core.downloads import download_stored
from qcsite.core.forms import ReasonForm, form_page, posted
from qcsite.core.models import Project, Role
from qcsite.core.tables import DayColumn, FigureColumn, MomentColumn, Table, table_page
from qcsite.core.templatetags.pages import status

_CORRECTIONS_SHOWN = 50


class BatchTable(Table):
    added_at = MomentColumn(_("Added"), linkify=True)
    origin = tables.Column(_("Source"))
    day = DayColumn(_("Readings of"))
    name = tables.Column(_("File or gateway"))
    added_by = tables.Column(_("By"))
    new = FigureColumn(_("New"), accessor="its_new")
    corrected = FigureColumn(_("Corrected"))
    withdrawn_at = MomentColumn(_("Status"))

    def render_withdrawn_at(self) -> str:
        return status("quiet", _("Withdrawn"))


@project_view()
def of_pour(request: Request, project: Project, pour_id: int) -> HttpResponse:
    pour = get_object_or_404(Pour, project=project, pk=pour_id)
    # A gateway's day serves many pours, and is still growing.
    its_new = Case(When(day=None, then=F("new")), default=Sum("parts__count"), output_field=IntegerField())
    batches = Batch.objects.filter(parts__sensor__pour=pour).annotate(its_new=its_new)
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
    page: dict[str, Any] = {"title": str(batch), "batch": batch, "parts": parts, "corrections": corrections}
    page["new"] = sum(part.count for part in parts) if batch.day else batch.new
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

    form = ReasonForm(*posted(request))
    pours = Pour.objects.filter(pk__in=batch.parts.values("sensor__pour")).order_by("-cast_on", "pk")
    if batch.day and pours.count() > 1:
        form.fields["pour"] = ModelChoiceField(pours, label=_("Pour"), required=False, empty_label=_("All its pours"))

    def save(data: dict[str, Any]) -> Batch | str:
        withdraw_batch(request.user, batch, data["reason"], pour := data.get("pour"))
        return reverse("readings-batches", args=[project.pk, pour.pk]) if pour else batch

    return form_page(
        request,
        form,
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
