"""Places for the pours that other parts of the demo logged by their words alone."""

from cubes.actions.places import Place, place_pours
from cubes.building.schedule import grade_from, lines_of
from cubes.building.suggestions import Places
from qcsite.demo.tower import Tower

TURN = 58


def add(tower: Tower) -> None:
    """Blinding is left, to be confirmed on the page that suggests places."""
    known, lines, places = Places(tower.project), lines_of(tower.project.pk), {}
    for pour in tower.project.pours.filter(floor=None, withdrawn=False).select_related("mix"):
        floor, zone, _several = known.suggest(pour.location)
        specified = grade_from(lines, floor, pour.element_type)
        if floor and specified and specified <= pour.mix.grade:
            places[pour.pk] = Place(floor, zone)
    place_pours(tower.people["engineer"], tower.project, places)
