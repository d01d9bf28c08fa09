"""Permits to strike. One person asks, another approves, and the rules decide both times: nobody overrides them."""

from django.db.models import Max
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from maturity.actions.elements import refuse_unless_standing
from maturity.actions.striking import catch_up
from maturity.models.elements import Element, Permit, PermitReadings
from maturity.models.readings import pack, spell_of
from maturity.rules.routes import Route
from maturity.rules.stages import Stage
from maturity.striking.changes import changes_under
from maturity.striking.evidence import freeze, strength_relied_on
from maturity.striking.states import State, state_of
from qcsite.core.acting import Act, acting, needs_reason
from qcsite.core.actions.notices import members, tell
from qcsite.core.models import Role, User
from qcsite.core.refusal import Refusal
from qcsite.core.words import phrase, say

Status = Permit.Status


def request_permit(
    by: User, element: Element, route: str, *, deflection: bool = False, protection: bool = False, remarks: str = ""
) -> Permit:
    with acting(by, element.project, Role.ENGINEER) as act:
        state = _released(act, element, route)
        if state.permit:
            raise Refusal(_("This element already has a permit, or a request for one."))
        if Stage(state.element.stage).in_flexure:
            for field, confirmed in (("deflection", deflection), ("protection", protection)):
                if not confirmed:
                    raise Refusal(_("Clause 10.3.8.2 allows striking only if this is so."), field)
        permit = Permit(
            project=act.project,
            element=element,
            route=Route(route).value,
            deflection=deflection,
            protection=protection,
            remarks=remarks.strip(),
            requested_by=by,
            requested_at=act.at,
        )
        act.create(permit, gettext_noop("Requested a permit to strike"))
        _tell(act, permit, members(act.project, Role.QA), gettext_noop("%(who)s asks to strike %(element)s."))
    return permit


def approve_permit(by: User, permit: Permit, read: str | None = None) -> Permit:
    """`read` is the fingerprint of the changes that the approver ticked: see `Changes.signed`."""
    with acting(by, permit.project, Role.QA) as act:
        _reload_request(act, permit)
        if permit.requested_by_id == by.pk:
            raise Refusal(_("You made this request, so another QA manager must approve it."))
        state = _released(act, permit.element, permit.route)
        changes = changes_under(state, permit.route).signed(read)
        last = Permit.objects.filter(project=act.project).aggregate(last=Max("number"))["last"]
        act.update(
            permit,
            gettext_noop("Approved a permit to strike"),
            status=Status.APPROVED,
            number=(last or 0) + 1,
            approved_by=by,
            approved_at=act.at,
            calibration=state.curing.support.calibration if permit.route == Route.MATURITY else None,
            strength=strength_relied_on(state, permit.route),
            evidence=freeze(state, permit, by) | {"changes": changes},
        )
        readings = [
            PermitReadings(permit=permit, sensor=sensor.name, packed=pack(spell_of(sensor)))
            for sensor in state.curing.sensors
            if state.element.counts(sensor)
        ]
        act.create_many(readings, gettext_noop("Froze a permit's readings"))
        _tell(act, permit, [permit.requested_by], gettext_noop("%(who)s approved the permit to strike %(element)s."))
        catch_up(act.project, [state.element.pour_id])
    return permit


def decline_permit(by: User, permit: Permit, reason: str) -> Permit:
    with acting(by, permit.project, Role.QA) as act:
        _reload_request(act, permit)
        _end(act, permit, Status.DECLINED, gettext_noop("Declined a request to strike"), reason)
        message = gettext_noop("%(who)s declined the request to strike %(element)s: %(reason)s")
        _tell(act, permit, [permit.requested_by], message)
    return permit


def withdraw_permit(by: User, permit: Permit, reason: str) -> Permit:
    """Any engineer may take back a request, or a permit that has not been used: that can only make things safer."""
    with acting(by, permit.project, Role.ENGINEER) as act:
        act.reload(permit)
        if not (permit.is_awaited or permit.is_valid):
            raise Refusal(_("Only a request or a valid permit can be withdrawn."))
        refuse_unless_standing(permit.element)
        action = gettext_noop("Withdrew a permit") if permit.number else gettext_noop("Withdrew a request to strike")
        _end(act, permit, Status.WITHDRAWN, action, reason)
        people = [person for person in (permit.requested_by, permit.approved_by) if person]
        _tell(act, permit, people, gettext_noop("%(who)s withdrew the permit or request for %(element)s: %(reason)s"))
        catch_up(act.project, [permit.element.pour_id])
    return permit


def review_flag(by: User, permit: Permit, reason: str) -> Permit:
    """Records what was done. The permit stays flagged, and formwork still standing needs a new one."""
    with acting(by, permit.project, Role.QA) as act:
        act.reload(permit)
        if not permit.flagged_at or permit.flag_review:
            raise Refusal(_("This permit has no flag to review."))
        act.update(permit, gettext_noop("Reviewed a flagged permit"), flag_review=needs_reason(reason))
    return permit


def _released(act: Act, element: Element, route: str) -> State:
    """The element as it stands under the lock, if the route releases it at this moment."""
    state = state_of(element, act.at)
    refuse_unless_standing(state.element)
    answer = state.answer(route)
    if answer.since is None or answer.since > act.at:
        raise Refusal(_("Not yet. %(reasons)s") % {"reasons": " ".join(map(say, answer.reasons))})
    return state


def _reload_request(act: Act, permit: Permit) -> None:
    act.reload(permit)
    if not permit.is_awaited:
        raise Refusal(_("This request is no longer awaiting approval."))


def _end(act: Act, permit: Permit, status: str, action: str, reason: str) -> None:
    reason = needs_reason(reason)
    act.update(permit, action, reason, status=status, ended_at=act.at, ended_reason=reason)


def _tell(act: Act, permit: Permit, people: list[User], message: str) -> None:
    text = phrase(message, who=act.user, element=permit.element.title, reason=permit.ended_reason)
    others = [person for person in people if person != act.user]
    tell(act.project, others, f"permit:{permit.pk}:{permit.status}", text, permit.get_absolute_url())
