"""The grade that the schedule gives a place."""

from collections.abc import Iterable

from cubes.models import Pour
from cubes.models.building import Floor
from cubes.models.schedule import ScheduleLine


def lines_of(project_id: int) -> list[ScheduleLine]:
    lines = ScheduleLine.objects.filter(project=project_id, withdrawn=False)
    return list(lines.select_related("block", "lowest", "highest").order_by("block", "pk"))


def specified_grade(floor: Floor | None, element_type: str) -> int | None:
    """None where the schedule does not say. For many pours, use `lines_of` once and `grade_from`."""
    return grade_from(lines_of(floor.project_id), floor, element_type) if floor else None


def grade_from(lines: Iterable[ScheduleLine], floor: Floor | None, element_type: str) -> int | None:
    """Policy: a line that names the element type comes before one that names none, which leaves out blinding.

    A pour of unknown type has a grade only where every line for its floor gives the same one.
    """
    covering = [line for line in lines if floor and line.covers(floor)]
    general = [line.grade for line in covering if not line.element_type]
    if not element_type:
        return general[0] if general and len({line.grade for line in covering}) == 1 else None
    named = [line.grade for line in covering if line.element_type == element_type]
    return max(named or ([] if element_type == Pour.Element.NON_STRUCTURAL else general), default=None)
