"""What some typed words find. A floor is found by any of its names, and never inside another's."""

import re
from typing import TypeVar

from django.db.models import Q, QuerySet

from cubes.building.places import floors_of
from cubes.models import Cube, Pour
from cubes.models.plans import PourPlan
from cubes.rules.floors import floor_key, floors_in, narrow, standing_alone, without_floors
from qcsite.core.models import Project

Placed = TypeVar("Placed", Pour, PourPlan)

_MOST_WORDS = 8
_SHORT = re.compile(r"[a-z0-9]{1,2}", re.IGNORECASE)
# A placed pour has its zone "A" and its block, whether or not its own words say "zone".
_PLACE_WORDS = re.compile(r"\b(?:zone|block|tower)\b|(?<=[a-z0-9])[區区座]|[,，、]", re.IGNORECASE)
_POUR_WORDS = ("location", "reference", "floor__name", "floor__block__name", "zone__name")


def holding(text: str, *fields: str) -> Q:
    """Any of these fields has the text in it. The name of a floor must stand alone."""
    alone = bool(floors_in(text))
    return Q(*(_holds(field, text, alone) for field in fields), _connector=Q.OR)


def pours_like(project: Project, text: str) -> QuerySet[Pour]:
    return _like(project, project.pours.filter(withdrawn=False), text)


def plans_like(project: Project, text: str) -> QuerySet[PourPlan]:
    return _like(project, PourPlan.objects.waiting().filter(project=project), text)


def samples_like(project: Project, text: str, pours: QuerySet[Pour]) -> Q:
    """`pours` are those that the text finds."""
    cubes = Cube.objects.filter(holding(text, "mark", "report_number"), project=project)
    return holding(text, "number", "ticket") | Q(pk__in=cubes.values("sample")) | Q(pour__in=pours)


def _holds(field: str, text: str, alone: bool) -> Q:
    within = Q((f"{field}__icontains", text))
    return within & Q((f"{field}__iregex", standing_alone(text))) if alone else within


def _like(project: Project, records: QuerySet[Placed], text: str) -> QuerySet[Placed]:
    """Those with every floor and word of the text in their place or their own words, or with it all as their mix."""
    floors = floors_in(text)
    words = _PLACE_WORDS.sub(" ", narrow(without_floors(text))).split()[:_MOST_WORDS]
    wanted = [_has_word(word) for word in words] + [_on_floor(project, records, floor) for floor in floors]
    as_typed = holding(text, "reference", "mix__code")
    if not (floors or _SHORT.fullmatch(text)):
        as_typed |= holding(text, "location")
    return records.filter(Q(*wanted) | as_typed)


def _has_word(word: str) -> Q:
    """The A of "zone A" is not the one in "slab"."""
    return Q(*(_holds(field, word, bool(_SHORT.fullmatch(word))) for field in _POUR_WORDS), _connector=Q.OR)


def _on_floor(project: Project, records: QuerySet[Placed], floor: str) -> Q:
    placed = [each.pk for each in floors_of(project) if floor_key(each.name) == floor]
    named = [pk for pk, location in records.values_list("pk", "location") if floor in floors_in(location)]
    return Q(floor__in=placed) | Q(pk__in=named)
