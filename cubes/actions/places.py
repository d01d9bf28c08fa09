"""Giving a place to pours that have only their words."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cubes import hooks
from cubes.actions.amendments import unless_it_removes_failures
from cubes.actions.grades import follow_grades
from cubes.actions.pour_changes import change_pour
from cubes.models import Pour
from cubes.models.building import Floor, Zone
from cubes.models.lab import Amendment
from qcsite.core.acting import Act, Actor, acting
from qcsite.core.models import Project, Role
from qcsite.core.refusal import Refusal


class Place(NamedTuple):
    floor: Floor
    zone: Zone | None = None
    element_type: str = ""  # Only for a pour that has none.


def place_pours(by: Actor, project: Project, places: Mapping[int, Place]) -> list[Amendment]:
    """`places` is by the pour's key. It only fills in: a pour that has a floor is moved by `change_pour`.

    Returns the requests for those whose place would remove a wrong grade, and so waits for approval.
    """
    with acting(by, project, Role.ENGINEER) as act:
        pours = list(project.pours.filter(pk__in=places, withdrawn=False, floor=None).select_related("mix"))
        if len(pours) != len(places):
            raise Refusal(_("Some of these pours have been placed or withdrawn meanwhile. Check the list again."))
        live = {*project.floors.filter(withdrawn=False), *project.zones.filter(withdrawn=False), None}
        for pour in pours:
            floor, zone, element_type = places[pour.pk]
            if not {floor, zone} <= live or (zone and zone.block_id != floor.block_id):
                raise Refusal(_("Choose a floor and a zone of one block for %(pour)s.") % {"pour": pour})
            if element_type not in ("", *Pour.Element.values):
                raise Refusal(_("Choose an element type from the list."))
        changes = [(pour, _values(pour, places[pour.pk])) for pour in pours]
        if not unless_it_removes_failures((), lambda: _place(act, changes), project=project):
            return []
        asked = [change_pour(by, pour, _("Its place was confirmed."), **values) for pour, values in changes]
    return [amendment for amendment in asked if amendment]


def _values(pour: Pour, place: Place) -> dict[str, Any]:
    element_type = pour.element_type or place.element_type
    return {"floor_id": place.floor.pk, "zone_id": place.zone and place.zone.pk, "element_type": element_type}


def _place(act: Act, changes: list[tuple[Pour, dict[str, Any]]]) -> None:
    typed = {pour.pk for pour, values in changes if values["element_type"] != pour.element_type}
    act.update_many(changes, gettext_noop("Gave a pour its place"))
    follow_grades(act, [pour for pour, _values in changes])
    for hook in hooks.pours_changed if typed else ():  # Sampling and striking go by the element type.
        hook(act, typed)
