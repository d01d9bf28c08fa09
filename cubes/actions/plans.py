"""Planning pours, printing their labels, and starting them."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cubes.actions.pours import check_place, log_pour, usual_set
from cubes.lab.marks import Marker
from cubes.models import Mix, Pour
from cubes.models.plans import PourPlan
from cubes.pours.repeats import copiers
from qcsite.core import clock
from qcsite.core.acting import Act, Actor, acting, needs_reason
from qcsite.core.models import Project, Role
from qcsite.core.refusal import Refusal

MOST_LABELLED = 100  # Samples. Any more take their marks as they are made.


class PartRefusal(Refusal):
    """A refusal of one of the pours that are planned together, by its place among them."""

    def __init__(self, refusal: Refusal, place: int) -> None:
        super().__init__(refusal.message, refusal.field)
        self.place = place


def plan_pour(by: Actor, mix: Mix, planned_on: date, **details: Any) -> PourPlan:
    """`repeats` names an earlier pour, whose formwork stages and sensor positions it takes when it starts."""
    with acting(by, mix.project, Role.TECHNICIAN) as act:
        plan = PourPlan(project=act.project, mix=mix, planned_on=planned_on, **details)
        _check_day(planned_on)
        _check(plan)
        return act.create(plan, gettext_noop("Planned a pour"))


def plan_together(by: Actor, project: Project, planned_on: date, parts: Sequence[dict[str, Any]]) -> list[PourPlan]:
    """Walls and slab cast in one go in two mixes are two pours. Each part has `plan_pour`'s arguments."""
    plans: list[PourPlan] = []
    with acting(by, project, Role.TECHNICIAN):
        for place, part in enumerate(parts):
            try:
                plans.append(plan_pour(by, planned_on=planned_on, cast_with=plans[0] if plans else None, **part))
            except Refusal as refusal:
                raise PartRefusal(refusal, place) from None
    return plans


def change_plan(by: Actor, plan: PourPlan, seen: str | None = None, **values: Any) -> PourPlan:
    """A new day or mix spoils its labels, which show both."""
    with acting(by, plan.project, Role.TECHNICIAN) as act:
        _reload_waiting(act, plan, seen)
        changed = {name: value for name, value in values.items() if value != getattr(plan, name)}
        if "planned_on" in changed:
            _check_day(changed["planned_on"])
        if changed.keys() & {"planned_on", "mix"}:
            changed |= _spoilt(plan)
        act.update(plan, gettext_noop("Changed a planned pour"), **changed)
        _check(plan)
    return plan


def cancel_plan(by: Actor, plan: PourPlan, reason: str) -> PourPlan:
    with acting(by, plan.project, Role.TECHNICIAN) as act:
        _reload_waiting(act, plan)
        act.update(
            plan, gettext_noop("Cancelled a planned pour"), needs_reason(reason), cancelled=True, **_spoilt(plan)
        )
    return plan


def reserve_labels(by: Actor, plan: PourPlan) -> PourPlan:
    """Keeps marks for the samples that Table 10.1 asks for. Those that it has already stay."""
    with acting(by, plan.project, Role.TECHNICIAN) as act:
        _reload_waiting(act, plan)
        marker, cubes, labels = Marker(plan.mix, plan.planned_on), usual_set(plan.mix), list(plan.labels)
        while len(labels) < min(plan.samples_needed, MOST_LABELLED):
            marks = marker.marks(len(cubes))
            labels.append([[mark, cube.purpose.value, cube.age] for mark, cube in zip(marks, cubes, strict=True)])
        act.update(plan, gettext_noop("Kept marks for a planned pour's labels"), labels=labels)
    return plan


def start_plan(by: Actor, plan: PourPlan, cast_on: date | None = None, stop_reason: str = "") -> Pour:
    """It becomes a pour, today unless told otherwise. Its volume and times are left to its trucks."""
    with acting(by, plan.project, Role.TECHNICIAN) as act:
        act.reload(plan)
        if plan.pour:
            return plan.pour
        _reload_waiting(act, plan)
        cast_on = cast_on or clock.today()
        place = {name: getattr(plan, name) for name in PourPlan.PLACE}
        pour = log_pour(by, plan.mix, cast_on, stop_reason=stop_reason, planned_volume=plan.volume, **place)
        spoilt = {} if cast_on == plan.planned_on else _spoilt(plan)
        act.update(plan, gettext_noop("Started a planned pour"), pour=pour, **spoilt)
        if plan.repeats:
            for copy_over in copiers:
                copy_over(act, plan.repeats, pour)
    return pour


def _reload_waiting(act: Act, plan: PourPlan, seen: str | None = None) -> None:
    act.reload(plan, seen)
    if not plan.is_waiting:
        raise Refusal(_("This plan was cancelled.") if plan.cancelled else _("This pour has started already."))


def _spoilt(plan: PourPlan) -> dict[str, Any]:
    return {"labels": [], "spoilt_marks": plan.spoilt_marks + plan.marks}


def _check_day(planned_on: date) -> None:
    if planned_on < clock.today():
        raise Refusal(_("That day has passed. Log the pour instead."), "planned_on")


def _check(plan: PourPlan) -> None:
    if plan.mix.project_id != plan.project_id or (plan.repeats and plan.repeats.project_id != plan.project_id):
        raise Refusal(_("Choose a mix of this project."), "mix")
    check_place(plan)
    same = {name: getattr(plan, name) for name in ("mix", "planned_on", "location", "floor", "zone", "element_type")}
    if plan.project.plans.waiting().filter(**same).exclude(pk=plan.pk).exists():
        raise Refusal(_("This pour is planned already. If it is another, tell the two apart by location."), "location")
