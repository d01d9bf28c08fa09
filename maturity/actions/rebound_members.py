"""Which of a pour's members need rebound tests, and the draw among them."""

import secrets
from collections.abc import Iterable

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cubes.models import Pour
from maturity.actions.rebound_alerts import follow_points
from maturity.models.rebound import KINDS, Draw, MemberGroup
from maturity.rebound.coverage import storey_of
from maturity.rebound.marks import MOST_MEMBERS, marks_in
from qcsite.core.acting import Act, Actor, acting, needs_reason
from qcsite.core.models import Role
from qcsite.core.refusal import Refusal


def set_members(
    by: Actor,
    pour: Pour,
    kind: str,
    count: int | None = None,
    marks: str | Iterable[str] = "",
    kickers: bool = False,
    reason: str = "",
) -> MemberGroup | None:
    """Give the count, the marks or both. Whatever would ask less of the tests needs a reason."""
    with acting(by, pour.project, Role.ENGINEER) as act:
        act.reload(pour)
        if pour.withdrawn:
            raise Refusal(_("This pour has been withdrawn."))
        listed = marks_in(marks)
        count = len(listed) if count is None else count
        if kind not in KINDS or not 0 <= count <= MOST_MEMBERS:
            raise Refusal(_("Give the number of members of each kind, up to %(most)d.") % {"most": MOST_MEMBERS})
        if listed and len(listed) != count:
            raise Refusal(
                _("There are %(marks)d marks for %(count)d members.") % {"marks": len(listed), "count": count}, "marks"
            )
        values = {"count": count, "marks": ", ".join(listed), "kickers": kickers}
        group = pour.member_groups.filter(kind=kind).first()
        if group:
            dropped = set(group.mark_list) - set(listed)
            if count < group.count or (group.kickers and not kickers) or (dropped and group.draws.exists()):
                reason = needs_reason(reason)
            act.update(group, gettext_noop("Changed the members for rebound tests"), reason.strip(), **values)
        elif count:
            group = MemberGroup(project=act.project, pour=pour, kind=str(kind), **values)
            act.create(group, gettext_noop("Gave the members for rebound tests"))
        follow_points(act, Pour.objects.filter(pk=pour.pk))
    return group


def draw_members(by: Actor, group: MemberGroup, reason: str = "") -> Draw:
    """As many as this pour still owes its floor. A second draw needs a reason, or one could draw until it suits."""
    with acting(by, group.project, Role.ENGINEER) as act:
        act.reload(group)
        if not group.marks:
            raise Refusal(_("Give the members' marks first."))
        storey = storey_of(group.pour)
        progress = next((each for each in (storey.progress if storey else ()) if each.group == group), None)
        if not (progress and progress.to_do):
            raise Refusal(_("No more of these members need a test."))
        reason = needs_reason(reason) if group.draws.exists() else ""
        left = [mark for mark in group.mark_list if mark not in progress.covered]
        drawn = set(secrets.SystemRandom().sample(left, min(progress.to_do, len(left))))
        marks = ", ".join(mark for mark in left if mark in drawn)
        draw = Draw(group=group, marks=marks, among=len(left), drawn_by=act.user, drawn_at=act.at, reason=reason)
        return act.create(draw, gettext_noop("Drew members at random"), reason)


def copy_members(act: Act, source: Pour, pour: Pour) -> None:
    """To the next floor: never a draw, or a test."""
    for old in source.member_groups.filter(count__gt=0).order_by("pk"):
        same = {name: getattr(old, name) for name in ("kind", "count", "marks", "kickers")}
        act.create(
            MemberGroup(project=act.project, pour=pour, **same), gettext_noop("Gave the members for rebound tests")
        )


def members_of(pour: Pour) -> list[str]:
    line = _("For rebound tests: %(kind)s (%(count)d)")
    groups = pour.member_groups.filter(count__gt=0).order_by("pk")
    return [line % {"kind": group.get_kind_display(), "count": group.count} for group in groups]
