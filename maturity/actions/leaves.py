"""The RSE's written leave. It lifts a case's hold on one element, which a route must still release."""

from datetime import date

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cubes.models.cases import CaseNote
from maturity.actions.elements import refuse_unless_standing
from maturity.actions.striking import catch_up
from maturity.models.elements import Element
from maturity.models.leaves import Leave
from maturity.striking.states import state_of
from qcsite.core.acting import acting, needs_reason
from qcsite.core.actions.files import store_file
from qcsite.core.attachments import check_attachment
from qcsite.core.clock import day_of
from qcsite.core.models import Role, User
from qcsite.core.refusal import Refusal
from qcsite.core.words import day


def record_leave(
    by: User,
    element: Element,
    *,
    rse: str,
    reference: str,
    given_on: date,
    conditions: str = "",
    file: tuple[str, bytes] | None = None,
    seen: str | None = None,
) -> Leave:
    """It answers the doubts that stand now, and no later one. `seen` is `State.holds_seen`, as a form showed them."""
    with acting(by, element.project, Role.QA) as act:
        state = state_of(element, act.at)
        refuse_unless_standing(state.element)
        if not state.holds:
            raise Refusal(_("No case holds this element, so it needs no leave."))
        if seen not in (None, state.holds_seen):
            raise Refusal(_("The cases on this pour have changed. Check that the letter answers them all."))
        for name, given in (("rse", rse), ("reference", reference)):
            if not given.strip():
                raise Refusal(_("Give the RSE's name and the reference of the letter."), name)
        raised = max(day_of(d.core_set.recorded_at if d.core_set else d.case.opened_at) for d in state.holds)
        if not raised <= given_on <= day_of(act.at):
            message = _("The letter must be dated from %(day)s, when the latest doubt arose, to today.")
            raise Refusal(message % {"day": day(raised)}, "given_on")
        cases = list(dict.fromkeys(doubt.case for doubt in state.holds))
        leave = Leave(
            project=act.project,
            element=state.element,
            element_name=state.element.name,
            stage=state.element.stage,
            doubts=[doubt.key for doubt in state.holds],
            cases=", ".join(map(str, cases)),
            rse=rse.strip(),
            reference=reference.strip(),
            given_on=given_on,
            conditions=conditions.strip(),
            recorded_by=by,
        )
        act.create(leave, gettext_noop("Recorded the RSE's leave to strike"))
        letter = store_file(act, check_attachment(*file), file[1]) if file else None
        for case in cases:
            note = CaseNote(case=case, written_at=act.at, written_by=by, event=leave.sentence, file=letter)
            act.create(note, gettext_noop("Noted an event on a case"))
        catch_up(act.project, [element.pour_id])
    return leave


def withdraw_leave(by: User, leave: Leave, reason: str) -> Leave:
    """Any engineer may: the hold comes back, and flags a permit that has not been used."""
    with acting(by, leave.project, Role.ENGINEER) as act:
        act.reload(leave)
        refuse_unless_standing(leave.element)
        if not act.update(leave, gettext_noop("Withdrew the RSE's leave"), needs_reason(reason), withdrawn=True):
            raise Refusal(_("This leave has been withdrawn already."))
        catch_up(act.project, [leave.element.pour_id])
    return leave
