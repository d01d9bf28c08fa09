"""A project's approvals of plans, the pours under them, and the rows that people add to the half-yearly table."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cubes.models import Pour
from cubes.models.approvals import Approval, ApprovedFloors, Condition, PourApproval
from cubes.models.building import Floor
from cubes.submission.approvals import Approvals
from qcsite.core.acting import Act, Actor, acting, needs_reason
from qcsite.core.clock import day_of
from qcsite.core.models import Project, Role
from qcsite.core.refusal import Refusal

Span = tuple[Floor, Floor | None]  # From one floor to another, or to the top.


def add_approval(by: Actor, project: Project, floors: Sequence[Span] = (), **details: Any) -> Approval:
    with acting(by, project, Role.QA) as act:
        approval = act.create(Approval(project=project, **details), gettext_noop("Added an approval of plans"))
        _set_floors(act, approval, floors, "")
        _check(act, approval)
    return approval


def change_approval(
    by: Actor,
    approval: Approval,
    reason: str,
    seen: str | None = None,
    floors: Sequence[Span] | None = None,
    **details: Any,
) -> Approval:
    with acting(by, approval.project, Role.QA) as act:
        act.reload(approval, seen)
        _check_standing(act, approval)
        act.update(approval, gettext_noop("Changed an approval of plans"), reason := needs_reason(reason), **details)
        if floors is not None:
            _set_floors(act, approval, floors, reason)
        _check(act, approval)
    return approval


def withdraw_approval(by: Actor, approval: Approval, reason: str) -> None:
    with acting(by, approval.project, Role.QA) as act:
        if issued := approval.submissions.first():
            message = _("Submission %(number)s was issued for this approval, so it cannot be withdrawn.")
            raise Refusal(message % {"number": issued})
        act.update(approval, gettext_noop("Withdrew an approval of plans"), needs_reason(reason), withdrawn=True)


def assign_pours(by: Actor, project: Project, pours: Iterable[Pour], approval: Approval | None) -> None:
    """With no approval, each goes by its place again."""
    with acting(by, project, Role.QA) as act:
        pours = list(dict.fromkeys(pours))
        if not pours or any(pour.project_id != project.pk for pour in pours):
            raise Refusal(_("Tick at least one of this project's pours."))
        if approval:
            _check_standing(act, approval)
        chosen = {one.pour_id: one for one in PourApproval.objects.filter(pour__in=pours).select_related("pour")}
        if approval is None:
            for one in chosen.values():
                act.remove(one, gettext_noop("Let a pour's approval follow its place"))
            return
        action = gettext_noop("Put a pour under an approval")
        act.update_many([(one, {"approval_id": approval.pk}) for one in chosen.values()], action)
        act.create_many([PourApproval(pour=pour, approval=approval) for pour in pours if pour.pk not in chosen], action)


def add_condition(by: Actor, approval: Approval, **details: Any) -> Condition:
    with acting(by, approval.project, Role.QA) as act:
        condition = Condition(project=act.project, approval=approval, **details)
        _check_condition(act, condition)
        return act.create(condition, gettext_noop("Added a row to the half-yearly table"))


def change_condition(by: Actor, condition: Condition, seen: str | None = None, **details: Any) -> Condition:
    with acting(by, condition.project, Role.QA) as act:
        act.reload(condition, seen)
        act.update(condition, gettext_noop("Changed a row of the half-yearly table"), **details)
        _check_condition(act, condition)
    return condition


def remove_condition(by: Actor, condition: Condition, reason: str) -> None:
    with acting(by, condition.project, Role.QA) as act:
        act.remove(condition, gettext_noop("Removed a row of the half-yearly table"), needs_reason(reason))


def _set_floors(act: Act, approval: Approval, floors: Sequence[Span], reason: str) -> None:
    kept = {(one.lowest, one.highest): one for one in approval.floors.all()}
    for span, one in kept.items():
        if span not in floors:
            act.remove(one, gettext_noop("Took floors from an approval"), reason)
    for lowest, highest in floors:
        top = highest or lowest
        if lowest.project_id != act.project.pk or top.block_id != lowest.block_id or top.position < lowest.position:
            message = _("%(highest)s is not above %(lowest)s in the same block.")
            raise Refusal(message % {"lowest": lowest, "highest": top})
        if (lowest, highest) not in kept:
            new = ApprovedFloors(approval=approval, lowest=lowest, highest=highest)
            act.create(new, gettext_noop("Gave floors to an approval"), reason)


def _check(act: Act, approval: Approval) -> None:
    approvals = Approvals(act.project)
    if not approval.name.strip():
        raise Refusal(_("Name the approval."), "name")
    if approval.approved_on > day_of(act.at):
        raise Refusal(_("That day has not come yet."), "approved_on")
    for other in (one for one in approvals.by_key.values() if one != approval):
        if other.name.casefold() == approval.name.casefold():
            raise Refusal(_("There is an approval called %(name)s already.") % {"name": other}, "name")
        if other.takes_the_rest and approval.takes_the_rest:
            raise Refusal(_("%(name)s covers the remaining pours already.") % {"name": other}, "takes_the_rest")
    for own in (one for one in approvals.ranges if one.approval_id == approval.pk):
        for theirs in (one for one in approvals.ranges if one.approval_id != approval.pk):
            if own.covers(theirs.lowest) or theirs.covers(own.lowest):
                shared = max(own.lowest, theirs.lowest, key=lambda floor: floor.position)
                message = _("%(floor)s is under %(name)s already. Put single pours under another approval by hand.")
                raise Refusal(message % {"floor": shared, "name": approvals.by_key[theirs.approval_id]})


def _check_standing(act: Act, approval: Approval) -> None:
    if not act.project.approvals.filter(pk=approval.pk, withdrawn=False).exists():
        raise Refusal(_("%(name)s is not one of this project's standing approvals.") % {"name": approval}, "approval")


def _check_condition(act: Act, condition: Condition) -> None:
    _check_standing(act, condition.approval)
    if condition.kind == Condition.Kind.OTHER and not condition.text.strip():
        raise Refusal(_("Say what the condition is."), "text")
    if condition.submitted_on and condition.submitted_on > day_of(act.at):
        raise Refusal(_("That day has not come yet."), "submitted_on")
