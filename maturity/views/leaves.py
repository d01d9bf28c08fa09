"""Recording and withdrawing the RSE's written leave."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from maturity.actions.leaves import record_leave, withdraw_leave
from maturity.forms.striking import LeaveForm
from maturity.models.leaves import Leave
from maturity.striking.states import state_of
from maturity.views.elements import element_in
from maturity.views.pages import mix_form_page
from qcsite.core import clock
from qcsite.core.access import Request, project_view
from qcsite.core.forms import ReasonForm, posted
from qcsite.core.models import Project, Role
from qcsite.core.words import say


@project_view(Role.QA)
def add(request: Request, project: Project, element_id: int) -> HttpResponse:
    state = state_of(element_in(project, element_id), clock.now())
    form = LeaveForm(
        *posted(request), initial={"rse": project.rse, "given_on": clock.today(), "seen": state.holds_seen}
    )

    def record(data: dict[str, Any]) -> Leave:
        file = data.pop("file")
        form.data = form.data.copy()  # type: ignore[attr-defined]
        form.data["seen"] = state.holds_seen  # type: ignore[index]  # A refusal shows the doubts as they now stand.
        return record_leave(request.user, state.element, file=file and (file.name, file.read()), **data)

    effect = _("The leave lifts the hold on this element alone. It still needs its strength or period, and a permit.")
    return mix_form_page(
        request,
        state.element.pour.mix,
        form,
        record,
        title=_("Record the RSE's leave to strike %(element)s") % {"element": state.element.title},
        intro=" ".join([*(say(doubt.why) for doubt in state.holds), effect]),
        back=state.element,
    )


@project_view(Role.ENGINEER)
def withdraw(request: Request, project: Project, leave_id: int) -> HttpResponse:
    leave = get_object_or_404(Leave, project=project, pk=leave_id)
    return mix_form_page(
        request,
        leave.element.pour.mix,
        ReasonForm(*posted(request)),
        lambda data: withdraw_leave(request.user, leave, data["reason"]),
        title=_("Withdraw the RSE's leave to strike %(element)s") % {"element": leave.element.title},
        intro=say(leave.sentence),
        submit=_("Withdraw"),
        back=leave,
    )
