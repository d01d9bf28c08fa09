"""Upload a register or certificates, see what it would do, confirm it; and, later, withdraw it."""

import json
import logging
from collections.abc import Iterator
from typing import Any

import django_tables2 as tables
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import DatabaseError
from django.db.models import Min
from django.http import HttpResponse, JsonResponse, StreamingHttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from cubes.actions import import_withdrawals
from cubes.actions import imports as actions
from cubes.forms.importing import MOST_LINES_SHOWN, ConfirmForm, ReadingForm, UploadForm
from cubes.importing.answers import choices_in
from cubes.importing.blank import blank_register
from cubes.importing.certificates import scans
from cubes.importing.page_preview import shown_pages
from cubes.importing.plan import make_plan, read_draft
from cubes.importing.register import Problem, Register
from cubes.models import Cube
from cubes.models.imports import RegisterImport
from cubes.models.lab import Amendment
from cubes.rules.series import Verdict
from cubes.views.amendments import amending_page
from qcsite.core.access import Request, project_view
from qcsite.core.downloads import XLSX, download, download_stored
from qcsite.core.forms import ReasonForm, posted, show_refusal
from qcsite.core.models import Project, Role
from qcsite.core.reading.limits import MOST_BYTES
from qcsite.core.refusal import Refusal
from qcsite.core.tables import FigureColumn, MomentColumn, Table, table_page

_SAMPLES_SHOWN = 15

log = logging.getLogger(__name__)


class ImportTable(Table):
    name = tables.Column(_("File"), linkify=True, attrs={"td": {"class": "text-break"}})
    status = tables.TemplateColumn("{% status record.tone value %}", verbose_name=_("Status"))
    uploaded = MomentColumn(_("Uploaded"), accessor="file__stored_at")
    by = tables.Column(_("By"), accessor="file__stored_by", order_by="file__stored_by__name")
    new_samples = FigureColumn(_("New samples"))
    new_results = FigureColumn(_("Results added"))
    corrections = FigureColumn(_("Corrections"))

    class Meta:
        empty_text = _("Nothing has been imported yet.")


def _fetch(project: Project, import_id: int) -> RegisterImport:
    return get_object_or_404(project.imports.select_related("file"), pk=import_id)


@project_view()
def imports(request: Request, project: Project) -> HttpResponse:
    form = UploadForm(*posted(request))
    if form.is_bound and not request.role.covers(Role.TECHNICIAN):
        raise PermissionDenied
    if form.is_valid():
        try:
            # One byte over is enough for the refusal.
            files = [(upload.name or "", upload.read(MOST_BYTES + 1)) for upload in form.uploads]
            return redirect(actions.upload_files(request.user, project, files))
        except Refusal as refusal:
            form.add_error("file", refusal.message)
    rows = project.imports.select_related("file__stored_by").defer("made", "notices", "answers").order_by("-pk")
    return table_page(request, "cubes/importing/imports.html", ImportTable(rows), {"title": _("Imports"), "form": form})


@project_view()
def blank(request: Request, project: Project) -> HttpResponseBase:
    return download("cube-register.xlsx", blank_register(), XLSX)


@project_view()
def original(request: Request, project: Project, import_id: int) -> HttpResponseBase:
    files = {str(number): file for number, file in enumerate(_fetch(project, import_id).files, 1)}
    return download_stored(files.get(request.GET.get("file", ""), files["1"]))


@project_view()
def one_import(request: Request, project: Project, import_id: int) -> HttpResponse:
    record = _fetch(project, import_id)
    if record.status == RegisterImport.Status.DRAFT:
        return _preview(request, record)
    entered = Cube.objects.filter(project=project, entered_at=record.imported_at).values("sample_id")
    failed = project.samples.filter(withdrawn=False, verdict=Verdict.FAIL, pk__in=entered).order_by("order_key")
    waiting = project.amendments.filter(state=Amendment.State.WAITING)
    withdrawals = project.amendments.filter(subject_model=record._meta.label_lower, subject_id=record.pk)
    context = {
        "title": record.name,
        "import": record,
        "failed": failed.select_related("pour__mix")[:_SAMPLES_SHOWN],
        "failures": failed.count(),
        "corrections_waiting": waiting.filter(pk__range=record.keys("amendments")),
        "reports": project.lab_certificates.filter(pk__range=record.keys("certificates"), withdrawn=False)
        .annotate(page=Min("lines__page"))
        .order_by("pk"),
        "withdrawal": withdrawals.select_related("author", "decided_by").order_by("pk").last(),
        "may_withdraw": record.status == RegisterImport.Status.IMPORTED and request.role.covers(record.role),
    }
    return render(request, "cubes/importing/import.html", context)


