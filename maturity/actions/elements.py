"""A pour's striking stages, and the time at which each was really struck."""

from collections.abc import Collection
from dataclasses import asdict, dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from cubes.actions.amendments import amend
from cubes.actions.case_events import follow_cause, set_cause
from cubes.amendments.kinds import Kind, Values
from cubes.models import Pour
from cubes.models.cases import Case
from cubes.rules.strength import HIGHEST, checked
from maturity.actions.striking import catch_up
from maturity.models.elements import STAGES, Element, Permit
from maturity.rules.stages import STRESS_MULTIPLE, Stage, duration
from maturity.striking.states import misfit_of
from qcsite.core.acting import Act, acting, needs_reason
from qcsite.core.clock import day_of
from qcsite.core.models import Role, User
from qcsite.core.refusal import Refusal
from qcsite.core.words import moment, phrase, say


@dataclass(frozen=True)
class Plan:
    """What the engineer says of a stage. `left_out` holds the keys of the pour's sensors that lie elsewhere."""

    stage: str
    name: str = ""
    stress: Decimal | None = None
    specified: Decimal | None = None
    stated_period_h: Decimal | None = None
    cold: bool = False
    left_out: Collection[int] = ()


def add_element(by: User, pour: Pour, plan: Plan) -> Element:
    with acting(by, pour.project, Role.ENGINEER) as act:
        act.reload(pour)
        if pour.withdrawn:
            raise Refusal(_("This pour has been withdrawn."))
        element = Element(project=act.project, pour=pour, **_checked(plan, pour))
        act.create(element, gettext_noop("Added a formwork element"))
        catch_up(act.project, [pour.pk])
    return element


def change_element(by: User, element: Element, plan: Plan, reason: str, seen: str | None = None) -> Element:
    with acting(by, element.project, Role.ENGINEER) as act:
        act.reload(element, seen)
        _refuse_if_committed(element)
        values = _checked(plan, element.pour, element)
        act.update(element, gettext_noop("Changed a formwork element"), needs_reason(reason), **values)
        catch_up(act.project, [element.pour_id])
    return element


def withdraw_element(by: User, element: Element, reason: str) -> Element:
    """For one added in error. If it was struck without a permit, the withdrawal waits for approval."""
    with acting(by, element.project, Role.ENGINEER) as act:
        act.reload(element)
        if element.withdrawn or not element.struck_without_permit:
            _refuse_if_committed(element)
        amend(act, _WITHDRAW, element, needs_reason(reason), {"withdrawn": True})
    return element


def _withdraw(act: Act, element: Element, reason: str, values: Values) -> None:
    act.update(element, gettext_noop("Withdrew a formwork element"), reason, **values)
    if element.case:
        set_cause(act, element.case, False)


def _refuse_if_committed(element: Element) -> None:
    refuse_unless_standing(element)
    if any(permit.is_valid or permit.is_awaited for permit in element.permits.all()):
        raise Refusal(_("This element has a permit, or a request for one. Withdraw that first."))


def refuse_unless_standing(element: Element) -> None:
    if element.withdrawn:
        raise Refusal(_("This element has been withdrawn."))
    if element.struck_at:
        raise Refusal(_("This element was struck on %(at)s.") % {"at": moment(element.struck_at)})


