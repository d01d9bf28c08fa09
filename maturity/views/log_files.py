"""Upload a logger's file, see what it would do, confirm."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from cubes.models import Pour
from maturity.actions import log_files as actions
from maturity.actions.readings import check_not_future
from maturity.forms.log_files import Line, ReadingForm, TiesForm, UploadForm, content_of
from maturity.loggers.log import offset_text
from maturity.loggers.reader import find_layouts
from maturity.models.readings import LogDraft
from maturity.sensors.copies import refuse_a_copy
from maturity.sensors.log_preview import HONG_KONG_OFFSET, offers_of
from qcsite.core import clock
from qcsite.core.access import Request, project_view
from qcsite.core.forms import form_page, posted, show_refusal
from qcsite.core.models import Project, Role
from qcsite.core.reading.sheets import place
from qcsite.core.refusal import Refusal


@project_view(Role.ENGINEER)
def upload(request: Request, project: Project, pour_id: int) -> HttpResponse:
    pour = get_object_or_404(Pour, project=project, pk=pour_id, withdrawn=False)

    def hold(data: dict[str, Any]) -> str:
        try:
            draft = actions.hold_draft(request.user, pour, data["file"].name, content_of(data["file"], "file"))
        except Refusal as refusal:
            raise Refusal(refusal.message, "file") from refusal
        return reverse("log-preview", args=[project.pk, pour.pk, draft.pk])

    return form_page(
        request,
        UploadForm(*posted(request)),
        hold,
        title=_("Upload a logger file"),
        intro=_("You will see how the file was understood before anything is stored."),
        submit=_("Preview"),
        done="",
        back=pour,
        template="maturity/sensors/upload.html",
        context={"pour": pour},
    )


@project_view(Role.ENGINEER)
def preview(request: Request, project: Project, pour_id: int, draft_id: int) -> HttpResponse:
    pour = get_object_or_404(Pour, project=project, pk=pour_id, withdrawn=False)
    draft = LogDraft.objects.filter(pour=pour, user=request.user, pk=draft_id).first()
    if draft is None:
        messages.info(request, _("That preview has been confirmed or has expired. Upload the file to see it again."))
        return redirect("log-upload", project.pk, pour.pk)
    data = posted(request)[0]
    reading = ReadingForm(data, pour, find_layouts(bytes(draft.content)))
    page: dict[str, Any] = {"title": _("Preview of %(file)s") % {"file": draft.name}, "pour": pour, "reading": reading}
    try:
        log = reading.read() if reading.is_valid() else None
    except Refusal as refusal:
        show_refusal(reading, refusal)
        log = None
    if log is not None:
        offset = reading.offset_of(log)
        ties = TiesForm(data, pour, offers_of(log, offset, pour), reading.last.get("ties", {}))
        lines = ties.lines()
        seen = actions.conflicts_seen([line.found for line in lines if line.found])
        try:
            for line in lines:
                check_not_future(line.offer.channel.name, line.tie.temperatures if line.tie else {}, clock.now())
            for tie in (line.tie for line in lines if line.tie):
                refuse_a_copy(tie.sensor, tie.compared().new)
            if ties.is_confirming and ties.is_valid():
                return _confirm(request, draft, reading, ties, lines, offset_text(offset))
        except Refusal as refusal:
            show_refusal(ties, refusal)
        page |= {
            "log": log,
            "problems": [(place(p.sheet, p.row, p.column), p) for p in log.problems],
            "offset": offset_text(offset),
            "shift": (HONG_KONG_OFFSET - offset).total_seconds() / 3600,
            "ties": ties,
            "lines": lines,
            "seen": seen,
            "totals": {
                kind: sum(len(getattr(line.found, kind)) for line in lines if line.found)
                for kind in ("new", "same", "differing")
            },
        }
    return render(request, "maturity/sensors/preview.html", page)


def _confirm(
    request: Request, draft: LogDraft, reading: ReadingForm, ties: TiesForm, lines: list[Line], offset: str
) -> HttpResponse:
    if request.POST.get("shown") != reading.fingerprint:
        raise Refusal(_("You changed how the file is read. Check the preview again, then confirm."))
    if any(line.doubt and line.doubt not in request.POST.getlist("warned") for line in lines):
        raise Refusal(_("A channel does not match the sensor that you chose. Read its warning, then confirm again."))
    if any(line.conflicts for line in lines) and not ties.cleaned_data["conflicts"]:
        raise Refusal(_("Some values differ from those that are stored. Say which should stand."), "conflicts")
    batch = actions.import_log(
        request.user,
        draft,
        [line.tie for line in lines if line.tie],
        read_as=reading.read_as | {"clock": offset},
        roles=reading.roles,
        seen=request.POST.get("seen", ""),
        correct=ties.cleaned_data["conflicts"] == "correct",
        reason=ties.cleaned_data["reason"],
    )
    if batch:
        counts = {"file": draft.name, "new": f"{batch.new:,}", "corrected": f"{batch.corrected:,}"}
        messages.success(request, _("Imported %(file)s. New readings: %(new)s. Corrected: %(corrected)s.") % counts)
    else:
        messages.info(request, _("Nothing in %(file)s was new, so nothing has changed.") % {"file": draft.name})
    return redirect(draft.pour)
