"""Approvals of plans, their pours and deadlines, and the half-yearly table."""

from typing import Any

import django_filters as filters
import django_tables2 as tables
from django.contrib import messages
from django.db.models import Count, F, QuerySet
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from cubes.actions import approvals as actions
from cubes.forms.approvals import ApprovalForm, AssignForm, ConditionForm
from cubes.models import Pour
from cubes.submission.approvals import Approvals
from cubes.submission.deadlines import deadlines
from cubes.submission.half_yearly import half_yearly_table, lines_of
from cubes.submission.hub import hub_name
from qcsite.core import clock
from qcsite.core.access import Request, project_view, require
from qcsite.core.documents import pdf_response
from qcsite.core.filters import ANY, StrictFilter
from qcsite.core.forms import ReasonForm, form_page, posted, show_refusal
from qcsite.core.models import Project, Role
from qcsite.core.refusal import Refusal
from qcsite.core.tables import DayColumn, Phone, Table, table_page
from qcsite.core.words import day

_NONE = "none"


@project_view()
def approvals(request: Request, project: Project) -> HttpResponse:
    known = Approvals(project)
    pours = project.pours.filter(withdrawn=False).annotate(under=known.key())
    counts = dict(pours.values("under").annotate(total=Count("pk")).values_list("under", "total"))
    due = {deadline.approval: deadline for deadline in deadlines(known)}
    rows = [
        (one, [span for span in known.ranges if span.approval_id == key], counts.get(key, 0), due.get(one))
        for key, one in known.by_key.items()
    ]
    context = {"title": _("Approvals and deadlines"), "rows": rows, "unapproved": counts.get(None, 0)}
    return render(request, "cubes/submission/approvals.html", context)


@project_view(Role.QA)
def add(request: Request, project: Project) -> HttpResponse:
    return form_page(
        request,
        ApprovalForm(*posted(request), project=project),
        lambda data: actions.add_approval(request.user, project, **data),
        title=_("Add an approval of plans"),
        back=reverse("approvals", args=[project.pk]),
    )


@project_view(Role.QA)
def edit(request: Request, project: Project, approval_id: int) -> HttpResponse:
    approval = get_object_or_404(project.approvals, pk=approval_id, withdrawn=False)
    return form_page(
        request,
        ApprovalForm(*posted(request), project=project, instance=approval),
        lambda data: actions.change_approval(request.user, approval, **data),
        title=_("Change the approval for %(name)s") % {"name": approval},
        back=approval,
        record=approval,
    )


@project_view(Role.QA)
def withdraw(request: Request, project: Project, approval_id: int) -> HttpResponse:
    approval = get_object_or_404(project.approvals, pk=approval_id, withdrawn=False)

    def act(data: dict[str, Any]) -> str:
        actions.withdraw_approval(request.user, approval, data["reason"])
        return reverse("approvals", args=[project.pk])

    title = _("Withdraw the approval for %(name)s, entered in error") % {"name": approval}
    return form_page(request, ReasonForm(*posted(request)), act, title=title, back=approval, submit=_("Withdraw"))


class _PourFilter(StrictFilter):
    under = filters.ChoiceFilter(label=gettext_lazy("Approval of plans"), method="of_approval", empty_label=ANY)
    location = filters.CharFilter(lookup_expr="icontains", label=gettext_lazy("Location"))
    first = filters.DateFilter("cast_on", "gte", label=gettext_lazy("Cast from"))
    last = filters.DateFilter("cast_on", "lte", label=gettext_lazy("Cast to"))

    def of_approval(self, pours: QuerySet[Pour], name: str, key: str) -> QuerySet[Pour]:
        return pours.filter(**({"under__isnull": True} if key == _NONE else {"under": key}))


class _PourTable(Table):
    tick = tables.Column(gettext_lazy("Tick"), "pk", orderable=False, exclude_from_export=True)
    cast_on = DayColumn(gettext_lazy("Date cast"))
    location = tables.Column(gettext_lazy("Location"), linkify=True, empty_values=())
    floor = tables.Column(gettext_lazy("Floor"), order_by=("floor__block", "floor__position"))
    under = tables.Column(gettext_lazy("Approval of plans"), empty_values=())

    phone = Phone(head=("tick", "location"), lines=("under",), facts=("cast_on", "floor"))
    names: dict[int, str]

    class Meta:
        order_by = "cast_on"
        empty_text = gettext_lazy("No pours match.")

    def render_tick(self, record: Pour) -> str:
        box = '<input type="checkbox" class="form-check-input" form="assign" name="pours" value="{}" aria-label="{}">'
        return format_html(box, record.pk, f"{record}, {day(record.cast_on)}")

    def render_location(self, record: Pour) -> str:
        return str(record)

    def render_under(self, record: Any) -> str:
        name = self.names.get(record.under) or _("No approval")
        return _("%(name)s, by hand") % {"name": name} if record.under and record.chosen == record.under else name


@project_view()
def pours(request: Request, project: Project) -> HttpResponse:
    known = Approvals(project)
    every = project.pours.filter(withdrawn=False).annotate(under=known.key(), chosen=F("by_hand__approval"))
    names = {key: one.name for key, one in known.by_key.items()}
    found = _PourFilter(request.GET, every.select_related("floor__block"))
    found.filters["under"].extra["choices"] = [*names.items(), (_NONE, _("No approval"))]
    form = AssignForm(*posted(request), project=project)
    if form.is_bound:
        require(request.user, project, Role.QA)
        try:
            if form.is_valid():
                chosen = found.qs if "all" in request.POST else form.cleaned_data["pours"]
                actions.assign_pours(request.user, project, chosen, form.cleaned_data["approval"])
                messages.success(request, _("Saved."))
                return redirect(request.get_full_path())
        except Refusal as refusal:
            show_refusal(form, refusal)
    table = _PourTable(found.qs)
    table.names = names
    context = {"title": _("Pours and their approvals"), "filter": found, "form": form}
    return table_page(request, "cubes/submission/approval_pours.html", table, context)


@project_view()
def half_yearly(request: Request, project: Project) -> HttpResponseBase:
    if request.GET.get("download") == "pdf":
        return pdf_response(half_yearly_table(project), hub_name(project, f"SummaryTable{clock.today()}"))
    context = {"title": _("Half-yearly table"), "lines": lines_of(project)}
    return render(request, "cubes/submission/half_yearly.html", context)


@project_view(Role.QA)
def condition(request: Request, project: Project, condition_id: int | None = None) -> HttpResponse:
    one = get_object_or_404(project.conditions, pk=condition_id) if condition_id is not None else None
    back = reverse("half-yearly", args=[project.pk])

    def act(data: dict[str, Any]) -> str:
        if one:
            actions.change_condition(request.user, one, **data)
        else:
            actions.add_condition(request.user, **data)
        return back

    form = ConditionForm(*posted(request), project=project, instance=one)
    return form_page(request, form, act, title=_("A row of the half-yearly table"), back=back, record=one)


@project_view(Role.QA)
def remove_condition(request: Request, project: Project, condition_id: int) -> HttpResponse:
    one, back = get_object_or_404(project.conditions, pk=condition_id), reverse("half-yearly", args=[project.pk])

    def act(data: dict[str, Any]) -> str:
        actions.remove_condition(request.user, one, data["reason"])
        return back

    title = _("Remove the row “%(row)s”") % {"row": one}
    return form_page(request, ReasonForm(*posted(request)), act, title=title, back=back, submit=_("Remove"))