def _checked(plan: Plan, pour: Pour, element: Element | None = None) -> dict[str, Any]:
    stage = Stage(plan.stage)
    name = plan.name.strip() or str(STAGES[stage])
    if pour.elements.filter(withdrawn=False, name__iexact=name).exclude(pk=element.pk if element else 0).exists():
        raise Refusal(_("This pour already has an element called %(name)s.") % {"name": name}, "name")
    if misfit := misfit_of(stage, pour):
        raise Refusal(say(misfit), "stage")
    if stage.needs_stress and plan.stress is None and plan.specified is None:
        message = _("Give the stress that the concrete will carry, or the strength that the design requires.")
        raise Refusal(message, "stress")
    if plan.stress is not None and not 0 <= plan.stress <= HIGHEST / STRESS_MULTIPLE:
        raise Refusal(_("The stress must be from 0 to %(most)s MPa.") % {"most": HIGHEST / STRESS_MULTIPLE}, "stress")
    if plan.stress is not None and not stage.needs_stress:
        raise Refusal(_("The stress plays no part for this type. Set a strength instead, if one is needed."), "stress")
    if plan.specified is not None:
        checked(plan.specified, "specified")
    if plan.stated_period_h is not None:
        if stage.period_h is None:
            raise Refusal(
                _("No period alone releases a long-span or transfer structure (10.3.8.2)."), "stated_period_h"
            )
        if plan.stated_period_h < stage.period_h:
            message = _("The period cannot be shorter than the Code's %(period)s, which is %(hours)d hours.")
            values = {"period": say(duration(stage.period_h)), "hours": stage.period_h}
            raise Refusal(message % values, "stated_period_h")
    left_out = list(pour.sensors.filter(pk__in=plan.left_out).values_list("pk", flat=True))
    return asdict(plan) | {"name": name, "stage": stage.value, "left_out": left_out}


def record_striking(by: User, element: Element, struck_at: datetime, reason: str = "") -> Element:
    """What happened is recorded whether or not it was allowed. Changing a recorded time needs a reason.

    A change that would bring an unpermitted striking under a permit waits for approval.
    """
    with acting(by, element.project, Role.ENGINEER) as act:
        act.reload(element)
        if element.withdrawn:
            raise Refusal(_("This element has been withdrawn."))
        if struck_at > act.at:
            raise Refusal(_("The striking time cannot be in the future."), "struck_at")
        if day_of(struck_at) < element.pour.cast_on or struck_at < (element.pour.ended_at or struck_at):
            raise Refusal(_("The striking time cannot be before the concrete was cast."), "struck_at")
        if element.struck_at:
            amend(act, _CORRECT_STRIKING, element, needs_reason(reason), {"struck_at": struck_at})
        else:
            _strike(act, element, reason, {"struck_at": struck_at})
    return element


def _strike(act: Act, element: Element, reason: str, values: Values) -> None:
    action = gettext_noop("Corrected a striking time") if element.struck_at else gettext_noop("Recorded a striking")
    permits = list(element.permits.order_by("pk"))
    unpermitted = not any(_covers(permit, values["struck_at"]) for permit in permits)
    act.update(element, action, reason, struck_by=act.user, struck_without_permit=unpermitted, **values)
    for request in filter(lambda permit: permit.is_awaited, permits):
        act.update(
            request, gettext_noop("Withdrew a request to strike"), status=Permit.Status.WITHDRAWN, ended_at=act.at
        )
    if unpermitted:
        _open_case(act, element, permits)
    elif element.case:
        set_cause(act, element.case, False)


def _covers(permit: Permit, struck_at: datetime) -> bool:
    """Whether the permit stood at that time. A striking time is given to the minute."""
    if permit.approved_at is None or struck_at < permit.approved_at.replace(second=0, microsecond=0):
        return False
    return all(
        end is None or struck_at < end.replace(second=0, microsecond=0) for end in (permit.flagged_at, permit.ended_at)
    )


def _open_case(act: Act, element: Element, permits: list[Permit]) -> None:
    assert element.struck_at
    later = next((p for p in permits if p.approved_at and p.approved_at > element.struck_at), None)
    if later:
        message = gettext_noop("%(element)s was struck on %(struck)s, before its permit was approved on %(approved)s.")
    else:
        message = gettext_noop("%(element)s was struck on %(struck)s with no valid permit.")
    why = phrase(message, element=element.title, struck=element.struck_at, approved=later.approved_at if later else "")
    url = element.get_absolute_url()
    case = follow_cause(act, Case.Kind.UNPERMITTED, why, key=f"struck:{element.pk}", pours=[element.pour], url=url)
    act.update(element, gettext_noop("Linked a striking to its case"), case=case)


_WITHDRAW = Kind("withdraw_element", gettext_lazy("Withdraw a formwork element"), _withdraw)
_CORRECT_STRIKING = Kind("correct_striking", gettext_lazy("Correct the striking time"), _strike)