def _preview(
    request: Request, draft: RegisterImport, answered: Any = None, confirm: ConfirmForm | None = None
) -> HttpResponse:
    project, choices = draft.project, choices_in(draft.answers)
    try:
        register = read_draft(draft, choices, wait=False)
    except scans.Unread as unread:
        return _scans_being_read(request, draft, unread)
    except Refusal as refusal:
        register = Register()
        register.refuse(Problem(refusal.message))
    plan = make_plan(project, register, choices)
    reading = ReadingForm(answered, project, plan, choices)
    if reading.is_valid():
        try:
            actions.answer(request.user, draft, reading.answers())
        except Refusal as refusal:
            messages.error(request, refusal.message)
        return redirect(draft)
    amended = [conflict.key for conflict in plan.conflicts if conflict.amended]
    confirm = confirm or ConfirmForm(initial={"correct": amended})
    if amended:
        confirm.fields["reason"].help_text = _("Not needed for an amended report.")
    same = project.imports.filter(file__sha256=draft.file.sha256, status=RegisterImport.Status.IMPORTED)
    context = {
        "title": draft.name,
        "import": draft,
        "plan": plan,
        "register": register,
        "reading": reading,
        "confirm": confirm,
        "ticked": {*(confirm["correct"].value() or ()), *(confirm["separate"].value() or ())},
        "conflicts": plan.conflicts[:MOST_LINES_SHOWN],
        "repeats": register.repeats[:MOST_LINES_SHOWN],
        "new": plan.new[:_SAMPLES_SHOWN],
        "fills": plan.fills[:_SAMPLES_SHOWN],
        "pages": shown_pages(plan, choices.set_aside),
        "may_confirm": request.role.covers(plan.role),
        "same": None if draft.more_files else same.defer("made").first(),
    }
    return render(request, "cubes/importing/preview.html", context)


def _scans_being_read(request: Request, draft: RegisterImport, unread: scans.Unread) -> HttpResponse:
    scans.start(unread.waiting)
    if request.headers.get("Accept") == "application/json":
        return JsonResponse({"done": unread.done, "doing": unread.message})
    return render(request, "cubes/importing/scans.html", {"title": draft.name, "import": draft, "unread": unread})


@project_view(Role.TECHNICIAN)
@require_POST
def answer(request: Request, project: Project, import_id: int) -> HttpResponse:
    draft = _fetch(project, import_id)
    is_draft = draft.status == RegisterImport.Status.DRAFT
    return _preview(request, draft, answered=request.POST) if is_draft else redirect(draft)


@project_view(Role.TECHNICIAN)
@require_POST
def confirm(request: Request, project: Project, import_id: int) -> HttpResponseBase:
    draft, form = _fetch(project, import_id), ConfirmForm(request.POST)
    if draft.status != RegisterImport.Status.DRAFT:
        return redirect(draft)
    if form.is_valid():
        steps = actions.confirming(request.user, draft, form.decisions(), wait=False)
        if request.headers.get("Accept") == "application/x-ndjson":
            lines = _progress(steps, draft.get_absolute_url(), translation.get_language())
            return StreamingHttpResponse(lines, "application/x-ndjson", headers={"X-Accel-Buffering": "no"})
        try:
            list(steps)
        except Refusal as refusal:
            show_refusal(form, refusal)
        else:
            return redirect(draft)
    return _preview(request, draft, confirm=form)


def _progress(steps: Iterator[actions.Step], url: str, language: str | None) -> Iterator[str]:
    """A line for each step, then where to go or why not. No error page can follow a response that has begun."""
    with translation.override(language):
        try:
            for step in steps:
                yield json.dumps(step._asdict()) + "\n"
            last = {"url": url}
        except (Refusal, PermissionDenied) as refusal:
            last = {"error": str(refusal)}
        except (DatabaseError, OSError):
            log.exception("An import could not be saved")
            last = {"error": str(_("The import could not be saved, so nothing went in. Check that the disk has room."))}
        yield json.dumps(last) + "\n"


@project_view(Role.TECHNICIAN)
@require_POST
def discard(request: Request, project: Project, import_id: int) -> HttpResponse:
    try:
        actions.discard(request.user, _fetch(project, import_id))
    except Refusal as refusal:
        messages.error(request, refusal.message)
    return redirect(reverse("imports", args=[project.pk]))


@project_view(Role.TECHNICIAN)
def withdraw(request: Request, project: Project, import_id: int) -> HttpResponse:
    record = _fetch(project, import_id)
    return amending_page(
        request,
        ReasonForm(*posted(request)),
        record,
        lambda data: import_withdrawals.withdraw_import(request.user, record, data["reason"]),
        title=_("Withdraw the import of %(name)s") % {"name": record.name},
        intro=_(
            "Its samples leave the judgement, and the results that it filled in are awaited again. They stay on the "
            "audit trail, with the file. If that would remove a failure, another person, a QA manager, must approve it."
        ),
        submit=_("Withdraw"),
    )
