"""A calibration's pages, from its cubes to its approval, and the constants that it may use."""

from typing import Any

import django_tables2 as tables
from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from cubes.models import Mix
from maturity.actions import calibrations as actions
from maturity.actions.validations import awaiting_review, finding
from maturity.calibration.support import obstacles
from maturity.forms.calibrations import ApprovalForm, DerivationForm, TrialForm
from maturity.models.calibrations import Calibration, Derivation
from maturity.reports.workbook import maturity_workbook
from maturity.rules.curves import Form, overestimates
from maturity.views.pages import mix_form_page
from maturity.views.validations import UNBROKEN, ValidationTable
from qcsite.core import clock
from qcsite.core.access import Request, project_view
from qcsite.core.downloads import XLSX, download, download_stored
from qcsite.core.forms import ReasonForm, posted
from qcsite.core.models import Project, Role
from qcsite.core.refusal import Refusal
from qcsite.core.tables import DayColumn, Table, table_page
from qcsite.core.templatetags.pages import status

FORM_PAGE = "maturity/calibration/form.html"


class CalibrationTable(Table):
    label = tables.Column(gettext_lazy("Calibration"), linkify=True, order_by=("mix__code", "version"))
    standing = tables.Column(gettext_lazy("Status"), order_by="status")
    maturity_function = tables.Column(gettext_lazy("Maturity function"), attrs=UNBROKEN, order_by="function")
    form = tables.Column(gettext_lazy("Curve"))
    approved_at = DayColumn(gettext_lazy("Approved"))
    due = DayColumn(gettext_lazy("Re-validation due"), accessor="due_while_in_use", orderable=False)

    class Meta:
        empty_text = gettext_lazy("No calibration yet. A site engineer starts one from a mix, below.")

    def render_standing(self, value: tuple[str, str]) -> str:
        return status(*value)

    def render_maturity_function(self, record: Calibration) -> str:
        return record.maturity_function.describe()

    def render_form(self, value: str) -> str:
        return Form(value).label


def _fetch(project: Project, calibration_id: int) -> Calibration:
    return get_object_or_404(project.calibrations.select_related("mix", "log"), pk=calibration_id)


@project_view()
def calibrations(request: Request, project: Project) -> HttpResponse:
    table = CalibrationTable(project.calibrations.select_related("mix"), order_by="label")
    context = {"title": _("Calibrations"), "mixes": project.mixes.all()}
    return table_page(request, "maturity/calibration/list.html", table, context)


@project_view()
def workbook(request: Request, project: Project) -> HttpResponseBase:
    now = clock.now()
    return download(f"{project.code} maturity {now:%Y-%m-%d}.xlsx", maturity_workbook(project, now), XLSX)


@project_view()
def calibration(request: Request, project: Project, calibration_id: int) -> HttpResponse:
    found = _fetch(project, calibration_id)
    fitted, points = found.fitted, found.points
    context = {
        "title": _("Calibration %(name)s") % {"name": found.label},
        "calibration": found,
        "fits": [(form, fitted.get(form), form in fitted and overestimates(fitted[form], points)) for form in Form],
        "bars": actions.bars_to_approval(found) if found.is_draft else [],
        "obstacles": obstacles(found, clock.now()) if found.is_approved else [],
        "overdue": clock.today() > found.revalidation_due,
        "findings": [finding(cube) for cube in awaiting_review(found)],
    }
    cubes = found.validations.select_related("log", "reviewed_by")
    table = ValidationTable(cubes, exclude=() if request.role.covers(Role.QA) else ("void",))
    return table_page(request, "maturity/calibration/calibration.html", table, context)


@project_view(Role.ENGINEER)
def add(request: Request, project: Project, mix_id: int) -> HttpResponse:
    mix = get_object_or_404(project.mixes, pk=mix_id)
    return _draft_page(request, mix, None)


@project_view(Role.ENGINEER)
def new_version(request: Request, project: Project, calibration_id: int) -> HttpResponse:
    """A stale calibration's cubes were another concrete, so they are not offered again."""
    earlier = _fetch(project, calibration_id)
    return _draft_page(request, earlier.mix, None if earlier.stale else earlier)


