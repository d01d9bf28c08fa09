"""Requesting, approving and printing a permit to strike."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from maturity.actions.permits import approve_permit, decline_permit, request_permit, review_flag, withdraw_permit
from maturity.forms.striking import RequestForm
from maturity.models.elements import Element, Permit
from maturity.striking import chart
from maturity.striking.cautions import cautions
from maturity.striking.changes import changes_under, same_place
from maturity.striking.display import Shown
from maturity.striking.document import permit_document
from maturity.striking.frozen import Frozen
from maturity.striking.states import state_of
from maturity.striking.tables import PermitFilter, PermitTable
from maturity.views.elements import element_in
from maturity.views.pages import mix_form_page
from qcsite.core import clock
from qcsite.core.access import Request, project_view
from qcsite.core.charts import chart_response
from qcsite.core.documents import pdf_response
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
    listed = project.permits.select_related("element__pour", "requested_by", "approved_by")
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
        context |= {"frozen": Frozen(found), "most_printed": MOST_SENSORS_PRINTED}
        return render(request, "maturity/striking/permit.html", context)
    if found.is_awaited:
        context |= _for_the_approver(found)
    return render(request, "maturity/striking/request.html", context)


def _for_the_approver(permit: Permit) -> dict[str, Any]:
    state = state_of(permit.element, clock.now())
    shown, pour = Shown(state), state.curing.pour
    route = shown.route_name(permit.route)
    asked = _("%(who)s asks to strike %(element)s.") % {"who": permit.requested_by, "element": state.element.title}
    return {
        "state": state,
        "shown": shown,
        "answer": state.answer(permit.route),
        "route": route,
        "cautions": cautions(state),
        "changes": changes_under(state, permit.route),
        "other_elements": Element.objects.live().filter(pour=pour).exclude(pk=permit.element_id).order_by("pk"),
        "other_pours": same_place(pour).filter(withdrawn=False).order_by("cast_on", "pk"),
        "chat_text": f"{permit.project.code}: {asked}\n{_('This is not a permit. Do not strike.')}",
    }


@project_view()
def permit_pdf(request: Request, project: Project, permit_id: int) -> FileResponse:
    found = _permit_in(project, permit_id)
    if not found.number:
        raise Http404
    return pdf_response(permit_document(found))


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
        approve_permit(request.user, found, request.POST.get("read", ""))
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
