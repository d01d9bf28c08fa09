"""Requesting, approving and printing a permit to strike."""

from collections.abc import Callable
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from maturity.actions.permits import approve_permit, decline_permit, request_permit, review_flag, withdraw_permit
from maturity.forms.striking import RequestForm
from maturity.models.elements import STAGES, Permit
from maturity.rules.curves import Curve
from maturity.rules.functions import MaturityFunction
from maturity.striking import chart
from maturity.striking.display import Shown
from maturity.striking.states import state_of
from maturity.striking.tables import PermitFilter, PermitTable
from maturity.views.elements import element_in
from maturity.views.pages import mix_form_page
from qcsite.core import clock
from qcsite.core.access import Request, project_view
from qcsite.core.charts import chart_response
from qcsite.core.forms import ReasonForm, posted
from qcsite.core.models import Project, Role, User
from qcsite.core.refusal import Refusal
from qcsite.core.tables import table_page

CHART_HEIGHT = 5.0
# More would leave the printed permit no room for its chart.
MOST_SENSORS_PRINTED = 6


def _permit_in(project: Project, permit_id: int) -> Permit:
    return get_object_or_404(Permit.objects.select_related("element__pour__mix"), project=project, pk=permit_id)


@project_view()
def permits(request: Request, project: Project) -> HttpResponse:
    listed = project.permits.select_related("element__pour", "requested_by", "approved_by").defer("evidence")
    chosen = PermitFilter(request.GET, listed)
    context = {"title": _("Permits to strike"), "filter": chosen}
    return table_page(request, "core/table_page.html", PermitTable(chosen.qs), context)


@project_view(Role.ENGINEER)
def ask(request: Request, project: Project, element_id: int) -> HttpResponse:
    state = state_of(element_in(project, element_id), clock.now())
    if request.method == "GET" and (state.permit or not state.release or state.element.struck_at):
        return redirect(state.permit or state.element)
    return mix_form_page(
        request,
        state.element.pour.mix,
        RequestForm(*posted(request), state=state),
        lambda data: request_permit(request.user, state.element, **data),
        title=_("Request a permit for %(element)s") % {"element": state.element.title},
        submit=_("Request the permit"),
        done=_("Requested. Do not strike until a QA manager has approved it."),
        back=state.element,
        template="maturity/striking/ask.html",
        context={"shown": Shown(state)},
    )


@project_view()
def permit(request: Request, project: Project, permit_id: int) -> HttpResponse:
    found = _permit_in(project, permit_id)
    context: dict[str, Any] = {"title": found.title, "permit": found, "element": found.element}
    if found.number:
        return render(request, "maturity/striking/permit.html", context | _thawed(found.evidence))
    if found.is_awaited:
        state = state_of(found.element, clock.now())
        context |= {"state": state, "shown": Shown(state), "answer": state.answer(found.route)}
    return render(request, "maturity/striking/request.html", context)


def _thawed(frozen: dict[str, Any]) -> dict[str, Any]:
    def strength(sensor: dict[str, Any]) -> Decimal:
        return Decimal((sensor["last"] or {}).get("corrected") or 0)

    sensors = sorted(frozen["sensors"], key=strength)
    return {
        "frozen": frozen,
        "stage": STAGES[frozen["stage"]],
        "cast": datetime.fromisoformat(frozen["cast"]),
        "since": datetime.fromisoformat(frozen["since"]),
        "function": frozen["function"] and MaturityFunction(**frozen["function"]),
        "curve": frozen["curve"] and Curve.from_json(frozen["curve"]),
        "sensors": sensors,
        "most_printed": MOST_SENSORS_PRINTED,
        "faulty": [sensor["name"] for sensor in sensors if sensor["problems"]],
    }


@project_view()
def permit_chart(request: Request, project: Project, permit_id: int) -> HttpResponse:
    found = _permit_in(project, permit_id)
    if not found.number:
        raise Http404
    return chart_response(
        request, found.approved_at, lambda figure: chart.draw(figure, chart.plot_of_permit(found)), CHART_HEIGHT
    )


@project_view(Role.QA)
@require_POST
def approve(request: Request, project: Project, permit_id: int) -> HttpResponse:
    found = _permit_in(project, permit_id)
    try:
        approve_permit(request.user, found)
    except Refusal as refusal:
        messages.error(request, refusal.message)
    else:
        messages.success(request, _("Approved."))
    return redirect(found)


@project_view(Role.QA)
def decline(request: Request, project: Project, permit_id: int) -> HttpResponse:
    return _with_reason(request, permit_id, decline_permit, _("Decline the request to strike %(element)s"))


@project_view(Role.ENGINEER)
def withdraw(request: Request, project: Project, permit_id: int) -> HttpResponse:
    return _with_reason(request, permit_id, withdraw_permit, _("Withdraw the permit or request for %(element)s"))


@project_view(Role.QA)
def review(request: Request, project: Project, permit_id: int) -> HttpResponse:
    intro = _("Say what was checked and done. The permit stays flagged: formwork still standing needs a new one.")
    return _with_reason(request, permit_id, review_flag, _("Review the flagged permit for %(element)s"), intro)


def _with_reason(
    request: Request, permit_id: int, action: Callable[[User, Permit, str], Permit], title: str, intro: str = ""
) -> HttpResponse:
    found = _permit_in(request.project, permit_id)
    return mix_form_page(
        request,
        found.element.pour.mix,
        ReasonForm(*posted(request)),
        lambda data: action(request.user, found, data["reason"]),
        title=title % {"element": found.element.title},
        intro=intro,
        back=found,
    )
