"""The grade that a pour should have, and whether it has it. It is worked out when asked, so is never out of date."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from django.db.models import F, Q
from django.utils.translation import gettext_noop

from cubes.building.schedule import grade_from, lines_of
from cubes.models import Mix, Pour
from cubes.models.building import Floor
from cubes.models.deliveries import Delivery
from cubes.models.plans import PourPlan
from qcsite.core.words import Phrase, phrase

_AT_ONCE = 5000  # SQLite limits a query's parameters.
_LOW_MIX = gettext_noop("Mix %(mix)s is C%(grade)d, where C%(specified)d is specified.")
_LOW_LOAD = gettext_noop("Ticket %(ticket)s was placed with %(mix)s, which is C%(grade)d, in a pour of C%(needed)d.")


class Grades(NamedTuple):
    by_hand: int | None
    scheduled: int | None
    causes: dict[int | None, Phrase]  # Of a wrong grade: by the delivery's key, or None for the pour's own mix.

    @property
    def specified(self) -> int | None:
        """Policy: the higher governs, so that nobody can type their way past the schedule."""
        return max(filter(None, (self.by_hand, self.scheduled)), default=None)

    @property
    def wrong(self) -> list[Phrase]:
        return list(self.causes.values())


def grades_of(pours: Iterable[Pour]) -> dict[int, Grades]:
    """Of one project's pours, in four queries at most. Policy: with no grade specified, a load must reach the mix's."""
    pours = list(pours)
    if not pours:
        return {}
    found, mixes = _specified(pours), _mixes(pours)
    loads = _other_loads([pour.pk for pour in pours])
    for pour in (pour for pour in pours if not pour.withdrawn):
        grades, mix = found[pour.pk], mixes[pour.mix_id]
        if low := low_mix(mix, grades.specified):
            grades.causes[None] = low
        needed = grades.specified or mix.grade
        for key, ticket, code, grade in loads[pour.pk]:
            if grade < needed:
                grades.causes[key] = phrase(_LOW_LOAD, ticket=ticket, mix=code, grade=grade, needed=needed)
    return found


def wrong_grades(pours: Iterable[Pour]) -> dict[int, list[Phrase]]:
    """Only the pours of the wrong grade, each with why."""
    return {key: grades.wrong for key, grades in grades_of(pours).items() if grades.causes}


def planned_grades(plans: Iterable[PourPlan]) -> dict[int, Grades]:
    """Select each plan's `mix` with it."""
    plans = list(plans)
    found = _specified(plans)
    for plan in plans:
        if low := low_mix(plan.mix, found[plan.pk].specified):
            found[plan.pk].causes[None] = low
    return found


def low_mix(mix: Mix, specified: int | None) -> Phrase | None:
    if specified is None or mix.grade >= specified:
        return None
    return phrase(_LOW_MIX, mix=mix, grade=mix.grade, specified=specified)


def _specified(records: list[Pour] | list[PourPlan]) -> dict[int, Grades]:
    keys = {record.floor_id for record in records if record.floor_id}
    lines = lines_of(records[0].project_id) if keys else []
    floors = Floor.objects.in_bulk(keys) if lines else {}
    return {
        one.pk: Grades(one.specified_grade, grade_from(lines, floors.get(one.floor_id), one.element_type), {})
        for one in records
    }


def _mixes(pours: list[Pour]) -> dict[int, Mix]:
    loaded = {pour.mix_id: pour.mix for pour in pours if Pour.mix.is_cached(pour)}
    return loaded | Mix.objects.in_bulk({pour.mix_id for pour in pours} - loaded.keys())


def _other_loads(keys: list[int]) -> dict[int, list[tuple[int, str, str, int]]]:
    """A load of the pour's own mix adds nothing to what the mix says."""
    others = Delivery.objects.placed().filter(Q(mix=None) | ~Q(mix=F("pour__mix"))).order_by("arrived_at", "pk")
    found = defaultdict(list)
    for start in range(0, len(keys), _AT_ONCE):
        some = others.filter(pour__in=keys[start : start + _AT_ONCE])
        for pour, key, ticket, code, grade in some.values_list("pour", "pk", "ticket", "mix_code", "grade"):
            found[pour].append((key, ticket, code, grade))
    return found
