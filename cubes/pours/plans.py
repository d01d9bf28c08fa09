"""Plans and pours that go together, and what a repeat of a pour would be."""

from datetime import timedelta
from typing import Any

from django.db.models import Q, QuerySet

from cubes.building.places import location_on, next_floor
from cubes.models import Pour
from cubes.models.building import Floor
from cubes.models.plans import PourPlan
from cubes.rules.floors import mentions, with_floor
from qcsite.core import clock


def cast_together(plan: PourPlan) -> QuerySet[PourPlan]:
    """The plan and the others of its group, less any that were cancelled or withdrawn."""
    first = plan.cast_with_id or plan.pk
    group = PourPlan.objects.filter(Q(pk=first) | Q(cast_with=first), cancelled=False).exclude(pour__withdrawn=True)
    return group.select_related("mix", "pour__mix").order_by("pk")


def others_with(plan: PourPlan | None) -> list[PourPlan]:
    return [other for other in cast_together(plan) if other != plan] if plan else []


def plan_of(pour: Pour) -> PourPlan | None:
    return PourPlan.objects.filter(pour=pour).first()


def pours_to_repeat(pour: Pour) -> list[Pour]:
    return [pour, *(other.pour for other in others_with(plan_of(pour)) if other.pour)]


def repeat_of(pour: Pour) -> dict[str, Any]:
    """A floor up and a cycle later, but not before tomorrow."""
    plan, tomorrow = plan_of(pour), clock.today() + timedelta(days=1)
    cycle = pour.cast_on - plan.repeats.cast_on if plan and plan.repeats else timedelta(0)
    floor = next_floor(pour.floor) if pour.floor else None
    return {
        "planned_on": max(tomorrow, pour.cast_on + cycle),
        "floor": floor,
        "zone": pour.zone,
        "location": repeated_location(pour, floor),
        "volume": plan.volume if plan else pour.volume,
        **{name: getattr(pour, name) for name in ("mix", "element_type", "specified_grade")},
    }


def repeated_location(pour: Pour, floor: Floor | None) -> str:
    """With no building to go by, a numbered floor in the words goes up by one."""
    if pour.floor:
        return location_on(pour.location, pour.floor, floor) if floor else pour.location
    named = {mention.floor for mention in mentions(pour.location)}
    if len(named) != 1:
        return pour.location
    [old] = named
    number = old.removesuffix("/F")
    new = floor.name if floor else f"{int(number) + 1}/F" if number.isdecimal() else None
    return with_floor(pour.location, old, new) if new else pour.location
