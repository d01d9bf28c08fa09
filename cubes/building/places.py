"""A project's floors and zones, and the step from one floor to the next."""

from django.db.models import QuerySet

from cubes.models.building import Floor, Zone
from cubes.rules.floors import with_floor
from qcsite.core.models import Project


def floors_of(project: Project) -> QuerySet[Floor]:
    """Block by block, from the bottom up."""
    return Floor.objects.filter(project=project, withdrawn=False)


def zones_of(project: Project) -> QuerySet[Zone]:
    return Zone.objects.filter(project=project, withdrawn=False).select_related("block")


def next_floor(floor: Floor) -> Floor | None:
    """The one above it in its block, whatever numbers are skipped."""
    return Floor.objects.filter(block=floor.block_id, withdrawn=False, position__gt=floor.position).first()


def location_on(location: str, old: Floor, new: Floor) -> str:
    """A pour's words, for its repeat on another floor: "L12 slab" becomes "15/F slab"."""
    return with_floor(location, old.name, new.name)