def _draft_page(request: Request, mix: Mix, like: Calibration | None) -> HttpResponse:
    form = TrialForm(*posted(request), mix=mix, like=like)
    return mix_form_page(
        request,
        mix,
        form,
        lambda _data: actions.draft_calibration(request.user, mix, form.trial()),
        title=_("Calibrate mix %(mix)s") % {"mix": mix.code},
        intro=_("This makes a draft. It supports no permit until a QA manager approves it."),
        submit=_("Fit the curves"),
        done="",
        back=like or reverse("calibrations", args=[mix.project_id]),
        template=FORM_PAGE,
    )


@project_view(Role.ENGINEER)
def edit(request: Request, project: Project, calibration_id: int) -> HttpResponse:
    draft = _fetch(project, calibration_id)
    form = TrialForm(*posted(request), mix=draft.mix, like=draft)
    return mix_form_page(
        request,
        draft.mix,
        form,
        lambda data: actions.change_draft(request.user, draft, form.trial(), data["seen"]),
        title=_("Change draft %(name)s") % {"name": draft.label},
        submit=_("Fit the curves"),
        back=draft,
        record=draft,
        template=FORM_PAGE,
    )


@project_view(Role.ENGINEER)
@require_POST
def choose(request: Request, project: Project, calibration_id: int) -> HttpResponse:
    draft = _fetch(project, calibration_id)
    try:
        actions.choose_curve(request.user, draft, request.POST.get("form", ""))
    except Refusal as refusal:
        messages.warning(request, refusal.message)
    return redirect(draft)


@project_view(Role.ENGINEER)
def discard(request: Request, project: Project, calibration_id: int) -> HttpResponse:
    draft = _fetch(project, calibration_id)

    def act(_data: dict[str, Any]) -> str:
        actions.discard_draft(request.user, draft)
        return reverse("calibrations", args=[project.pk])

    title = _("Discard draft %(name)s") % {"name": draft.label}
    form = forms.Form(*posted(request))
    return mix_form_page(
        request, draft.mix, form, act, title=title, submit=_("Discard"), done=_("Discarded."), back=draft
    )


@project_view(Role.QA)
def approve(request: Request, project: Project, calibration_id: int) -> HttpResponse:
    draft = _fetch(project, calibration_id)
    return mix_form_page(
        request,
        draft.mix,
        ApprovalForm(*posted(request), initial={"seen": draft.fingerprint}),
        lambda data: actions.approve_calibration(request.user, draft, **data),
        title=_("Approve calibration %(name)s") % {"name": draft.label},
        intro=_("Approval freezes it, and it takes the place of any calibration that the mix has now."),
        submit=_("Approve"),
        done=_("Approved."),
        back=draft,
        record=draft,
        template="maturity/calibration/approve.html",
        context={"calibration": draft},
    )


@project_view(Role.QA)
def withdraw(request: Request, project: Project, calibration_id: int) -> HttpResponse:
    found = _fetch(project, calibration_id)
    return mix_form_page(
        request,
        found.mix,
        ReasonForm(*posted(request)),
        lambda data: actions.withdraw_calibration(request.user, found, data["reason"]),
        title=_("Withdraw calibration %(name)s") % {"name": found.label},
        intro=_("Withdraw a curve that is wrong. It will support no more permits, and those it supported are flagged."),
        submit=_("Withdraw"),
        back=found,
    )


@project_view()
def curing_log(request: Request, project: Project, calibration_id: int) -> HttpResponseBase:
    if log := _fetch(project, calibration_id).log:
        return download_stored(log)
    raise Http404


@project_view(Role.ENGINEER)
def derive(request: Request, project: Project, mix_id: int) -> HttpResponse:
    mix = get_object_or_404(project.mixes, pk=mix_id)
    return mix_form_page(
        request,
        mix,
        DerivationForm(*posted(request)),
        lambda data: actions.derive_constants(request.user, mix, **data),
        title=_("Derive the constants of mix %(mix)s") % {"mix": mix.code},
        intro=_("Sets cured at three temperatures give the mix's own datum temperature and Q (ASTM C1074)."),
        submit=_("Derive the constants"),
        back=reverse("calibrations", args=[project.pk]),
    )


@project_view()
def derivation(request: Request, project: Project, derivation_id: int) -> HttpResponse:
    found = get_object_or_404(Derivation, project=project, pk=derivation_id)
    context = {"title": _("Constants of mix %(mix)s") % {"mix": found.mix.code}, "derivation": found}
    return render(request, "maturity/calibration/derivation.html", context)
